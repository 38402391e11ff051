"""A search that is stepped from outside."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _core
from ._problem import Bound, Problem
from ._result import Result
from ._search import Search

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Observation:
    """The open nodes, a row each, in creation order.

    `features` has a column for each of `feature_names`. `children` marks the children of the node that was expanded
    last. `outcome` is what came of the choice before, or None at first.
    """

    features: NDArray[np.float64]
    feature_names: tuple[str, ...]
    ids: NDArray[np.int64]
    children: NDArray[np.bool_]
    incumbent: float | None
    dual_bound: float
    expanded: int
    outcome: _core.Outcome | None


class _Chooser:
    """A selector that takes the node that it has been told to, and else pauses with an observation."""

    def __init__(self) -> None:
        self.nodes: list[_core.Handle] = []
        self.chosen: _core.Handle | None = None
        self.observation: Observation | None = None
        self._outcome: _core.Outcome | None = None

    def select(self, open: _core.Open) -> _core.Handle | None:
        import numpy as np

        chosen, self.chosen = self.chosen, None
        if chosen in open:
            return chosen
        self.nodes = open.all()
        ids = np.array([node.id for node in self.nodes], dtype=np.int64)
        children = np.zeros(len(ids), dtype=bool)
        children[np.searchsorted(ids, [child.id for child in open.children()])] = True
        self.observation = Observation(open.features(), open.feature_names, ids, children, open.incumbent(),
                                       open.dual_bound(), open.counters().expanded, self._outcome)
        return open.pause()

    def observe(self, outcome: _core.Outcome) -> None:
        self._outcome = outcome


class Environment:
    """A search whose nodes you choose one by one, as the actions in an environment for reinforcement learning.

        with Environment(problem, node_limit=1000) as env:
            observation = env.reset()
            while observation:
                observation = env.step(observation.features[:, 0].argmin())
        print(env.result)

    The options are those of `Search`, but for the selector. A time limit counts your time too.
    """

    def __init__(self, problem: Problem | Bound, **options: Any) -> None:
        self._problem = problem
        self._options = options
        self._chooser = _Chooser()
        self._search: Search | None = None

    @property
    def result(self) -> Result | None:
        """None until the search has ended, or has been closed."""
        return self._search._final if self._search else None

    def reset(self) -> Observation | None:
        """Begins a search. Gives its first choice, or None if it ends without one."""
        self.close()
        self._chooser = _Chooser()
        self._search = Search(self._problem, self._chooser, **self._options)
        return self._go_on(self._search)

    def step(self, choice: SupportsIndex) -> Observation | None:
        """Takes the node in this row of the last observation. Gives the next one, or None at the end.

        A choice that is no row raises IndexError or TypeError, and changes nothing.
        """
        if not self._search or self._search.ended:
            raise RuntimeError("no search is waiting for a choice; call reset")
        row, nodes = operator.index(choice), self._chooser.nodes
        if not 0 <= row < len(nodes):
            raise IndexError(f"the choice must be a row from 0 to {len(nodes) - 1}, not {row}")
        self._chooser.chosen = nodes[row]
        return self._go_on(self._search)

    def close(self) -> None:
        """Ends the search where it stands. `result` then has its incumbent and its bound."""
        if self._search and not self._search.ended:
            self._search.finish()

    def __enter__(self) -> Environment:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _go_on(self, search: Search) -> Observation | None:
        search._go_on()
        return None if search.ended else self._chooser.observation

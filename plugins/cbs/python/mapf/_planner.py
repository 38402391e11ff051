"""Planning again and again on one map."""

from __future__ import annotations

import functools
import os
import time
from collections.abc import Callable
from typing import Any

from .._result import PageView
from . import _cbs
from ._commands import is_planner_name, solve_since
from ._places import is_file, read_map
from ._problem import Cbs, Result


class Planner:
    """Plans again and again on one map, as a fleet's control loop does.

        planner = Planner(grid)
        result = planner.solve(starts, goals, warm_start=old_paths, time_limit=0.05)

    It takes the maps of `solve`. Any other option of `solve` that is given here holds for each call that does not give
    its own. It keeps the tables of distances by goal, in up to a third of each call's `memory_limit`.
    """

    def __init__(self, grid: Any, *, unit_edges: bool = False, **options: Any) -> None:
        self._places = read_map(grid, unit_edges)
        self._options = options
        self._tables = _cbs.Tables()

    @property
    def table_bytes(self) -> int:
        """What its tables of distances take."""
        return self._tables.bytes()

    def solve(self, starts: Any, goals: Any, **options: Any) -> Result:
        """As `bnb.mapf.solve`, but paths in `warm_start` are a draft.

        The draft has an entry for each agent. A path may be None, may collide, may begin near the start, and may end at
        another goal. Those that fit are kept, and the others are repaired. An agent leaves the first steps of its path
        only where that gives a cheaper plan, or makes room for another.
        """
        began = time.monotonic()
        options = {**self._options, **options}
        draft = None if is_planner_name(options.get("warm_start")) else options.pop("warm_start", None)
        make = functools.partial(_Cycle, self._tables, draft, self._places, starts, goals)
        return solve_since(began, make, **options)


class _Cycle(Cbs):
    """One call's problem."""

    def __init__(self, tables: _cbs.Tables, draft: Any, *instance: Any, **options: Any) -> None:
        super().__init__(*instance, **options)
        self._without_tables = self.binding
        if is_file(draft):
            paths = self.binding.read_plan(os.fsencode(draft))[0]
        else:
            paths = self._places.plan(() if draft is None else draft)
        self.binding = self.binding.replanning(tables, paths)

    def _view(self, solution: _cbs.Plan | None) -> Callable[[], PageView]:
        """A result that is kept must not keep the tables."""
        return functools.partial(self._without_tables.view, solution)

"""CBS on one instance, and what comes of it."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .. import _result
from .._errors import InputError
from .._options import Path, words_of
from .._problem import Bound
from . import _cbs
from ._closures import closures_of
from ._places import NO_VERTEX, is_file, paths_of, places_of, read_map, vertices_of


@dataclass(frozen=True, repr=False, eq=False)
class Result(_result.Result):
    """A `bnb.Result` whose solution is a plan. `certified_bound` is what the certificate proves, if one was written."""

    certified_bound: int | None = None

    @property
    def paths(self) -> list[NDArray[Any]] | None:
        """For each agent, its place at each time until its last arrival; None without a plan.

        On a grid a path has the shape (arrival + 1, 2), and `row, column = path[time]`. On a graph it holds the nodes.
        """
        paths: list[NDArray[Any]] | None = self.solution
        return paths

    @property
    def cost(self) -> int | None:
        """The sum of the agents' arrival times, which is the objective."""
        return None if self.objective is None else int(self.objective)

    @property
    def makespan(self) -> int | None:
        """The latest of them."""
        return None if self.paths is None else max((len(path) - 1 for path in self.paths), default=0)

    def _facts(self) -> dict[str, str]:
        facts = super()._facts()
        if self.paths is not None:
            facts["solution"] = f"<{len(self.paths)}>"
        if self.certified_bound is not None:
            facts["certified_bound"] = str(self.certified_bound)
        return {{"objective": "cost", "solution": "paths"}.get(name, name): text for name, text in facts.items()}


@dataclass(frozen=True)
class Verdict:
    """What `validate` says of a plan. It is true if the plan is valid, and otherwise `fault` tells the earliest one."""

    fault: str | None
    cost: int
    makespan: int

    @property
    def valid(self) -> bool:
        """Whether the plan solves the instance."""
        return self.fault is None

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True, eq=False)
class Certificate:
    """What `Cbs.certify` has written: the given plan or a better one, its cost, and the bound that is proven."""

    paths: list[NDArray[Any]] = field(repr=False)
    objective: int
    bound: int


@dataclass(frozen=True)
class Verification:
    """What `verify` says of a certificate. If it is true, its plan costs `objective`, and none less than `bound`."""

    fault: str | None
    bound: int | None
    objective: int | None

    def __bool__(self) -> bool:
        return self.fault is None


class Cbs(Bound):
    """Conflict-Based Search on one instance, as a problem for `bnb.solve`, `bnb.Environment` and `bnb.sweep`.

        Cbs(grid, starts, goals)            a map, and a (row, column) or a node for each agent
        Cbs("a.map", "a.scen", agents=30)   a map's file and a scenario's
        Cbs("a.scen")                       a scenario beside its map, or a whole instance in one file

    The map is an array in which 0 or False is free and all else an obstacle, rows of text in which "." is free and "@"
    an obstacle, a NetworkX graph, or a file. The options are those of bnb-cbs: preset, warm_start (a planner's name),
    agents, at_goal, map_dir, unit_edges, and the techniques, such as rectangle=False.

    `blocked=[(cell, first, last)]` closes cells at those times, both included, and for ever if `last` is None.
    `obstacles=[path]` are other robots, which stay at their last cells. Either may be a file instead.

    A selector sees a `Node`, and the features cost and conflict_count. With `all_features=True` these are followed by
    cardinal_conflict_count, conflicting_agent_count, cost_gain and bound_gain.
    """

    default_selector = "best-first"
    result_type = Result
    binding: _cbs.Problem

    def __init__(self, grid: Any, starts: Any = None, goals: Any = None, *, agents: int | None = None,
                 warm_start: Literal["none", "pibt", "lacam"] | None = None, unit_edges: bool = False,
                 all_features: bool = False, blocked: Any = None, obstacles: Any = None, **options: Any) -> None:
        if warm_start not in (None, "none", "pibt", "lacam"):
            raise ValueError(f"warm_start must be 'none', 'pibt' or 'lacam', not {warm_start!r}; give a plan to solve")
        options.update(agents=agents, warm_start=warm_start, unit_edges=unit_edges)
        if goals is None and is_file(grid) and (starts is None or is_file(starts)):
            files = {"scen": grid} if starts is None else {"map": grid, "scen": starts}
            self.binding = _cbs.read_problem(words_of({**options, **files}), all_features)
            self._places = places_of(self.binding.graph)
        elif starts is None or goals is None:
            raise TypeError("give a map with starts and goals, a map's file and a scenario's, or a scenario's alone")
        else:
            self._places = read_map(grid, unit_edges)
            self.binding = _cbs.problem(self._places.graph, self._tasks(starts, goals, agents), words_of(options),
                                        all_features)
        if blocked is not None or obstacles is not None:
            self.binding = self.binding.under(closures_of(self._places, blocked, obstacles))
        self.name = self.binding.group

    def __repr__(self) -> str:
        return f"<Cbs on {self.name}>"

    @property
    def starts(self) -> NDArray[Any]:
        """Each agent's (row, column), or its node."""
        return self._from_core_ends(0)

    @property
    def goals(self) -> NDArray[Any]:
        """Each agent's (row, column), or its node."""
        return self._from_core_ends(1)

    def validate(self, paths: Any) -> Verdict:
        """Judges a plan, which is a path for each agent or a file in any format that bnb-cbs reads."""
        return self._judge(paths)[1]

    def certify(self, paths: Any, file: Path, *, time_limit: float | None = 60,
                target: int | None = None) -> Certificate:
        """Writes a certificate for anyone's plan, with the best lower bound that it can prove in `time_limit` seconds.

        It ends sooner once the bound reaches `target`. After Ctrl-C the file has what was proven by then.
        """
        made, raised = self._certify(paths, file, time_limit, target, None)
        if raised:
            raise raised
        return made

    def verify(self, certificate: Path) -> Verification:
        """Checks a certificate's file against this instance. Raises `InputError` if it cannot be read."""
        fault, bound, objective, raised = self.binding.verify(os.fsencode(certificate))
        if raised:
            raise raised
        return Verification(fault, None, None) if fault else Verification(None, bound, objective)

    def _certify(self, paths: Any, file: Path, time_limit: float | None, target: int | None,
                 cancelled: Callable[[], bool] | None) -> tuple[Certificate, BaseException | None]:
        if time_limit is not None and not time_limit >= 0:
            raise ValueError(f"time_limit must be 0 or more, not {time_limit}")
        plan, objective, bound, raised = self.binding.certify(self._to_core(paths), os.fsencode(file), time_limit,
                                                              target, cancelled)
        return Certificate(self._from_core(plan), objective, bound), raised

    def _tasks(self, starts: Any, goals: Any, agents: int | None) -> list[tuple[int, int]]:
        starts, goals = (ends if isinstance(ends, np.ndarray) else list(ends) for ends in (starts, goals))
        if len(starts) != len(goals):
            raise ValueError(f"there are {len(starts)} starts, but {len(goals)} goals")
        if agents is not None and not 1 <= agents <= len(starts):
            raise ValueError(f"agents must be from 1 to {len(starts)}, not {agents}")

        def vertices(role: str, places: Any) -> list[int]:
            found = vertices_of(self._places, places)
            if NO_VERTEX in found:
                agent = found.index(NO_VERTEX)
                raise ValueError(f"the {role} of agent {agent}: {self._places.why_absent(places[agent])}")
            return found

        return list(zip(vertices("start", starts[:agents]), vertices("goal", goals[:agents])))

    def _judge(self, paths: Any) -> tuple[_cbs.Plan, Verdict]:
        if is_file(paths):
            plan, verdict = self.binding.read_plan(os.fsencode(paths))
            return plan, Verdict(*verdict)
        plan = self._places.plan(paths)
        fault, cost, makespan = self.binding.judge(plan)
        return plan, Verdict(fault and self._reword(fault), cost, makespan)

    def _to_core(self, solution: Any) -> _cbs.Plan:
        plan, verdict = self._judge(solution)
        if verdict:
            return plan
        cause = f"the plan is invalid: {verdict.fault}"
        raise InputError(os.fsdecode(solution), 0, cause) if is_file(solution) else ValueError(cause)

    def _from_core(self, solution: _cbs.Plan) -> list[NDArray[Any]]:
        return paths_of(self._places, solution)

    def _from_core_ends(self, end: int) -> NDArray[Any]:
        flat, _ = _cbs.plan_of([[task[end]] for task in self.binding.tasks]).flatten(self._places.graph)
        return self._places.places(flat)

    def _reword(self, message: str) -> str:
        return self._places.reword(message)

    def _require(self, hook: str, option: str) -> None:
        """CBS has all that the checker asks for."""

    def _view(self, solution: _cbs.Plan | None) -> Callable[[], _result.PageView]:
        return functools.partial(self.binding.view, solution)

    def _identity(self) -> str:
        return self.binding.identity()

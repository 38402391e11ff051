"""The commands of bnb-cbs."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

from .. import _search
from .._options import RUN_OPTIONS, Path
from .._selectors import AnySelector
from .._sweep import SweepStatus, run_sweep
from . import _cbs
from ._problem import Cbs, Result, Verdict

_SOLVE_OPTIONS = {*inspect.signature(_search.Search).parameters, *(name.replace("-", "_") for name in RUN_OPTIONS)}


def solve(grid: Any, starts: Any = None, goals: Any = None, *, selector: AnySelector | None = None,
          time_limit: float | None = 60, **options: Any) -> Result:
    """Plans paths with the least sum of costs, or the best that `time_limit` seconds allow.

        result = solve(["....", ".@@.", "...."], starts=[(0, 0), (0, 3)], goals=[(0, 3), (0, 0)], time_limit=5)
        result.status, result.cost, result.bound, result.paths

    A cell is (row, column). `Cbs` describes the maps and files that this takes. The options are those of `Cbs` and of
    `bnb.solve`; `warm_start` is a planner's name, paths, or a plan's file.
    """
    searching = {name: options.pop(name) for name in _SOLVE_OPTIONS & options.keys()}
    if isinstance(searching.get("warm_start"), str) and searching["warm_start"] in ("none", "pibt", "lacam"):
        options["warm_start"] = searching.pop("warm_start")
    result = _search.solve(Cbs(grid, starts, goals, **options), selector, time_limit=time_limit, **searching)
    assert isinstance(result, Result)
    return result


def validate(*instance_and_plan: Any, **options: Any) -> Verdict:
    """Judges anyone's plan: `validate(grid, starts, goals, paths)`, or `validate("a.scen", "plan.json", agents=30)`.

    The last argument is a path for each agent, or a plan's file. Those before it, and the options, are those of `Cbs`.
    """
    if "paths" in options:
        instance_and_plan += (options.pop("paths"),)
    if not instance_and_plan:
        raise TypeError("validate needs an instance and a plan")
    return Cbs(*instance_and_plan[:-1], **options).validate(instance_and_plan[-1])


def sweep(scen: Any, out: Path, *, jobs: int | None = None, climb: str | None = None, isolate: bool = False,
          retry_errors: bool = False, shard: tuple[int, int] = (0, 1),
          on_progress: Callable[[SweepStatus], object] | None = None, **options: Any) -> SweepStatus:
    """`bnb-cbs sweep` on one scenario's file or several; either resumes the other's rows.

        sweep("a.scen", "rows.jsonl", agents=range(10, 50, 10), preset=["fast", "paper"], selector=["bfs", "dive"])

    Each option of bnb-cbs takes one value or several. The rest, and selectors of your own, are as in `bnb.sweep`.
    """
    return run_sweep(_cbs.files(), {"scen": scen, **options}, out, jobs, climb, isolate, retry_errors, shard,
                     on_progress)

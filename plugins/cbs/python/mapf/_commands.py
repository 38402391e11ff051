"""The commands of bnb-cbs."""

from __future__ import annotations

import dataclasses
import functools
import inspect
import os
import time
import warnings
from collections.abc import Callable
from typing import Any

from .. import _core, _search
from .._errors import ContractError
from .._options import RUN_OPTIONS, Path
from .._result import Interrupted
from .._selectors import AnySelector
from .._sweep import SweepStatus, run_sweep
from . import _cbs
from ._problem import Cbs, Certificate, Result, Verdict, Verification

_SOLVE_OPTIONS = {*inspect.signature(_search.Search).parameters, *(name.replace("-", "_") for name in RUN_OPTIONS)}


def solve(grid: Any, starts: Any = None, goals: Any = None, *, selector: AnySelector | None = None,
          time_limit: float | None = 60, certificate: Path | None = None, **options: Any) -> Result:
    """Plans paths with the least sum of costs, or the best that `time_limit` seconds allow.

        result = solve(["....", ".@@.", "...."], starts=[(0, 0), (0, 3)], goals=[(0, 3), (0, 0)], time_limit=5)
        result.status, result.cost, result.bound, result.paths

    A cell is (row, column). `Cbs` describes the maps and files that this takes. The options are those of `Cbs` and of
    `bnb.solve`; `warm_start` is a planner's name, paths, or a plan's file.

    `certificate` is a file for a proof of the result, which `verify` checks. The search then gets half of the time, and
    the result's `certified_bound` says what is proven. Without a plan no file is written.

    The time limit and the result's `seconds` cover the whole call.
    """
    return solve_since(time.monotonic(), functools.partial(Cbs, grid, starts, goals), selector=selector,
                       time_limit=time_limit, certificate=certificate, **options)


def is_planner_name(warm_start: object) -> bool:
    return isinstance(warm_start, str) and warm_start in ("none", "pibt", "lacam")


def solve_since(began: float, make: Callable[..., Cbs], *, selector: AnySelector | None = None,
                time_limit: float | None = 60, certificate: Path | None = None, **options: Any) -> Result:
    """`solve` for a call that began at this `time.monotonic`, on the problem that `make` gives for its options."""
    searching = {name: options.pop(name) for name in _SOLVE_OPTIONS & options.keys()}
    if is_planner_name(searching.get("warm_start")):
        options["warm_start"] = searching.pop("warm_start")
    problem = make(**options)
    if certificate is not None:
        if problem.binding.has_closures:
            raise ValueError(_cbs.CERTIFICATES_LACK_CLOSURES)
        _cbs.check_output(os.fsencode(certificate))
    resident = _core.resident_size()
    share = time_limit if certificate is None or time_limit is None else time_limit / 2
    result = _search.solve_since(began, problem, selector, {**searching, "time_limit": share})
    assert isinstance(result, Result)
    searched = time.monotonic()
    # A search that has resumed from a checkpoint counts its earlier runs too.
    result = dataclasses.replace(result, seconds=max(result.seconds, searched - began))
    if certificate is None or result.paths is None:
        return result
    cancel, mebibytes = searching.get("cancel"), searching.get("memory_limit")

    def cancelled() -> bool:
        return bool(cancel and cancel.is_set() or mebibytes and _core.resident_size() - resident >= mebibytes * 2**20)

    left = None if time_limit is None else max(time_limit - (searched - began), 0)
    target = None if result.stop == "time" or result.bound is None else int(result.bound)
    try:
        made, raised = problem._certify(result.paths, certificate, left, target, cancelled)
    except ValueError as error:  # the plan is too long
        warnings.warn(f"nothing is certified: {error}", stacklevel=2)
        return result
    result = _with_certificate(result, made, time.monotonic() - searched)
    if raised:
        raise Interrupted(result) if isinstance(raised, KeyboardInterrupt) else raised
    return result


def _with_certificate(result: Result, made: Certificate, seconds: float) -> Result:
    """Certifying may find a better plan, or prove a higher bound."""
    bound = max(made.bound, result.bound or 0)
    if made.objective < bound:
        raise ContractError(f"the certificate's plan costs {made.objective}, but the search's bound is {bound}")
    if made.objective == bound:
        result = dataclasses.replace(result, status="optimal", stop="exhausted")
    return dataclasses.replace(result, solution=made.paths, objective=made.objective, bound=bound,
                               gap=(made.objective - bound) / max(made.objective, 1), seconds=result.seconds + seconds,
                               certified_bound=made.bound)


def validate(*instance_and_plan: Any, **options: Any) -> Verdict:
    """Judges anyone's plan: `validate(grid, starts, goals, paths)`, or `validate("a.scen", "plan.json", agents=30)`.

    The last argument is a path for each agent, or a plan's file. Those before it, and the options, are those of `Cbs`.
    """
    if "paths" in options:
        instance_and_plan += (options.pop("paths"),)
    if not instance_and_plan:
        raise TypeError("validate needs an instance and a plan")
    return Cbs(*instance_and_plan[:-1], **options).validate(instance_and_plan[-1])


def verify(*instance: Any, certificate: Path, **options: Any) -> Verification:
    """Checks anyone's certificate: `verify("a.map", "a.scen", agents=30, certificate="proof")`.

    The other arguments are those of `Cbs`.
    """
    return Cbs(*instance, **options).verify(certificate)


def sweep(scen: Any, out: Path, *, jobs: int | None = None, climb: str | None = None, isolate: bool = False,
          retry_errors: bool = False, shard: tuple[int, int] = (0, 1), all_features: bool = False,
          on_progress: Callable[[SweepStatus], object] | None = None, **options: Any) -> SweepStatus:
    """`bnb-cbs sweep` on one scenario's file or several; either resumes the other's rows.

        sweep("a.scen", "rows.jsonl", agents=range(10, 50, 10), preset=["fast", "paper"], selector=["bfs", "dive"])

    Each option of bnb-cbs takes one value or several, and `all_features` is as in `Cbs`. The rest, and selectors of
    your own, are as in `bnb.sweep`.
    """
    return run_sweep(_cbs.files(all_features), {"scen": scen, **options}, out, jobs, climb, isolate, retry_errors,
                     shard, on_progress)

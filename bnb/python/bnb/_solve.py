"""One search."""

from __future__ import annotations

import functools
import math
import os
import threading
from collections.abc import Callable, Iterable
from typing import Any, Literal

from . import _core
from ._options import Path, words_of
from ._problem import Bound, BoundPython, Problem, WarmStart, bind
from ._result import Interrupted, Listed, Page, Point, Progress, Result, keep_result
from ._selectors import AnySelector, check_selector, is_built_in, name_of, parts_of

#: Of a node's path from the root, at each end.
_SHOWN_ANCESTORS = 8


def solve(
    problem: Problem | Bound,
    selector: AnySelector | None = None,
    *,
    time_limit: float | None = None,
    node_limit: int | None = None,
    gap: float | None = None,
    absolute_gap: float | None = None,
    memory_limit: int | None = None,
    threads: int = 1,
    deterministic: bool = False,
    seed: int = 0,
    check: bool = False,
    witnesses: Iterable[Any] = (),
    warm_start: Any = None,
    solutions: int | Literal["all"] | None = None,
    on_incumbent: Callable[[Any, Progress], object] | None = None,
    cancel: threading.Event | None = None,
    checkpoint: Path | None = None,
    checkpoint_every: float | None = None,
    record: bool = True,
) -> Result:
    """Solves a problem by branch and bound. The selector changes the effort, and never the answer.

    Args:
        selector: one of `SELECTORS`, a key function of a `NodeView`, a `Selector` or a `Linear`. The default is
            "dive", and "best-first" for CBS.
        time_limit: seconds. node_limit: calls of `expand`. By default there is neither.
        gap, absolute_gap: prune what cannot beat the incumbent by more than this fraction, or this amount.
        memory_limit: MiB that the process may grow by; by default 75% of what it may have.
        threads, deterministic: for a C++ problem with a built-in selector.
        check: run the invariant checker, which raises `Violation`.
        witnesses: known solutions for the checker to follow down the tree.
        warm_start: a solution, which `verify` values, or a `WarmStart`.
        solutions: list the best K, or "all" optimal ones.
        on_incumbent: called with each better solution and the `Progress`.
        cancel: ends the solve with the stop "interrupt" once it is set.
        checkpoint: a file to resume from if it exists, and to save to at intervals and at the end.
        checkpoint_every: that interval, in seconds; by default 300 or more.
        record: keep the tree for the page.

    Ctrl-C raises `Interrupted`, a KeyboardInterrupt with the result so far. Any exception from the problem or the
    selector comes out as it is, and `partial_result` has the incumbent.
    """
    options = {"time_limit": None if time_limit == math.inf else time_limit, "node_limit": node_limit, "gap": gap,
               "absolute_gap": absolute_gap, "memory_limit": memory_limit, "threads": threads,
               "deterministic": deterministic, "seed": seed, "check": check, "solutions": solutions}
    bound = bind(problem)
    saving = None if checkpoint is None else (os.fsencode(checkpoint), bound._identity(), bound._code(),
                                              checkpoint_every)
    return _search(bound, selector, options, witnesses, warm_start, on_incumbent, cancel, saving, None, record)


def solve_nested(outer: _core.Expansion, problem: Problem, selector: AnySelector | None,
                 options: dict[str, Any]) -> Result:
    """For `Expansion.solve`."""
    if isinstance(problem, Bound):
        raise TypeError("a nested problem must be written in Python; call bnb.solve for this one")
    witnesses, warm_start, on_incumbent = (options.pop(name, None)
                                           for name in ("witnesses", "warm_start", "on_incumbent"))
    return _search(BoundPython(problem), selector, options, witnesses or (), warm_start, on_incumbent, None, None,
                   outer, False)


def _search(bound: Bound, selector: AnySelector | None, options: dict[str, Any], witnesses: Iterable[Any],
            warm_start: Any, on_incumbent: Callable[[Any, Progress], object] | None, cancel: threading.Event | None,
            checkpoint: tuple[bytes, str, str, float | None] | None, outer: _core.Expansion | None,
            record: bool) -> Result:
    own: dict[str, Any] = {}
    if selector is None or isinstance(selector, str):
        name = bound.default_selector if selector is None else selector
    else:
        check_selector(selector)
        name = name_of(selector).replace(":", " ")
        name += " (Python)" if is_built_in(name) else ""
        own[name] = functools.partial(parts_of, selector)

    followed = [bound._to_core(witness) for witness in witnesses]
    if followed:
        bound._require("verify", "a witness")
        bound._require("contains", "a witness")

    def tell(solution: Any, progress: dict[str, Any]) -> None:
        assert on_incumbent
        on_incumbent(bound._from_core(solution), Progress(**progress))

    # Only the main thread gets signals, and the others need not take the GIL to look for one.
    on_main_thread = threading.current_thread() is threading.main_thread()
    cancelled = cancel.is_set if cancel is not None else (lambda: False) if on_main_thread else None
    recording = _core.Recording() if record else None
    ending = _core.solve(bound.binding, words_of({**options, "selector": name}), own, _start_of(bound, warm_start),
                         followed, None if on_incumbent is None else tell, cancelled, checkpoint, outer, recording)
    result = _result_of(bound, ending, recording)
    if ending["error"] is None:
        return result
    raise _error_of(ending, result)


def _start_of(bound: Bound, warm_start: Any) -> tuple[Any, Any] | None:
    if warm_start is None:
        return None
    if isinstance(warm_start, WarmStart):
        return bound._to_core(warm_start.solution), warm_start.value
    bound._require("verify", "a warm start that is no WarmStart(solution, value)")
    return bound._to_core(warm_start), None


def _result_of(bound: Bound, ending: dict[str, Any], recording: _core.Recording | None) -> Result:
    fields = ending["result"]
    fields["_page"] = Page(bound.name, ending["record"], recording, bound._view(fields["solution"]))
    if fields["objective"] is not None:
        fields["solution"] = bound._from_core(fields["solution"])
        fields["first_incumbent"] = fields["first_incumbent"] and Progress(**fields["first_incumbent"])
    fields["solutions"] = [Listed(value, bound._from_core(solution)) for value, solution in fields["solutions"]]
    fields["history"] = list(map(Point._make, fields["history"]))
    fields["reason"] = bound._reword(fields["reason"])
    return bound.result_type(**fields)


def _error_of(ending: dict[str, Any], result: Result) -> BaseException:
    """Takes the exception out of `ending`, which its traceback holds, so that no cycle keeps the search alive."""
    error: BaseException = ending.pop("error")
    if isinstance(error, KeyboardInterrupt):
        interrupted = Interrupted(result).with_traceback(error.__traceback__)
        interrupted._remains = ending.pop("remains")
        return interrupted
    keep_result(error, result)
    if path := [str(node) for node in ending["path"]]:
        if len(path) > 2 * _SHOWN_ANCESTORS:
            path[_SHOWN_ANCESTORS:-_SHOWN_ANCESTORS] = ["..."]
        note = f"in node {path[-1]}, at depth {ending['depth']}: {ending['description']}\npath: {' > '.join(path)}"
        vars(error).setdefault("__notes__", []).append(note)
    return error

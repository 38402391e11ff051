"""One search."""

from __future__ import annotations

import contextlib
import functools
import math
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from time import monotonic
from typing import Any, NamedTuple

from . import _core
from ._errors import ContractError
from ._log import LiveLine, Log, receiver_of
from ._options import RUN_OPTIONS, Path, flag_of, value_of
from ._problem import Bound, Problem, WarmStart, bind
from ._process import on_main_thread, signals_as_ctrl_c
from ._result import Interrupted, Listed, Mode, Page, Point, Progress, Result, keep_result
from ._selectors import AnySelector, check_selector, is_built_in, name_of, parts_of

#: Of a node's path from the root, at each end.
_SHOWN_ANCESTORS = 8


class Saving(NamedTuple):
    """As `bnb::Checkpoint`."""

    file: bytes
    code: str
    every: float | None
    accepts: Callable[[str], bool]


class Extras(NamedTuple):
    """The options that are no numbers, as the compiled module reads them."""

    warm_start: tuple[Any, Any] | None
    witnesses: list[Any]
    on_incumbent: Callable[[Any, dict[str, Any]], object] | None
    cancelled: Callable[[], bool] | None
    checkpoint: Saving | None
    comm: Any
    #: For those two.
    identity: str
    on_log: Callable[[dict[str, Any]], object] | None
    log_every: float | None


class Search:
    """A search that can pause. Pauses change neither its answer nor its counters.

        search = Search(problem, "dive")
        while not search.ended:
            print(search.advance(nodes=100))

    Args:
        selector: one of `SELECTORS`, a key function of a `NodeView`, a `Selector`, a `Linear` or a `Beam`. The
            default is "dive", and "best-first" for CBS.
        time_limit: seconds from the first `advance`, pauses included. node_limit: calls of `expand`.
        gap, absolute_gap: prune what cannot beat the incumbent by more than this fraction, or this amount.
        cutoff: seek only solutions that beat this value. If there is none, the status is "cutoff".
        memory_limit: MiB that the process may grow by; by default 75% of what it may have.
        keep_selector: near that limit stop sooner, and do not turn depth-first.
        threads, deterministic: for a C++ problem with a built-in selector. seed: for `out.seed()`.
        check: run the invariant checker, which raises `Violation`.
        witnesses: known solutions for the checker to follow down the tree.
        warm_start: a solution, which `verify` values, or a `WarmStart`.
        solutions: list the best K, or "all" optimal ones.
        on_incumbent: called with each better solution and the `Progress`.
        cancel: ends the search with the stop "interrupt" once it is set.
        checkpoint: a file to resume from if it exists, and to save to at intervals and at the end.
        checkpoint_every: that interval, in seconds; by default 300 or more.
        comm: an mpi4py communicator, whose ranks all make this call and search one tree.
        record: keep the tree for the page; by default unless there are several ranks.
        log: True prints the log's lines to standard error, and a function is called with each `LogLine`. By default
            `solve` shows a live line on a terminal and in Jupyter; False turns that off.
        time_split: measure where the time goes, for the result's `time_split`.
    """

    def __init__(self, problem: Problem | Bound, selector: AnySelector | None = None, *, witnesses: Iterable[Any] = (),
                 warm_start: Any = None, on_incumbent: Callable[[Any, Progress], object] | None = None,
                 cancel: threading.Event | None = None, checkpoint: Path | None = None,
                 checkpoint_every: float | None = None, comm: Any = None, record: bool | None = None,
                 log: Log = None, **options: Any) -> None:
        if unknown := [keyword for keyword in options if flag_of(keyword) not in RUN_OPTIONS]:
            raise TypeError(f"there is no option {unknown[0]!r}")
        if options.get("time_limit") == math.inf:
            del options["time_limit"]
        bound = self._bound = bind(problem)
        own: dict[str, Any] = {}
        if selector is None or isinstance(selector, str):
            name = bound.default_selector if selector is None else selector
        else:
            check_selector(selector)
            name = name_of(selector).replace(":", " ")
            name += " (Python)" if is_built_in(name) else ""
            own[name] = functools.partial(parts_of, selector)

        followed = [bound._to_core(witness) for witness in witnesses]
        for hook in ("verify", "contains") if followed else ():
            bound._require(hook, "a witness")

        def tell(solution: Any, progress: dict[str, Any]) -> None:
            assert on_incumbent
            on_incumbent(bound._from_core(solution), Progress(**progress))

        shared = _size_of(comm) > 1
        self._saves = checkpoint is not None
        extras = Extras(
            None if warm_start is None else self._valued(warm_start), followed, None if on_incumbent is None else tell,
            # Only the main thread gets signals, and the others need not take the GIL to look for one.
            cancel.is_set if cancel is not None else (lambda: False) if on_main_thread() else None,
            None if checkpoint is None else Saving(os.fsencode(checkpoint), bound._code(), checkpoint_every,
                                                   bound._accepts),
            comm, bound._identity() if self._saves else _identity_among_ranks(bound) if shared else "",
            *receiver_of(log))
        values = {flag_of(key): value_of(key, value) for key, value in options.items() if value is not None}
        self._recording = _core.Recording() if (not shared if record is None else record) else None
        self._core: _core.Search | None = _core.Search(bound.binding, name, own, values, extras, self._recording)
        self._running = threading.Lock()
        self._final: Result | None = None

    @property
    def ended(self) -> bool:
        """Whether it has given its final result, or has raised."""
        return self._core is None

    def advance(self, *, nodes: int | None = None, work: int | None = None, time: float | None = None) -> Result:
        """Searches for so many more calls of `expand`, counted work or seconds, or else to the end.

        Gives the result so far, whose `stop` is "paused". Once the search has ended, each call gives the final result.

        Ctrl-C ends it and raises `Interrupted`, a KeyboardInterrupt with the result so far. Any exception from the
        problem or the selector ends it too and comes out as it is, and `partial_result` has the incumbent.
        """
        return self._advance(None, nodes=nodes, work=work, time=time)

    def offer(self, solution: Any, value: float | None = None) -> None:
        """Gives it a feasible solution from outside, for the next `advance`. Without a value it asks `verify`."""
        with self._alone():
            if self._core:
                self._core.offer(*self._valued(solution if value is None else WarmStart(solution, value)))

    def finish(self) -> Result:
        """Ends the search where it stands, with the stop "interrupt". Unlike dropping it, that saves its checkpoint."""
        return self._finish(None)

    def _finish(self, outer: _core.Expansion | None) -> Result:
        with self._alone():
            if self._core:
                self._core.interrupt()
        return self._advance(outer)

    def _run(self, outer: _core.Expansion | None) -> Result:
        """Searches to the end, or to the selector's first pause."""
        self._go_on(outer)
        return self._finish(outer)

    @contextlib.contextmanager
    def _alone(self) -> Iterator[None]:
        if not self._running.acquire(blocking=False):
            raise ContractError("a search is used while it runs")
        try:
            yield
        finally:
            self._running.release()

    def _valued(self, given: Any) -> tuple[Any, Any]:
        if isinstance(given, WarmStart):
            return self._bound._to_core(given.solution), given.value
        self._bound._require("verify", "a solution without a value, unlike WarmStart(solution, value),")
        return self._bound._to_core(given), None

    def _advance(self, outer: _core.Expansion | None, *, nodes: int | None = None, work: int | None = None,
                 time: float | None = None) -> Result:
        if not all(part is None or part >= 0 for part in (nodes, work, time)):
            raise ValueError("nodes, work and time must be 0 or more")
        self._go_on(outer, nodes and int(min(nodes, 2**63)), work and int(min(work, 2**63)), time and float(time))
        if result := self._result_of(self._core) if self._core else self._final:
            return result
        raise ContractError("a search cannot go on after an exception")

    def _go_on(self, outer: _core.Expansion | None = None, nodes: int | None = None, work: int | None = None,
               time: float | None = None) -> None:
        """Makes a result only at the end, and then lets go of the nodes."""
        with self._alone(), signals_as_ctrl_c() if self._saves else contextlib.nullcontext():
            core = self._core
            try:
                if core and core.advance(nodes, work, time, outer):
                    self._core, self._final = None, self._result_of(core)
                    if (error := _error_of(core, self._final)) is not None:
                        raise error
            except BaseException:
                self._core = core = error = None  # so that no traceback keeps the nodes, or is in a cycle
                raise

    def _result_of(self, core: _core.Search) -> Result:
        bound = self._bound
        fields, record = core.result()
        fields["_page"] = Page(bound.name, record, self._recording, bound._view(fields["solution"]))
        if fields["objective"] is not None:
            fields["solution"] = bound._from_core(fields["solution"])
            fields["first_incumbent"] = fields["first_incumbent"] and Progress(**fields["first_incumbent"])
        fields["first_overruled"] = fields["first_overruled"] and Progress(**fields["first_overruled"])
        fields["solutions"] = [Listed(value, bound._from_core(solution)) for value, solution in fields["solutions"]]
        fields["history"] = list(map(Point._make, fields["history"]))
        fields["modes"] = list(map(Mode._make, fields["modes"]))
        fields["reason"] = bound._reword(fields["reason"])
        return bound.result_type(**fields)


def solve(problem: Problem | Bound, selector: AnySelector | None = None, **options: Any) -> Result:
    """Solves a problem by branch and bound. The selector changes the effort, and never the answer.

    `Search` describes the options, and its `advance` what Ctrl-C and other exceptions do.
    """
    return solve_since(None, problem, selector, options)


def solve_since(began: float | None, problem: Problem | Bound, selector: AnySelector | None,
                options: dict[str, Any]) -> Result:
    """As `solve`. The time limit and all times count from `began`, a value of `time.monotonic`, if there is one."""
    live = LiveLine.if_watched() if options.get("log") is None else None
    if live:
        options["log"] = live
    try:
        search = Search(problem, selector, **options)
        if began is not None and search._core:
            search._core.count_spent(monotonic() - began)
        return search._run(None)
    finally:
        if live:
            live.wipe()


def solve_nested(outer: _core.Expansion, problem: Problem | Bound, selector: AnySelector | None,
                 options: dict[str, Any]) -> Result:
    """For `Expansion.solve`."""
    return Search(problem, selector, record=False, **options)._run(outer)


def _size_of(comm: Any) -> int:
    if comm is None:
        return 1
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is None or not isinstance(comm, mpi.Intracomm) or comm == mpi.COMM_NULL:
        raise TypeError(f"comm must be a communicator of mpi4py, such as MPI.COMM_WORLD, not {comm!r}")
    return int(comm.size)


def _identity_among_ranks(bound: Bound) -> str:
    """The problem itself is never sent, so one that cannot be pickled is only spared the comparison."""
    try:
        return bound._identity()
    except TypeError:
        return bound.name


def _error_of(core: _core.Search, result: Result) -> BaseException | None:
    error = core.take_error()
    if isinstance(error, KeyboardInterrupt):
        interrupted = Interrupted(result).with_traceback(error.__traceback__)
        interrupted._remains = core
        return interrupted
    if error is None:
        return None
    keep_result(error, result)
    nodes, depth, description = core.where()
    if path := [str(node) for node in nodes]:
        if len(path) > 2 * _SHOWN_ANCESTORS:
            path[_SHOWN_ANCESTORS:-_SHOWN_ANCESTORS] = ["..."]
        note = f"in node {path[-1]}, at depth {depth}: {description}\npath: {' > '.join(path)}"
        vars(error).setdefault("__notes__", []).append(note)
    return error

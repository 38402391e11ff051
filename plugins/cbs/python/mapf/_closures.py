"""Blocked cells and obstacles as users hold them, in the solver's terms."""

from __future__ import annotations

import contextlib
import math
import numbers
import os
from typing import Any

from . import _cbs
from ._places import NO_VERTEX, Cells, Nodes, is_file, vertices_of


def closures_of(places: Cells | Nodes, blocked: Any, obstacles: Any) -> _cbs.Closures:
    """`blocked` holds (cell, first, last), and `obstacles` holds paths. Either may be a file instead, or None."""
    if is_file(blocked):
        spans = _cbs.read_blocked(places.graph, os.fsencode(blocked))
    else:
        spans = [_span(places, f"blocked[{at}]", entry) for at, entry in enumerate(() if blocked is None else blocked)]
    if is_file(obstacles):
        paths = _cbs.read_obstacles(places.graph, os.fsencode(obstacles))
    else:
        paths = [_path(places, at, path) for at, path in enumerate(() if obstacles is None else obstacles)]
    try:
        return _cbs.Closures(places.graph, spans, paths)
    except ValueError as error:
        raise ValueError(places.reword(str(error))) from None


def _vertex(places: Cells | Nodes, what: str, place: Any) -> int:
    try:
        vertex = places.vertex(place)
    except TypeError as error:
        raise TypeError(f"{what}: {error}") from None
    if vertex == NO_VERTEX:
        raise ValueError(f"{what}: {places.why_absent(place)}")
    return vertex


def _path(places: Cells | Nodes, obstacle: int, path: Any) -> list[int]:
    if isinstance(path, str) or not hasattr(path, "__iter__"):
        raise TypeError(f"obstacle {obstacle} must be a path, which has a place for each time, not {path!r}")
    path = path if hasattr(path, "__len__") else list(path)
    with contextlib.suppress(TypeError):
        if NO_VERTEX not in (vertices := vertices_of(places, path)):
            return vertices
    # This way is slower, and names the fault.
    return [_vertex(places, f"obstacle {obstacle} at time {time}", place) for time, place in enumerate(path)]


def _span(places: Cells | Nodes, what: str, entry: Any) -> tuple[int, int, int]:
    try:
        place, first, last = entry
    except (TypeError, ValueError):
        raise TypeError(f"{what} must be (cell, first, last), not {entry!r}") from None
    vertex, first = _vertex(places, what, place), _time(f"{what}: the first time", first, 0)
    if last is None or last == math.inf:
        return vertex, first, _cbs.FOR_EVER
    return vertex, first, _time(f"{what}: the last time, unless it is None for ever,", last, first)


def _time(what: str, time: Any, least: int) -> int:
    if not isinstance(time, numbers.Integral):
        raise TypeError(f"{what} must be an integer, not {time!r}")
    if not least <= int(time) <= _cbs.MAX_CLOSURE_TIME:
        raise ValueError(f"{what} must be from {least} to the limit of {_cbs.MAX_CLOSURE_TIME}, not {time}")
    return int(time)

"""Maps as users hold them, and their cells or nodes as the solver's vertices."""

from __future__ import annotations

import math
import numbers
import operator
import os
import re
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import usage_error, warn
from . import _cbs

NO_VERTEX = -1


def is_file(given: object) -> bool:
    return isinstance(given, os.PathLike) or (isinstance(given, str) and "\n" not in given)


class Cells:
    """The places of a grid."""

    def __init__(self, graph: _cbs.Graph) -> None:
        self.graph = graph

    def vertex(self, place: Any) -> int:
        try:
            row, column = map(operator.index, place)
        except (TypeError, ValueError):
            raise TypeError(f"a cell must be two integers, (row, column), not {place!r}") from None
        inside = 0 <= row < self.graph.height and 0 <= column < self.graph.width
        return self.graph.vertex_at(row, column) if inside else NO_VERTEX

    def why_absent(self, place: Any) -> str:
        row, column = place
        height, width = self.graph.height, self.graph.width
        cause = ("an obstacle" if 0 <= row < height and 0 <= column < width
                 else f"outside the {height} rows and {width} columns")
        swapped = self.vertex((column, row)) != NO_VERTEX
        return f"(row {row}, column {column}) is {cause}" + ("; is it (x, y)? The row comes first" if swapped else "")

    def plan(self, paths: Iterable[Any]) -> _cbs.Plan:
        return _cbs.Plan(self.graph, paths, {}, self.vertex)

    def places(self, flat: bytearray) -> NDArray[Any]:
        return np.frombuffer(flat, dtype=np.int64).reshape(-1, 2)

    def reword(self, message: str) -> str:
        """The solver names a cell (x,y)."""
        return re.sub(r"\((\d+),(\d+)\)", r"(row \2, column \1)", message)


class Nodes:
    """The places of a graph that is no grid."""

    def __init__(self, graph: _cbs.Graph, nodes: Sequence[Hashable]) -> None:
        self.graph = graph
        self._nodes = np.empty(len(nodes), dtype=object)
        for vertex, node in enumerate(nodes):
            self._nodes[vertex] = node
        self._vertices = {node: vertex for vertex, node in enumerate(nodes)}

    def vertex(self, place: Any) -> int:
        return self._vertices.get(tuple(place) if isinstance(place, (list, np.ndarray)) else place, NO_VERTEX)

    def why_absent(self, place: Any) -> str:
        return f"{place!r} is no node of the graph"

    def plan(self, paths: Iterable[Any]) -> _cbs.Plan:
        return _cbs.Plan(self.graph, paths, self._vertices, self.vertex)

    def places(self, flat: bytearray) -> NDArray[Any]:
        return self._nodes[np.frombuffer(flat, dtype=np.int64)]

    def reword(self, message: str) -> str:
        return message


def paths_of(places: Cells | Nodes, plan: _cbs.Plan) -> list[NDArray[Any]]:
    flat, ends = plan.flatten(places.graph)
    whole = places.places(flat)
    return [whole[begin:end] for begin, end in zip([0, *ends], ends)]


def vertices_of(places: Cells | Nodes, given: Iterable[Any]) -> list[int]:
    """NO_VERTEX for a place that is none."""
    return places.plan([given]).vertices(0)


def places_of(graph: _cbs.Graph) -> Cells | Nodes:
    return Cells(graph) if graph.width else Nodes(graph, graph.names())


def read_map(given: Any, unit_edges: bool) -> Cells | Nodes:
    if isinstance(given, (Cells, Nodes)):
        return given
    if is_file(given):
        return places_of(_cbs.read_graph(os.fsencode(given), unit_edges))
    if hasattr(given, "is_directed"):
        return _from_networkx(given, unit_edges)
    if isinstance(given, str):
        given = [row.strip() for row in given.strip().splitlines()]
    if isinstance(given, (list, tuple)) and given and all(isinstance(row, str) for row in given):
        return Cells(_cbs.grid_from_rows(list(given)))
    grid = np.asarray(given)
    if grid.dtype.kind == "U" and grid.ndim in (1, 2):
        return Cells(_cbs.grid_from_rows(["".join(row) for row in grid]))
    if grid.ndim != 2 or grid.dtype.kind not in "biuf" or grid.size == 0 or np.isnan(grid).any():
        raise ValueError("a grid must be rows of text, or a two-dimensional array in which 0 is free, not an array of "
                         f"shape {grid.shape} and type {grid.dtype}, nor one with NaN")
    return Cells(_cbs.grid(grid.shape[0], grid.shape[1], (grid != 0).tobytes()))


def _judge_edges(graph: Any) -> None:
    """Refuses a length or a time other than 1, and warns of any other number, as the reader of GraphML does."""
    judge = _cbs.EdgeData()
    defaults = graph.graph.get("edge_default", {})  # where NetworkX puts those of a GraphML file
    for source, target, data in graph.edges(data=True):
        for name, value in {**defaults, **data}.items():
            text = _text_of(value)
            if text and (cause := judge.note(str(name), text)):
                raise usage_error(f"the edge from {source!r} to {target!r}: {cause}")
    if message := judge.warning():
        warn(message)


def _text_of(value: Any) -> str:
    """An edge's datum as a file would hold it; empty if it says nothing, or is a 1 of any type."""
    if value is None or (isinstance(value, (numbers.Number, np.bool_, np.ndarray)) and np.all(value == 1)):
        return ""
    return str(value).strip()


def _from_networkx(graph: Any, unit_edges: bool) -> Nodes:
    nodes = list(graph.nodes)
    vertex = {node: at for at, node in enumerate(nodes)}
    if not unit_edges:
        _judge_edges(graph)
    edges = [(vertex[source], vertex[target]) for source, target in graph.edges()]
    if not graph.is_directed():
        edges += [(target, source) for source, target in edges]
    names = [str(node) for node in nodes]
    if len(set(names)) < len(names):
        names = [f"{node!r} #{at}" for at, node in enumerate(nodes)]
    return Nodes(_cbs.graph(names, edges, _positions_of(graph)), nodes)


def _positions_of(graph: Any) -> list[tuple[float, float]]:
    """For the page, if every node has a `pos`."""
    try:
        positions = [(float(x), float(y)) for _, (x, y) in graph.nodes(data="pos")]
    except (TypeError, ValueError):
        return []
    return positions if all(math.isfinite(x + y) for x, y in positions) else []

"""A solution is the one that was offered, whatever becomes of its object."""

from __future__ import annotations

import collections
import dataclasses
import threading
from pathlib import Path

import numpy as np
import pytest

import bnb
from problems import Scripted

Pair = collections.namedtuple("Pair", "buffer tag")


@dataclasses.dataclass(frozen=True)
class Frozen:
    buffer: list


class Plain:
    def __init__(self, buffer):
        self.buffer = buffer


class Slotted:
    __slots__ = ("buffer",)

    def __init__(self, buffer):
        self.buffer = buffer


class Hashed(Plain):
    def __eq__(self, other):
        return self.buffer == other.buffer

    def __hash__(self):
        return hash(tuple(self.buffer))


@pytest.mark.parametrize("wrap, unwrap", [
    (lambda buffer: (buffer, "tag"), lambda solution: solution[0]),
    (lambda buffer: (1, ((buffer,),)), lambda solution: solution[1][0][0]),
    (lambda buffer: (Plain(buffer), "tag"), lambda solution: solution[0].buffer),
    (lambda buffer: frozenset([Plain(buffer)]), lambda solution: next(iter(solution)).buffer),
    *((kind, lambda solution: solution.buffer)
      for kind in (lambda buffer: Pair(buffer, "tag"), Frozen, Plain, Slotted, Hashed)),
])
def test_a_reused_buffer_does_not_change_a_solution(wrap, unwrap, tmp_path: Path) -> None:
    def root(out):
        buffer = [0]
        solution = wrap(buffer)
        for number in (1, 2, 2, 3):
            buffer[0] = number
            out.solution(solution, number)
            assert unwrap(out.incumbent()) == [1]

    problem = Scripted(root=root, verify=lambda solution: unwrap(solution)[0], hooks={"solutions"}, identity="one")
    for _ in range(2):  # the second comes from the checkpoint
        result = bnb.solve(problem, solutions=9, check=True, checkpoint=tmp_path / "saved")
        assert [unwrap(listed.solution) for listed in result.solutions] == [[1], [2], [3]]
        assert unwrap(result.solution) == [1]


def test_an_array_in_a_tuple_is_copied() -> None:
    def root(out):
        buffer = np.ones(3)
        out.solution((buffer[1:], "tag"), 1)
        buffer[:] = 2

    assert bnb.solve(Scripted(root=root)).solution[0].tolist() == [1, 1]


def test_objects_that_are_equal_only_to_themselves_stay_the_same_objects() -> None:
    class Job:
        pass

    costs = {Job(): 1, Job(): 2}
    jobs = list(costs)
    problem = Scripted(root=lambda out: out.solution((jobs, jobs[0]), 3),
                       verify=lambda solution: sum(costs[job] for job in solution[0]))
    order, first = bnb.solve(problem, check=True).solution
    assert order == jobs and order is not jobs and first is jobs[0]


def test_a_long_chain_of_tuples_needs_no_copy() -> None:
    chain = ()
    for link in range(20_000):
        chain = (link, chain)
    assert bnb.solve(Scripted(root=lambda out: out.solution(chain, 1))).solution is chain


def test_a_solution_that_cannot_be_copied_is_kept_with_a_warning() -> None:
    locked = Plain(threading.Lock())
    with pytest.warns(UserWarning, match="cannot be copied"):
        assert bnb.solve(Scripted(root=lambda out: out.solution(locked, 1))).solution is locked

"""A fleet that replans every five steps, and gets a new goal for each that it reaches.

usage: fleet.py MAP ROBOTS SECONDS [--cycles N] [--seed N] [--cold]

It needs the package `bnb` on the path, and a MovingAI map. With --cold each cycle is a `bnb.mapf.solve` of its own.
"""

from __future__ import annotations

import argparse
import collections
import functools
import math
import random
import time
from pathlib import Path
from typing import Any

import bnb

STEPS = 5
#: A fleet can wait for its first plan.
FIRST_SECONDS = 3

Cell = tuple[int, int]


def flood(free: set[Cell], origin: Cell, until: Cell | None = None) -> dict[Cell, int]:
    steps, queue = {origin: 0}, collections.deque([origin])
    while queue and until not in steps:
        row, column = cell = queue.popleft()
        for near in ((row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)):
            if near in free and near not in steps:
                steps[near] = steps[cell] + 1
                queue.append(near)
    return steps


def place(path: Any, step: int) -> Cell:
    row, column = path[min(step, len(path) - 1)]
    return int(row), int(column)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("robots", type=int)
    parser.add_argument("seconds", type=float)
    parser.add_argument("--cycles", type=int, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cold", action="store_true")
    given = parser.parse_args()

    rows = given.map.read_text().split()[7:]
    free = {(row, column) for row, text in enumerate(rows) for column, kind in enumerate(text) if kind in ".GSE"}
    rng = random.Random(given.seed)
    cells = sorted(max((flood(free, cell) for cell in rng.sample(sorted(free), 5)), key=len))
    at, goals = rng.sample(cells, given.robots), rng.sample(cells, given.robots)
    solve = functools.partial(bnb.mapf.solve, rows) if given.cold else bnb.mapf.Planner(rows).solve

    def left(robot: int) -> int:
        return flood(free, at[robot], goals[robot])[goals[robot]]

    errands = [left(robot) for robot in range(given.robots)]
    paths: Any = None
    earned = unplanned = unchanged = turned = 0
    slowest = 0.0
    for cycle in range(given.cycles):
        began = time.perf_counter()
        plan = solve(at, goals, warm_start=None if given.cold else paths,
                     time_limit=given.seconds if cycle else FIRST_SECONDS).paths
        slowest = max(slowest, time.perf_counter() - began) if cycle else 0
        if plan is None:
            unplanned += 1
            continue
        for robot, path in enumerate(plan):
            if paths and place(paths[robot], len(paths[robot])) == goals[robot]:
                unchanged += 1
                turned += place(paths[robot], 1) != place(path, 1)
            at[robot] = place(path, STEPS)
            if any(place(path, step) == goals[robot] for step in range(STEPS + 1)):
                earned += STEPS * max(math.ceil(errands[robot] / STEPS), 1)
                taken = set(goals)
                while goals[robot] in taken:
                    goals[robot] = rng.choice(cells)
                errands[robot] = left(robot)
        paths = [path[min(STEPS, len(path) - 1):] for path in plan]
    earned += sum(errands[robot] - left(robot) for robot in range(given.robots))
    print(f"{earned / (STEPS * given.robots * given.cycles):.1%} of the goals; {unplanned} cycles without a plan; "
          f"slowest call {1000 * slowest:.0f} ms; {turned / max(unchanged, 1):.1%} of the next moves changed")


if __name__ == "__main__":
    main()

"""Searches that pause, nodes that are given up, cutoffs, and CBS as a nested solve."""

from __future__ import annotations

import copy
import gc
import pickle
import threading
import time
import weakref
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from problems import Knapsack, Merging, Scripted, Tree

import bnb

EXAMPLES = Path(__file__).resolve().parents[2] / "docs" / "examples"
COUNTERS = ("expanded", "generated", "dive_breaks", "max_open", "dominated")


def counters(result: bnb.Result) -> list[int]:
    return [getattr(result, name) for name in COUNTERS]


@pytest.mark.parametrize("selector", [*bnb.SELECTORS, lambda view: -view.depth])
@pytest.mark.parametrize("budget", [{"nodes": 3}, {"work": 2.0}, {"time": 0}])
def test_pauses_change_no_counter(selector: Any, budget: dict[str, Any]) -> None:
    problem = Merging()
    optimum, search, pauses = problem.optimum(), bnb.Search(problem, selector, check=True), 0
    while (result := search.advance(**budget)).stop == "paused":
        assert result.bound >= optimum and result.status in ("feasible", "unknown") and not search.ended
        pauses += 1
    assert pauses > 1 and search.ended and search.advance() is result and result.objective == optimum
    assert counters(result) == counters(bnb.solve(problem, selector))


def test_an_offer_prunes_and_a_false_one_is_found_out() -> None:
    problem = Knapsack()
    search = bnb.Search(problem, "dfs")
    search.advance(nodes=1)
    search.offer(problem.ranking()[0])
    assert search.advance(nodes=0).objective == problem.optimum()
    assert search.advance().expanded < bnb.solve(problem, "dfs").expanded

    search = bnb.Search(problem, check=True)
    with pytest.raises(ValueError, match="no feasible solution"):
        search.offer(tuple(range(10)))
    with pytest.raises(ValueError, match="0 or more"):
        search.advance(nodes=-1)
    search.offer((), 1000)
    with pytest.raises(bnb.Violation):
        search.advance()
    with pytest.raises(bnb.ContractError, match="after an exception"):
        search.advance()


def test_finishing_saves_the_checkpoint_and_dropping_frees_the_problem(tmp_path: Path) -> None:
    problem = Knapsack()
    search = bnb.Search(problem, checkpoint=tmp_path / "saved")
    search.advance(nodes=9)
    assert (search.finish().stop, search.finish().expanded) == ("interrupt", 9)
    assert bnb.solve(problem, checkpoint=tmp_path / "saved", node_limit=0).expanded == 9

    nosy = bnb.Search(Knapsack(), on_incumbent=lambda *_: nosy.advance())
    with pytest.raises(bnb.ContractError, match="while it runs"):
        nosy.advance()

    search, seen = bnb.Search(problem), weakref.ref(problem)
    search.advance(nodes=3)
    del problem, search
    gc.collect()
    assert seen() is None


def test_a_node_that_is_given_up_keeps_its_bound() -> None:
    def solved(other: int) -> bnb.Result:
        return bnb.solve(Scripted(root=lambda out: (out.child("hard", 5), out.child("easy", 0)) and None,
                                  expand=lambda node, out: out.give_up() if node == "hard" else out.solution(0, other)),
                         "dfs", check=True)

    assert (solved(7).status, solved(7).stop, solved(7).bound) == ("feasible", "given_up", 5)
    assert solved(5).status == "optimal"
    alone = bnb.solve(Scripted(expand=lambda node, out: out.give_up()), check=True)
    assert (alone.status, alone.bound) == ("unknown", 0) and "gave up" in alone.html()


def test_a_cutoff_is_exact_for_large_integers_and_a_sweep_takes_it(tmp_path: Path) -> None:
    problem = Knapsack(base=2**60)
    optimum = problem.optimum()
    assert bnb.solve(problem, cutoff=optimum - 1, check=True).objective == optimum
    none = bnb.solve(problem, cutoff=optimum, check=True)
    assert (none.status, none.solution, none.bound) == ("cutoff", None, optimum)
    with pytest.raises(ValueError, match="^cutoff must be a number"):
        bnb.solve(problem, cutoff=float("nan"))

    out = tmp_path / "rows.jsonl"
    assert bnb.sweep(Knapsack, {"base": 2**60}, out, cutoff=[optimum - 1, optimum]).contradictions == 0
    assert sorted(bnb.read_rows(out).status) == ["cutoff", "optimal"] and "2 runs" in bnb.report(out)
    # A parameter of that name is older than the option.
    bnb.sweep(lambda cutoff: Tree(cutoff), {"cutoff": 2}, tmp_path / "own.jsonl", name="own")
    assert bnb.read_rows(tmp_path / "own.jsonl").instance[0] == "cutoff=2"


def test_a_nested_search_pauses_under_the_checker() -> None:
    inner, results = Knapsack(), []
    search = bnb.Search(inner)
    outer = Knapsack(draw=1)
    outer.improve = lambda out: results.append(out.advance(search, nodes=4))
    result = bnb.solve(outer, "bfs", check=True)
    assert results[0].stop == "paused" and results[-1].objective == inner.optimum()
    assert result.nested_expanded == results[-1].expanded == bnb.solve(inner).expanded
    assert result.checked > bnb.solve(Knapsack(draw=1), "bfs", check=True).checked + result.nested_expanded


def test_a_nested_solve_ends_at_its_selectors_pause() -> None:
    class Pausing:
        def select(self, open: Any) -> Any:
            return open.pause()

    seen = []
    bnb.solve(Scripted(expand=lambda node, out: seen.append(out.solve(Knapsack(), Pausing()))), check=True)
    assert seen[0].stop == bnb.solve(Knapsack(), Pausing()).stop == "interrupt"


def test_cbs_is_nested_under_the_outer_limits() -> None:
    easy = bnb.mapf.Cbs([".....", "@@.@@"], [(0, 0), (0, 4)], [(0, 4), (0, 0)])
    hard = bnb.mapf.Cbs(EXAMPLES / "warehouse.scen", preset="paper")
    seen = []

    def nesting(cbs: Any) -> Scripted:
        return Scripted(expand=lambda node, out: seen.append((out.time_left(), out.solve(cbs))))

    assert bnb.solve(nesting(easy), check=True).nested_expanded == seen[0][1].expanded + seen[0][1].nested_expanded
    assert seen[0][0] is None and seen[0][1].cost == 11 and seen[0][1].checked > 0
    # The inner solve has no limit of its own, and would not end.
    outer = bnb.solve(nesting(hard), time_limit=0.3)
    assert 0 < seen[1][0] <= 0.3 and (seen[1][1].stop, outer.stop, outer.status) == ("time", "time", "unknown")
    cancel = threading.Event()
    threading.Timer(0.1, cancel.set).start()
    assert bnb.solve(nesting(hard), cancel=cancel).stop == "interrupt"


def test_cbs_pauses_on_two_threads() -> None:
    search = bnb.Search(bnb.mapf.Cbs(EXAMPLES / "warehouse.scen", agents=20), threads=2, check=True)
    while not search.ended:
        result = search.advance(nodes=2)
    assert result.cost == bnb.mapf.solve(EXAMPLES / "warehouse.scen", agents=20).cost and result.status == "optimal"


def test_an_environment_needs_no_thread_and_its_observations_can_be_kept() -> None:
    threads = []
    with bnb.Environment(Scripted(expand=lambda node, out: (threads.append(threading.current_thread()),
                                                            out.child(node + 1, 0)) and None), time_limit=0.2) as env:
        env.reset()
        seen = env.step(0)
        for kept in (pickle.loads(pickle.dumps(seen)), copy.deepcopy(seen)):
            assert np.array_equal(kept.features, seen.features)
            assert (kept.outcome.node, kept.outcome.expanded, kept.outcome.children) == (1, True, 1)
        time.sleep(0.25)
        assert env.step(0) is None and env.result.stop == "time"
    assert threads == [threading.current_thread()]

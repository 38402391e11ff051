"""The planner that lives between calls."""

import functools
import gc
import random
import time
import weakref

import networkx as nx
import numpy as np
import pytest

import bnb
from test_mapf import GOALS, MAP, ROWS, STARTS, joint_optimum

OPTIMUM = bnb.mapf.solve(ROWS, STARTS, GOALS).cost


def open_floor(side, robots, seed=0):
    rng = random.Random(seed)
    cells = [(row, column) for row in range(side) for column in range(side)]
    return np.zeros((side, side)), rng.sample(cells, robots), rng.sample(cells, robots)


def test_any_draft_leads_to_the_optimum():
    graph = nx.grid_2d_graph(3, 3)
    graph.remove_node((1, 1))
    graph.add_edge((0, 1), (1, 1))
    nodes, rng, paths = list(graph), random.Random(1), None
    planner = bnb.mapf.Planner(graph, check=True)
    for _ in range(15):
        starts, goals = rng.sample(nodes, 3), rng.sample(nodes, 3)
        result = planner.solve(starts, goals, warm_start=paths)
        assert (result.status, result.cost) == ("optimal", joint_optimum(graph, starts, goals))
        assert bnb.mapf.validate(graph, starts, goals, result.paths)
        paths = [path if rng.random() < 0.7 else None for path in result.paths]


@pytest.mark.parametrize("form", [list, np.array, lambda path: np.array(path, dtype=np.int32), iter,
                                  lambda path: np.array(path, dtype=np.uint8), lambda path: np.array(path, dtype=">i8"),
                                  lambda path: np.asfortranarray(path), lambda path: [list(cell) for cell in path],
                                  lambda path: np.array(path[::-1])[::-1]])
def test_a_path_that_fits_is_kept_in_any_form(form):
    planner = bnb.mapf.Planner(np.zeros((3, 3)))
    for path in ([(0, 0), (0, 1), (0, 2), (1, 2), (2, 2)], [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2)]):
        assert planner.solve([(0, 0)], [(2, 2)], warm_start=[form(path)]).paths[0].tolist() == list(map(list, path))


def test_a_draft_may_collide_or_come_from_a_file(tmp_path):
    planner = bnb.mapf.Planner(ROWS)
    colliding = [[(0, column) for column in range(5)], [(0, column) for column in reversed(range(5))]]
    (tmp_path / "plan.txt").write_text("Agent 0: (0,0)->(0,1)->\nAgent 1: (0,4)->(0,3)->(0,2)->\n")
    for draft in (colliding, [None, None], [], tmp_path / "plan.txt", "pibt"):
        assert planner.solve(STARTS, GOALS, warm_start=draft).cost == OPTIMUM


def test_a_wrong_draft_is_refused():
    planner = bnb.mapf.Planner(ROWS)
    with pytest.raises(ValueError, match="number of paths in the draft is 1, but the number of agents is 2"):
        planner.solve(STARTS, GOALS, warm_start=[None])
    with pytest.raises(ValueError, match="agent 1 is off the graph at time 1"):
        planner.solve(STARTS, GOALS, warm_start=[None, [(0, 4), (1, 4)]])
    with pytest.raises(TypeError, match="two integers"):
        planner.solve(STARTS, GOALS, warm_start=[None, np.array([(0.5, 4)])])


def test_it_takes_the_options_of_solve_and_a_call_overrides_them(tmp_path):
    planner = bnb.mapf.Planner(ROWS, at_goal="disappear", preset="paper", selector="dive")
    assert planner.solve([(0, 0), (0, 4)], [(0, 2), (0, 2)]).cost == 5
    result = planner.solve(STARTS, GOALS, at_goal="stay", preset="fast", certificate=tmp_path / "proof")
    assert isinstance(result, bnb.mapf.Result) and result.certified_bound == OPTIMUM
    assert planner.solve([(0, 0)], [(0, 4)], blocked=[((0, 2), 0, 5)]).cost == 8
    assert planner.solve([(0, 0)], [(0, 4)], obstacles=[[(1, 2), (0, 2)]]).status == "infeasible"
    assert "showView" in result.html()


def test_its_tables_keep_to_the_memory_limit_and_no_result_holds_them():
    planner = bnb.mapf.Planner(np.zeros((200, 200)), memory_limit=60, node_limit=1)
    for seed in range(12):
        result = planner.solve(*open_floor(200, 30, seed)[1:])
        assert result.paths and planner.table_bytes <= 20 * 2**20
    assert planner.table_bytes > 15 * 2**20
    tables = weakref.ref(planner._tables)
    del planner
    gc.collect()
    assert tables() is None


@pytest.mark.parametrize("solve", [bnb.mapf.Planner(ROWS).solve, functools.partial(bnb.mapf.solve, ROWS)])
def test_the_conversions_count_against_the_time_limit(solve):
    def slowly(cells):
        time.sleep(0.05)
        yield from cells

    result = solve(slowly(STARTS), GOALS, time_limit=0.04)
    assert result.stop == "time" and result.seconds >= 0.05
    result = solve(slowly(STARTS), GOALS)
    assert result.cost == OPTIMUM and 0.05 <= result.first_incumbent.seconds <= result.seconds


def test_the_result_tells_what_each_method_did_and_the_schedule_is_an_option():
    result = bnb.mapf.solve(MAP, MAP.with_suffix(".scen"), agents=30, head_start=0)
    gains = sum(count for name, count in result.counters.items() if name.endswith(".plan-gain"))
    assert result.counters["neighbourhoods.work"] > 0 and result.first_incumbent.objective - gains == result.cost
    with pytest.raises(ValueError, match="fading"):
        bnb.mapf.solve(ROWS, STARTS, GOALS, fading=-1)

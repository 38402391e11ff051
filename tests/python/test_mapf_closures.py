"""Blocked cells and obstacles, as Python gives them to the MAPF solver."""

import json
import math

import networkx as nx
import numpy as np
import pytest

import bnb

#: One agent goes along a lane with a bay, in 4 steps if nothing is in its way.
LANE = [".....", "@@.@@"], [(0, 0)], [(0, 4)]
STRAIGHT = [[(0, column) for column in range(5)]]
#: It comes towards the agent and ends in the bay, so the agent waits once.
ONCOMING = [(0, 4), (0, 3), (0, 2), (1, 2)]


def solve(*instance, **options):
    return bnb.mapf.solve(*(instance or LANE), time_limit=30, check=True, **options)


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize("closures, cost", [
    ({"blocked": [], "obstacles": []}, 4),
    ({"blocked": [((0, 2), 2, 5)]}, 8),
    ({"blocked": [((0, 4), 9, 9)]}, 10),
    ({"blocked": [((0, 4), 9, None)], "at_goal": "disappear"}, 4),
    ({"obstacles": [ONCOMING]}, 5),
    ({"obstacles": np.array([ONCOMING, ONCOMING]), "blocked": [(np.array([0, 2]), np.int64(1), 3)]}, 6),
    ({"blocked": [((0, 4), 9, math.inf)]}, None),
    ({"blocked": [((0, 0), 0, 0)]}, None),
    ({"obstacles": [[(0, 2)]]}, None),
])
def test_costs_and_verdicts(preset, closures, cost):
    result = solve(preset=preset, **closures)
    assert (result.status, result.cost) == ("infeasible" if cost is None else "optimal", cost)
    assert bool(bnb.mapf.validate(*LANE, STRAIGHT, **closures)) == (cost == 4)
    assert cost is None or bnb.mapf.validate(*LANE, result.paths, **closures).cost == cost


def test_faults_and_reasons_name_rows_and_columns():
    fault = bnb.mapf.validate(*LANE, STRAIGHT, obstacles=[[(0, 3), (0, 2), (0, 1)]]).fault
    assert fault == "edge conflict: agent 0 and obstacle 0 swap (row 0, column 1) and (row 0, column 2) at time 2"
    assert "goal (row 0, column 4)" in solve(obstacles=[[(0, 4)]]).reason
    with pytest.raises(ValueError, match="closed from time 2 to 5"):
        solve(blocked=[((0, 2), 2, 5)], warm_start=STRAIGHT)


def test_on_a_graph():
    ring = nx.cycle_graph("abcde")
    assert list(solve(ring, ["a"], ["c"], blocked=[("b", 0, None)]).paths[0]) == list("aedc")
    assert solve(ring, ["a"], ["c"], obstacles=[["c", "b", "a"]]).cost == 3


def test_files_and_lists_mix(tmp_path):
    (tmp_path / "lane.map").write_text("type octile\nheight 2\nwidth 5\nmap\n.....\n@@.@@\n")
    scenario, blocked, obstacles = (tmp_path / name for name in ("lane.scen", "blocked.csv", "others.json"))
    scenario.write_text("version 1\n0\tlane.map\t5\t2\t0\t0\t4\t0\t4\n")
    blocked.write_text("x,y,first,last\n2,0,2,5\n")
    obstacles.write_text(json.dumps({"paths": [[cell[::-1] for cell in ONCOMING]]}))
    assert solve(blocked=blocked).cost == solve(scenario, blocked=[((0, 2), 2, 5)]).cost == 8
    assert solve(scenario, obstacles=str(obstacles)).cost == 5
    rows = tmp_path / "rows.jsonl"
    for closures in ({}, {"blocked": blocked}, {"obstacles": obstacles}, {}):
        bnb.mapf.sweep(scenario, rows, time_limit=30, **closures)
    assert [json.loads(row)["objective"] for row in rows.read_text().splitlines()] == [4, 8, 5]
    with pytest.raises(bnb.InputError, match="others.json:1"):
        solve(blocked=obstacles)


@pytest.mark.parametrize("closures, error, cause", [
    ({"blocked": [((1, 0), 0, 1)]}, ValueError, r"blocked\[0\]: \(row 1, column 0\) is an obstacle"),
    ({"blocked": [(0, 1)]}, TypeError, r"must be \(cell, first, last\)"),
    ({"blocked": [((0, 1), 3, 2)]}, ValueError, "last time"),
    ({"blocked": [((0, 1), 0, 10**30)]}, ValueError, "None for ever.*limit of 100000"),
    ({"blocked": [((0, 1), 0.5, 2)]}, TypeError, "first time must be an integer"),
    ({"obstacles": [[]]}, ValueError, "obstacle 0 has an empty path"),
    ({"obstacles": ONCOMING}, TypeError, "obstacle 0 at time 0: a cell must be two integers"),
    ({"obstacles": [[(0, 1), (0, 3)]]}, ValueError, r"jumps from \(row 0, column 1\)"),
])
def test_bad_closures(closures, error, cause):
    with pytest.raises(error, match=cause):
        solve(**closures)


def test_a_checkpoint_knows_its_closures(tmp_path):
    saved = tmp_path / "saved"
    solve(blocked=[((0, 2), 2, 5)], checkpoint=saved)
    assert solve(blocked=[((0, 2), 2, 5)], checkpoint=saved).cost == 8
    for other in ({}, {"blocked": [((0, 2), 2, 6)]}, {"blocked": [((0, 2), 2, 5)], "obstacles": [[(1, 2)]]}):
        with pytest.raises(Exception, match="another search"):
            solve(checkpoint=saved, **other)


def test_certificates_are_refused(tmp_path):
    proof, closures = tmp_path / "proof", {"obstacles": [[(1, 2)]]}
    refused = {"expected_exception": ValueError, "match": "certificate cannot cover blocked cells or obstacles"}
    with pytest.raises(**refused):
        solve(certificate=proof, **closures)
    with pytest.raises(**refused):
        bnb.mapf.Cbs(*LANE, **closures).certify(STRAIGHT, proof)
    assert not proof.exists()
    solve(certificate=proof, blocked=[])
    with pytest.raises(**refused):
        bnb.mapf.verify(*LANE, certificate=proof, **closures)

"""Reasons to doubt a result: a tolerance that does not suit the values, and a checkpoint from other code."""

from __future__ import annotations

import math
import os
import subprocess
import sys
from pathlib import Path

import pytest

import bnb
from problems import Scripted


def two_solutions(dear, cheap, **members):
    return Scripted(root=lambda out: out.solution("dear", dear) or out.child("cheap", cheap),
                    expand=lambda node, out: out.solution(node, cheap), **members)


@pytest.mark.parametrize("unit", [1e-30, 1e-9, 1, 1e9, 1e30])
def test_a_relative_tolerance_suits_any_units(unit: float) -> None:
    tolerance = bnb.Tolerance(relative=1e-6)
    for dear, expected in ((1.00001, "cheap"), (1.0000001, "dear")):
        assert bnb.solve(two_solutions(dear * unit, unit, tolerance=tolerance), check=True).solution == expected


def test_the_default_tolerance_warns_where_it_does_not_suit() -> None:
    with pytest.warns(UserWarning, match="too coarse for values near 1e-09"):
        bnb.solve(two_solutions(1.5e-9, 1e-9))
    with pytest.warns(UserWarning, match="too coarse"):
        bnb.solve(two_solutions(0, 1e-10, sense="maximize"))
    with pytest.warns(UserWarning, match=r"too fine for values near 1e\+08"):
        bnb.solve(two_solutions(3e8, 2e8 + 0.1))
    for dear, cheap in ((2**62 + 1, 2**62), (3e8, 2e8), (0.3, 0.2), (5, 0)):
        assert bnb.solve(two_solutions(dear, cheap)).solution == "cheap"
    with pytest.raises(ValueError, match="relative tolerance must be from 0 to 0.1"):
        bnb.solve(Scripted(tolerance=bnb.Tolerance(relative=2)))


def test_the_checker_names_rounding_and_a_relative_tolerance_allows_for_it() -> None:
    value = 19687300.109675333
    problem = Scripted(expand=lambda node, out: out.solution("only", math.nextafter(value, math.inf)),
                       verify=lambda solution: value, contains=lambda node, solution: True)
    with pytest.raises(bnb.Violation, match="likely cause is rounding"):
        bnb.solve(problem, witnesses=["only"])
    problem.tolerance = bnb.Tolerance(relative=1e-12)
    assert bnb.solve(problem, witnesses=["only"]).status == "optimal"


def test_a_row_has_the_tolerance_at_its_objective(tmp_path: Path) -> None:
    bnb.sweep(lambda cheap: two_solutions(4e6, cheap, tolerance=bnb.Tolerance(1, 1e-3)), {"cheap": [2.0, 2e6]},
              tmp_path / "rows", name="two")
    assert sorted(bnb.read_rows(tmp_path / "rows").tolerance) == pytest.approx([1, 2000])


SOURCE = """
import functools
SLACK = 0
calls = 0

@functools.cache
def estimate(node, scale=1):
    return scale * node - SLACK if node not in {"a", "b", "c"} else 0

class Base:
    @staticmethod
    def value(node):
        return node + 0

class Problem(Base):
    identity = "one"

    def root(self, out):
        global calls
        calls += 1
        any(out.child(node, estimate(node)) for node in (5, 3))

    def expand(self, node, out):
        out.solution(node, self.value(node))
"""


def problem_from(source):
    scope = {"__name__": "edited"}
    exec(source, scope)
    return scope["Problem"]()


@pytest.mark.parametrize("old, new", [("(5, 3)", "(5, 4)"), ("scale * node", "scale + node"), ("scale=1", "scale=0"),
                                      ("SLACK = 0", "SLACK = 1"), ("node + 0", "node + 1")])
def test_a_checkpoint_from_other_code_resumes_with_a_warning_ever_after(old: str, new: str, tmp_path: Path) -> None:
    saved = tmp_path / "saved"
    first = problem_from(SOURCE)
    for problem in (first, first, problem_from("# moved down a line\n" + SOURCE)):
        assert bnb.solve(problem, checkpoint=saved).objective == 3
    for source in (SOURCE.replace(old, new), SOURCE.replace(old, new), SOURCE):
        with pytest.warns(UserWarning, match="saved: this checkpoint holds the work of other code"):
            assert bnb.solve(problem_from(source), checkpoint=saved).objective == 3


def test_the_same_code_is_known_in_another_process(tmp_path: Path) -> None:
    script = SOURCE + "\nimport bnb\nbnb.solve(Problem(), checkpoint='saved')"
    for seed in "123":
        subprocess.run([sys.executable, "-W", "error", "-c", script], cwd=tmp_path, check=True,
                       env=os.environ | {"PYTHONHASHSEED": seed})

"""The stubs, the docstrings and the manual's examples."""

from __future__ import annotations

import ast
import importlib
import inspect
import re
import sys
import types
from pathlib import Path
from typing import Any

import pytest

import bnb

ROOT = Path(__file__).resolve().parents[2]


def parameters_in_module(function: Any) -> list[tuple[str, bool]]:
    """Each one's name and whether it has a default, from the signature that pybind11 puts first in the docstring."""
    text = function.__doc__.splitlines()[0].partition("(")[2].rpartition(") ->")[0]
    while re.search(r"\[[^][]*\]", text):
        text = re.sub(r"\[[^][]*\]", "", text)
    return [(part.split(":")[0], " = " in part) for part in text.split(", ") if part]


def parameters_in_stub(function: ast.FunctionDef) -> list[tuple[str, bool]]:
    given = function.args
    listed = [(arg.arg, at >= len(given.args) - len(given.defaults)) for at, arg in enumerate(given.args)]
    if given.kwonlyargs:
        listed += [("*", False),
                   *((arg.arg, bool(default)) for arg, default in zip(given.kwonlyargs, given.kw_defaults))]
    return listed + ([("**" + given.kwarg.arg, False)] if given.kwarg else [])


def compare(stubs: list[ast.stmt], compiled: Any) -> None:
    declared = {stub.target.id for stub in stubs
                if isinstance(stub, ast.AnnAssign) and isinstance(stub.target, ast.Name)}
    for stub in stubs:
        if not isinstance(stub, (ast.ClassDef, ast.FunctionDef)):
            continue
        declared.add(stub.name)
        member = getattr(compiled, stub.name)
        assert member.__doc__, f"{stub.name} has no docstring"
        if isinstance(stub, ast.ClassDef):
            compare(stub.body, member)
        elif stub.decorator_list:
            assert isinstance(member, property), stub.name
        else:
            assert parameters_in_stub(stub) == parameters_in_module(member), stub.name
    assert {name for name in vars(compiled) if not name.startswith("_")} <= declared


@pytest.mark.parametrize("name", ["bnb._core", "bnb.mapf._cbs"])
def test_the_stubs_match_the_module(name: str) -> None:
    module = importlib.import_module(name)
    stub = Path(str(module.__file__)).with_name(name.rpartition(".")[2] + ".pyi")
    compare(ast.parse(stub.read_text()).body, module)
    assert Path(bnb.__file__).with_name("py.typed").exists()


@pytest.mark.parametrize("package", [bnb, bnb.mapf])
def test_what_is_public_has_a_docstring(package: Any) -> None:
    for name in package.__all__:
        public = getattr(package, name)
        members = vars(public).items() if inspect.isclass(public) else ()
        methods = [m for key, m in members if key[0] != "_" and isinstance(m, (types.FunctionType, property))]
        assert all(thing.__doc__ for thing in [public, *methods]), name


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/certificates.md", "docs/replanning.md"])
def test_the_manual_runs(page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch,
                         capsys: pytest.CaptureFixture[str]) -> None:
    """A page's blocks make one script. A comment after `print(...)` is the beginning of what it prints."""
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    monkeypatch.chdir(tmp_path)
    script = types.ModuleType("manual")
    monkeypatch.setitem(sys.modules, "manual", script)
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)
    assert blocks
    for block in blocks:
        exec(compile(block, page, "exec"), vars(script))
        printed = capsys.readouterr().out
        for promised in re.findall(r"^ *print\(.*\) +# (.*?)(?:\.\.\.)?$", block, re.MULTILINE):
            assert re.search("^" + re.escape(promised), printed, re.MULTILINE), printed

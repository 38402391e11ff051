"""A digest of a problem's code, by which a checkpoint knows whether that has changed."""

from __future__ import annotations

import functools
import hashlib
import os
import site
import sys
import sysconfig
import types
from collections.abc import Iterator
from typing import Any

_CONSTANTS = (type(None), type(...), bool, int, float, complex, str, bytes)


def digest_of_code(problem: object) -> str:
    """Covers the problem's class and its bases, and the user's functions, classes and CONSTANTS that these name.

    Line numbers and file names are left out, so that a comment or a move changes nothing.
    """
    digest = hashlib.sha256()
    own_modules = {base.__module__ for base in type(problem).__mro__} - {"builtins"}
    waiting = [type(problem), *getattr(problem, "__dict__", {}).values()]
    seen: dict[int, object] = {}
    while waiting:
        part = waiting.pop()
        if id(part) in seen:
            continue
        seen[id(part)] = part
        for name, member in _members_of(part, own_modules):
            if isinstance(member, types.CodeType) or (name.isupper() and _is_constant(member)):
                digest.update(f"{name}={_text_of(member)};".encode())
            else:
                waiting.append(member)
    return digest.hexdigest()[:32]


def _members_of(part: Any, own_modules: set[str]) -> Iterator[tuple[str, Any]]:
    """What a class, a function or a wrapper of one consists of or refers to. Installed libraries are not entered."""
    if isinstance(part, (type, types.FunctionType)) and not _is_users(part.__module__, own_modules):
        yield "", getattr(part, "__wrapped__", None)
    elif isinstance(part, type):
        yield from vars(part).items()
        yield from (("", base) for base in part.__bases__)
    elif isinstance(part, types.FunctionType):
        yield part.__name__, part.__code__
        yield from (("DEFAULT", value) for value in (*(part.__defaults__ or ()), *(part.__kwdefaults__ or {}).values()))
        yield from _named_by(part, own_modules)
    elif callable(part) or isinstance(part, (classmethod, staticmethod, property, functools.cached_property)):
        yield from (("", getattr(part, name, None)) for name in ("__func__", "__wrapped__", "fget", "func"))
        yield "", type(part)


def _named_by(function: types.FunctionType, own_modules: set[str]) -> Iterator[tuple[str, Any]]:
    names = sorted(_names_in(function.__code__))
    scope = {name: function.__globals__[name] for name in names if name in function.__globals__}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        try:
            scope[name] = cell.cell_contents
        except ValueError:  # not assigned yet
            continue
    yield from scope.items()
    for module in scope.values():
        if isinstance(module, types.ModuleType) and _is_users(module.__name__, own_modules):
            yield from ((name, vars(module)[name]) for name in names if name in vars(module))


def _names_in(code: types.CodeType) -> set[str]:
    nested = (inner for inner in code.co_consts if isinstance(inner, types.CodeType))
    return set(code.co_names).union(*map(_names_in, nested))


def _is_users(module: str, own_modules: set[str]) -> bool:
    if module in own_modules or module == "__main__":
        return True
    file = getattr(sys.modules.get(module), "__file__", None)
    return file is not None and not file.startswith(_library_folders())


@functools.cache
def _library_folders() -> tuple[str, ...]:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages(),
               os.path.dirname(__file__)]
    return tuple(os.path.join(folder, "") for folder in folders)


def _is_constant(value: object) -> bool:
    return isinstance(value, _CONSTANTS) or (isinstance(value, (tuple, frozenset)) and all(map(_is_constant, value)))


def _text_of(value: object) -> str:
    """The same in every process, which the order of a set is not."""
    if isinstance(value, types.CodeType):
        return _text_of((value.co_code, value.co_consts, value.co_names, getattr(value, "co_exceptiontable", b"")))
    if isinstance(value, (tuple, frozenset)):
        texts = [_text_of(item) for item in value]
        return f"({','.join(texts if isinstance(value, tuple) else sorted(texts))})"
    return hex(value) if isinstance(value, int) else repr(value)

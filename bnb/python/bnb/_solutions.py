"""Keeps a solution as it was offered, whatever the problem does to its object afterwards."""

from __future__ import annotations

import contextlib
import copy
import enum
import gc
import io
import pickle
import types
from typing import Any

from ._errors import warn

_ATOMS = frozenset({type(None), bool, int, float, complex, str, bytes, range})
#: These are parts of the program, not of a solution.
_CODE = (type, types.FunctionType, types.BuiltinFunctionType, types.MethodType, types.ModuleType, enum.Enum)


class Snapshot:
    """A solution that holds objects which are equal only to themselves, such as instances of a plain class.

    A copy of those would be a different solution, and no key of the problem's tables. So the originals are kept, and
    give way to a copy only once they have changed.
    """

    def __init__(self, problem: object, solution: object) -> None:
        self._problem = problem
        self._solution = solution
        self._outside: dict[int, object] = {}
        self.image = self._dump()

    def restored(self) -> object:
        """The solution as it was offered."""
        with contextlib.suppress(Exception):  # what can no longer be pickled has changed
            if self._dump() == self.image:
                return self._solution
        outside = self._outside

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, key: int) -> object:
                return outside[key]

        return Unpickler(io.BytesIO(self.image)).load()

    def _dump(self) -> bytes:
        file = io.BytesIO()
        _Pickler(file, self._problem, self._outside).dump(self._solution)
        return file.getvalue()


class _Pickler(pickle.Pickler):
    """Refers to the problem and to code by address, so that local classes and lambdas are no obstacle."""

    def __init__(self, file: io.BytesIO, problem: object, outside: dict[int, object]) -> None:
        super().__init__(file, protocol=4)
        self._problem = problem
        self._outside = outside

    def persistent_id(self, part: object) -> int | None:
        if part is not self._problem and (not isinstance(part, _CODE) or isinstance(part, types.MethodType)):
            return None
        self._outside[id(part)] = part
        return id(part)


def keep(problem: object, solution: Any) -> tuple[Any, Snapshot | None]:
    """The object to keep for a solution, and a snapshot if parts of that are still the problem's."""
    memo: dict[int, Any] = {id(problem): problem}
    if type(solution).__hash__ is None:
        return copy.deepcopy(solution, memo), None
    changeable, unique = _survey(problem, solution)
    try:
        if changeable:
            solution = copy.deepcopy(solution, memo | unique)
        return solution, Snapshot(problem, solution) if unique else None
    except MemoryError:
        raise
    except Exception as error:  # a class may refuse with any kind, and a long chain of parents is too deep
        warn(f"a solution cannot be copied ({type(error).__name__}), so it must not be changed after it is offered")
        return solution, None


def _survey(problem: object, solution: object) -> tuple[bool, dict[int, object]]:
    """Whether a solution has parts that can change and be copied, and those parts that are equal only to themselves."""
    changeable = False
    unique: dict[int, object] = {}
    seen = {id(problem)}
    waiting = [solution]
    while waiting:
        part = waiting.pop()
        if type(part) in _ATOMS or id(part) in seen or isinstance(part, _CODE):
            continue
        seen.add(id(part))
        if type(part).__eq__ is object.__eq__:
            unique[id(part)] = part
        else:
            changeable = changeable or type(part) not in (tuple, frozenset)
            waiting += gc.get_referents(part)
    return changeable, unique

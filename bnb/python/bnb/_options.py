"""Python's values as the table of options takes them, and as the words by which a sweep knows its runs."""

from __future__ import annotations

import numbers
import os
from collections.abc import Mapping
from typing import Any, Union

from . import _core

Path = Union[str, "os.PathLike[str]"]

#: The options of every search, each with the release 0.N that brought it.
RUN_OPTIONS = _core.run_options()


def is_flag(value: object) -> bool:
    """Also for NumPy's, which is no `bool`."""
    return isinstance(value, bool) or getattr(getattr(value, "dtype", None), "kind", None) == "b"


def flag_of(keyword: str) -> str:
    return keyword.replace("_", "-")


def value_of(keyword: str, value: Any) -> bool | int | float | bytes:
    if is_flag(value):
        return bool(value)
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, (str, os.PathLike)):
        return os.fsencode(value)
    raise TypeError(f"{keyword} must be a number, a bool, a str or a path, not {type(value).__name__}")


def word_of(keyword: str, given: Any) -> bytes:
    value = value_of(keyword, given)
    if isinstance(value, bool):
        return b"on" if value else b"off"
    return value if isinstance(value, bytes) else repr(value).removesuffix(".0").encode()


def words_of(options: Mapping[str, object]) -> dict[str, bytes]:
    """None leaves an option at its default."""
    return {flag_of(keyword): word_of(keyword, value) for keyword, value in options.items() if value is not None}

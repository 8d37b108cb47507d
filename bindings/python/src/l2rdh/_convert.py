"""Checked conversions between Python's values and C's."""

from __future__ import annotations

import itertools
import operator
import os
from typing import Any, Iterator, Union

import numpy as np

from ._errors import ArgumentError, text
from ._native import ffi, lib

Path = Union[str, "os.PathLike[str]"]

VERSION = text(lib.l2rdh_version())
UINT32_MAX = 2**32 - 1
UINT64_MAX = 2**64 - 1
BOOLS = (bool, np.bool_)


def integer(value: Any, name: str, low: int = 0, high: int = UINT64_MAX) -> int:
    """Accepts a whole number within bounds; a bool or a float is none."""
    try:
        if isinstance(value, BOOLS):
            raise TypeError
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not low <= number <= high:
        raise ArgumentError(f"{name} must be from {low} to {high}, not {number}")
    return number


def flag(value: Any, name: str) -> bool:
    """Accepts True or False alone, since a string such as "off" is true."""
    if not isinstance(value, BOOLS):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def c_string(value: Any, name: str) -> bytes:
    """Encodes a string. C would read one with a NUL inside as a shorter one."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {type(value).__name__}")
    if "\0" in value:
        raise ArgumentError(f"{name} holds a NUL character: {value!r}")
    return os.fsencode(value)


def c_path(path: Path) -> bytes:
    """Encodes a path."""
    return c_string(os.fsdecode(path), "the path")


def entries(getter: Any) -> Iterator[Any]:
    """Walks a C list that is read by index and ends with NULL."""
    return itertools.takewhile(bool, map(getter, itertools.count()))


def names(getter: Any) -> list[str]:
    """Lists the names of an enum's values, in order."""
    return [text(name) for name in entries(getter)]


class Out:
    """The output parameter through which C hands over a new object."""

    def __init__(self, kind: str) -> None:
        self.pointer = ffi.new(f"l2rdh_{kind} **")
        self._free = getattr(lib, f"l2rdh_{kind}_free")

    def take(self) -> Any:
        """Gives the object, which is freed with its last reference."""
        return ffi.gc(self.pointer[0], self._free)

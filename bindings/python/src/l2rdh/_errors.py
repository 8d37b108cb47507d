"""The C library's statuses as exceptions."""

from __future__ import annotations

import os
from typing import Any

from ._native import ffi, lib


class Error(Exception):
    """A failure of l2rdh. `status` names the C status, such as "truncated"."""

    status = "argument"


class ArgumentError(Error, ValueError):
    """A value is out of range, no cache has that shape, or two objects do not fit together."""


class EmptyError(Error):
    """There are no references to compute from."""

    status = "empty"


class ModelError(Error):
    """The method has no answer for this cache, or the profile lacks what it needs."""


class FileError(Error, OSError):
    """The system could not read or write a file."""

    status = "io"


class FormatError(Error):
    """A trace or a profile is unknown, ambiguous, truncated, corrupt or too new."""

    status = "format"


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed, or would pass `memory_limit`."""


class WorkerError(Error):
    """A local worker process died each time that it was given one cell of a grid."""

    status = "worker"


class TraceWarning(UserWarning):
    """Records of a trace were skipped or left out, or cells of a grid failed."""


_CLASSES: dict[str, type[Error]] = {
    **dict.fromkeys(["argument", "geometry", "mismatch", "overflow"], ArgumentError),
    **dict.fromkeys(["unavailable", "no_model", "set_ratio"], ModelError),
    **dict.fromkeys(["format", "ambiguous", "truncated", "corrupt", "version"], FormatError),
    **dict.fromkeys(["no_memory", "memory_limit"], OutOfMemoryError),
    "empty": EmptyError,
    "io": FileError,
}


def text(pointer: Any) -> str:
    """Copies a C string, which may hold a file name in any encoding."""
    return os.fsdecode(ffi.string(pointer))


def failure(status: int, message: str) -> Error:
    """Makes the exception for a status."""
    name = ffi.typeof("l2rdh_status").elements[status].removeprefix("L2RDH_ERROR_").lower()
    error = _CLASSES.get(name, Error)(message)
    error.status = name
    return error


def check(status: int, context: str = "") -> None:
    """Raises for the status of a call that gives no message of its own."""
    if status != lib.L2RDH_OK:
        message = text(lib.l2rdh_status_message(status))
        raise failure(status, f"{context}: {message}" if context else message)


def call(function: Any, *arguments: Any) -> None:
    """Calls a function whose last parameter is an l2rdh_error, and raises its message."""
    error = ffi.new("l2rdh_error *")
    status = function(*arguments, error)
    if status not in (lib.L2RDH_OK, lib.L2RDH_END):
        raise failure(status, text(error.message))

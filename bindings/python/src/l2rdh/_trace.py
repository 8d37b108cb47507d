"""Reading trace files through libl2rdh-trace."""

from __future__ import annotations

import os
import warnings
from typing import Any, Iterable, Iterator

import numpy as np

from ._batches import ACCESS_DTYPE, Batch
from ._convert import Out, Path, c_path, c_string, flag
from ._errors import TraceWarning, call, check, failure, text
from ._native import ffi, lib

# Small enough to stay in the CPU's cache between the reader and the profiler.
_READ_LENGTH = 2**15
_OMISSIONS = {
    lib.L2RDH_TRACE_BAD_RECORDS: "malformed records skipped",
    lib.L2RDH_TRACE_PREFETCHES: "prefetch records left out",
    lib.L2RDH_TRACE_FLUSHES: "flush records left out",
    lib.L2RDH_TRACE_IGNORED: "records left out that are no CPU access",
}


def new_reader(format: str | None, skip_bad: bool) -> Any:
    """Makes an l2rdh_trace that is not yet open."""
    out = Out("trace")
    check(lib.l2rdh_trace_new(out.pointer))
    reader = out.take()
    if format is not None:
        call(lib.l2rdh_trace_set_format, reader, c_string(format, "format"))
    check(lib.l2rdh_trace_set_skip_bad(reader, flag(skip_bad, "skip_bad")))
    return reader


class TraceFile:
    """A trace that is open inside a `with` block. Only one thread ever sees it."""

    def __init__(self, path: Path, format: str | None, skip_bad: bool) -> None:
        self._name = os.fsdecode(path)
        self._reader = new_reader(format, skip_bad)

    def __enter__(self) -> TraceFile:
        call(lib.l2rdh_trace_open, self._reader, c_path(self._name))
        if text(lib.l2rdh_trace_format(self._reader)) == "profile":
            raise failure(lib.L2RDH_ERROR_FORMAT,
                          f"{self._name}: a saved profile, not a trace; l2rdh.load() reads it")
        return self

    def __exit__(self, *exception: object) -> None:
        ffi.release(self._reader)

    def batches(self, length: int = _READ_LENGTH) -> Iterator[Batch]:
        """Reads the accesses, each batch into an array of its own."""
        count = ffi.new("size_t *")
        while True:
            batch = np.empty(min(length, _READ_LENGTH), ACCESS_DTYPE)
            call(lib.l2rdh_trace_read, self._reader, ffi.from_buffer("l2rdh_access[]", batch),
                 len(batch), count)
            if not count[0]:
                return
            yield batch[:count[0]]

    def notes(self) -> list[str]:
        """Tells what the reader has passed over so far."""
        notes = []
        count = ffi.new("uint64_t *")
        for counter, what in _OMISSIONS.items():
            check(lib.l2rdh_trace_get(self._reader, counter, count))
            if count[0]:
                notes.append(f"{self._name}: {what}: {count[0]}")
        return notes


def warn(notes: Iterable[str]) -> None:
    """Issues warnings against the caller of the public function that calls this."""
    for note in notes:
        warnings.warn(note, TraceWarning, stacklevel=3)


def read_trace(path: Path, *, format: str | None = None, skip_bad: bool = False) -> Iterator[Batch]:
    """Yields a trace's accesses in constant memory, as arrays of ACCESS_DTYPE."""
    with TraceFile(path, format, skip_bad) as trace:
        yield from trace.batches()
        warn(trace.notes())

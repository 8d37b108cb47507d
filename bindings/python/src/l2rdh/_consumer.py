"""What the profiler and the simulator share: a C handle that is fed accesses."""

from __future__ import annotations

import os
import threading
from typing import Any, Mapping, TypeVar, Union

from ._batches import ADDRESS, BATCH_LENGTH, KIND, SIZE, Batch, Column, Integers, Kind, batches
from ._convert import Path
from ._errors import ArgumentError, EmptyError, check
from ._native import ffi, lib
from ._trace import TraceFile, warn
from ._window import Window

Source = Union[Path, Integers]
Self = TypeVar("Self", bound="Consumer")


class Consumer:
    """Owns a handle, which C lets one thread use at a time while the GIL is released."""

    def __init__(self, kind: str, handle: Any, batch_length: int = BATCH_LENGTH) -> None:
        self._kind = kind
        self._handle = handle
        self._batch_length = batch_length
        # Re-entrant, so that a miss callback that calls back gets an error and not a deadlock.
        self._lock = threading.RLock()
        self._busy = False

    def _open_handle(self) -> Any:
        if (handle := self._handle) is None:
            raise ArgumentError(f"the {self._kind} is closed")
        return handle

    def _call(self, verb: str, *arguments: Any) -> None:
        """Calls a function of the handle. Every use of the handle goes through here."""
        with self._lock:
            if self._busy:
                raise ArgumentError(f"a callback must not use the {self._kind} that calls it")
            # This reference keeps the memory, should a callback close the handle.
            handle = self._open_handle()
            try:
                self._busy = True
                status = getattr(lib, f"l2rdh_{self._kind}_{verb}")(handle, *arguments)
            finally:
                self._busy = False
        check(status)

    def _feed_batch(self, batch: Batch) -> None:
        verb, element = (("feed_accesses", "l2rdh_access[]") if batch.dtype.names
                         else ("feed_addresses", "uint64_t[]"))
        self._call(verb, ffi.from_buffer(element, batch), len(batch), ffi.NULL)

    def _consume(self, source: Source, window: Window, sizes: Column, kinds: Column,
                 format: str | None, skip_bad: bool) -> list[str]:
        """Feeds a window of any source, and tells what its reader passed over."""
        self._open_handle()
        if not isinstance(source, (str, os.PathLike)):
            if format is not None or skip_bad:
                raise ArgumentError("format and skip_bad apply to a trace's path only")
            window.play(batches(source, sizes, kinds, self._batch_length), self._feed_batch,
                        self.reset_counts)
            return []
        if sizes is not None or kinds is not None:
            raise ArgumentError("a trace carries its own sizes and kinds")
        with TraceFile(source, format, skip_bad) as trace:
            window.play(trace.batches(self._batch_length), self._feed_batch, self.reset_counts)
            return trace.notes()

    def feed(self, source: Source, *, sizes: Column = None, kinds: Column = None,
             format: str | None = None, skip_bad: bool = False) -> None:
        """Feeds an array, any iterable of addresses, or the trace at a path.

        `sizes` and `kinds` are one value for all or one each; the default is one-byte loads.
        """
        warn(self._consume(source, Window(), sizes, kinds, format, skip_bad))

    def feed_access(self, address: int, size: int = 1, kind: int = Kind.LOAD) -> None:
        """Feeds one access."""
        access = ffi.new("l2rdh_access *", (ADDRESS.one(address), SIZE.one(size), KIND.one(kind)))
        self._call("feed_accesses", access, 1, ffi.NULL)

    def reset_counts(self) -> None:
        """Zeroes the counts and keeps the history, to end a warm-up or start an interval."""
        self._call("reset_counts")

    def close(self) -> None:
        """Frees the memory now. What was taken from the object lives on."""
        with self._lock:
            self._handle = None

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> str:
        raise TypeError(f"a {self._kind} cannot be pickled or copied, but its snapshot() can")


def require_references(figures: Mapping[str, float], source: Source, window: Window) -> None:
    """Refuses a run that left a cache without references, unless it was plainly given nothing."""
    path = os.fsdecode(source) if isinstance(source, (str, os.PathLike)) else None
    name = path or "the input"
    passed = window.skip + window.warmup
    part = f" after the {passed} accesses of skip and warmup" if passed else ""
    if figures["accesses"] and figures.get("fetches") == 0:
        raise EmptyError(f"{name} has no instruction fetches{part}, which l1i and unified need")
    if not figures["accesses"] and not figures.get("fetches") and (path or passed):
        raise EmptyError(f"{name} has no data accesses{part}")

"""The part of a stream that is counted."""

from __future__ import annotations

from typing import Callable, Iterator

import numpy as np

from ._batches import Batch, Kind
from ._convert import integer


class _Stream:
    """Batches that can be taken a given number of data accesses at a time."""

    def __init__(self, batches: Iterator[Batch]) -> None:
        self._batches = batches
        self._rest: Batch | None = None

    def take(self, count: int | None) -> Iterator[Batch]:
        """Yields all up to the count-th data access from here, or to the end for None."""
        while count != 0:
            batch = next(self._batches, None) if self._rest is None else self._rest
            self._rest = None
            if batch is None:
                return
            if count is not None:
                data: Batch | range = (
                    np.flatnonzero(batch["kind"] <= Kind.STORE) if batch.dtype.names
                    else range(len(batch)))
                if len(data) >= count:
                    end = data[count - 1] + 1
                    batch, self._rest = batch[:end], batch[end:]
                count -= min(count, len(data))
            yield batch


class Window:
    """Drops `skip` data accesses, feeds `warmup` without counting them, then counts `limit`."""

    def __init__(self, skip: int = 0, warmup: int = 0, limit: int | None = None) -> None:
        self.skip = integer(skip, "skip")
        self.warmup = integer(warmup, "warmup")
        self.limit = None if limit is None else integer(limit, "limit", 1)

    def play(self, batches: Iterator[Batch], feed: Callable[[Batch], None],
             reset_counts: Callable[[], None]) -> None:
        """Feeds the window's part of a stream, and draws no batch beyond it."""
        stream = _Stream(batches)
        for batch in stream.take(self.skip):
            pass
        for batch in stream.take(self.warmup):
            feed(batch)
        if self.warmup:
            reset_counts()
        for batch in stream.take(self.limit):
            feed(batch)

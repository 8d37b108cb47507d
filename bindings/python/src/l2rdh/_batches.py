"""Turns arrays and iterables into batches that C can read.

A batch is an aligned, contiguous array of uint64 addresses or of ACCESS_DTYPE records. Python
handles signals between batches, so their length bounds the wait for Ctrl-C.
"""

from __future__ import annotations

import array
import enum
import itertools
from dataclasses import dataclass
from typing import Any, Iterable, Iterator, Sized, Union

import numpy as np
from numpy.typing import NDArray

from ._convert import BOOLS, UINT32_MAX, UINT64_MAX, integer
from ._errors import ArgumentError
from ._native import lib

Batch = NDArray[Any]
Integers = Union[NDArray[Any], Iterable[int]]
Column = Union[int, Integers, None]

BATCH_LENGTH = 2**18
ACCESS_DTYPE = np.dtype([("address", np.uint64), ("size", np.uint32), ("kind", np.uint16),
                         ("reserved", np.uint16)], align=True)


class Kind(enum.IntEnum):
    """What an access does."""

    LOAD = lib.L2RDH_KIND_LOAD
    STORE = lib.L2RDH_KIND_STORE
    FETCH = lib.L2RDH_KIND_FETCH
    #: No memory reference: `size` instructions ran whose fetches are not in the stream.
    INSTRUCTIONS = lib.L2RDH_KIND_INSTRUCTIONS
    #: Only reported to a miss callback, never accepted as input.
    WRITE_BACK = lib.L2RDH_KIND_WRITE_BACK


@dataclass(frozen=True)
class Field:
    """The bounds of one field of an access, and the ways to read many values of it."""

    name: str
    low: int
    high: int

    def one(self, value: Any, position: int | None = None) -> int:
        """Checks one value."""
        place = "" if position is None else f" at index {position}"
        return integer(value, f"the {self.name}{place}", self.low, self.high)

    def _check_bounds(self, values: Batch, start: int) -> None:
        limits = np.iinfo(values.dtype)
        if limits.min < self.low and values.min() < self.low:
            self.one(values.min(), start + int(values.argmin()))
        if limits.max > self.high and values.max() > self.high:
            self.one(values.max(), start + int(values.argmax()))

    def _pack(self, items: list[Any], start: int) -> Batch:
        # NumPy would make floats of a mix of large and small ints, and would truncate floats.
        try:
            if not set(map(type, items)).isdisjoint(BOOLS):
                raise TypeError
            values = np.frombuffer(array.array("Q", items), np.uint64)
        except (TypeError, OverflowError):
            values = np.array([self.one(v, i) for i, v in enumerate(items, start)], np.uint64)
        self._check_bounds(values, start)
        return values

    def _from_iterable(self, values: Iterable[Any], length: int) -> Iterator[Batch]:
        items = iter(values)
        for count, first in enumerate(items):
            # Before more are drawn, in case each item is itself a large array.
            self.one(first, count * length)
            yield self._pack([first, *itertools.islice(items, length - 1)], count * length)

    def _from_array(self, values: Batch, length: int) -> Iterator[Batch]:
        if values.ndim != 1:
            raise ArgumentError(f"the {self.name} array must be one-dimensional; its shape is "
                                f"{values.shape} (pick a column, or use ravel())")
        if values.dtype.kind == "O" or not len(values):
            return iter(list(self._from_iterable(values, length)))
        if values.dtype.kind not in "iu":
            raise TypeError(f"the {self.name} array must hold integers, not {values.dtype}")
        starts = range(0, len(values), length)
        if values.dtype.kind == "i" or self != ADDRESS:
            for start in starts:
                self._check_bounds(values[start:start + length], start)
        return (values[start:start + length] for start in starts)

    def chunks(self, values: Any, length: int) -> Iterator[Batch]:
        """Cuts values into arrays. An array, a list or a tuple is checked whole, at once."""
        if isinstance(values, (bytes, bytearray)) or (
                isinstance(values, memoryview) and values.itemsize == 1):
            raise TypeError(f"bytes have no one meaning as {self.name} values: use "
                            "numpy.frombuffer() for data, or os.fsdecode() for a path")
        if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
            raise ArgumentError(f"the {self.name} array has masked values; use compressed()")
        if hasattr(values, "__array__") or isinstance(values, (array.array, memoryview)):
            return self._from_array(np.asarray(values), length)
        if isinstance(values, (list, tuple)):
            return iter(list(self._from_iterable(values, length)))
        return self._from_iterable(values, length)


ADDRESS = Field("address", 0, UINT64_MAX)
SIZE = Field("size", 1, UINT32_MAX)
KIND = Field("kind", int(Kind.LOAD), int(Kind.INSTRUCTIONS))


def _unpack(records: Batch, sizes: Column, kinds: Column) -> tuple[Batch, Column, Column]:
    fields = set(records.dtype.names or ())
    if "address" not in fields or not fields <= set(ACCESS_DTYPE.names or ()):
        raise TypeError("records need the field 'address', and may have 'size' and 'kind'; these "
                        f"have {sorted(fields)}")
    if sizes is not None or kinds is not None:
        raise ArgumentError("records carry their own sizes and kinds")
    return (records["address"], records["size"] if "size" in fields else None,
            records["kind"] if "kind" in fields else None)


def _records(addresses: Integers, others: dict[Field, Any], length: int) -> Iterator[Batch]:
    constants = {field: field.one(value) for field, value in others.items()
                 if not isinstance(value, Iterable)}
    columns = {field: values for field, values in {ADDRESS: addresses, **others}.items()
               if field not in constants}
    unequal = ArgumentError("addresses, sizes and kinds must have one length")
    streams = [field.chunks(values, length) for field, values in columns.items()]
    if len({len(values) for values in columns.values() if isinstance(values, Sized)}) > 1:
        raise unequal
    for chunks in itertools.zip_longest(*streams, fillvalue=np.empty(0)):
        if len(set(map(len, chunks))) > 1:
            raise unequal
        batch = np.zeros(len(chunks[0]), ACCESS_DTYPE)
        for field, values in (*constants.items(), *zip(columns, chunks)):
            batch[field.name] = values
        yield batch


def batches(addresses: Integers, sizes: Column, kinds: Column, length: int) -> Iterator[Batch]:
    """Cuts accesses into batches. Those of a contiguous uint64 array are views of it."""
    if isinstance(addresses, (int, np.integer)):
        raise TypeError("expected many addresses or a path; feed_access() takes a single address")
    if isinstance(addresses, np.ndarray) and addresses.dtype.names:
        addresses, sizes, kinds = _unpack(addresses, sizes, kinds)
    if sizes is None and kinds is None:
        return (np.require(chunk, np.uint64, ["C_CONTIGUOUS", "ALIGNED"])
                for chunk in ADDRESS.chunks(addresses, length))
    return _records(addresses, {SIZE: 1 if sizes is None else sizes,
                                KIND: Kind.LOAD if kinds is None else kinds}, length)

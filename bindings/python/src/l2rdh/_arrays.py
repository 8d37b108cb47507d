"""Histograms and tables as NumPy arrays. They are copied, so no array points into C's memory."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._convert import UINT32_MAX, Out, integer
from ._errors import ArgumentError, check
from ._native import ffi, lib

Floats = NDArray[np.float64]

if TYPE_CHECKING:
    _Array = np.ndarray[Any, np.dtype[np.float64]]
else:
    _Array = np.ndarray

RANGE = "from 0 to 1e100"


class Histogram(_Array):
    """An array of bins, the last meaning "this distance or more", and the `cold` count beside it.

    Copies and pickles keep `cold`. Slices and arithmetic give plain arrays.
    """

    cold: float

    def __new__(cls, bins: ArrayLike, cold: float = 0) -> Histogram:
        histogram = np.array(doubles(bins, "bins", 1)).view(cls)
        histogram.cold = float(cold)
        return histogram

    def __array_finalize__(self, source: Any) -> None:
        self.cold = getattr(source, "cold", 0.0)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        return getattr(ufunc, method)(*map(_plain, inputs), **options)

    def __getitem__(self, index: Any) -> Any:
        return np.asarray(self)[index]

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Histogram, (np.asarray(self), self.cold)

    def __repr__(self) -> str:
        bins = np.array2string(np.asarray(self), separator=", ", prefix="Histogram(")
        return f"Histogram({bins}, cold={self.cold!r})"


def _plain(value: Any) -> Any:
    return np.asarray(value) if isinstance(value, Histogram) else value


def doubles(values: ArrayLike, name: str, dimensions: int) -> Floats:
    """Gives real numbers as an array that C can read."""
    array = np.asarray(values)
    if array.dtype.kind not in "iufO":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if array.ndim != dimensions:
        raise ArgumentError(f"{name} must be {dimensions}-dimensional; its shape is {array.shape}")
    return np.require(array, np.float64, ["C_CONTIGUOUS", "ALIGNED"])


def c_doubles(array: Floats) -> Any:
    """Lends C an array from doubles()."""
    return ffi.from_buffer("double[]", array)


def read_histogram(histogram: Any) -> Histogram:
    """Copies an l2rdh_histogram."""
    count = lib.l2rdh_histogram_cutoff(histogram) + 1
    bins = ffi.buffer(lib.l2rdh_histogram_bins(histogram), count * ffi.sizeof("double"))
    return Histogram(np.frombuffer(bins), lib.l2rdh_histogram_cold(histogram))


def new_histogram(values: ArrayLike, name: str) -> Any:
    """Makes an l2rdh_histogram. A plain array has no cold references."""
    bins = doubles(values, name, 1)
    cutoff = integer(len(bins), f"the length of {name}", 2, UINT32_MAX) - 1
    out = Out("histogram")
    check(lib.l2rdh_histogram_new(cutoff, out.pointer))
    histogram = out.take()
    check(lib.l2rdh_histogram_set_bins(histogram, 0, c_doubles(bins), len(bins)),
          f"the bins of {name} must be {RANGE}")
    if isinstance(values, Histogram):
        check(lib.l2rdh_histogram_set_cold(histogram, values.cold), f"{name}.cold must be {RANGE}")
    return histogram


def read_table(table: Any) -> Floats:
    """Copies an l2rdh_table into a square array."""
    cells = np.zeros((lib.l2rdh_table_cutoff(table) + 1,) * 2)
    for index, row in enumerate(cells):
        check(lib.l2rdh_table_get_row(table, index, c_doubles(row), index + 1))
    return cells


def new_table(values: ArrayLike, name: str) -> Any:
    """Makes an l2rdh_table from a square array."""
    cells = doubles(values, name, 2)
    if cells.shape[0] != cells.shape[1]:
        raise ArgumentError(f"{name} must be square; its shape is {cells.shape}")
    cutoff = integer(len(cells), f"the length of {name}", 2, lib.L2RDH_MAX_CUTOFF + 1) - 1
    out = Out("table")
    check(lib.l2rdh_table_new(cutoff, out.pointer))
    table = out.take()
    for index, row in enumerate(cells):
        check(lib.l2rdh_table_set_row(table, index, c_doubles(row), len(row)),
              f"row {index} of {name} must be {RANGE}, and 0 past column {index}")
    return table

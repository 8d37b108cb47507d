"""The equations of Ling, Ge and Wang as pure functions on arrays.

A histogram is any one-dimensional array of bins; `Histogram(bins, cold)` adds cold references.
A table is a square array with a row per reuse distance and zeros above the diagonal.
"""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Floats, Histogram, c_doubles, doubles, new_histogram, new_table
from ._convert import UINT32_MAX, Out, integer
from ._errors import ArgumentError, check
from ._native import ffi, lib

__all__ = ["adjust_sets", "expected_sdh", "histogram_error", "mean_error", "migrate", "miss_rdh",
           "normalize", "statcache", "statstack"]

_FIT = "the histogram and the table need one length, and a row for each bin that is not empty"


def _histogram(context: str, function: Any, *arguments: Any) -> Histogram:
    out = Out("histogram")
    check(function(*arguments, out.pointer), context)
    return _arrays.read_histogram(out.take())


def _ways(ways: int) -> int:
    return integer(ways, "ways", 1, UINT32_MAX)


def normalize(table: ArrayLike) -> Floats:
    """Divides each row by its sum: RST gives Prs (Eq. 3), and Hit-RDH gives P_Nhit (Eq. 4)."""
    out = Out("table")
    check(lib.l2rdh_table_normalize(new_table(table, "table"), out.pointer))
    return _arrays.read_table(out.take())


def miss_rdh(rdh: ArrayLike, rst: ArrayLike, l1_ways: int) -> Histogram:
    """Keeps the references that miss an LRU L1 (Eq. 5)."""
    histogram = new_histogram(rdh, "rdh")
    ways = integer(l1_ways, "l1_ways", 1, lib.l2rdh_histogram_cutoff(histogram))
    return _histogram(_FIT, lib.l2rdh_model_miss_rdh, histogram, new_table(rst, "rst"), ways)


def migrate(miss_rdh: ArrayLike, hit_rdh: ArrayLike) -> Histogram:
    """Shortens each distance by the L1 hits in its epoch (Eq. 6)."""
    return _histogram(_FIT, lib.l2rdh_model_migrate, new_histogram(miss_rdh, "miss_rdh"),
                      new_table(hit_rdh, "hit_rdh"))


def adjust_sets(rdh: ArrayLike, l1_sets: int, l2_sets: int) -> Histogram:
    """Spreads distances over more sets by binomial thinning (Eq. 7, 8)."""
    histogram = new_histogram(rdh, "rdh")
    integer(lib.l2rdh_histogram_cutoff(histogram), "the cutoff of rdh", 1, lib.L2RDH_MAX_CUTOFF)
    return _histogram(f"from {l1_sets} sets to {l2_sets}", lib.l2rdh_model_adjust_sets, histogram,
                      integer(l1_sets, "l1_sets", 1), integer(l2_sets, "l2_sets", 1))


def statstack(rdh: ArrayLike, ways: int) -> float:
    """Estimates an LRU cache's miss rate with StatStack (Eq. 2)."""
    rate = ffi.new("double *")
    check(lib.l2rdh_model_statstack(new_histogram(rdh, "rdh"), _ways(ways), rate, ffi.NULL))
    return float(rate[0])


def expected_sdh(rdh: ArrayLike) -> Histogram:
    """Gives the stack distances that StatStack expects, which depend on no way count."""
    return _histogram("", lib.l2rdh_model_statstack, new_histogram(rdh, "rdh"), 1,
                      ffi.new("double *"))


def statcache(rdh: ArrayLike, ways: int) -> float:
    """Estimates a Random cache's miss rate with StatCache (Eq. 1)."""
    rate = ffi.new("double *")
    check(lib.l2rdh_model_statcache(new_histogram(rdh, "rdh"), _ways(ways), rate))
    return float(rate[0])


def histogram_error(estimate: ArrayLike, truth: ArrayLike) -> float:
    """Sums the absolute differences of two histograms and divides by the true total (Eq. 11)."""
    error = ffi.new("double *")
    check(lib.l2rdh_model_histogram_error(new_histogram(estimate, "estimate"),
                                          new_histogram(truth, "truth"), error),
          "the histograms need one length, and the truth a total above 0")
    return float(error[0])


def mean_error(estimates: ArrayLike, truths: ArrayLike) -> float:
    """Averages the absolute differences of two lists of miss rates (Eq. 9, 10)."""
    left, right = doubles(estimates, "estimates", 1), doubles(truths, "truths", 1)
    if len(left) != len(right):
        raise ArgumentError(f"there are {len(left)} estimates and {len(right)} truths")
    error = ffi.new("double *")
    check(lib.l2rdh_model_mean_error(c_doubles(left), c_doubles(right), len(left), error),
          f"each list needs at least one rate, {_arrays.RANGE}")
    return float(error[0])

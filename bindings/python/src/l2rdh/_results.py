"""Rows of figures, from a prediction or a simulation."""

from __future__ import annotations

from typing import Any, Callable, Dict

from ._cache import Cache, from_c
from ._convert import names
from ._errors import check
from ._native import ffi, lib

METHODS = names(lib.l2rdh_method_name)
METRICS = names(lib.l2rdh_metric_name)
_L2_COLUMNS = ["l2_size", "l2_ways", "l2_sets", "policy"]
_RATIOS = {"l2_miss_rate", "global_miss_rate", "l2_mpki"}


class Result(Dict[str, Any]):
    """One L2's row: a dict of the command's columns, which are attributes too.

    A figure that was not measured is no key, and None as an attribute.
    """

    __slots__ = ()

    l1_size: int
    l1_ways: int
    l2_size: int
    l2_ways: int
    l2_sets: int
    policy: str
    method: str
    accesses: float
    l1_misses: float
    l2_accesses: float
    l2_misses: float
    l2_miss_rate: float
    global_miss_rate: float

    def __getattr__(self, name: str) -> Any:
        if name in self or name in METRICS or name in _L2_COLUMNS:
            return self.get(name)
        raise AttributeError(f"a result has no column {name!r}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *map(str, self)]

    def __repr__(self) -> str:
        cells = (f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}"
                 for name, value in self.items())
        return f"Result({', '.join(cells)})"


def read_metrics(getter: Callable[..., int], *subject: Any) -> dict[str, float]:
    """Reads every figure that a row or a profile has. Whole counts become ints."""
    figures = {}
    value = ffi.new("double *")
    for metric, name in enumerate(METRICS):
        status = getter(*subject, metric, value)
        if status != lib.L2RDH_ERROR_UNAVAILABLE:
            check(status)
            whole = name not in _RATIOS and value[0].is_integer()
            figures[name] = int(value[0]) if whole else value[0]
    return figures


def read_results(results: Any, l1: Cache, line: int) -> list[Result]:
    """Copies an l2rdh_results."""
    rows = []
    for index in range(lib.l2rdh_results_count(results)):
        row = Result(l1_size=l1.size, l1_ways=l1.ways)
        if pointer := lib.l2rdh_results_l2(results, index):
            l2 = from_c(pointer, line)
            row.update(zip(_L2_COLUMNS, (l2.size, l2.ways, l2.sets, l2.policy)))
        row["method"] = METHODS[lib.l2rdh_results_method(results, index)]
        row.update(read_metrics(lib.l2rdh_results_get, results, index))
        rows.append(row)
    return rows

"""Named caches, reference by reference."""

from __future__ import annotations

from typing import Any

from ._batches import BATCH_LENGTH, Column
from ._cache import Spec, Specs, from_c, parse_caches, to_c
from ._config import WriteBacks, new_config
from ._consumer import Consumer, Source, require_references
from ._convert import Out, flag
from ._errors import ArgumentError, check
from ._native import lib
from ._results import Result, read_results
from ._trace import warn
from ._window import Window


class Simulator(Consumer):
    """An L1 alone, or over any number of alternative L2s, fed piece by piece."""

    def __init__(self, l2: Specs | None = None, *, l1: Spec = "32K:4", l1i: Spec | None = None,
                 line: int = 64, write_backs: WriteBacks = False, seed: int = 0,
                 unified: bool = False, inclusive: bool = False) -> None:
        config = new_config(l1, l1i, line, write_backs, seed)
        check(lib.l2rdh_config_set_unified(config, flag(unified, "unified")))
        check(lib.l2rdh_config_set_inclusive(config, flag(inclusive, "inclusive")))
        if unified and l1i is not None:
            raise ArgumentError("a unified L1 takes the fetches itself, so it excludes l1i")
        self._line = lib.l2rdh_config_line_size(config)
        self._l1 = from_c(lib.l2rdh_config_l1(config), self._line)
        l2s = to_c(parse_caches(() if l2 is None else l2, line))
        out = Out("simulator")
        check(lib.l2rdh_simulator_new(config, l2s, len(l2s), out.pointer))
        # Each L2 adds to the time of a batch, and so to the wait for Ctrl-C.
        super().__init__("simulator", out.take(), max(BATCH_LENGTH // (len(l2s) + 1), 1024))

    def flush(self) -> None:
        """Writes back every dirty line of the L1, as Dinero IV does at the end of a trace."""
        self._call("flush")

    def snapshot(self) -> list[Result]:
        """Takes the counts since the start or the last reset: a row per L2, or one for an L1."""
        out = Out("results")
        self._call("snapshot", out.pointer)
        return read_results(out.take(), self._l1, self._line)


def simulate(source: Source, l2: Specs | None = None, *, sizes: Column = None, kinds: Column = None,
             format: str | None = None, skip_bad: bool = False, skip: int = 0, warmup: int = 0,
             limit: int | None = None, flush: bool = False, **options: Any) -> list[Result]:
    """Simulates each L2 on whatever profile() takes. The other `options` are those of Simulator."""
    window, flush = Window(skip, warmup, limit), flag(flush, "flush")
    with Simulator(l2, **options) as simulator:
        notes = simulator._consume(source, window, sizes, kinds, format, skip_bad)
        if flush:
            simulator.flush()
        rows = simulator.snapshot()
    require_references(rows[0], source, window)
    warn(notes)
    return rows

"""The single pass over a program's addresses."""

from __future__ import annotations

import threading
from typing import Any, Callable

from ._batches import Column, Kind
from ._cache import Spec, Specs, parse_caches
from ._config import WriteBacks, new_config
from ._consumer import Consumer, Source, require_references
from ._convert import Out, flag, integer
from ._errors import check
from ._native import ffi, lib
from ._profile import Profile, adopt
from ._trace import warn
from ._window import Window

MissCallback = Callable[[int, Kind], object]


class _Pending(threading.local):
    """Holds a callback's exception until C has returned, since none can unwind through it."""

    error: BaseException | None = None

    def keep(self, kind: object, error: BaseException, traceback: Any) -> None:
        self.error = error.with_traceback(traceback)

    def raise_kept(self) -> None:
        error, self.error = self.error, None
        if error is not None:
            raise error


_pending = _Pending()
_KINDS = tuple(Kind)


def _deliver_miss(context: Any, address: int, kind: int) -> None:
    if _pending.error is None:
        ffi.from_handle(context)(address, _KINDS[kind])


ffi.def_extern(name="deliver_miss", onerror=_pending.keep)(_deliver_miss)


class Profiler(Consumer):
    """Measures a stream that is fed piece by piece.

    `sweep` tracks the default L2s for exact answers, and `l2` names more. `on_miss(address, kind)`
    is told of each reference that reaches the L2.
    """

    def __init__(self, l1: Spec = "32K:4", *, l1i: Spec | None = None, line: int = 64,
                 cutoff: int = 1024, write_backs: WriteBacks = False, l2: Specs | None = None,
                 sweep: bool = True, seed: int = 0, memory_limit: int | None = None,
                 on_miss: MissCallback | None = None) -> None:
        config = new_config(l1, l1i, line, write_backs, seed)
        check(lib.l2rdh_config_set_cutoff(
            config, integer(cutoff, "cutoff", 1, lib.L2RDH_MAX_CUTOFF)))
        if memory_limit is not None:
            check(lib.l2rdh_config_set_memory_limit(config, integer(memory_limit, "memory_limit")))
        if not flag(sweep, "sweep"):
            check(lib.l2rdh_config_clear_tracked(config))
        for cache in parse_caches(() if l2 is None else l2, line):
            check(lib.l2rdh_config_track(config, cache.sets, cache.ways), f"l2 {cache}")
        out = Out("profiler")
        check(lib.l2rdh_profiler_new(config, out.pointer), f"cannot profile with an L1 of {l1}"
              + ("" if l1i is None else f" and {l1i}"))
        super().__init__("profiler", out.take())
        if on_miss is not None:
            if not callable(on_miss):
                raise TypeError(f"on_miss must be callable, not {type(on_miss).__name__}")
            self._context = ffi.new_handle(on_miss)
            self._call("set_miss_callback", lib.deliver_miss, self._context)

    def _call(self, verb: str, *arguments: Any) -> None:
        try:
            super()._call(verb, *arguments)
        finally:
            _pending.raise_kept()

    def snapshot(self) -> Profile:
        """Takes a profile of all that was fed since the start or the last reset."""
        out = Out("profile")
        self._call("snapshot", out.pointer)
        return adopt(out)


def measure(source: Source, window: Window, sizes: Column, kinds: Column, format: str | None,
            skip_bad: bool, options: dict[str, Any]) -> tuple[Profile, list[str]]:
    """Does the work of profile(), and returns the warnings in place of issuing them."""
    with Profiler(**options) as profiler:
        notes = profiler._consume(source, window, sizes, kinds, format, skip_bad)
        result = profiler.snapshot()
    require_references(result.metrics, source, window)
    return result, notes


def profile(source: Source, l1: Spec = "32K:4", *, sizes: Column = None, kinds: Column = None,
            format: str | None = None, skip_bad: bool = False, skip: int = 0, warmup: int = 0,
            limit: int | None = None, **options: Any) -> Profile:
    """Profiles an array, any iterable of addresses, or the trace at a path.

    `skip`, `warmup` and `limit` count data accesses. The other `options` are those of Profiler.
    """
    result, notes = measure(source, Window(skip, warmup, limit), sizes, kinds, format, skip_bad,
                            {"l1": l1, **options})
    warn(notes)
    return result

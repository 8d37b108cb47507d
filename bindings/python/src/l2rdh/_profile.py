"""What one pass measured, and the answers that follow from it."""

from __future__ import annotations

from functools import cached_property, partial
from typing import Any, Iterable, Literal, TypeVar

from numpy.typing import ArrayLike

from ._arrays import Floats, Histogram, c_doubles, doubles, read_histogram, read_table
from ._cache import Cache, Spec, Specs, from_c, parse_caches, parse_one, to_c
from ._config import WRITE_BACKS, WriteBacks
from ._convert import Out, Path, c_path, entries
from ._errors import ArgumentError, call, check
from ._native import ffi, lib
from ._results import METHODS, Result, read_metrics, read_results

Method = Literal["auto", "paper", "refined", "exact"]
Array = TypeVar("Array", bound=Floats)

DEFAULT_SWEEP = "64K..4M:4,8,16"
_REQUESTS = [name for name in METHODS if name != "simulated"]


def _method(name: str) -> int:
    if name not in _REQUESTS:
        raise ArgumentError(f"method must be one of {', '.join(_REQUESTS)}, not {name!r}")
    return METHODS.index(name)


def _frozen(array: Array) -> Array:
    array.setflags(write=False)
    return array


class Profile:
    """The counts of one run for one L1. It is immutable, so any number of threads may use it."""

    _handle: Any

    def __init__(self) -> None:
        raise TypeError("a Profile comes from profile(), load(), merge() or Profiler.snapshot()")

    @property
    def _config(self) -> Any:
        return lib.l2rdh_profile_config(self._handle)

    @property
    def line(self) -> int:
        """The line size in bytes."""
        return int(lib.l2rdh_config_line_size(self._config))

    @property
    def l1(self) -> Cache:
        """The L1 data cache."""
        return from_c(lib.l2rdh_config_l1(self._config), self.line)

    @property
    def l1i(self) -> Cache | None:
        """The L1 instruction cache."""
        cache = lib.l2rdh_config_l1i(self._config)
        return from_c(cache, self.line) if cache else None

    @property
    def write_backs(self) -> WriteBacks:
        """False, or whether they reach the L2 "before" or "after" the fill."""
        value = lib.l2rdh_config_write_backs(self._config)
        return next(name for name, number in WRITE_BACKS.items() if number == value)

    @property
    def cutoff(self) -> int:
        """The last bin of the reuse distances."""
        return int(lib.l2rdh_config_cutoff(self._config))

    @property
    def tracked(self) -> list[Cache]:
        """For each tracked set count, the largest LRU L2 that has an exact answer."""
        caches = entries(partial(lib.l2rdh_config_tracked, self._config))
        return [from_c(cache, self.line) for cache in caches]

    @property
    def metrics(self) -> dict[str, float]:
        """The figures that depend on no L2, by column name."""
        return read_metrics(lib.l2rdh_profile_get, self._handle)

    @property
    def accesses(self) -> float:
        """References to the L1 data cache."""
        return self.metrics["accesses"]

    @property
    def l1_misses(self) -> float:
        """Those that missed it."""
        return self.metrics["l1_misses"]

    @cached_property
    def l1_rdh(self) -> Histogram:
        """The data cache's per-set reuse distances."""
        return _frozen(read_histogram(lib.l2rdh_profile_l1_rdh(self._handle)))

    @cached_property
    def l1_sdh(self) -> Histogram:
        """The data cache's per-set stack distances."""
        return _frozen(read_histogram(lib.l2rdh_profile_l1_sdh(self._handle)))

    @cached_property
    def rst(self) -> Floats:
        """Reuses by reuse distance (row) and stack distance (column)."""
        return _frozen(read_table(lib.l2rdh_profile_rst(self._handle)))

    @cached_property
    def hit_rdh(self) -> Floats:
        """Reuses by reuse distance (row) and L1 hits in the epoch (column)."""
        return _frozen(read_table(lib.l2rdh_profile_hit_rdh(self._handle)))

    def _l2_histogram(self, function: Any, l2: Spec, method: Method) -> Histogram:
        sets = parse_one(l2, self.line, "a histogram is about one").sets
        out = Out("histogram")
        call(function, self._handle, sets, _method(method), out.pointer, ffi.NULL)
        return read_histogram(out.take())

    def l2_rdh(self, l2: Spec, method: Method = "auto") -> Histogram:
        """Gives the per-set reuse distances of an L2's demand references."""
        return self._l2_histogram(lib.l2rdh_predict_rdh, l2, method)

    def l2_sdh(self, l2: Spec, method: Method = "auto") -> Histogram:
        """Gives the per-set stack distances of an L2's demand references."""
        return self._l2_histogram(lib.l2rdh_predict_sdh, l2, method)

    def predict(self, l2: Spec, method: Method = "auto") -> Result:
        """Predicts the misses of one L2, such as "512K:16" or "1M:8:random"."""
        return self.sweep(parse_one(l2, self.line, "sweep() takes many"), method)[0]

    def sweep(self, l2: Specs = DEFAULT_SWEEP, method: Method = "auto") -> list[Result]:
        """Predicts the misses of many L2s, as rows that pandas.DataFrame takes."""
        request, caches = _method(method), to_c(parse_caches(l2, self.line))
        if not len(caches):
            return []
        out = Out("results")
        call(lib.l2rdh_predict, self._handle, caches, len(caches), request, out.pointer)
        return read_results(out.take(), self.l1, self.line)

    def save(self, path: Path) -> None:
        """Writes the profile to a file, whole or not at all."""
        call(lib.l2rdh_profile_save, self._handle, c_path(path))

    def to_bytes(self) -> bytes:
        """Gives the content of the profile's file."""
        size = ffi.new("size_t *")
        check(lib.l2rdh_profile_encode(self._handle, ffi.NULL, 0, size))
        data = ffi.new("char[]", size[0])
        check(lib.l2rdh_profile_encode(self._handle, data, len(data), size))
        return bytes(ffi.buffer(data))

    @classmethod
    def from_bytes(cls, data: bytes) -> Profile:
        """Reads what to_bytes() gave. Unlike a pickle, the data need not be trusted."""
        buffer = ffi.from_buffer(data)
        out = Out("profile")
        call(lib.l2rdh_profile_decode, buffer, len(buffer), out.pointer)
        return adopt(out)

    def __reduce__(self) -> tuple[Any, ...]:
        return Profile.from_bytes, (self.to_bytes(),)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Profile):
            return NotImplemented
        return self.to_bytes() == other.to_bytes()

    def __hash__(self) -> int:
        return hash(self.to_bytes())

    def __repr__(self) -> str:
        facts = {"l1": self.l1, "l1i": self.l1i, "line": self.line,
                 "write_backs": self.write_backs, "cutoff": self.cutoff}
        settings = " ".join(f"{name}={value}" for name, value in facts.items() if value)
        return (f"<Profile {settings}: {self.accesses:.0f} accesses, {self.l1_misses:.0f} L1 "
                f"misses, {len(self.tracked)} L2 set counts tracked>")


def adopt(out: Out) -> Profile:
    """Wraps the l2rdh_profile that a call has just made."""
    profile = object.__new__(Profile)
    profile._handle = out.take()
    return profile


def load(path: Path) -> Profile:
    """Reads a profile that Profile.save() or the command wrote."""
    out = Out("profile")
    call(lib.l2rdh_profile_load, c_path(path), out.pointer)
    return adopt(out)


def merge(profiles: Iterable[Profile], weights: ArrayLike | None = None) -> Profile:
    """Adds profiles of one L1 up, the counts of each multiplied by its weight."""
    parts = list(profiles)
    if not parts:
        raise ArgumentError("there are no profiles to merge")
    for part in parts:
        if not isinstance(part, Profile):
            raise TypeError(f"only profiles merge, not {type(part).__name__}")
    factors = ffi.NULL if weights is None else c_doubles(doubles(weights, "weights", 1))
    if weights is not None and len(factors) != len(parts):
        raise ArgumentError(f"there are {len(parts)} profiles and {len(factors)} weights")
    out = Out("profile")
    call(lib.l2rdh_profile_merge, [part._handle for part in parts], factors, len(parts),
         out.pointer)
    return adopt(out)

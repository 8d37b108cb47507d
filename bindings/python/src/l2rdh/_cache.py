"""Cache shapes, read by the C library's parser."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Iterable, Sequence, Union

from ._convert import UINT32_MAX, c_string, integer, names
from ._errors import ArgumentError, call
from ._native import ffi, lib

POLICIES = names(lib.l2rdh_policy_name)


@dataclass(frozen=True)
class Cache:
    """One cache; `size` is in bytes. Its str() is its spec, and it is accepted as one."""

    size: int
    ways: int
    sets: int
    policy: str

    def __str__(self) -> str:
        policy = "" if self.policy == "lru" else f":{self.policy}"
        return f"{size_text(self.size)}:{self.ways}{policy}"


Spec = Union[str, Cache]
Specs = Union[Spec, Iterable[Spec]]


def size_text(size: int) -> str:
    """Writes a size with the largest unit that divides it."""
    for unit, factor in (("G", 2**30), ("M", 2**20), ("K", 2**10)):
        if size >= factor and size % factor == 0:
            return f"{size // factor}{unit}"
    return str(size)


def from_c(cache: Any, line: int) -> Cache:
    """Copies an l2rdh_cache."""
    return Cache(cache.sets * cache.ways * line, cache.ways, cache.sets, POLICIES[cache.policy])


def to_c(caches: Sequence[Cache]) -> Any:
    """Makes an array of l2rdh_cache."""
    return ffi.new("l2rdh_cache[]", [(c.sets, c.ways, POLICIES.index(c.policy)) for c in caches])


def _parse(spec: object, line: int) -> list[Cache]:
    encoded = c_string(str(spec) if isinstance(spec, Cache) else spec, "a cache spec")
    count = ffi.new("size_t *")
    call(lib.l2rdh_cache_parse, encoded, line, ffi.NULL, 0, count)
    caches = ffi.new("l2rdh_cache[]", count[0])
    call(lib.l2rdh_cache_parse, encoded, line, caches, len(caches), count)
    return [from_c(cache, line) for cache in caches]


def parse_caches(specs: Specs, line: int = 64) -> list[Cache]:
    """Lists the caches that a spec such as "64K..4M:4,8:lru,random", or several, name."""
    line = integer(line, "line", 1, UINT32_MAX)
    if isinstance(specs, (str, bytes)) or not isinstance(specs, Iterable):
        return _parse(specs, line)
    return [cache for spec in specs for cache in _parse(spec, line)]


def parse_one(spec: Spec, line: int, advice: str) -> Cache:
    """Reads a spec that must name a single cache."""
    caches = parse_caches(spec, line)
    if len(caches) != 1:
        raise ArgumentError(f"{spec!r} names {len(caches)} caches; {advice}")
    return caches[0]

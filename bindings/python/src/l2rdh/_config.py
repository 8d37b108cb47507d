"""The options that the profiler and the simulator share."""

from __future__ import annotations

from typing import Any, Literal, Union

from ._cache import Spec, parse_one, to_c
from ._convert import UINT32_MAX, Out, integer
from ._errors import ArgumentError, check
from ._native import lib

WriteBacks = Union[bool, Literal["before", "after"]]

WRITE_BACKS: dict[WriteBacks, int] = {
    False: lib.L2RDH_WRITE_BACKS_NONE,
    "before": lib.L2RDH_WRITE_BACKS_BEFORE_FILL,
    "after": lib.L2RDH_WRITE_BACKS_AFTER_FILL,
    True: lib.L2RDH_WRITE_BACKS_BEFORE_FILL,
}


def new_config(l1: Spec, l1i: Spec | None, line: int, write_backs: WriteBacks, seed: int) -> Any:
    """Makes an l2rdh_config."""
    out = Out("config")
    check(lib.l2rdh_config_new(out.pointer))
    config = out.take()
    check(lib.l2rdh_config_set_line_size(config, integer(line, "line", 1, UINT32_MAX)),
          f"line must be a power of two, not {line}")
    check(lib.l2rdh_config_set_l1(config, to_c([parse_one(l1, line, "l1 takes one")])))
    if l1i is not None:
        check(lib.l2rdh_config_set_l1i(config, to_c([parse_one(l1i, line, "l1i takes one")])))
    if write_backs not in WRITE_BACKS:
        raise ArgumentError(
            f"write_backs must be True, False, 'before' or 'after', not {write_backs!r}")
    check(lib.l2rdh_config_set_write_backs(config, WRITE_BACKS[write_backs]))
    check(lib.l2rdh_config_set_seed(config, integer(seed, "seed")))
    return config

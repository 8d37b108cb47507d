"""Sets each binding's feed beside the C call that it wraps, on the same addresses and library."""

from __future__ import annotations

import argparse
import subprocess
import tempfile
import time

import numpy as np
from numpy.typing import NDArray

import l2rdh

Addresses = NDArray[np.uint64]

WAYS = {"c-batch": "C, batch", "python": "Python, uint64 array",
        "c-single": "C, per address", "cxx-single": "C++, per address"}
BASELINES = {"python": "c-batch", "cxx-single": "c-single"}


def streaming(count: int) -> Addresses:
    """Words read in order from 16 KiB. They nearly all hit, so overhead shows most."""
    return np.arange(count, dtype=np.uint64) * np.uint64(8) % np.uint64(16384)


def recorded(path: str, count: int) -> Addresses:
    """The first data addresses of a trace."""
    parts = []
    for batch in l2rdh.read_trace(path):
        parts.append(batch["address"][batch["kind"] <= l2rdh.Kind.STORE][:count])
        count -= len(parts[-1])
        if not count:
            break
    return np.concatenate(parts)


def measure(way: str, program: str, path: str) -> tuple[float, float]:
    """Gives the CPU seconds of one feed into a new default profiler, and its L1 misses."""
    if way != "python":
        seconds, misses = map(float, subprocess.check_output([program, way, path]).split())
        return seconds, misses
    addresses = np.fromfile(path, np.uint64)
    with l2rdh.Profiler() as profiler:
        start = time.process_time()
        profiler.feed(addresses)
        return time.process_time() - start, profiler.snapshot().l1_misses


def compare(name: str, addresses: Addresses, program: str, rounds: int) -> None:
    """Prints the best of several interleaved rounds."""
    with tempfile.NamedTemporaryFile() as file:
        addresses.tofile(file.name)
        runs = [(way, *measure(way, program, file.name)) for _ in range(rounds) for way in WAYS]
    if len({misses for _, _, misses in runs}) != 1:
        raise SystemExit(f"{name}: the ways of feeding disagree on the L1 misses")
    best = {way: min(seconds for run, seconds, _ in runs if run == way) for way in WAYS}
    print(f"{name}: {len(addresses)} addresses, CPU time, best of {rounds}")
    for way, label in WAYS.items():
        ratio = f"  {best[way] / best[BASELINES[way]]:.2f}x C" if way in BASELINES else ""
        print(f"  {label:22}{1e9 * best[way] / len(addresses):7.2f} ns{ratio}")


def main() -> None:
    """Runs the built-in stream, then each trace."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the build of feed.cpp")
    parser.add_argument("traces", nargs="*")
    parser.add_argument("--count", type=int, default=20_000_000, help="addresses at most")
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    compare("streaming", streaming(options.count), options.program, options.rounds)
    for path in options.traces:
        compare(path, recorded(path, options.count), options.program, options.rounds)


if __name__ == "__main__":
    main()

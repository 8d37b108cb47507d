"""Repeats the paper's evaluation on the given traces. Fails if a promise of the manual does."""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean

from cases import Case, Command
from tables import STARTS, render, select, values

PUBLISHED_ERROR = 4.76


def broken_promises(cases: list[Case]) -> list[str]:
    broken = [f"exact differs from the simulator: {case}"
              for case in select(cases, method="exact", same_misses=False)]
    for warm, start in STARTS.items():
        for field in ("error", "solver_error"):
            mean = fmean(values(select(cases, method="paper", warm=warm), field))
            if mean >= PUBLISHED_ERROR:
                broken.append(f"{start} start: the mean {field} of paper is {mean:.2f} points, "
                              f"not under {PUBLISHED_ERROR}")
    return broken


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("l2rdh", type=Path)
    parser.add_argument("traces", type=Path, nargs="+")
    parser.add_argument("--warmup", type=int, default=10_000_000, help="accesses, for warm runs")
    parser.add_argument("--length", type=int, default=20_000_000, help="accesses that are counted")
    options = parser.parse_args()
    command = Command(options.l2rdh.resolve())

    def evaluate(trace: Path) -> list[Case]:
        if command.accesses(trace) < options.warmup + options.length:
            sys.exit(f"{trace} has fewer than {options.warmup + options.length} data accesses")
        return [case for warmup in (0, options.warmup)
                for case in command.cases(trace, warmup, options.length)]

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        cases = [case for found in pool.map(evaluate, options.traces) for case in found]

    exact = select(cases, method="exact")
    print(render(cases))
    print(f"`exact` equals the simulator, miss for miss, in {len(select(exact, same_misses=True))} "
          f"of {len(exact)} cases.")
    if broken := broken_promises(cases):
        sys.exit("\n".join(broken))


if __name__ == "__main__":
    main()

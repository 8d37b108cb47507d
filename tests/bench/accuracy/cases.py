"""Asks the command for each estimate and for the simulation that judges it."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Row = dict[str, Any]

LINE = 64
UNTRACKED_SETS = (96, 192, 768, 1536)
# Beside the untracked L2s, each set count that a default profile tracks, with few to most ways.
SAVED_L2S = ([f"{sets * ways * LINE}:{ways}:lru,random"
              for sets in UNTRACKED_SETS for ways in (8, 16)]
             + [f"{(64 << doublings) * ways * LINE}:{ways}"
                for doublings in range(9) for ways in (1, 12, 32)])


@dataclass(frozen=True)
class Case:
    """One method on one workload and hierarchy. Errors are in points of L2 miss rate."""

    workload: str
    warm: bool
    saved: bool  # Predicted from a default saved profile, and not one of the paper's hierarchies.
    l1: str
    l2: str
    sets: int
    policy: str
    method: str
    simulated_rate: float
    error: float
    same_misses: bool
    solver_error: float | None
    histogram_error: float | None


def make_case(trace: Path, warm: bool, saved: bool, row: Row) -> Case:
    solver_error = row.get("solver_error")
    return Case(
        workload=trace.stem, warm=warm, saved=saved,
        l1=f"{row['l1_size'] // 1024}K:{row['l1_ways']}",
        l2=f"{row['l2_size'] // 1024}K:{row['l2_ways']}",
        sets=row["l2_sets"], policy=row["policy"], method=row["method"],
        simulated_rate=row["simulated_miss_rate"],
        error=100 * abs(row["l2_miss_rate"] - row["simulated_miss_rate"]),
        same_misses=row["l2_misses"] == row["simulated_misses"],
        solver_error=None if solver_error is None else 100 * solver_error,
        histogram_error=row.get("histogram_error"))


@dataclass(frozen=True)
class Command:
    path: Path

    def run(self, *arguments: object) -> bytes:
        return subprocess.check_output([str(self.path), *map(str, arguments), "--quiet"])

    def rows(self, *arguments: object) -> list[Row]:
        rows: list[Row] = json.loads(self.run(*arguments, "--json"))
        return rows

    def accesses(self, trace: Path) -> int:
        [row] = self.rows("info", trace)
        return int(row["load_records"] + row["store_records"])

    def cases(self, trace: Path, warmup: int, length: int) -> list[Case]:
        window = ("--warmup", warmup, "--limit", length)
        found = [make_case(trace, warmup > 0, False, row)
                 for row in self.rows("validate", trace, *window) if row["scope"] == "input"]

        # `validate` would track each L2 that it is given, so these go through a saved profile.
        l2s = [f"--l2={spec}" for spec in SAVED_L2S]
        with tempfile.TemporaryDirectory() as scratch:
            profile = Path(scratch, "default.l2p")
            self.run("profile", trace, *window, "-o", profile)
            predictions = self.rows("predict", profile, *l2s)
        truths = {(row["l2_size"], row["l2_ways"], row["policy"]): row
                  for row in self.rows("simulate", trace, *window, *l2s)}
        for row in predictions:
            truth = truths[row["l2_size"], row["l2_ways"], row["policy"]]
            row.update(simulated_miss_rate=truth["l2_miss_rate"],
                       simulated_misses=truth["l2_misses"])
            found.append(make_case(trace, warmup > 0, True, row))
        return found

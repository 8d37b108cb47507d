"""Sets a live run beside Cachegrind: the wall time, and the misses of the same caches."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from record import ENVIRONMENT, command_of

PROGRAMS = ("gzip", "bzip2", "cc1", "sort")
# l2rdh's default L1, and an L2 small enough that each program has misses beyond the cold ones.
OUR_CACHES = ("--l1i", "32K:4", "--l1", "32K:4", "--l2", "512K:16")
THEIR_CACHES = ("--I1=32768,4,64", "--D1=32768,4,64", "--LL=524288,16,64")


@dataclass(frozen=True, order=True)
class Seconds:
    wall: float
    cpu: float


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass
class Bench:
    l2rdh: str
    valgrind: str
    folder: Path
    result: Path
    repeats: int

    def run(self, launcher: list[str], workload: str) -> Seconds:
        wall, cpu = time.perf_counter(), cpu_of_children()
        subprocess.run([*launcher, "--", *command_of(workload)], cwd=self.folder, env=ENVIRONMENT,
                       stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                       stderr=subprocess.DEVNULL, check=True)
        return Seconds(time.perf_counter() - wall, cpu_of_children() - cpu)

    def ours(self, *options: str) -> list[str]:
        return [self.l2rdh, "predict", "--json", "-o", str(self.result), *options]

    def theirs(self) -> list[str]:
        return [self.valgrind, "--tool=cachegrind", "--cache-sim=yes", *THEIR_CACHES,
                f"--cachegrind-out-file={self.result}"]

    def time_row(self, workload: str) -> str:
        pairs = [(self.run(self.ours(), workload), self.run(self.theirs(), workload))
                 for _ in range(self.repeats)]
        ours, theirs = (min(times) for times in zip(*pairs))
        return (f"| {workload} | {ours.wall:.2f} ({ours.cpu:.2f}) "
                f"| {theirs.wall:.2f} ({theirs.cpu:.2f}) | {ours.wall / theirs.wall:.2f} |")

    def miss_rows(self, workload: str) -> list[str]:
        self.run(self.ours(*OUR_CACHES), workload)
        [ours] = json.loads(self.result.read_text())
        self.run(self.theirs(), workload)
        fields = {name: values for name, *values in
                  (line.split() for line in self.result.read_text().splitlines() if line)}
        theirs = dict(zip(fields["events:"], map(int, fields["summary:"])))
        rows = []
        for cache, column, events in (("D1", "l1_misses", ("D1mr", "D1mw")),
                                      ("LL", "l2_misses", ("ILmr", "DLmr", "DLmw"))):
            expected = sum(theirs[event] for event in events)
            rows.append(f"| {workload} | {cache} | {ours[column]:,} | {expected:,} "
                        f"| {ours[column] / expected - 1:+.2%} |")
        return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("l2rdh", type=Path)
    parser.add_argument("valgrind")
    parser.add_argument("folder", type=Path, help="the inputs of the workloads")
    parser.add_argument("workloads", nargs="*", default=PROGRAMS)
    parser.add_argument("--repeats", type=int, default=3, help="the best of how many timings")
    options = parser.parse_args()
    if not options.valgrind:
        sys.exit("this comparison needs a build with Valgrind")

    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(str(options.l2rdh.resolve()), options.valgrind, options.folder,
                      Path(scratch, "result"), options.repeats)
        print(f"Wall seconds (CPU seconds), best of {options.repeats}:\n\n"
              "| Program | l2rdh, default sweep | Cachegrind, one geometry | Wall ratio |\n"
              "|---|--:|--:|--:|")
        for workload in options.workloads:
            print(bench.time_row(workload), flush=True)
        print(f"\nMisses with {' '.join(OUR_CACHES)}:\n\n"
              "| Program | Cache | l2rdh | Cachegrind | Difference |\n|---|---|--:|--:|--:|")
        for workload in options.workloads:
            print(*bench.miss_rows(workload), sep="\n", flush=True)


if __name__ == "__main__":
    main()

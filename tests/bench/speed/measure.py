"""Runs the benchmark's programs and turns their times into ratios. Lower is better in each."""
import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Union

REFERENCES = 20_000_000
PROGRAMS = Path("tests/bench/speed")
COMMAND = "bin/l2rdh"
PREDICTIONS = ("exact-lru", "refined-lru", "refined-random", "paper-lru", "paper-random")
COMPRESSORS = {"gzip": "-1", "zstd": "-3", "xz": "-0"}
DINERO_CACHES = ("-l1-dsize 32k -l1-dbsize 64 -l1-dassoc 4 "
                 "-l2-usize 512k -l2-ubsize 64 -l2-uassoc 16").split()

Word = Union[str, Path, int]
Figures = dict[str, float]


@dataclass(frozen=True)
class Setup:
    scratch: Path
    rounds: int
    plain_lru: str
    dinero: Optional[str]
    cheetah: Optional[str]


@dataclass(frozen=True)
class Job:
    words: list[Word]
    stdin: Word = os.devnull


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int


def output_of(*words: Word) -> str:
    return subprocess.check_output([str(word) for word in words], text=True)


def cost_of(job: Job) -> Cost:
    words = [str(word) for word in job.words]
    with open(job.stdin, "rb") as stdin:
        started = time.perf_counter()
        with subprocess.Popen(words, stdin=stdin, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
    if status:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), words)
    return Cost(seconds, 1024 * usage.ru_maxrss)


def best_costs(setup: Setup, jobs: dict[str, Job]) -> dict[str, Cost]:
    """The jobs take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [{name: cost_of(job) for name, job in jobs.items()} for _ in range(setup.rounds)]
    return {name: min((costs[name] for costs in rounds), key=lambda cost: cost.seconds)
            for name in jobs}


def write_output(path: Path, *words: Word) -> Path:
    with path.open("wb") as file:
        subprocess.run([str(word) for word in words], stdout=file, check=True)
        os.fsync(file.fileno())  # or the system would write it out during a measurement
    return path


def write_trace(setup: Setup, form: str, source: list[Word], count: int = REFERENCES) -> Path:
    return write_output(setup.scratch / f"trace.{form}", PROGRAMS / "traces", form, count, *source)


def sweep(trace: Path, form: str) -> Job:
    return Job([COMMAND, "predict", trace, "--format", form, "--csv", "--quiet"])


def share_of_allowance(trace: Path, cost: Cost) -> float:
    """Peak memory over 128 bytes for each distinct line plus 32 MB."""
    rows = json.loads(output_of(COMMAND, "predict", trace, "--format", "u64", "--json", "--quiet"))
    return cost.peak_bytes / (128 * float(rows[0]["cold_misses"]) + 32e6)


def library(setup: Setup, source: list[Word]) -> Figures:
    trace = write_trace(setup, "u64", source)
    best: Figures = {}
    for _ in range(setup.rounds):
        count, l1_misses, l2_misses, plain = map(
            float, output_of(setup.plain_lru, trace, 128, 4, 512, 16).split())
        lines = output_of(PROGRAMS / "library", trace, setup.scratch / "profile.l2p").splitlines()
        times = {name: float(value) for name, value in map(str.split, lines)}
        if times.pop("l2_misses") != l2_misses:
            raise RuntimeError(f"{source}: the profiler and the yardstick disagree")
        times["plain"] = plain * count / 1e9
        best = {name: min(value, best.get(name, value)) for name, value in times.items()}
    return {
        "L1 miss rate": l1_misses / count,
        "plain, ns": 1e9 * best["plain"] / count,
        "tables / plain": best["tables"] / best["plain"],
        "default / plain": best["default"] / best["plain"],
        "portable / plain": best["portable"] / best["plain"],
        "two threads / plain": best["threaded"] / best["plain"],
        "single / batch": best["single"] / best["default"],
        **{f"{name} / default": best[name] / best["default"] for name in PREDICTIONS},
        "memory / allowance": share_of_allowance(trace, cost_of(sweep(trace, "u64"))),
    }


def command(setup: Setup, source: list[Word]) -> Figures:
    figures: Figures = {}
    for label, form, letter in (("binary", "dinero-bin", "b"), ("text", "din", "d")):
        trace = write_trace(setup, form, source)
        jobs = {"l2rdh": sweep(trace, form)}
        if setup.dinero:
            jobs["Dinero"] = Job([setup.dinero, *DINERO_CACHES, "-informat", letter], trace)
        if setup.cheetah and label == "binary":
            jobs["Cheetah"] = Job([setup.cheetah, trace])
        costs = best_costs(setup, jobs)
        own = costs.pop("l2rdh").seconds
        figures[f"{label}, ns"] = 1e9 * own / REFERENCES
        figures |= {f"{label} / {peer}": own / cost.seconds for peer, cost in costs.items()}
    return figures


def compressed(setup: Setup, source: list[Word]) -> Figures:
    """The command's time over the slower of decompressing alone and profiling alone."""
    figures: Figures = {}
    for form, count in (("u64", REFERENCES), ("din", REFERENCES // 2)):
        trace = write_trace(setup, form, source, count)
        jobs = {"profile": sweep(trace, form)}
        for tool, level in COMPRESSORS.items():
            packed = write_output(setup.scratch / tool, tool, level, "-c", trace)
            jobs |= {tool: Job([tool, "-dc"], packed), f"both {tool}": sweep(packed, form)}
        seconds = {name: cost.seconds for name, cost in best_costs(setup, jobs).items()}
        for tool in COMPRESSORS:
            slower = max(seconds["profile"], seconds[tool])
            figures[f"{form}, {tool}"] = seconds[f"both {tool}"] / slower
    return figures


def growth(setup: Setup, pattern: str, lines: int) -> Figures:
    """How the command's time per reference and its memory change with ten times as much."""
    def measure(count: int, distinct: int) -> tuple[Cost, float]:
        trace = write_trace(setup, "u64", [pattern, distinct], count)
        cost = best_costs(setup, {"": sweep(trace, "u64")})[""]
        return Cost(cost.seconds / count, cost.peak_bytes), share_of_allowance(trace, cost)

    base, _ = measure(REFERENCES, lines)
    longer, _ = measure(10 * REFERENCES, lines)
    wider, memory = measure(REFERENCES, 10 * lines)
    return {
        "ns": 1e9 * base.seconds,
        "time, 10x references": longer.seconds / base.seconds,
        "memory, 10x references": longer.peak_bytes / base.peak_bytes,
        "time, 10x lines": wider.seconds / base.seconds,
        "memory / allowance, 10x lines": memory,
    }

"""Records one workload with `l2rdh record`. The rules in local.am call it."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from inputs import INPUTS

HERE = Path(__file__).resolve().parent
SCRIPTS = ("pairs.py", "anagrams.pl", "orders.sql")

# A program's addresses depend on its environment and hash seeds, so both are fixed.
ENVIRONMENT = {"PATH": "/usr/local/bin:/usr/bin:/bin", "LC_ALL": "C", "PYTHONHASHSEED": "0",
               "PERL_HASH_SEED": "0"}

COMMANDS = {
    "gzip": "gzip -9 -c prose.txt",
    "bzip2": "bzip2 -3 -c prose.txt",
    "xz": "xz -3 -T1 -c prose.txt",
    "python": "python3 -B -S pairs.py prose.txt",
    "perl": "perl anagrams.pl prose.txt",
    "cc1": "cc1 -quiet -O2 -fpreprocessed -frandom-seed=1 source.c -o -",
    "sqlite3": "sqlite3 -batch -init orders.sql :memory: .quit",
    "sort": "sort --parallel=1 -S 16M -k2 prose.txt",
    "matmul-256": "./kernels matmul 256",
    "matmul-250": "./kernels matmul 250",
    "stencil": "./kernels stencil 50",
    "chase": "./kernels chase 10000",
}


def find_program(name: str) -> str:
    if name.startswith("./"):
        return name
    wanted = name
    if name == "cc1" and shutil.which("gcc"):
        wanted = subprocess.check_output(["gcc", "-print-prog-name=cc1"], text=True).strip()
    return shutil.which(wanted, path=ENVIRONMENT["PATH"]) or sys.exit(
        f"the workloads need {name}, which is not installed")


def command_of(workload: str) -> list[str]:
    """The command line, to be run in the folder that prepare() filled."""
    name, *arguments = COMMANDS[workload].split()
    return [find_program(name), *arguments]


def prepare(folder: Path) -> None:
    for name, make in INPUTS.items():
        (folder / name).write_text(make(), encoding="ascii")
    for name in SCRIPTS:
        shutil.copyfile(HERE / name, folder / name)


def record(l2rdh: Path, folder: Path, output: Path, limit: int) -> None:
    # The programs' output, compressed data included, arrives on l2rdh's stderr.
    log = output.with_suffix(".log")
    command = [str(l2rdh), "record", "--limit", str(limit), "-o", str(output), "--",
               *command_of(output.stem)]
    with log.open("wb") as messages:
        status = subprocess.call(command, cwd=folder, env=ENVIRONMENT, stdin=subprocess.DEVNULL,
                                 stdout=messages, stderr=messages)
    if status != 0:
        output.unlink(missing_ok=True)
        sys.exit(f"recording {output.stem} failed; the end of {log} says why")
    log.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the inputs and the kernels are")
    parser.add_argument("output", type=Path, nargs="?", help="NAME.l2r; without it, write inputs")
    parser.add_argument("--l2rdh", type=Path, default="bin/l2rdh")
    parser.add_argument("--limit", type=int, default=30_000_000, help="data accesses to keep")
    options = parser.parse_args()
    if options.output:
        record(options.l2rdh.resolve(), options.folder, options.output.resolve(), options.limit)
    else:
        prepare(options.folder)


if __name__ == "__main__":
    main()

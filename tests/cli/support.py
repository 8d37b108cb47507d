"""Runs the command, and writes the traces that it is given."""

import csv
import io
import json
import os
import pathlib
import random
import subprocess

import pytest

L2RDH = os.environ["L2RDH"]
SRCDIR = pathlib.Path(os.environ["L2RDH_SRCDIR"])
BUILDDIR = pathlib.Path(os.environ["L2RDH_BUILDDIR"])

# Only a hang comes near this.
PATIENCE = 60

# The paper's Fig. 8, and an L1 of one set and two ways.
FIGURE_8 = [("L", 64 * "ABCD".index(name), 1) for name in "ABCBDCA"]
TINY_L1 = ["--l1", "128:2"]


def run(*args, status=0, **options):
    """Returns the finished process, with `out` and `err` as text."""
    options.setdefault("stdout", subprocess.PIPE)
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    done = subprocess.run([L2RDH, *map(argument, args)], stderr=subprocess.PIPE,
                          timeout=PATIENCE, **options)
    done.out = (done.stdout or b"").decode(errors="replace")
    done.err = done.stderr.decode()
    assert done.returncode == status, done.err
    return done


def start(*args, **options):
    for stream in "stdin", "stdout", "stderr":
        options.setdefault(stream, subprocess.PIPE)
    return subprocess.Popen([L2RDH, *map(argument, args)], **options)


def argument(value):
    return value if isinstance(value, bytes) else str(value)


def rows(*args, **options):
    return json.loads(run(args[0], "--json", *args[1:], **options).stdout)


def csv_rows(*args, **options):
    return list(csv.DictReader(io.StringIO(run(args[0], "--csv", *args[1:], **options).out)))


def refusal(*args, status=2, **options):
    """The message of a run that fails and prints nothing."""
    done = run(*args, status=status, **options)
    assert done.out == "" and done.err.startswith("l2rdh: ")
    return done.err


def pick(found, *names):
    return [tuple(row[name] for name in names) for row in found]


def lackey(records):
    """Records are (kind, address, size), where the kind is I, L or S."""
    return "".join(f"{'I ' if kind == 'I' else ' ' + kind} {address:08x},{size}\n"
                   for kind, address, size in records).encode()


def write_trace(records, name="app.trace"):
    with open(name, "wb") as file:
        file.write(lackey(records))
    return name


def random_program(seed, instructions, lines=600):
    """Instructions with no, one or two data accesses each, some of which span two lines."""
    chance = random.Random(seed)
    records = []
    for _ in range(instructions):
        records.append(("I", 0x400000 + 4 * chance.randrange(1024), 4))
        for _ in range(chance.choice([0, 1, 1, 2])):
            line = int(lines * chance.random() ** 3)
            records.append((chance.choice("LLS"), 64 * line + chance.choice([0, 8, 60]), 8))
    return records


def public_trace(name):
    folder = os.environ.get("L2RDH_TRACES")
    if not folder:
        pytest.skip("L2RDH_TRACES does not name the folder of public traces")
    return pathlib.Path(folder, name)


def files_here():
    return sorted(os.listdir())

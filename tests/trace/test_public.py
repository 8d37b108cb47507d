"""Real files from each tool, against record counts that were made apart from these readers."""

import os
import pathlib

import pytest
from replies import Status
from writers import LOAD, STORE

if not os.environ.get("L2RDH_TRACES"):
    pytest.skip("set L2RDH_TRACES to the folder of public traces", allow_module_level=True)
TRACES = pathlib.Path(os.environ["L2RDH_TRACES"])


@pytest.mark.parametrize("path, name, fetches, loads, stores", [
    ("lackey/tracegen-verbose.lackey.gz", "lackey", 197388, 50524 + 823, 18026 + 823),
    ("champsim/standard.trace.gz", "champsim", 296456, 72750, 26094),
    ("drmemtrace/drmemtrace.small.x64.trace", "drmemtrace", 173, 42, 14),
    ("drmemtrace/offline-legacy-trace.gz", "drmemtrace", 78753, 26381, 16308),
    ("drmemtrace/drmemtrace.simple_app.trace.zip", "drmemtrace", 136051, 31507, 12338),
    ("drmemtrace/drmemtrace.core.000001.trace.zip", "drmemtrace", 98108, 25884, 14990),
    ("dram/mase_art.trc.gz", "dramsim", 296, 5069, 33009),
    ("dinero/094.fpppp.din.xz", "din", 700500, 202661, 96839),
])
def test_counts_by_kind(read, path, name, fetches, loads, stores):
    reply = read(TRACES / path)
    assert (reply.status, reply.format) == (Status.END, name)
    assert reply.counters[:3] == (loads, stores, fetches)


@pytest.mark.parametrize("path, name, total", [
    ("lackey/yi.trace", "lackey", 4 + 5),
    ("lackey/trans.trace", "lackey", 378 + 201 + 37),
    ("lackey/long.trace.gz", "lackey", 265189 + 21775),
    ("dinero/mm.din.gz", "din", 265775),
    ("dinero/mm.xdin.gz", "xdin", 265775),
    ("dinero/mm.bin.gz", "dinero-bin", 265775),
    ("dinero/093.nasa7.din.Z", "din", 1000000),
    ("dinero/cc1.din", "din", 9141),
    ("course/gcc_trace.txt", "rw", 100000),
    ("course/gcc.trace.gz", "rw", 515683),
    ("course/read01.trace", "rw", 5),
    ("dram/dram.trace", "ramulator", 5),
    ("pin/manual.out", "pin", 40508),
    ("pin/sized.out", "pin", 42221),
])
def test_totals(read, path, name, total):
    reply = read(TRACES / path)
    assert (reply.status, reply.format, sum(reply.counters[:3])) == (Status.END, name, total)
    assert reply.counters.ignored == 0


def test_dinero_text_and_binary_agree(read):
    assert read(TRACES / "dinero/mm.xdin.gz").stored == read(TRACES / "dinero/mm.bin.gz").stored


def test_gem5(read):
    reply = read(TRACES / "gem5/tgen-simple-mem.trc")
    assert reply.accesses == [(LOAD, 0x1234567, 64), (STORE, 0xbeef, 64)]


@pytest.mark.parametrize("name", ["-", "champsim"])
def test_a_fork_of_champsim(read, name):
    assert read(TRACES / "champsim/72-byte-records.xz", name).fails(Status.FORMAT, "72-byte")

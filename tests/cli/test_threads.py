"""However the work is shared between threads, the result is that of the naive caches."""

import gzip
import pathlib
import struct

import pytest

import oracle
from support import lackey, pick, random_program, refusal, rows

RECORDS = [("L", address, 1) for kind, address, _ in random_program(1, 60000, 3000) if kind != "I"]
WORDS = b"".join(struct.pack("<Q", address) for _, address, _ in RECORDS)
INPUTS = {"u64": WORDS, "u64.gz": gzip.compress(WORDS, 1),
          "lackey": lackey(RECORDS), "lackey.gz": gzip.compress(lackey(RECORDS), 1)}


@pytest.fixture(scope="module")
def expected():
    return [(oracle.measure(RECORDS, (sets, 2), (64, 4))[0][3],) for sets in (4, 8)]


@pytest.mark.parametrize("threads", [1, 2, 3, 5])
@pytest.mark.parametrize("name", INPUTS)
def test_files_and_pipes(name, threads, expected):
    pathlib.Path(name).write_bytes(INPUTS[name])
    flags = ["--format", name.split(".")[0], "--threads", threads, "--l1", "512,1K:2",
             "--l2", "16K:4"]
    assert pick(rows("predict", name, *flags), "l2_misses") == expected
    assert pick(rows("predict", "-", *flags, input=INPUTS[name]), "l2_misses") == expected


@pytest.mark.parametrize("value", ["0", "-1", "many", "1.5", "1G"])
def test_a_bad_count(value):
    assert "1 to 65535" in refusal("predict", "app.trace", f"--threads={value}")

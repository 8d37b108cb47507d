"""Every kind of source gives the same profile, or is refused."""

import array
import ctypes
import gzip
import itertools
import os
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import l2rdh
from l2rdh import Kind
from support import SMALL, lru_misses, write_trace

LONG = 2**18 + 5  # more than one batch


def unaligned(values):
    view = np.frombuffer(b"\0" + values.tobytes(), np.uint64, offset=1)
    assert not view.flags.aligned
    return view


FORMS = {
    "list": lambda a: a.tolist(),
    "tuple": lambda a: tuple(a.tolist()),
    "numpy scalars": list,
    "generator": lambda a: (int(value) for value in a),
    "int32": lambda a: a.astype(np.int32),
    "uint32": lambda a: a.astype(np.uint32),
    "int64": lambda a: a.astype(np.int64),
    "big-endian": lambda a: a.astype(">u8"),
    "big-endian signed": lambda a: a.astype(">i4"),
    "object": lambda a: a.astype(object),
    "strided": lambda a: np.repeat(a, 3)[::3],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "unaligned": unaligned,
    "array module": lambda a: array.array("I", a.tolist()),
    "memoryview": memoryview,
    "ctypes": lambda a: (ctypes.c_uint64 * len(a))(*a.tolist()),
    "records": lambda a: np.rec.fromarrays([a.astype(">u4")], names="address"),
    "Path": lambda a: write_trace("a.trace", a),
    "str": lambda a: str(write_trace("a.trace", a)),
    "undecodable name": lambda a: write_trace(os.fsdecode(b"\xff.trace"), a),
}


def heard(source, **options):
    misses = []
    l2rdh.profile(source, **SMALL, on_miss=lambda address, _: misses.append(address), **options)
    return misses


@pytest.mark.parametrize("form", FORMS)
def test_forms_agree(form, addresses):
    assert heard(FORMS[form](addresses[:2000])) == lru_misses(addresses[:2000], 8, 2)


@pytest.mark.parametrize("form", [list, iter, lambda values: np.array(values, object)])
def test_large_ints_keep_every_bit(form):
    values = [0, 2**64 - 64, 2**63 + 64, 64, 2**63 + 128, 2**53 + 64]
    assert heard(form(values)) == values


@pytest.mark.parametrize("source, error, words", [
    ([1, 2.0], TypeError, "index 1.*float"),
    (iter([1, np.float32(2)]), TypeError, "index 1.*float32"),
    (np.array([1.0]), TypeError, "float64"),
    (np.array([1, 2.5], object), TypeError, "float"),
    (np.array([1], "m8[s]"), TypeError, "timedelta"),
    ([1, True], TypeError, "bool"),
    ([1, np.True_], TypeError, "bool"),
    (np.array([True]), TypeError, "bool"),
    (["0x10"], TypeError, "str"),
    (b"\0" * 8, TypeError, "frombuffer"),
    (bytearray(8), TypeError, "frombuffer"),
    (memoryview(b"\0" * 8), TypeError, "frombuffer"),
    (4096, TypeError, "feed_access"),
    (None, TypeError, "NoneType"),
    ([[1, 2]], TypeError, "list"),
    (itertools.repeat(np.arange(9)), TypeError, "ndarray"),
    (np.zeros(1, [("address", "u8"), ("kinds", "u2")]), TypeError, "kinds"),
    (np.zeros((2, 2), np.uint64), ValueError, r"\(2, 2\)"),
    (np.ma.array([1, 2], mask=[0, 1]), ValueError, "masked"),
    ([1, -1], ValueError, "index 1.*not -1"),
    ([1, 2**64], ValueError, "index 1"),
    (np.array([1, -7], np.int8), ValueError, "index 1.*not -7"),
    (np.append(np.zeros(LONG, np.int64), -1), ValueError, f"index {LONG} "),
    ([0] * LONG + [-1], ValueError, f"index {LONG} "),
    ("a\0b", ValueError, "NUL"),
    ("absent.trace", OSError, "absent.trace"),
], ids=lambda value: value.__name__ if isinstance(value, type) else type(value).__name__)
def test_bad_sources_count_nothing(source, error, words):
    profiler = l2rdh.Profiler(**SMALL)
    with pytest.raises(error, match=words):
        profiler.feed(source)
    assert profiler.snapshot().accesses == 0


@pytest.mark.parametrize("empty", [[], iter([]), np.array([]), np.array([], np.int64)])
def test_empty_input(empty):
    profile = l2rdh.profile(empty, **SMALL)
    assert profile.accesses == 0
    with pytest.raises(l2rdh.EmptyError):
        profile.predict("8K:4")


def peak_memory(source):
    profiler = l2rdh.Profiler(**SMALL)
    tracemalloc.start()
    try:
        profiler.feed(source)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_uint64_is_not_copied():
    assert peak_memory(np.zeros(2**21, np.uint64)) < 100_000


def test_other_types_are_not_copied_whole():
    assert peak_memory(np.zeros(2**22, np.int32)) < 8 * 2**22 / 4


def test_a_generator_is_not_materialised():
    assert l2rdh.profile(itertools.count(), **SMALL, limit=LONG).accesses == LONG


def test_sizes_and_kinds():
    addresses, sizes = [0, 60, 0, 4096], [4, 8, 10, 2]
    kinds = [Kind.LOAD, Kind.STORE, Kind.INSTRUCTIONS, Kind.FETCH]
    records = np.array(list(zip(addresses, sizes, kinds, [0] * 4)), l2rdh.ACCESS_DTYPE)
    single = l2rdh.Simulator(unified=True)
    for access in zip(addresses, sizes, kinds):
        single.feed_access(*access)
    for row, in (l2rdh.simulate(addresses, sizes=np.array(sizes), kinds=iter(kinds), unified=True),
                 l2rdh.simulate(records, unified=True), single.snapshot()):
        assert (row.loads, row.stores, row.fetches, row.instructions) == (1, 2, 1, 11)
    assert l2rdh.simulate(range(LONG), kinds=Kind.STORE)[0].stores == LONG


@pytest.mark.parametrize("options, words", [
    ({"sizes": 0}, "size"), ({"sizes": np.array([1, 2**32])}, "size at index 1"),
    ({"sizes": np.array([1, 0], np.uint8)}, "size at index 1"),
    ({"kinds": Kind.WRITE_BACK}, "kind"), ({"kinds": [0, 2**16]}, "kind at index 1"),
    ({"sizes": [1]}, "one length"), ({"kinds": iter([0, 0, 0])}, "one length"),
    ({"format": "u64"}, "path only"),
])
def test_bad_sizes_and_kinds(options, words):
    with pytest.raises(l2rdh.ArgumentError, match=words):
        l2rdh.profile([0, 64], **options)


@pytest.mark.parametrize("skip, warmup, limit", [(0, 0, 1), (7, 0, None), (0, 9, 10**9),
                                                 (2**18, 1, 3), (2**18 - 2, 2, 2)])
@pytest.mark.parametrize("fetches", [False, True])
def test_the_window_counts_data_accesses(skip, warmup, limit, fetches):
    # Two accesses to each line: those at even places miss, and so does the first that is fed.
    source = np.arange(LONG) * 32
    counted = range(LONG)[skip + warmup:][:limit]
    misses = sum(place % 2 == 0 or place == skip for place in counted)
    columns = {"kinds": np.tile([Kind.FETCH, Kind.STORE], LONG)} if fetches else {}
    row, = l2rdh.simulate(np.repeat(source, 1 + fetches), skip=skip, warmup=warmup, limit=limit,
                          **columns)
    assert (row.accesses, row.l1_misses) == (len(counted), misses)
    assert row.instructions == (len(counted) if fetches else None)


def test_nothing_to_count_is_an_error():
    with pytest.raises(l2rdh.EmptyError, match="after the 3 accesses"):
        l2rdh.profile([0, 64], warmup=3)
    with pytest.raises(l2rdh.EmptyError, match="no instruction fetches"):
        l2rdh.profile([0, 64], l1i="32K:4")
    Path("code.trace").write_text("I  04000000,4\n" * 3)
    with pytest.raises(l2rdh.EmptyError, match="code.trace has no data accesses"):
        l2rdh.profile("code.trace")


def test_read_trace():
    text = b"I  00000400,4\n L 00001000,8\n S 00002000,2\n"
    Path("a.gz").write_bytes(gzip.compress(text * 20000))
    records = np.concatenate(list(l2rdh.read_trace("a.gz")))
    assert records.tolist() == [(0x400, 4, Kind.FETCH, 0), (0x1000, 8, Kind.LOAD, 0),
                                (0x2000, 2, Kind.STORE, 0)] * 20000


def test_bad_records_fail_or_warn():
    path = write_trace("bad.trace", range(99), "r 0xzz\nr 0x40\n")
    with pytest.raises(l2rdh.FormatError, match=r"bad\.trace.*100"):
        l2rdh.profile(path)
    assert l2rdh.profile(path, limit=99).accesses == 99
    for read in (l2rdh.profile, l2rdh.simulate, l2rdh.Profiler().feed,
                 lambda *given, **options: list(l2rdh.read_trace(*given, **options))):
        with pytest.warns(l2rdh.TraceWarning, match="malformed records skipped: 1") as caught:
            read(path, skip_bad=True)
        assert caught[0].filename == __file__


def test_left_out_records_warn():
    Path("a.xdin").write_text("r 1000 4\nc 1000 4\nv 1000 4\nw 2000 4\n")
    with pytest.warns(l2rdh.TraceWarning, match="flush records left out: 2"):
        assert l2rdh.profile("a.xdin").accesses == 2


def test_unreadable_traces():
    Path("cut.gz").write_bytes(gzip.compress(write_trace("a", range(5000)).read_bytes())[:-99])
    with pytest.raises(l2rdh.FormatError, match="cut.gz"):
        l2rdh.profile("cut.gz")
    with pytest.raises(l2rdh.ArgumentError, match="lackey"):
        l2rdh.profile("a", format="lacky")
    l2rdh.profile([0]).save("a.l2p")
    with pytest.raises(l2rdh.FormatError, match="l2rdh.load"):
        l2rdh.profile("a.l2p")

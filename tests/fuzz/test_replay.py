"""Runs the fuzz targets without libFuzzer. Among much else, they compare each fast path with the
tolerant parser."""

import os
import pathlib
import random
import subprocess

import pytest
import seeds

INPUTS = seeds.inputs()


def replay(target, paths):
    program = pathlib.Path(os.environ["L2RDH_BUILDDIR"], "tests/fuzz/replay-" + target)
    done = subprocess.run([program, *paths], capture_output=True, text=True)
    reached = done.stdout.splitlines()
    assert (done.returncode, len(reached)) == (0, len(paths)), f"{reached[-1:]}\n{done.stderr}"


def mutate(draw, seed):
    data = bytearray(seed)
    for _ in range(draw.randint(1, 3)):
        at = draw.randrange(len(data))
        new = draw.choice(b"0019afFgxX#,;: \t\r\n\"'\xa0\xff\0")
        data[at:at + draw.randrange(2)] = bytes([new]) * draw.choice([0, 1, 1, 1, 9])
    return data


@pytest.mark.parametrize("target", INPUTS)
def test_seeds_and_their_mutations(target, tmp_path):
    draw = random.Random(3)
    cases = INPUTS[target] + [mutate(draw, draw.choice(INPUTS[target]))
                              for _ in range(2500 if target == "traces" else 200)]
    paths = [tmp_path / str(number) for number in range(len(cases))]
    for path, case in zip(paths, cases):
        path.write_bytes(case)
    replay(target, paths)


@pytest.mark.parametrize("path", sorted((seeds.TESTS / "fuzz/regressions").iterdir()),
                         ids=lambda path: path.name)
def test_what_the_fuzzer_found(path):
    replay(path.name.split("-")[0], [path])

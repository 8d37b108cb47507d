"""The stream holds what the program did: counts by hand from assembly, and Lackey's trace."""

import platform
import subprocess
from pathlib import Path

import pytest
from running import VALGRIND, compile_with, only_row, run

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="x86-64 assembly")

# Four instructions around the body; %rbx points at zeroed, aligned memory.
FRAME = """
.globl _start
_start: lea data(%rip), %rbx; {body}; mov $60, %eax; xor %edi, %edi; syscall
.data
.balign 64
mask: .long -1, 0, -1, 0, 0, 0, 0, -1
.balign 64
data: .zero 65536
.section .note.GNU-stack, ""
"""


def assemble(folder, body):
    path = folder / "program"
    compile_with("-nostdlib", "-static", "-o", path, "-x", "assembler", "-",
                 source=FRAME.format(body=body))
    return path


def case(name, body, *counts, needs="sse2"):
    lacking = needs not in Path("/proc/cpuinfo").read_text().split() if VALGRIND else False
    return pytest.param(body, *counts, id=name,
                        marks=pytest.mark.skipif(lacking, reason=f"the CPU has no {needs}"))


@pytest.mark.parametrize("body, instructions, loads, stores, size", [
    case("widths", "mov %al, (%rbx); mov %ax, (%rbx); mov (%rbx), %ebp; movups %xmm0, (%rbx)",
         4, 1, 3, 1 + 2 + 4 + 16),
    case("modify", "addq $1, (%rbx)", 1, 1, 1, 16),
    case("atomics", "lock addl $1, (%rbx); xchg %rax, (%rbx); lock cmpxchg %cx, (%rbx)",
         3, 3, 3, 8 + 16 + 4),
    case("double atomic", "lock cmpxchg16b (%rbx)", 1, 1, 1, 32, needs="cx16"),
    # Three of the mask's eight lanes are set.
    case("guarded", "vmovups mask(%rip), %ymm1; vmaskmovps (%rbx), %ymm1, %ymm2;"
         "vmaskmovps %ymm2, %ymm1, 64(%rbx); mov %al, (%rbx)",
         4, 1 + 3, 3 + 1, 32 + 12 + 12 + 1, needs="avx"),
    # An 80-bit number, and the 108 bytes of the x87 state.
    case("helpers", "fldt (%rbx); fstpt 16(%rbx); fnsave 64(%rbx); frstor 64(%rbx)",
         4, 2, 2, 10 + 10 + 108 + 108),
    # Several batches, and a branch that skips the store in every other round.
    case("loop", "mov $100000, %ecx; 1: test $1, %cl; jz 2f; mov %ecx, (%rbx); 2: dec %ecx; jnz 1b",
         1 + 4 * 100000 + 50000, 0, 50000, 200000),
])
def test_counts(tmp_path, body, instructions, loads, stores, size):
    program = assemble(tmp_path, body)
    counts = only_row(run("info", "--json", "--", program))
    assert (counts["instructions"], counts["load_records"], counts["store_records"]) == (
        instructions + 4, loads, stores)
    # With lines of one byte, an access is a reference for each of its bytes.
    row = only_row(run("simulate", "--line", 1, "--l1", "1K:4", "--json", "--", program))
    assert row["accesses"] == size


def test_a_sweep_misses_as_calculated(tmp_path):
    """Two passes over 1024 lines all miss a 32K L1; a 128K L2 misses only the first."""
    program = assemble(tmp_path, "mov $2048, %ecx; 1: mov %ecx, %eax; and $1023, %eax;"
                       "shl $6, %eax; mov %al, (%rbx,%rax); dec %ecx; jnz 1b")
    row = only_row(run("predict", "--l2", "128K:8", "--json", "--", program))
    assert (row["accesses"], row["l1_misses"], row["l2_misses"]) == (2048, 2048, 1024)
    assert row["l2_mpki"] == pytest.approx(1000 * 1024 / (6 * 2048 + 5))


def test_a_limit_ends_a_loop_that_touches_no_memory(tmp_path):
    program = assemble(tmp_path, "mov %al, (%rbx); jmp .")
    row = only_row(run("simulate", "--l2", "128K:8", "--unit", "instructions", "--limit", 500000,
                       "--json", "--", program))
    assert (row["accesses"], row["instructions"]) == (1, 500000)


def test_order_and_addresses_are_lackeys(tmp_path):
    """A tiny unified cache makes the misses depend on the order of fetches, loads and stores."""
    program = assemble(tmp_path, """mov $3000, %ecx; mov $1, %eax
        1: imul $1103515245, %eax; add $12345, %eax; mov %eax, %edx; shr $23, %edx
        add (%rbx,%rdx), %ebp; test $4, %dl; jz 2f; addl %ebp, 40(%rbx,%rdx)
        2: movups %xmm0, 7(%rbx,%rdx,2); dec %ecx; jnz 1b""")
    trace, recording = tmp_path / "lackey.txt", tmp_path / "program.l2r"
    subprocess.run([VALGRIND, "--command-line-only=yes", "--tool=lackey", "--trace-mem=yes",
                    "--vex-guest-chase=no", f"--log-file={trace}", program], check=True)
    assert run("record", "--fetches", "-o", recording, "--", program).returncode == 0

    simulate = ("simulate", "--unified", "--write-backs", "--line", 8, "--l1", "128:2",
                "--l2", "512:2", "--json")
    expected = only_row(run(*simulate, trace))
    assert expected["l2_misses"] > 3000
    assert only_row(run(*simulate, "--", program)) == expected
    assert only_row(run(*simulate, recording)) == expected

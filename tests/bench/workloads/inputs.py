"""Seeded inputs for the workloads. Only random() is used: Python keeps its sequence stable."""

from collections.abc import Callable
from random import Random


def pick(rng: Random, count: int) -> int:
    return int(rng.random() * count)


def prose() -> str:
    """About 2 MB of lines of made-up words, whose frequencies follow Zipf's law."""
    rng = Random(1)
    letters = "eeeeetttaaaooiinnsshhrrdlcumwfgypbvk"
    words = ["".join(letters[pick(rng, len(letters))] for _ in range(2 + pick(rng, 8)))
             for _ in range(30000)]
    return "".join(
        " ".join(words[int(len(words) ** rng.random()) - 1] for _ in range(3 + pick(rng, 6))) + "\n"
        for _ in range(70000))


def c_source() -> str:
    """Functions with loops, branches and calls, enough to keep an optimiser busy."""
    rng = Random(2)

    def expression(depth: int) -> str:
        if depth == 0:
            return ("a", "b", "i", "p[i]", "p[a & 63]", str(1 + pick(rng, 99)))[pick(rng, 6)]
        return f"({expression(depth - 1)} {'+-*^&|'[pick(rng, 6)]} {expression(depth - 1)})"

    text = "unsigned f0(unsigned *p, unsigned a, unsigned b);\n"
    for number in range(1, 41):
        text += f"""unsigned f{number}(unsigned *p, unsigned a, unsigned b) {{
    for (unsigned i = 0; i < b; i++) {{
        if ({expression(2)} > {expression(1)}) a += {expression(3)};
        else p[i] = f{pick(rng, number)}(p, {expression(2)}, i);
    }}
    return a;
}}
"""
    return text


INPUTS: dict[str, Callable[[], str]] = {"prose.txt": prose, "source.c": c_source}

"""The Python workload: ranks the pairs of adjacent words in a text, a few thousand lines a time."""

import sys


def rank(lines: list[str]) -> list[tuple[int, tuple[str, str]]]:
    counts: dict[tuple[str, str], int] = {}
    for line in lines:
        words = line.split()
        for pair in zip(words, words[1:]):
            counts[pair] = counts.get(pair, 0) + 1
    return sorted(((count, pair) for pair, count in counts.items()), reverse=True)


with open(sys.argv[1], encoding="ascii") as text:
    while chunk := text.readlines(100000):
        print(rank(chunk)[0])

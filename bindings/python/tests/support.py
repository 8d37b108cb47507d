"""Inputs and a naive cache that several tests share."""

import collections
from pathlib import Path

# A B C B D C A, the paper's Fig. 8. In one set of two ways only the second B hits.
FIGURE8 = [0, 64, 128, 64, 192, 128, 0]
SMALL = {"l1": "1K:2", "cutoff": 16, "sweep": False, "l2": "8K:4"}


def lru_misses(addresses, sets, ways):
    """Lists the addresses of the 64-byte lines that miss an LRU cache."""
    stacks = collections.defaultdict(list)
    misses = []
    for line in (int(address) // 64 for address in addresses):
        stack = stacks[line % sets]
        if line in stack:
            stack.remove(line)
        else:
            misses.append(line * 64)
        stack.insert(0, line)
        del stack[ways:]
    return misses


def write_trace(path, addresses, extra=""):
    """Writes loads as text."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"r {int(address):#x}\n" for address in addresses) + extra)
    return path

"""What the dump program says of a trace."""

import collections
import enum
import struct


class Status(enum.IntEnum):
    END = 1
    IO = 12
    FORMAT = 13
    AMBIGUOUS = 14
    TRUNCATED = 15
    CORRUPT = 16
    VERSION = 17
    EMPTY = 7


Counters = collections.namedtuple(
    "Counters", "loads stores fetches instructions prefetches flushes ignored bad read total")


class Reply:
    def __init__(self, pipe):
        status, count, self.format, self.compression = pipe.readline().decode()[:-1].split("|")
        self.status = Status(int(status))
        self.counters = Counters(*map(int, pipe.readline().split()))
        self.message = pipe.readline().decode()[:-1]
        self.stored = pipe.read(16 * int(count))

    @property
    def so_far(self):
        """The accesses that were delivered, as (kind, address, size)."""
        return [(kind, address, size)
                for address, size, kind in struct.iter_unpack("=QIHxx", self.stored)]

    @property
    def accesses(self):
        """The same, of a trace that must have been read to its end."""
        assert self.status == Status.END, self.message
        return self.so_far

    def fails(self, status, *phrases):
        assert self.status == status, self.message
        assert all(phrase in self.message for phrase in phrases), self.message
        return True

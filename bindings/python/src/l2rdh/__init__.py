"""L2 cache miss rates for a whole design space from one pass over a program's addresses.

    profile = l2rdh.profile(addresses, l1="32K:4")
    profile.predict("512K:16").l2_miss_rate
    profile.sweep("64K..4M:4,8,16:lru,random")

The pure functions are in `l2rdh.model`, and the plots, which need Matplotlib, in `l2rdh.plot`.
"""

from . import model
from ._arrays import Histogram
from ._batches import ACCESS_DTYPE, Kind
from ._cache import Cache, parse_caches
from ._convert import VERSION as _VERSION
from ._errors import (ArgumentError, EmptyError, Error, FileError, FormatError, ModelError,
                      OutOfMemoryError, TraceWarning, WorkerError)
from ._grid import profile_grid
from ._profile import Profile, load, merge
from ._profiler import Profiler, profile
from ._results import Result
from ._simulator import Simulator, simulate
from ._study import Cell, Grid
from ._trace import read_trace

__version__ = _VERSION
__all__ = [
    "ACCESS_DTYPE", "ArgumentError", "Cache", "Cell", "EmptyError", "Error", "FileError",
    "FormatError", "Grid", "Histogram", "Kind", "ModelError", "OutOfMemoryError", "Profile",
    "Profiler", "Result", "Simulator", "TraceWarning", "WorkerError", "load", "merge", "model",
    "parse_caches", "profile", "profile_grid", "read_trace", "simulate",
]

# Pickles and tracebacks name a class by its module, and the private modules may change.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__

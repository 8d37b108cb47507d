"""The grid's default executor: a process of its own for each task.

ProcessPoolExecutor would fail every pending task when one worker is killed, and where it spawns,
it runs the caller's script again.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Any, Callable

from ._errors import WorkerError

ATTEMPTS = 3
# The result has the real standard output to itself, whatever Python code prints.
_WORKER = """
import sys
sys.path[:] = sys.argv[1:]
results, sys.stdout = sys.stdout.buffer, sys.stderr
import pickle
function, arguments, options = pickle.load(sys.stdin.buffer)
try:
    outcome = function(*arguments, **options), None
except Exception as error:
    outcome = None, error
pickle.dump(outcome, results)
results.flush()
"""


def usable_cpus() -> int:
    """Counts the CPUs that a batch system or taskset leaves to this process."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalProcesses(ThreadPoolExecutor):
    """Each thread waits for one process at a time, and starts it again if it dies."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self._guard = threading.Lock()
        self._running: set[subprocess.Popen[bytes]] = set()
        self._stopped = False

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._run, pickle.dumps((function, args, kwargs)))

    def __exit__(self, *exception: object) -> None:
        with self._guard:
            self._stopped = True
            for process in self._running:
                process.kill()
        self.shutdown(cancel_futures=True)

    def _start(self) -> subprocess.Popen[bytes]:
        with self._guard:
            if self._stopped:
                raise CancelledError
            process = subprocess.Popen(
                [sys.executable, "-c", _WORKER, *sys.path],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
            self._running.add(process)
        return process

    def _run(self, task: bytes) -> Any:
        for _ in range(ATTEMPTS):
            with self._start() as process:
                output, messages = process.communicate(task)
            with self._guard:
                self._running.discard(process)
            if process.returncode == 0:
                result, error = pickle.loads(output)
                if error is not None:
                    raise error
                return result
        code = process.returncode
        end = f"by signal {-code}" if code < 0 else f"with status {code}"
        last_words = messages.decode(errors="replace").strip().splitlines()[-1:]
        raise WorkerError(": ".join([f"the worker died {ATTEMPTS} times, last {end}", *last_words]))

"""The closing count of `make check`, on logs written by hand."""

import os
import subprocess
from pathlib import Path

import pytest

SUMMARY = Path(os.environ["L2RDH_SRCDIR"]) / "tests/harness/summary.awk"


@pytest.mark.parametrize(
    "log, verdict, reason, counts",
    [
        ("100%: Checks: 7, Failures: 0, Errors: 0", "PASS", None, (7, 0, 0)),
        ("57%: Checks: 7, Failures: 2, Errors: 1", "FAIL", None, (4, 3, 0)),
        ("100%: Checks: 7, Failures: 0, Errors: 0\nleak", "FAIL", None, (7, 1, 0)),
        ("SKIP: no tool\n100%: Checks: 2, Failures: 0, Errors: 0", "PASS", "no tool", (2, 0, 1)),
        ("SKIPPED [3] t.py:9: why\n12 passed, 3 skipped in 0.5s", "PASS", "why", (12, 0, 3)),
        ("1 failed, 2 passed, 2 errors in 61.20s (0:01:01)", "FAIL", None, (2, 3, 0)),
        ("first\nno traces\n", "SKIP", "no traces", (0, 0, 1)),
        ("", "PASS", None, (1, 0, 0)),
        ("", "ERROR", None, (0, 1, 0)),
    ],
)
def test_like_logs_count_twice_and_explain_once(log, verdict, reason, counts, tmp_path):
    (tmp_path / "t.log").write_text(f"{log}\n{verdict} t (exit status: 0)\n")
    output = subprocess.check_output(["awk", "-f", SUMMARY, "t.log", "t.log"], cwd=tmp_path)
    closing = "{} passed, {} failed, {} skipped".format(*(2 * count for count in counts))
    reasons = [f"skipped in t: {reason}"] if reason else []
    assert output.decode().splitlines() == reasons + [closing]

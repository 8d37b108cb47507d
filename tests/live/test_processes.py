"""Threads, fork and exec."""

import resource

import pytest
from running import measure, run


def test_a_plain_run_says_nothing(subject):
    assert measure(subject, "work") == (1, "")


def test_every_thread_is_measured(subject):
    rounds, messages = measure(subject, "threads")
    assert rounds == 3
    assert "ran 3 threads" in messages


def test_exec_is_followed(subject):
    rounds, messages = measure(subject, "exec", subject, "exec", subject, "work")
    assert rounds == 3
    assert "by exec (2 in all)" in messages


def test_a_failed_exec_goes_on(subject):
    assert measure(subject, "exec", "/no/such/program") == (2, "")


def test_a_child_is_left_out_and_runs_without_valgrind(subject):
    rounds, messages = measure(subject, "fork", "cat", "/proc/self/maps")
    assert rounds == 1
    assert "started 1 child process, whose accesses are not measured" in messages
    assert "[stack]" in messages and "vgpreload" not in messages


def test_quiet_does_not_hide_that_a_child_is_left_out(subject):
    assert "not measured" in run("info", "--quiet", "--", subject, "fork", "true").stderr


@pytest.mark.parametrize("line, rounds, message", [
    ('exec "$1" work', 1, "by exec"),
    ('"$1" work; exit', 0, "not measured"),
])
def test_a_wrapper_script_is_followed_or_reported(subject, tmp_path, line, rounds, message):
    script = tmp_path / "wrapper"
    script.write_text(f"#!/bin/sh\n{line}\n")
    script.chmod(0o755)
    measured, messages = measure(script, subject)
    assert measured == rounds
    assert message in messages


@pytest.mark.parametrize("limits", [(256, 256), (256, 512)])
def test_the_program_may_close_and_reuse_descriptors(subject, tmp_path, limits):
    """Valgrind's own descriptors move at an exec only if the hard limit leaves room."""
    file = tmp_path / "file"
    rounds, _ = measure(subject, "descriptors", file, subject, "descriptors", file, subject, "work",
                        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, limits))
    assert rounds == 5
    assert file.read_bytes() == b""

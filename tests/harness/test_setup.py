"""The setup script, on a PATH where the package tools are mocks that log their calls."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(os.environ["L2RDH_SRCDIR"])
PACKAGES = """\
# base: commented-out
base: cc  check
base: g++
docs lint: doxygen check
ci: chromium chromium-driver
"""
MOCKS = {
    "id": "echo ${USER_ID-0}",
    "sudo": 'echo sudo >>calls; exec "$@"',
    "apt-get": 'echo "$*" >>calls; case "$*" in *"${FAILING-none}"*) exit 100;; esac',
    "dpkg-query": 'case $1 in --search) [ "${UBUNTU-}" ];; *) echo "$STATUS";; esac',
}


@pytest.fixture
def setup(tmp_path):
    """Runs the script; gives its result and the calls that it made."""
    shutil.copy(SOURCE / "tools/setup/setup.sh", tmp_path)
    (tmp_path / "packages.txt").write_text(PACKAGES)
    (tmp_path / "calls").touch()
    for tool in "awk dirname echo env fold grep sed sh tr xargs".split():
        (tmp_path / tool).symlink_to(shutil.which(tool))

    def run(*arguments, installed=(), without=(), **variables):
        for name in MOCKS.keys() - without:
            (tmp_path / name).write_text(f"#!/bin/sh\n{MOCKS[name]}\n")
            (tmp_path / name).chmod(0o755)
        status = ["config-files check", "installed g++-12"] + [f"installed {p}" for p in installed]
        environment = {"PATH": str(tmp_path), "STATUS": "\n".join(status), **variables}
        done = subprocess.run(
            ["sh", "setup.sh", *arguments],
            cwd=tmp_path, env=environment, capture_output=True, text=True,
        )
        return done, (tmp_path / "calls").read_text().splitlines()

    return run


def test_installs_only_what_is_missing_and_says_so(setup):
    done, calls = setup(installed=["cc"])
    assert (done.returncode, done.stdout) == (0, "setup: installing check g++\n")
    assert len(calls) == 2
    assert calls[0].endswith("update")
    assert calls[1].endswith("install -y --no-install-recommends check g++")


def test_does_nothing_when_all_is_there(setup):
    done, calls = setup("demo", installed=["cc", "check", "g++"], USER_ID="1000")
    assert (done.returncode, calls) == (0, [])


@pytest.mark.parametrize(
    "groups, variables, expected",
    [
        (["check", "doc"], {}, "cc check g++"),
        (["lint"], {}, "cc check g++ doxygen"),
        (["docs", "ci"], {}, "cc check g++ doxygen chromium chromium-driver"),
        (["ci"], {"UBUNTU": "yes"}, "cc check g++"),
    ],
)
def test_groups(setup, groups, variables, expected):
    done, calls = setup("--missing", *groups, **variables)
    assert (done.stdout, calls) == (expected + "\n", [])


def test_other_users_go_through_sudo(setup):
    done, calls = setup(USER_ID="1000")
    assert (done.returncode, calls[::2]) == (0, ["sudo", "sudo"])


def test_without_sudo_it_names_the_command(setup):
    done, calls = setup(USER_ID="1000", without=["sudo"])
    assert (done.returncode, calls) == (1, [])
    assert "apt-get install cc check g++" in done.stderr


@pytest.mark.parametrize("step, status", [("update", 0), ("install", 100)])
def test_only_a_failed_install_is_fatal(setup, step, status):
    done, calls = setup(FAILING=step)
    assert (done.returncode, len(calls)) == (status, 2)


def test_other_systems_get_the_list(setup):
    done, _ = setup(without=["apt-get", "dpkg-query"])
    assert done.returncode == 0
    assert "cc check g++" in done.stdout

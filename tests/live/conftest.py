"""Fixtures for the tests of live programs."""

from pathlib import Path

import pytest
from running import VALGRIND, compile_with


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "without_valgrind: for a build that cannot run programs")


def pytest_runtest_setup(item: pytest.Item) -> None:
    if bool(item.get_closest_marker("without_valgrind")) == bool(VALGRIND):
        pytest.skip(f"built {'with' if VALGRIND else 'without'} Valgrind")


@pytest.fixture(scope="session")
def subject(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Static, because Valgrind takes longer to start a program that has shared libraries."""
    path = tmp_path_factory.mktemp("live") / "subject"
    compile_with("-O1", "-static", "-pthread", "-o", path, Path(__file__).with_name("subject.c"))
    return path

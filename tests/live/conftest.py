"""Fixtures for the tests of live programs."""

from pathlib import Path

import pytest
from running import VALGRIND, compile_with


def pytest_runtest_setup(item: pytest.Item) -> None:
    if not VALGRIND and item.name != "test_a_build_without_valgrind_says_so":
        pytest.skip("built without Valgrind")


@pytest.fixture(scope="session")
def subject(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Static, because Valgrind takes longer to start a program that has shared libraries."""
    path = tmp_path_factory.mktemp("live") / "subject"
    compile_with("-O1", "-static", "-pthread", "-o", path, Path(__file__).with_name("subject.c"))
    return path

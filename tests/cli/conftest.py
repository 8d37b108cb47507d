import pytest

import support


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def figure_8():
    return support.write_trace(support.FIGURE_8, "figure8.trace")


@pytest.fixture
def trace():
    return support.write_trace(support.random_program(1, 3000, lines=4000))


@pytest.fixture(scope="session")
def valgrind():
    """Skips the test where no program can be run."""
    probe = support.start("info", "--limit", 1, "--", "true")
    message = probe.communicate(timeout=support.PATIENCE)[1].decode()
    if probe.returncode and "valgrind" in message.lower():
        pytest.skip(message.strip())

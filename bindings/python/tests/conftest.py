"""Fixtures of the Python package's tests."""

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def addresses():
    """Seeded addresses with reuse at many distances, all below 2**31."""
    random = np.random.default_rng(6)
    values = (random.random(20_000) ** 4 * 2**19).astype(np.uint64)
    values.setflags(write=False)
    return values


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """A client of two Dask worker processes on loopback."""
    distributed = pytest.importorskip("distributed")
    # Even with no dashboard, the scheduler and each worker serve HTTP, by default on every address.
    http = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
            n_workers=0, threads_per_worker=1, processes=True, host="127.0.0.1",
            dashboard_address=None, scheduler_kwargs=http,
            local_directory=str(tmp_path_factory.mktemp("dask"))) as cluster:
        cluster.new_spec["options"].update(http)
        cluster.scale(2)
        with distributed.Client(cluster) as connected:
            connected.wait_for_workers(2, timeout=120)
            yield connected

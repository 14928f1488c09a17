import sys
import threading
import time
from contextlib import ExitStack

import pytest
from distributed import Client

import gvrp_core as gvrp
from tests.support.problems import random_problem
from tests.support.processes import free_port, serving

DASK = [sys.executable, "-m", "dask"]


def test_every_scenario_arrives_although_a_worker_is_killed():
    port, speeds, found = free_port(), list(range(40, 72, 4)), []
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def worker(name):
        own = free_port()
        return serving(
            [*DASK, "worker", address, *local, "--no-nanny", "--nthreads", 1, "--worker-port", own, "--name", name], own
        )

    def sweep():
        found.extend(gvrp.sweep(random_problem(1, 30), {"speed": speeds}, scheduler=address, time_limit=0.5))

    with (
        serving([*DASK, "scheduler", "--port", port, *local], port),
        worker("steady"),
        ExitStack() as doomed,
        Client(address) as client,
    ):
        doomed.enter_context(worker("doomed"))
        client.wait_for_workers(2)
        (thread := threading.Thread(target=sweep, daemon=True)).start()
        while thread.is_alive() and not all(client.processing().values()):
            time.sleep(0.02)
        assert not found
        doomed.close()
        thread.join(120)
    assert [(variant.changes["speed"], variant.result.is_complete) for variant in found] == [
        (speed, True) for speed in speeds
    ]


def test_a_scheduler_that_is_not_there(monkeypatch):
    monkeypatch.setattr("gvrp_core.studies.lanes.CONNECT_TIMEOUT_S", 0.3)
    with pytest.raises(gvrp.InputError, match="No Dask scheduler"):
        gvrp.sweep(random_problem(1, 3), {"speed": [50]}, scheduler=f"tcp://127.0.0.1:{free_port()}", iterations=5)

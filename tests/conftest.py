import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from gvrp_core.folders import cache_folder

os.environ["GVRP_CACHE"] = str(cache_folder("any").parent)  # compiled kernels outlast each test's own home
settings.register_profile(
    "quick", deadline=None, derandomize=True, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_sessionstart(session):
    """Once, before the workers and their servers would each do it."""
    if not hasattr(session.config, "workerinput"):
        from gvrp_core.methods.start import compile_kernels

        compile_kernels()


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("GVRP_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def data():
    """The public benchmark, order and road files."""
    if not Path(os.environ.get("GVRP_DATA", "/nowhere"), "benchmarks").is_dir():
        pytest.skip("GVRP_DATA does not name a folder of the public data sets (docs/benchmarks.md)")
    return Path(os.environ["GVRP_DATA"])


@pytest.fixture
def file(tmp_path):
    def write(content, name="orders.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Where everything has been installed, a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("GVRP_NO_SKIPS"):
        report.outcome = "failed"
    return report

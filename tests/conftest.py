import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from gvrp_core.support.folders import cache_folder

os.environ["GVRP_CACHE"] = str(cache_folder("any").parent)  # compiled kernels outlast each test's own home
os.environ["GVRP_IMPROVING_S"] = "0"  # a plan stays as a test has read it
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Its idle threads spin, in every process that the tests start.
settings.register_profile(
    "quick", deadline=None, derandomize=True, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")
NO_DATA = "GVRP_DATA does not name a folder of the public data sets (docs/benchmarks.md)"


def pytest_sessionstart(session):
    """Once, before the workers and their servers would each do it."""
    if not hasattr(session.config, "workerinput"):
        from gvrp_core.methods.start import compile_kernels

        compile_kernels()
        if session.config.getoption("numprocesses", None):
            _compile_charging()


def _compile_charging():
    """The product compiles this kernel only when a day has chargers."""
    from gvrp_core.evaluation.evaluator import RouteEvaluator
    from gvrp_core.kernels.build import Tabulator
    from gvrp_core.methods.charges import with_charges
    from tests.support.problems import electric

    problem = electric([{"x": 150}], [{"x": 100}])
    with_charges(Tabulator(RouteEvaluator(problem)), 0, list(problem.order_nodes))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("GVRP_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def data():
    """The public benchmark, order and road files."""
    if not os.environ.get("GVRP_DATA"):
        pytest.skip(NO_DATA)
    return Path(os.environ["GVRP_DATA"])


@pytest.fixture
def file(tmp_path):
    def write(content, name="orders.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Where everything has been installed, a skip is a failure. The public data cannot be installed."""
    report = yield
    if report.skipped and os.environ.get("GVRP_NO_SKIPS") and NO_DATA not in str(report.longrepr):
        report.outcome = "failed"
    return report

import pytest

from tests.support.brisk_server import BRISK
from tests.support.dashboard import Dashboard, chromium, chromium_path, dashboard_server

WITH_LONG_TESTS = ("test_exploring.py", "test_fleet_plan.py", "test_lasting.py", "test_visitors.py")


def pytest_collection_modifyitems(items):
    """Long tests come first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: not any(item.path.match(f"browser/{name}") for name in WITH_LONG_TESTS))


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        pytest.skip("Chromium is not on the PATH, and GVRP_CHROMIUM names no browser")
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("server")
    with dashboard_server(home, BRISK) as url:
        yield url, home


@pytest.fixture(scope="session")
def tab(browser, server):
    """A new one would load and compile Streamlit's scripts again, which takes as long as most tests."""
    return Dashboard(browser, server[0])


@pytest.fixture
def app(tab, server):
    """A new visitor, on a server that remembers nothing."""
    for database in server[1].glob("*.sqlite"):
        database.unlink()
    size, tab.script_errors, tab.refused = tab.page.viewport_size, [], []
    yield tab.open()
    tab.page.goto("about:blank")
    tab.page.set_viewport_size(size)
    assert tab.script_errors == []
    assert all("tile.openstreetmap.org" in address for address in tab.refused)

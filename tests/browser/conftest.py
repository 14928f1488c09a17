import pytest

from tests.support.dashboard import Dashboard, chromium, chromium_path, dashboard_server


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        pytest.skip("Chromium is not on the PATH, and GVRP_CHROMIUM names no browser")
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("server")
    with dashboard_server(home) as url:
        yield url, home


@pytest.fixture
def app(browser, server):
    """A new visitor, on a server that remembers nothing."""
    url, home = server
    for database in home.glob("*.sqlite"):
        database.unlink()
    dashboard = Dashboard(browser, url)
    yield dashboard.open()
    dashboard.page.context.close()
    assert dashboard.script_errors == []
    assert all("tile.openstreetmap.org" in address for address in dashboard.refused)

"""Work that outlasts its server, and a server for a team."""

import json
import re
from functools import partial
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.brisk_server import BRISK
from tests.support.dashboard import Dashboard, dashboard_server
from tests.support.problems import CLEAN

SECRET = "Boulangerie Müller"
OPENS_A_SOCKET = """url => new Promise(resolve => {
    const socket = new WebSocket(url);
    socket.onopen = () => resolve(true);
    socket.onerror = () => resolve(false);
})"""


def plan_of(app, folder):
    return json.loads(app.go("Report").download("JSON", folder).read_bytes())


def test_a_kill_in_mid_search_loses_nothing(browser, home, file, tmp_path):
    with dashboard_server(home, BRISK) as url:
        app = Dashboard(browser, url).open().upload(file(CLEAN)).go("Fleet").type("Carbon price per tonne", 85)
        before = plan_of(app.click("Plan routes").part("Route").choose("Locked routes", "R1"), tmp_path)
        app.go("Plan").click("More").type("Search time (s)", 600).page.keyboard.press("Escape")
        app.part("New order").type("Latitude, longitude", "48.88, 2.33").click("Add at its best place")
        last = plan_of(app, tmp_path)
        app.go("Plan").button("Plan routes").click()
        app.shows("Searching")
    app.page.context.close()
    with dashboard_server(home, BRISK) as url:
        app = Dashboard(browser, url).open().shows("Recent work").shows("4 orders").click("Open")
        app.shows("was cut off").shows("Locked, and kept by every search: R1")
        assert plan_of(app, tmp_path) == last != before
        expect(app.go("Fleet").page.get_by_label("Carbon price per tonne").first).to_have_value("85")
        assert plan_of(app.click("Undo"), tmp_path) == before
        app.go("Start").click("Delete").click("Delete orders")
        assert "Recent work" not in app.text
        app.upload(file(CLEAN.replace("007", "008"), "tuesday.csv")).shows("Carried over from your last work: prices")
        app.page.context.close()


def test_a_late_report_from_a_slow_browser_changes_nothing(browser, server):
    app, sent = Dashboard(browser, server[0]), []

    def relay(socket):
        upstream = socket.connect_to_server()
        socket.on_message(lambda message: (sent.append(partial(upstream.send, message)), upstream.send(message)))

    app.page.route_web_socket(re.compile("stream"), relay)
    app.open().sample("city").go("What-if").type("Carbon per tonne", 85)
    report_again = sent[-1]
    app.click("Back to the base").shows("The base is your plan")
    report_again()
    expect(app.settle().page.get_by_label("Carbon per tonne")).not_to_have_value("85")
    assert "The base is your plan" in app.text
    app.page.context.close()


def sign_in(app, password):
    app.page.get_by_label("Password").fill(password)
    app.page.get_by_label("Password").press("Enter")
    return app


def test_a_wrong_password_gets_no_data(browser, home, file):
    with dashboard_server(home, BRISK, GVRP_PASSWORD="pässword 1", GVRP_SHARED="1") as url:
        planner, stranger = Dashboard(browser, url), Dashboard(browser, url)
        planner.page.goto(url)
        sign_in(planner, "pässword 1").shows("Try a sample").settle().upload(file(CLEAN)).click("Plan routes")
        link = planner.go("Report").click("Issue").page.url
        with planner.page.expect_download() as download:
            planner.button("Print all").click()
        assert SECRET in planner.page.request.get(download.value.url).text()

        stranger.page.goto(link)
        expect(sign_in(stranger, "password 1").page.locator("body")).to_contain_text("That is not the password")
        for address in (link, download.value.url):
            answer = stranger.page.request.get(address)
            assert (answer.status, SECRET in answer.text()) == (401, False)
        socket = f"ws://{urlsplit(url).netloc}/_stcore/stream"
        assert [dashboard.page.evaluate(OPENS_A_SOCKET, socket) for dashboard in (planner, stranger)] == [True, False]

        sign_in(stranger, "pässword 1").shows("For drivers")
        assert "has no password" not in stranger.text
        for visitor in (planner, stranger):
            visitor.page.context.close()


def test_a_shared_server_warns_lists_nothing_and_offers_only_its_own_servers(browser, home, file):
    with dashboard_server(home, BRISK, GVRP_SHARED="1", GVRP_OSRM="http://127.0.0.1:1") as url:
        app = Dashboard(browser, url).open().shows("has no password").upload(file(CLEAN)).part("Distances")
        app.shows("The road server of this server")
        expect(app.main.get_by_role("textbox", name="Road server")).to_have_count(0)
        other = Dashboard(browser, url).open()
        assert "orders.csv" not in other.text
        for visitor in (app, other):
            visitor.page.context.close()

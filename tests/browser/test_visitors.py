"""Several visitors, each in a browser of their own."""

from playwright.sync_api import expect

from gvrp_core.workspace.actions.opening import SAMPLES
from gvrp_core.workspace.registry import MOST_HELD
from tests.support.brisk_server import BRISK
from tests.support.counting_server import COUNTING, workspaces_held
from tests.support.dashboard import Dashboard, dashboard_server
from tests.support.problems import CLEAN

CUSTOMERS = "customer code,name,phone,lat,lon\nK1,Boulangerie Müller,0123 456,48.86,2.35\n"
CODES = "id,customer code,weight_kg\nA,K1,5\n"
REMEMBERED = "Show what is remembered"


def signed_in(browser, url):
    app = Dashboard(browser, url)
    app.page.goto(url)
    app.page.get_by_label("Password").fill("a phrase")
    app.page.get_by_label("Password").press("Enter")
    return app.shows("Try a sample").settle()


def remembered(app):
    app.go("Start").main.get_by_text(REMEMBERED).click()
    return app.settle()


def test_two_visitors_see_nothing_of_each_others_customers(browser, home, file):
    with dashboard_server(home, BRISK, GVRP_PASSWORD="a phrase") as url:
        first = signed_in(browser, url)
        empty_link = first.page.url
        first.upload(file(CODES, "first.csv")).upload(file(CUSTOMERS, "accounts.csv"), -1)
        first.type("The depot's latitude, longitude", "48.8, 2.3").click("Plan routes").shows("order served")
        first.go("What-if").part("Saved").type("Scenario name", "Our bakers").click("Save scenario")
        link, second, sent = first.shows("Saved as Our bakers").page.url, signed_in(browser, url), []

        second.page.on("websocket", lambda socket: socket.on("framereceived", sent.append))
        second.open(empty_link.removeprefix(f"{url}/"))
        remembered(second).shows("Nothing is remembered").click("Saved scenarios").shows("No scenario has been saved")
        second.go("Start").upload(file(CODES, "second.csv")).shows("Your customer table")
        heard = b"".join(sent)
        assert b"second.csv" in heard
        assert [
            text for text in ("Müller", "0123 456", "accounts", "first.csv", "bakers") if text.encode() in heard
        ] == []

        first.open().shows("first.csv").upload(file(CODES, "tuesday.csv")).shows("customer table is used: accounts.csv")
        assert "second.csv" not in first.go("Start").text

        second.open(link.removeprefix(f"{url}/")).go("Plan").shows("order served")
        second.go("Orders").upload(file(CODES, "guest.csv")).shows("Your customer table")
        first.open(link.removeprefix(f"{url}/")).go("Orders")
        assert "guest.csv" not in first.page.locator("body").inner_text()
        expect(first.button("Redo")).to_be_disabled()

        row = remembered(first).shows("Customers (1)").main.locator(".st-key-remembered-customers")
        row.get_by_role("button", name="Delete").click()
        assert "Customers (1)" not in first.click("Delete the customers").text
        first.open().upload(file(CODES, "wednesday.csv")).shows("Your customer table")
        for visitor in (first, second):
            visitor.page.context.close()


def test_the_server_lets_go_of_work_whose_pages_were_shown(browser, home, file):
    with dashboard_server(home, COUNTING) as url:
        Dashboard(browser, url).open().sample("heavy").page.context.close()
        app = Dashboard(browser, url).open()
        for day in range(MOST_HELD + 2):
            app.upload(file(CLEAN, f"day {day}.csv")).click("Plan routes").shows("orders served")
            for page in ("Report", "What-if", "Fleet", "Trade-off", "Methods", "Breakdown") * (day == 0):
                app.go(page)
            app.go("Start")
        assert workspaces_held(home) == MOST_HELD
        app.page.context.close()


def test_start_offers_every_sample_beside_a_damaged_file(app, server):
    (server[1] / "workspaces.sqlite").write_bytes(b"damaged" * 500)
    app.open().shows("is not being stored")
    expect(app.page.locator("[class*=st-key-sample-] button")).to_have_count(len(SAMPLES))
    app.sample("heavy")

import contextlib
import random
import re

from playwright.sync_api import Error, expect

from app import PAGES
from tests.support.brisk_server import BRISK
from tests.support.dashboard import Dashboard, dashboard_server

TITLES = [title for pages in PAGES.values() for _, title, _ in pages]


def test_an_answer_holds_and_is_saved_and_reopened_after_a_restart(browser, home, tmp_path):
    with dashboard_server(home, BRISK) as url:
        app = Dashboard(browser, url).open().sample("city").click("More").type("Search time (s)", 0.1)
        app.page.keyboard.press("Escape")
        plan = [app.metric(total) for total in ("CO2e", "Cost", "Distance")]
        app.go("What-if").click("Two vans electric").shows("independent searches").shows("2 × electric van")
        answer, afresh = app.main.locator(".said.info").inner_text(), row(app, "CO2e")[-1]
        assert [row(app, total)[0] for total in ("CO2e", "Distance")] == plan[::2]
        running, leases, both = (int(row(app, title)[0][1:]) for title in ("Running", "used or not", "with leases"))
        assert running < int(plan[1][1:]) <= both == running + leases
        expect(app.map(1).locator("path.route").first).to_be_attached()
        assert answer not in app.click("A carbon price").shows("Every scenario so far").text
        assert [app.go("Plan").metric("CO2e"), app.metric("Cost"), app.metric("Distance")] == plan
        assert app.go("What-if").click("Two vans electric").main.locator(".said.info").inner_text() == answer
        app.type("Scenario name", "Two electric").click("Save scenario").shows("Saved as Two electric")
        assert "2 × van electric?" in app.go("Report").download("Report", tmp_path).read_text(encoding="utf-8")
        app.page.context.close()
    with dashboard_server(home, BRISK) as url:
        app = Dashboard(browser, url).open().click("Saved scenarios")
        app.upload(exported := app.download("Export", tmp_path)).shows("Imported as Two electric (2)").upload(exported)
        app.click("Delete").double_click("Delete Two")
        expect(app.main.get_by_role("button", name="Open with its base")).to_have_count(2)
        expect(app.page.get_by_test_id("stPopoverBody")).to_have_count(0)
        app.choose("Compare", "Two electric (2)").shows(f"(base {plan[0]})").page.keyboard.press("Escape")
        app.click("Open").shows("60 of 60")
        assert exported.name == "Two-electric.json"
        assert afresh.startswith(app.metric("CO2e"))
        assert app.metric("Electricity").endswith("kWh")
        app.page.context.close()


def row(app, title):
    """The base, the same routes, and afresh."""
    cells = app.main.locator("table").first.locator("tr", has_text=title).first.locator("td").all_inner_texts()
    return *cells[1:3], cells[-1]


def test_a_limiter_saves_fuel_and_a_rush_hour_burns_it(app):
    app.sample("heavy").click("More").type("Search time (s)", 0.15)
    app.page.get_by_text("Leave when the depot opens").click()
    app.settle().page.keyboard.press("Escape")
    app.click("Plan routes").go("What-if").click("A limiter at 80").shows("less fuel").shows("No order is late")
    assert all("(−" in cell for cell in row(app, "CO2e")[1:])
    assert "(+" in row(app, "Hours")[1]
    app.click("A rush hour").shows("more fuel")
    assert all("(+" in row(app, title)[1] for title in ("Fuel", "Hours", "Cost", "NOx"))
    assert "(+" in row(app, "CO2e")[2]
    assert "40% of the usual speed 07:00–09:30" in app.choose("Speed left", "40%").text


def test_sweeps(app):
    app.sample("heavy").click("More").type("Search time (s)", 0.15).page.keyboard.press("Escape")
    app.go("What-if").part("Sweeps").click("Run the sweep").shows("On the same routes")
    app.main.get_by_role("slider").first.press("ArrowLeft")
    assert "On the same routes" not in app.shows("The last sweep was for other values").text
    app.choose("Vary", "Two vehicle counts").click("Run the sweep").shows("★").shows("unserved")


def test_trade_off_methods_and_calculator(app):
    app.sample("heavy").go("Trade-off").choose("Weigh", "Distance").click("Find the trade-off").shows(
        "The greenest plan emits"
    )
    app.main.locator(".scatterlayer .point").first.click(force=True)
    expect(app.settle().main.get_by_role("combobox").last).to_have_value(re.compile("Shortest"))
    app.click("Adopt this plan").shows("Adopted from the trade-off")
    app.go("Methods").click("More").type("Search time (s)", 0.5).page.keyboard.press("Escape")
    app.click("Race").shows("How each method closes in")
    expect(app.main.locator("iframe")).to_have_count(2)
    assert "Out of date" not in app.choose("Goal", "Least cost").go("Plan").text
    app.go("Fuel calculator").shows("Least cost (CMEM):").part("Drive cycle").shows("Minutes")
    fuels = app.main.locator("table").inner_text()
    app.click("Units").page.get_by_text("Miles", exact=True).click()
    expect(app.settle().main.get_by_label("Distance (mi)")).to_have_value("6.21")
    assert app.main.locator("table").inner_text() == fuels


def act_at_random(app, chance, area):
    controls = area.locator("button:visible:enabled, input:visible:enabled").all()
    control = chance.choice(controls)
    if control.evaluate(
        "e => e.type === 'file' || e.closest('[data-testid=stFileUploader], [data-testid=stElementToolbar]') !== null"
    ):
        return False
    if control.get_attribute("role") == "combobox":
        control.click(timeout=2000)
        app.page.wait_for_timeout(200)
        chance.choice(app.page.get_by_role("option").all() or [control]).click(timeout=2000)
    elif control.evaluate("e => e.tagName === 'INPUT' && ['text', 'number'].includes(e.type)"):
        control.fill(chance.choice(["0", "-1", "3", "75", "1e99", ""]), timeout=2000)
        control.press("Enter")
    else:
        control.click(timeout=2000, force=True)
    return True


def test_clicking_at_random_never_meets_an_exception(app):
    chance, (start, *others) = random.Random(1), TITLES
    app.sample("heavy")
    for view in ("Shortest plan", "Both", "Play the day"):
        click_at_random(app.part(view), chance, app.map(), steps=2)
    for title in chance.sample(others, len(others)):
        click_at_random(app.go(title), chance, app.main, steps=6)
    assert app.go("Plan").metric("CO2e")
    click_at_random(app.go(start), chance, app.main, steps=2)


def click_at_random(app, chance, area, steps):
    """A control can be covered, or be gone by the time of the click. Only the actions that land count as steps."""
    landed = 0
    for _ in range(4 * steps):
        with contextlib.suppress(Error, IndexError):
            landed += act_at_random(app, chance, area)
            app.page.keyboard.press("Escape")
            app.page.wait_for_timeout(300)
            if (stop := app.page.locator("button:visible", has_text=re.compile("^stop"))).count():
                stop.click(timeout=1000)
        app.settle().page.evaluate("document.fullscreenElement && document.exitFullscreen()")
        if landed == steps:
            return
    raise AssertionError(f"Only {landed} of {steps} actions landed on: {app.text[:80]}")

import json

import pytest
from playwright.sync_api import expect

from tests.support.andorra import DAY, road_server
from tests.support.dashboard import Dashboard, dashboard_server
from tests.support.problems import CLEAN, ODD_NAMES


def routes(app, folder):
    plan = json.loads(app.go("Report").download("JSON", folder).read_bytes())
    app.go("Plan")
    return {route["id"]: (route["vehicle_type"], [stop["id"] for stop in route["stops"]]) for route in plan["routes"]}


def test_from_an_uploaded_file_to_routes_and_charts(app, file):
    app.upload(file(CLEAN)).shows("3 orders, 2,340.5 kg")
    app.click("Plan routes").shows("3 of 3 orders served")
    expect(app.map().locator("path.route")).to_have_count(int(app.metric("Vehicles")))
    expect(app.map().locator(".town", has_text="Paris").first).to_be_attached()
    app.go("Breakdown").shows("of the fuel").shows("Boulangerie Müller (007)")


def test_one_click_on_a_sample_and_a_reload_loses_nothing(app):
    app.sample("regional").shows("Against today's plan, this plan saves")
    expect(app.map().locator("path.stop")).to_have_count(200)
    co2e = app.metric("CO2e")
    app.go("Fleet").type("Carbon price per tonne", 50).go("Plan").page.reload()
    assert app.shows("Out of date").settle().metric("CO2e") == co2e
    expect(app.choose("Colour by", "Load").map().locator(".legend")).to_contain_text("kg on board")


def test_opening_the_folded_settings_changes_nothing(app):
    expect(app.sample("heavy").click("More").page.get_by_role("spinbutton", name="Seed")).to_have_value("1")
    app.page.keyboard.press("Escape")
    assert "Out of date" not in app.part("Stops").text


def test_stop_keeps_the_best_plan_and_a_long_search_holds_nobody_up(app, browser):
    app.sample("city").click("More").type("Search time (s)", 600).page.keyboard.press("Escape")
    app.button("Plan routes").click()
    app.shows("Searching")
    Dashboard(browser, app.url).open().sample("heavy").shows("30 of 30 orders served").page.context.close()
    app.page.reload()
    app.click_in_haste("Route", "Stop", "Stops").shows("60 of 60 orders served")
    app.shows("no baseline, as after any search that is stopped")


def test_move_undo_lock_add_and_plan_again(app, tmp_path):
    first = routes(app.sample("city"), tmp_path)
    app.map().locator(".leaflet-control-zoom-out").click()
    view = app.settle().map().locator("path.depot").get_attribute("d")
    app.click_map("path.stop").shows("Cancel this order").click("CO2e").shows("Moved B0")
    assert app.map().locator("path.depot").get_attribute("d") == view
    assert routes(app, tmp_path) != first
    assert routes(app.click("Undo"), tmp_path) == first
    app.part("Route").choose("Locked routes", "R1").part("New order")
    app.click("Add at its best place").shows("The new order's position is missing")
    app.type("Id", "late").type("Latitude, longitude", "52.5, 13.3").type("Weight (kg)", 90).click(
        "Add at its best place"
    )
    after = routes(app.shows("61 of 61").click("Plan the rest again"), tmp_path)
    assert after["R1"] == first["R1"]
    assert sum("late" in stops for _, stops in after.values()) == 1


def test_a_double_click_is_one_edit_and_a_stop_can_be_picked_twice(app, tmp_path):
    first = routes(app.sample("city"), tmp_path)
    app.click_map("path.stop").part("Route").click_map("path.stop").shows("Cancel this order")
    assert routes(app.double_click("CO2e"), tmp_path) != first
    assert routes(app.click("Undo"), tmp_path) == first
    app.part("New order").type("Latitude, longitude", "52.5, 13.3").double_click("Add at its best place")
    app.shows("61 of 61")


def test_a_sick_driver(app):
    app.sample("heavy").part("Route").choose("Route", "R2").click("Take this vehicle out").shows("not served")
    app.go("Report").shows("on no driver's sheet").go("Plan").click("Fit in").shows("Fitted in").click("Undo")
    app.click("Improve this plan").shows("30 of 30").shows("orders changed vehicle").part("Changed vehicle")
    app.click("Undo").shows("Orders not served")


def test_a_method_that_cannot_plan_says_so_beforehand(app):
    app.sample("two-depots").choose("Method", "Quick savings").shows("gcw cannot plan with several depots")
    expect(app.button("Plan routes")).to_be_disabled()


def test_names_stay_text_everywhere(app, file, tmp_path):
    rows = "".join(
        f'{index},"{name}",,{index + 1},{index % 3},{9999 if index == 3 else 10}\n'
        for index, name in enumerate(ODD_NAMES)
    )
    app.upload(file(f"id,name,type,x,y,weight_kg\nD,,depot,0,0,0\n{rows}")).go("Fleet")
    app.upload(file(f'type,capacity_kg\n"{ODD_NAMES[2]}",500\n', "fleet.csv")).click("Plan routes").shows(ODD_NAMES[3])
    tips = set()
    for marker in app.map().locator("path.stop, path.unserved").all():
        marker.hover(force=True)
        tips.add(app.map().locator(".tip").last.inner_text().split("\n")[0].rsplit(" (", 1)[0])
    assert tips == set(ODD_NAMES)
    assert set(ODD_NAMES) - {ODD_NAMES[3]} <= {
        t.rsplit(" (", 1)[0] for t in app.go("Breakdown").main.locator(".ytick").all_text_contents()
    }
    assert f"{ODD_NAMES[2]} (base uses 1)" in app.go("What-if").text
    expect(app.main.get_by_label("(base uses 1)")).to_have_accessible_name(f"{ODD_NAMES[2]} (base uses 1)")
    report, sheets = (app.go("Report").download("Report", tmp_path), app.click("Issue").download("Print all", tmp_path))
    app.page.goto(report.as_uri())
    expect(app.page.locator(".js-plotly-plot").first).to_be_visible()
    for frame in app.page.locator("iframe").all():
        expect(frame.content_frame.locator("path.route").first).to_be_attached()
    text = app.page.inner_text("body")
    app.page.goto(sheets.as_uri())
    assert all(name in text + app.page.inner_text("body") for name in ODD_NAMES)


def test_routes_follow_the_streets(app, data, file):
    with road_server(data) as url:
        app.upload(file(DAY)).part("Distances").type("Road server", url).type("Elevation tiles", data / "roads").click(
            "Use these"
        )
        app.click("Plan routes").shows("come from an OSRM server")
        assert max(line.get_attribute("d").count("L") for line in app.map().locator("path.route").all()) > 50
        expect(app.part("Play the day").map().locator(".vehicle").first).to_be_visible()
        app.go("Breakdown").shows("Height (m)")
    app.go("Orders").upload(file(DAY.replace("42.5348", "42.5349"))).click("Plan routes").shows("could not be reached")
    app.click("Use estimated distances instead").click("Plan routes").shows("Distances are estimated")


@pytest.mark.parametrize("path", ["orders", "fleet", "plan", "breakdown", "report", "what-if", "trade-off", "methods"])
def test_a_cold_link_says_what_to_do_first(app, path):
    app.open(path).shows("sample")
    expect(app.page.get_by_test_id("stSidebarNav")).to_contain_text("Research")


def test_a_first_plan_is_improved_in_view_until_an_edit_is_begun(browser, tmp_path):
    with dashboard_server(tmp_path, GVRP_IMPROVING_S="120") as url:
        app = Dashboard(browser, url).open()
        app.page.locator(".st-key-sample-regional button").click()
        app.shows("Still improving this plan")
        expect(app.map().locator("path.stop")).to_have_count(200)
        expect(app.button("Plan routes")).to_be_enabled()
        assert "Still improving" not in app.part("Route").text
        assert "settled" not in app.text

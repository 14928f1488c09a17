"""These tests take a file of addresses to routes along the streets in Chromium, with no network and no typing."""

import csv
from random import Random

import pytest
from playwright.sync_api import expect

from benchmarks.addresses import houses_in
from tests.support.dashboard import Dashboard, dashboard_server
from tests.support.made_up_maps import mirror, needs_engine

HAS_INK = "canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean)"


def longest_line(app):
    return max(path.get_attribute("d").count("L") for path in app.map().locator("path.route").all())


def shows_streets(app):
    return app.map().locator(".leaflet-streets-pane canvas").evaluate(HAS_INK)


@pytest.fixture
def addresses(data, tmp_path):
    houses = Random(3).sample(houses_in(data / "roads/liechtenstein.osm.pbf"), 31)
    with (file := tmp_path / "orders.csv").open("w", encoding="utf-8", newline="") as text:
        rows = csv.writer(text)
        rows.writerow(["id", "type", "address", "weight_kg"])
        for number, house in enumerate(houses):
            street = "Nirgendweg" if number in (5, 6) else house.street
            rows.writerow(
                [number, "" if number else "depot", f"{street} {house.number}, {house.postcode} {house.town}", 90]
            )
    return file


@needs_engine
def test_addresses_get_their_map_in_one_click_after_a_broken_transfer(browser, data, addresses, tmp_path):
    content = (data / "roads/liechtenstein.osm.pbf").read_bytes()
    files = {"liechtenstein-latest.osm.pbf": (content, 100_000)}
    with mirror(files) as (address, requests), dashboard_server(tmp_path / "home", GVRP_MIRROR=address) as url:
        app = Dashboard(browser, url).open().upload(addresses)
        app.click("Get the map of Liechtenstein").shows("did not finish")
        files["liechtenstein-latest.osm.pbf"] = content
        app.click("Get the map of Liechtenstein").shows("along the map's roads")
        app.shows("Placed by house number: 29, postcode: 2").click("rough positions").shows("Row 7")
        app.click_map(".leaflet-container").shows("Row 8").click("It is right").shows(
            "Placed by house number: 29."
        ).click("Finish")
        app.click("Plan routes").shows("30 of 30 orders served")
        assert longest_line(app) > 40
        assert shows_streets(app)
        app.go("Orders").part("Maps and zones").shows("Liechtenstein (in use)")
        for x, y in ((60, 150), (140, 150), (100, 220)):
            app.map().locator(".leaflet-container").click(position={"x": x, "y": y})
            expect(app.map().locator("path.zone")).not_to_have_count(0)
            app.settle()
        app.type("New zone: click its corners on the map", "<b>Old</b> town").click("Add the zone")
        expect(app.map().locator(".zone-name")).to_have_text("<b>Old</b> town")
        assert app.script_errors == []
    assert set(requests) == {"/europe/liechtenstein/liechtenstein-latest.osm.pbf"}


def test_the_sample_on_real_streets_opens_offline_and_its_report_has_them_too(app, tmp_path):
    app.sample("helsinki").shows("36 of 36 orders served").shows("OpenStreetMap contributors")
    assert longest_line(app) > 25
    assert shows_streets(app)
    report = app.go("Report").download("Report", tmp_path)
    app.page.goto(report.as_uri())
    assert app.page.frame_locator("iframe").first.locator(".leaflet-streets-pane canvas").first.evaluate(HAS_INK)

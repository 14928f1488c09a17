import json

from playwright.sync_api import expect

from tests.support.named import FLEET

ORDERS = """id,type,lat,lon,weight_kg,service_min,allowed_vehicles,date
D,depot,53.79,-1.54,,,,
A,,53.9,-1.5,900,10,CD34,2027-03-22
B,,53.7,-1.6,900,10,,2027-03-22
C,,53.71,-1.61,50,10,,2027-03-22
E,,53.75,-1.4,300,10,,2027-03-23
"""


def test_names_outlast_edits_and_so_do_the_files_other_dates(app, file, tmp_path):
    app.upload(file(ORDERS)).click("2027-03-22").go("Fleet").upload(file(FLEET, "fleet.csv")).click("Plan routes")
    expect(app.shows("3 of 3").map().locator(".legend")).to_contain_text("CD34 · Driver 2")
    app.choose("Order", "C").click("Cancel this order").shows("2 of 2")
    app.part("Route").choose("Route", "EF56").click("Take this vehicle out").click("Plan routes").shows("2 of 2")
    assert "van (base uses 2)" in app.go("What-if").text
    routes = json.loads(app.go("Report").download("JSON", tmp_path).read_bytes())["routes"]
    assert {route["stops"][0]["id"]: route["driver"] for route in routes} == {"A": "Driver 2", "B": "Driver 1"}
    app.go("Orders").shows("Cancelled C").choose("Date", "2027-03-23").shows("1 order, 300 kg")


def test_the_legend_hides_no_stop(app, file):
    corners = "".join(f"{x}{y},,{x},{y},900\n" for x in (0, 30) for y in (0, 20))
    app.upload(file(f"id,type,x,y,weight_kg\nD,depot,15,10,\n{corners}"))
    app.go("Fleet").upload(file(FLEET, "fleet.csv")).click("Plan routes").shows("4 of 4")
    legend = app.map().locator(".legend").bounding_box()
    stops = [stop.bounding_box() for stop in app.map().locator("path.stop").all()]
    assert len(stops) == 4
    assert all(at["x"] > legend["x"] + legend["width"] or at["y"] + at["height"] < legend["y"] for at in stops)

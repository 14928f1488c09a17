import json

from playwright.sync_api import expect

from gvrp_core.workspace.storage import memory
from tests.roads.test_roads import ADDRESSES
from tests.support.grids import choose_in_grid, type_in_grid
from tests.support.problems import CLEAN
from tests.support.stand_ins import nominatim, osrm, stand_in

PLACE = "Place or move by a click on the map"
YES = "Confirm columns"


def test_faults_are_listed_mended_in_place_or_set_aside(app, file):
    app.upload(file("id,type,x,y,kg\nD,depot,0,0,\nA,,1,1,lots\nB,,2,2,-4\nC,,3,3,5\n")).shows("2 problems").shows(
        "'lots' is not a number"
    )
    type_in_grid(app, 1, 5, "70").shows("1 problem")
    app.click("Set 1 row aside").shows("2 orders, 75 kg")


def test_each_problem_is_mended_where_it_is_listed(app, file):
    rows = "Y,48.8,2.3,,\nA,2.31,48.81,5,\nB,48.82,2.32,2 cages,red\nC,48.83,2.33,5,\n"
    app.upload(file(f"id,lat,lon,kg,Colour\n{rows}")).shows("3 problems").shows("Columns not used: Colour")
    app.click("Swap").type("kg of row 4", 40).choose("Which row is the depot?", "Row 2").shows("3 orders, 50 kg")


def test_corrections_are_remembered_after_a_column_is_added_and_for_the_fleet(app, file):
    orders = file("id,x,y,Heft\ndepot,0,0,\nA,1,1,7\n")
    app.upload(orders).choose("Add a column", "Phone").part("Columns").choose("Your column", "Heft")
    app.choose("Is taken as", "Weight").click(YES).go("Fleet").upload(
        file("type,payload,Home by\nmine,900,00:01\n", "fleet.csv")
    )
    app.main.get_by_text("How the fleet's columns").click()
    app.settle().choose("Your column", "Home by").choose("Is taken as", "Shift ends").click(YES)
    app.open("orders").upload(orders).shows("7 kg").click("Plan routes").shows("the shift ends at 00:01")


def test_a_failed_upload_keeps_what_was_there(app, file):
    app.upload(file(CLEAN)).upload(file(b"\0\1\2 binary", "photo.csv")).shows("neither text nor a spreadsheet").shows(
        "3 orders"
    )
    app.upload(file("x;y;kg\n1;1;1,250\n", "doubt.csv")).shows("could be 1250 or 1.25").click("Discard").shows(
        "2,340.5 kg"
    )


def test_a_damaged_memory_does_not_stop_an_upload(app, server, file):
    (server[1] / "memory.sqlite").write_bytes(b"damaged" * 500)
    app.go("Orders").upload(file(CLEAN)).shows("not being remembered").shows("3 orders")


def test_a_missing_depot_is_placed_and_a_heavy_order_split(app, file):
    app.upload(file("id,lat,lon,kg\nA,48.8,2.2,60000\nB,48.9,2.5,10\n")).shows("There is no depot")
    app.click_map(".leaflet-container").shows("from 1 depot").click("Split into loads").shows("4 orders, 60,010 kg")


def test_corrected_columns_and_the_fleet_are_remembered(app, file):
    text = "id,type,x,y,Heft\nD,depot,0,0,\nA,,1,1,{}\n"
    app.upload(file(text.format(2))).part("Columns").choose("Your column", "Heft").choose("Is taken as", "Weight")
    app.choose("In the unit", "t").click(YES).shows("2,000 kg").go("Fleet").upload(
        file("type,payload\nmine,9000\n", "fleet.csv")
    )
    type_in_grid(app.click(YES), 0, 2, "1")
    app.open("orders").upload(file(text.format(3), "tomorrow.csv")).shows("3,000 kg").shows("last used")
    app.click("Plan routes").shows("R1: mine")


def test_addresses_are_looked_up_and_the_rest_placed_by_hand(app, file):
    with stand_in(nominatim) as (url, asked):
        app.upload(file(ADDRESSES)).shows("Get the map of").part("Distances")
        app.shows("3 rows with an address").shows("forbids sending personal data")
        assert asked == []
        app.type("Address server", url).click("Look up").shows("1 problem").shows("only the street was found")
    app.shows("The address 'Nowhere' was not found")
    with stand_in(nominatim) as (url, asked):
        app.type("Address server", url).click("Look up again").shows("Found 0 of 1")
        assert len(asked) == 1
    app.part("Table and map").click_map(".leaflet-container").shows("3 orders")
    app.open("orders").upload(file(ADDRESSES, "tomorrow.csv")).shows("3 orders")


def test_a_click_places_a_row_that_can_be_moved_and_typed_over(app, file, tmp_path):
    def position():
        app.click("Plan routes").shows("3 of 3").go("Report")
        features = json.loads(app.download("GeoJSON", tmp_path).read_bytes())["features"]
        app.go("Orders")
        return next(f["geometry"]["coordinates"] for f in features if f["properties"].get("id") == "113")

    app.upload(file(CLEAN.replace("48.902,2.305", "tbc,tbc"))).shows("It has no position")
    app.click_map(".leaflet-container").shows("3 orders")
    first = position()
    app.choose(PLACE, "Row 5").map().locator(".leaflet-container").click(position={"x": 120, "y": 120})
    app.settle()
    assert position() != first
    type_in_grid(app, 3, 4, "48.9")
    assert position()[1] == 48.9


def test_the_matrices_outlast_a_new_upload_and_metres_are_asked_about(app, file):
    metres = "id,D,007,012,113\nD,0,8000,5000,5000\n007,8000,0,8000,9000\n012,5000,8000,0,9500\n113,5000,9000,9500,0\n"
    app.upload(file(CLEAN)).part("Distances").upload(file(metres, "metres.csv"), -2).shows("times the straight line")
    app.main.get_by_role("button", name="m", exact=True).click()
    app.shows("come from the given matrix").settle().upload(file(CLEAN.replace("780", "790"))).shows("2,350.5 kg")
    app.shows("Still in use: metres.csv").shows("come from the given matrix")
    with stand_in(osrm) as (url, _):
        app.type("Road server", url).click("Use these").shows("Not in use while there is a road server")


def test_values_typed_quickly_down_a_column_all_arrive(app, file):
    app.upload(file("id,type,x,y,kg\nD,depot,0,0,\n" + "".join(f"{n},,{n},1,1\n" for n in range(1, 6))))
    type_in_grid(app, 1, 5, "10", "20", "30", "40", "13,5").shows("5 orders, 113.5 kg")


def test_the_fleet_takes_decimal_commas_half_a_break_and_another_fuel(app, server, file, monkeypatch):
    fleet = "type,preset,count,empty_per_100km,full_per_100km,break_start,break_end\n"
    fleet += "a,van,2,9,16,,\nb,van,2,9,16,12:00,12:30\n"
    app.upload(file(CLEAN.replace("1250", "250"))).go("Fleet").upload(file(fleet, "fleet.csv"))
    type_in_grid(app, 0, 5, "13,5", "11,25")
    type_in_grid(app, 0, 11, "13:00").shows("Fill in 'Break ends'")
    assert "to mend" not in app.text
    type_in_grid(app, 0, 12, "13:45")
    choose_in_grid(app, 0, 4, "hvo").shows("keeps your own consumption")
    app.type("Diesel: price per l", "1,859").shows("could be 1859 or 1.859").type("Diesel: price per l", "1,85")
    expect(app.go("Orders").go("Fleet").main.get_by_label("Diesel: price per l")).to_have_value("1.85")
    monkeypatch.setenv("GVRP_HOME", str(server[1]))
    rows = [(kind.fuel, kind.empty_per_100km, kind.break_start, kind.break_end) for kind in memory.last_fleet()]
    assert rows == [("hvo", 13.5, 780, 825), ("diesel", 11.25, 720, 750)]


def test_a_click_is_asked_about_beside_a_matrix_and_goes_with_its_address(app, file):
    app.upload(file("id,type,lat,lon,address\nD,depot,47.37,8.54,\nA,,47.39,8.51,1 High Street\nB,,47.35,8.57,x\n"))
    app.part("Distances").upload(file(",D,A,B\nD,0,4,4\nA,4,0,8\nB,4,8,0\n", "km.csv"), -2).part("Table and map")
    app.choose(PLACE, "Row 3").map().locator(".leaflet-container").click(position={"x": 150, "y": 200})
    app.shows("A has moved").settle().click("Keep the distances").shows("come from the given matrix")
    type_in_grid(app, 1, 5, "9 New Road", "2 Low Street").shows("1 row with an address and no sure position")
    expect(app.main.get_by_test_id("glide-cell-6-2")).to_have_text("2 Low Street")
    expect(app.main.get_by_test_id("glide-cell-4-1")).to_have_text("")

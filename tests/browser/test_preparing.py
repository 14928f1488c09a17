from tests.roads.test_roads import ADDRESSES
from tests.support.problems import CLEAN
from tests.support.stand_ins import nominatim, stand_in


def type_in_grid(app, row, steps_right, text):
    grid = app.main.get_by_test_id("stDataFrame").first
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()
    app.page.mouse.click(box["x"] + 60, box["y"] + 33 * (row + 1.5))
    for key in [*["ArrowRight"] * steps_right, "Enter"]:
        app.page.wait_for_timeout(250)
        app.page.keyboard.press(key)
    app.page.locator("#portal textarea, #portal input").first.fill(text)
    app.page.wait_for_timeout(250)
    app.page.keyboard.press("Enter")
    return app.settle()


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
    app.choose("Is taken as", "Weight").go("Fleet").upload(file("type,payload,Home by\nmine,900,00:01\n", "fleet.csv"))
    app.main.get_by_text("How the fleet's columns").click()
    app.settle().choose("Your column", "Home by").choose("Is taken as", "Shift ends")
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
    app.choose("In the unit", "t").shows("2,000 kg").go("Fleet").upload(file("type,payload\nmine,9000\n", "fleet.csv"))
    type_in_grid(app, 0, 2, "1")
    app.open("orders").upload(file(text.format(3), "tomorrow.csv")).shows("3,000 kg").shows("last used")
    app.click("Plan routes").shows("R1 mine")


def test_addresses_are_looked_up_and_the_rest_placed_by_hand(app, file):
    with stand_in(nominatim) as (url, asked):
        app.upload(file(ADDRESSES)).shows("3 rows with an address")
        assert asked == []
        app.type("Address server", url).click("Look up").shows("1 problem").shows("only the street was found")
    app.choose("Place by a click on the map", "Nowhere").click_map(".leaflet-container").shows("3 orders")
    app.open("orders").upload(file(ADDRESSES, "tomorrow.csv")).shows("3 orders")

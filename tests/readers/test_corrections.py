"""What the dashboard changes in a user's tables, and what it remembers or takes over for the next file."""

from dataclasses import replace

import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.readers import carrying, mending
from gvrp_core.readers.canonical import fleet_table
from gvrp_core.readers.cells.numbers import typed_number
from gvrp_core.readers.fleet.fleet_edits import with_consequences
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.readers.options import Reading
from gvrp_core.readers.orders import placing
from gvrp_core.readers.orders.placing import NEW_DEPOT, Target
from gvrp_core.readers.table import CellError
from gvrp_core.workspace.storage import memory
from tests.support.reading import parsed, table

ORDERS = "id,type,lat,lon,Tonnes,Heft\nD,depot,47.37,8.54,,\nA,,47.39,8.51,2,16\nB,,47.35,8.57,1,30\n"
MATRIX = ",D,A,B\nD,0,4,4\nA,4,0,8\nB,4,8,0\n"
VAN = {"type": "van", "preset": "van", "fuel": "diesel", "empty_per_100km": 9.6, "full_per_100km": 12.0}


def remembered(text):
    found = parsed(text)
    return ParsedInput(replace(found.inputs, reading=memory.reading_for(found.inputs.orders, "orders", Reading())))


def test_a_unit_does_not_outlast_its_column():
    reading = Reading(units={"weight_kg": "t"}).with_column("orders", "weight_kg", "Heft")
    assert parsed(ORDERS, reading).orders[0].weight_kg == 16


@pytest.mark.parametrize("stray", [",\n", ",ring first\n"])
@pytest.mark.parametrize("title", ["", "checked"])
def test_a_stray_note_loses_no_correction(stray, title):
    def with_note(text):
        return text.replace("\n", stray).replace(stray, f",{title}\n", 1)

    for first, second in ((ORDERS, with_note(ORDERS)), (with_note(ORDERS), ORDERS)):
        memory.MEMORY.path.unlink(missing_ok=True)
        memory.remember_reading(parsed(first).inputs.orders, "orders", Reading(columns={"weight_kg": "Heft"}))
        assert remembered(second).orders[0].weight_kg == 16


def test_a_note_past_the_last_header_is_a_column_but_a_shifted_row_is_not():
    assert parsed(ORDERS.replace(",16", ",16,ring first")).orders[0].extra["Column 7"] == "ring first"
    for shifted in (",16,5", ",1,6,ring first"):
        with pytest.raises(gvrp.InputError, match="more cells"):
            parsed(ORDERS.replace(",16", shifted))


@pytest.mark.parametrize(
    ("field", "text"), [("capacity_kg", "1.250"), ("capacity_kg", "1,250"), ("fixed_cost", "1,250")]
)
def test_a_doubtful_number_that_is_typed_into_the_fleet_is_refused(field, text):
    found = parsed(ORDERS)
    fleet = fleet_table(found.fleet)
    typed = fleet.with_cells({(2, fleet.header.index(field)): text, (3, fleet.header.index(field)): "900.5"})
    (fault,) = ParsedInput(replace(found.inputs, fleet=typed)).faults
    assert "could be" in fault.message


def test_a_new_column_is_not_hidden_by_an_old_consent():
    text = "id,type,x,y,Heft\nD,depot,0,0,\nA,,1,1,7\n"
    memory.remember_reading(parsed(text).inputs.orders, "orders", parsed(text).confirmed())
    assert remembered(text).unconfirmed == []
    assert remembered("id,type,x,y,Heft,kg\nD,depot,0,0,,\nA,,1,1,7,9\n").orders[0].weight_kg == 9


def test_a_grid_is_remembered():
    text = "id,type,x,y\nD,depot,155000,463000\nA,,155300,463400\n"
    memory.remember_reading(parsed(text).inputs.orders, "orders", Reading(crs="EPSG:28992"))
    assert remembered(text).depots[0].lat == approx(52.155, abs=1e-3)


@pytest.mark.parametrize(
    ("columns", "reading"),
    [
        ({"lat": [52.15, "tbc"], "lon": [5.38, "tbc"]}, {}),
        ({"Lon, Lat": ["5.38, 52.15", "tbc"]}, {}),
        ({"address": ["1 High Street", "2 Low Street"]}, {}),
        ({"x": [155000, ""], "y": [463000, ""]}, {"crs": "EPSG:28992"}),
        ({"x (km)": [155, ""], "y (km)": [463, ""]}, {"crs": "EPSG:28992"}),
        ({"x (m)": [5000, ""], "y (m)": [52000, ""]}, {}),
    ],
)
def test_a_row_is_placed_and_moved_in_its_own_cells(columns, reading):
    found = parsed(table(id=["D", "A"], type=["depot", ""], **columns), Reading(**reading))
    found = ParsedInput(placing.placed(found, Target("orders", 2), (52.15, 5.38)))
    for point in ((52.2, 5.4), (52.1, 5.3)):
        found = ParsedInput(placing.placed(found, Target("orders", 3), point))
        assert (found.faults, found.orders[0].point) == ([], approx(point, abs=1e-6))


def test_a_position_typed_after_a_click_holds():
    clicked = placing.placed(parsed(ORDERS), Target("orders", 3), (47.4, 8.5))
    assert ParsedInput(mending.with_cells(clicked, "orders", {(3, 2): "47.3"})).orders[0].point == (47.3, 8.5)


def test_the_last_depot_serves_only_orders_near_it():
    depots = ParsedInput(placing.placed(parsed("lat,lon\n47.39,8.51\n"), NEW_DEPOT, (47.37, 8.54))).depots
    assert carrying.with_depots(parsed("lat,lon\n47.5,8.7\n"), depots).depots == depots
    assert carrying.with_depots(parsed("lat,lon\n53.5,10.0\n"), depots).depots == ()
    assert [depot.id for depot in carrying.with_depots(parsed(ORDERS), depots).depots] == ["D"]


def test_matrices_stay_while_their_ids_mean_the_same_places():
    before = parsed(ORDERS, km=MATRIX)
    assert carrying.with_matrices(parsed(ORDERS.replace("16", "18")), before).matrix.km[1, 2] == 8
    assert carrying.with_matrices(parsed(ORDERS.replace("47.39", "47.41")), before).matrix is None
    assert "for C" in carrying.with_matrices(parsed(f"{ORDERS}C,,47.3,8.5,1,1\n"), before).faults[0].message


def test_another_encoding_keeps_what_was_typed():
    found = parsed("name;x;y;Größe\nBäckerei Köln;1;1;\nMühle;2;2;\n".encode("cp850"), Reading(encoding="mac-roman"))
    edited = mending.with_cells(found.inputs, "orders", {(3, 0): "Süd"})
    again = ParsedInput(mending.with_encoding(edited, "orders", "cp850"))
    assert [(order.name, *order.extra) for order in again.orders] == [("Bäckerei Köln", "Größe"), ("Süd", "Größe")]


def test_a_new_fuel_keeps_the_users_own_consumption():
    own = VAN | {"empty_per_100km": 13.5, "full_per_100km": 15.0}
    assert with_consequences(own, {"fuel": "hvo"})[0] == {"fuel": "hvo"}
    assert with_consequences(own, {"fuel": "electric"})[0]["empty_per_100km"] == approx(13.5 * 9.9 / 2.7)
    assert with_consequences(VAN, {"empty_per_100km": "8,1", "fuel": "electric"})[0]["empty_per_100km"] == approx(29.7)
    assert with_consequences(VAN, {"fuel": "electric"})[0]["empty_per_100km"] == ""


def test_typed_numbers():
    assert [typed_number(text) for text in ("1,85", "1.85", "1.859", "0,125", "1 250,5")] == [
        1.85,
        1.85,
        1.859,
        0.125,
        1250.5,
    ]
    with pytest.raises(CellError, match=r"1859 or 1\.859"):
        typed_number("1,859")

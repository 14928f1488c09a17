import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.fuel.presets import from_preset
from gvrp_core.readers import canonical, carrying
from gvrp_core.readers.fleet.fleet_edits import with_consequences
from gvrp_core.readers.inputs import ParsedInput
from gvrp_core.readers.orders import chargers
from tests.support.problems import electric
from tests.support.reading import faults, parsed, read

ORDERS = "id,type,x,y,kg\nD,depot,0,0,\nA,,10,0,50\n"
PLUGGED = (
    "id,type,x,y,kg,{},{},window_start,window_end\nD,depot,0,0,,,,,\nA,,10,0,50,,,,\nS,{},5,1,,50,0.6,08:00,18:00\n"
)
INSTANCE = """StringID Type x y demand ReadyTime DueDate ServiceTime
D0 d 0 0 0 0 500 0
S1 f 30 0 0 0 500 0
C1 c 50 0 10 0 400 5

Q Vehicle fuel tank capacity /140/
C Vehicle load capacity /20.0/
r fuel consumption rate /2.0/
g inverse refueling rate /0.5/
v average Velocity /2.0/
"""


@pytest.mark.parametrize(
    "words",
    [
        ("charge_kw", "price_per_kwh", "charger"),
        ("Power (kW)", "Price per kWh", "Charging station"),
        ("Ladeleistung kW", "€/kWh", "Ladesäule"),
        ("Puissance", "Coût kWh", "Borne de recharge"),
    ],
)
def test_a_charger_among_the_orders(words):
    problem = read(PLUGGED.format(*words))
    (charger,) = problem.chargers
    assert (charger.id, charger.charge_kw, charger.price_per_kwh, charger.windows) == ("S", 50, 0.6, ((480, 1080),))
    assert ([order.id for order in problem.orders], len(problem.loading_depots)) == (["A"], 1)


@pytest.mark.parametrize("depot", [{}, {"depot": (3, 3)}])
def test_a_table_of_chargers_alone_is_no_table_of_depots(file, depot):
    table = file("id,type,x,y,charge_kw\nS,charger,5,1,22\n", "depots.csv")
    problem = gvrp.read(file(ORDERS), depots=table, **depot)
    assert [(depot.id, depot.kind) for depot in problem.depots] == [("D", "depot"), ("S", "charger")]


def test_chargers_hold_on_every_date():
    text = "id,type,x,y,kg,date,charge_kw\nD,depot,0,0,,,\nS,charger,1,1,,,50\n"
    text += "A,,2,2,5,2026-03-02,\nB,,2,2,5,2026-03-03,\n"
    assert len(read(text, date="2026-03-03").chargers) == 1


def test_a_chargers_service_time_is_spent_plugging_in():
    problem = read("id,type,x,y,kg,service_min,charge_kw\nD,depot,0,0,,9,\nA,,1,0,5,3,\nS,charger,5,1,,4,50\n")
    assert [depot.setup_min for depot in problem.depots] == [0, 4]


def test_a_charger_needs_its_power():
    (fault,) = faults("id,type,x,y,kg,charge_kw\nD,depot,0,0,,\nA,,1,0,5,\nS,charger,5,1,,\n")
    assert (fault.row, fault.column, "no power" in fault.message) == (4, "charge_kw", True)
    problem = read(ORDERS + "S,charger,5,1,\n")
    assert (len(problem.places), any("charger without a power" in note for note in problem.notes)) == (2, True)


def test_chargers_that_are_delivered_are_orders_and_a_stray_power_is_told_of():
    problem = read("id,type,x,y,kg,charge_kw\nD,depot,0,0,,\nA,charger,1,0,25,7\n")
    assert ([order.id for order in problem.orders], problem.chargers) == (["A"], ())
    assert any("charge_kw is not used in row 3" in note for note in problem.notes)


@pytest.mark.parametrize(
    "table",
    [
        "type,capacity_kg,battery_kwh,reserve_percent,charge_kw\nev,900,75,15,80",
        "Model,Payload (kg),Battery capacity (kWh),Reserve %,Max charging power (kW)\nev,900,75 kWh,15%,80 kW",
        "Typ;Nutzlast kg;Akku kWh;Min SoC;Ladeleistung\nev;900;75;0,15;80",
    ],
)
def test_a_battery_makes_a_vehicle_electric(table):
    (van,) = read(ORDERS, table).fleet
    assert (van.fuel, van.capacity_kg, van.battery_kwh, van.reserve_percent, van.charge_kw) == (
        "electric",
        900,
        75,
        15,
        80,
    )


def test_cells_of_a_battery_that_is_not_there_are_told_of():
    problem = read(
        ORDERS, "type,capacity_kg,fuel,battery_kwh,charge_kw\na,900,diesel,1,\nb,900,electric,,11\nc,900,diesel,0,"
    )
    assert [vehicle_type.battery_kwh for vehicle_type in problem.fleet] == [None] * 3
    assert any("are not used: a, b" in note for note in problem.notes)


@pytest.mark.parametrize(
    ("cells", "side", "kwh"),
    [
        (",,", "meter", 31),
        (",30,", "meter", 30),
        ("60,,", "meter", 31),
        ("60,27,", "battery", 30),
        ("60,27,Meter", "meter", 27),
    ],
)
def test_on_which_side_a_consumption_is(cells, side, kwh):
    fleet = f"preset,battery_kwh,empty_per_100km,consumption_at\ne-van,{cells}"
    problem = read("id,type,x,y\nD,depot,0,0\nA,,50,0\n", fleet)
    assert (problem.fleet[0].consumption_at, gvrp.solve(problem, iterations=1).totals.electricity_kwh) == (
        side,
        approx(kwh),
    )


def test_batteries_and_chargers_come_back_from_the_tables_as_they_went():
    problem = electric([{"x": 5}], [{"x": 1, "price_per_kwh": 0.5, "window_end": 900}], {"charging_loss_percent": 0.5})
    older = from_preset("e-van", type="older", battery_kwh=0, range_km=180)
    problem = problem.with_types([from_preset("e-7.5t"), older, from_preset("e-van", type="lit", fuel="diesel")])
    inputs = canonical.inputs_of(problem, "day")
    again = ParsedInput(type(inputs)(inputs.orders, fleet=canonical.fleet_table(problem.fleet)))
    assert (again.depots, again.fleet, older.battery_kwh) == (problem.depots, problem.fleet, None)


def test_another_fuel_has_no_battery():
    row = {"type": "ev", "preset": "e-van", "fuel": "electric", "battery_kwh": 68}
    assert with_consequences(row, {"fuel": "diesel"})[0]["battery_kwh"] == ""


def test_chargers_are_added_removed_and_kept_for_tomorrow():
    one = ParsedInput(chargers.with_charger(parsed(ORDERS), (2, 7), 50, None))
    two = ParsedInput(chargers.with_charger(one, (900, 900), 22, 0.4))
    assert [(depot.id, depot.x, depot.y, depot.charge_kw) for depot in two.depots[1:]] == [
        ("Charger 1", 7, 2, 50),
        ("Charger 2", 900, 900, 22),
    ]
    assert ParsedInput(chargers.without_charger(two, "Charger 2")).depots == one.depots
    assert carrying.with_chargers(parsed(ORDERS), two.depots).depots == one.depots


def test_an_e_vrptw_file_is_read_as_it_is(file):
    result = gvrp.solve(gvrp.read(file(INSTANCE, "day.txt")), iterations=10)
    (route,) = result.to_dict()["routes"]
    assert (result.totals.distance_km, route["charged_kwh"], route["lowest_kwh"]) == approx((100, 60, 0), abs=1e-9)
    assert route["return_min"] - route["depart_min"] == approx(50 + 5 + 30)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("C1 c 50", "C1 x 50", "Line 4"), ("/0.5/", "", "line of g"), (" 10 0", " -1 0", "line 4")],
)
def test_a_damaged_e_vrptw_file(file, old, new, words):
    with pytest.raises(gvrp.InputError, match=words):
        gvrp.read(file(INSTANCE.replace(old, new), "day.txt"))

"""What a driver's sheet and phone say, and where their buttons lead."""

import html
import re
from urllib.parse import parse_qs, urlsplit

import pytest

import gvrp_core as gvrp
from gvrp_core.exports import interchange
from gvrp_core.exports.drivers import Runs, call_link
from gvrp_core.model.plan import Plan
from gvrp_core.model.settings import Settings
from gvrp_core.readers.orders import placing
from gvrp_core.readers.saved.problems import SavedProblem, from_json, to_json
from gvrp_core.roads.addresses import Found, remember
from gvrp_core.views.display import Display
from gvrp_core.views.plan.runs import changes, handout_of
from gvrp_core.workspace.actions import opening, revising
from tests.support.desks import blank, planned, restarted
from tests.support.problems import route_of, small
from tests.support.reading import read

SETTINGS = {"fuel_model": "linear", "country": "GB"}
ADDRESSES = """id,type,lat,lon,address,postcode,town,service_min
D,depot,51.95,7.60,,,,
SURE,,,,Markt 1,48143,Münster,5
AREA,,,,Feldweg 9,48291,Telgte,5
OWN,,51.99,7.79,Feldweg 9,48291,Telgte,5
"""
DOUBTFUL = "Feldweg 9, 48291, Telgte"


def pages(result):
    """By route, its paper and its phone."""
    files = Runs(handout_of(result), Display())
    return {
        run.route: [html.unescape(page(name).decode()) for page in (files.paper, files.phone)]
        for name, run in files.handout.runs.items()
    }


def destinations(result):
    links = re.findall(r'href="([^"]*)"[^>]*>Navigate', "".join(phone for _, phone in pages(result).values()))
    return {parse_qs(urlsplit(link).query)["destination"][0] for link in links}


@pytest.fixture
def by_address():
    remember("Markt 1, 48143, Münster", Found(51.96, 7.63))
    remember(DOUBTFUL, Found(51.98, 7.78, "only the area was found"))
    return gvrp.solve(read(ADDRESSES, **SETTINGS), iterations=20)


def test_a_driver_is_sent_to_a_doubtful_address_and_not_to_its_towns_centre(by_address):
    assert destinations(by_address) == {"51.950000,7.600000", "51.960000,7.630000", "51.990000,7.790000", DOUBTFUL}
    (both,) = pages(by_address).values()
    assert [page.count(f"{DOUBTFUL} <b>Not surely found") for page in both] == [1, 1]
    assert interchange.gpx(by_address).decode().count(f"go to {DOUBTFUL}") == 1


def test_a_scenario_keeps_the_doubt_until_the_stop_is_placed_on_the_map(by_address):
    saved = from_json(to_json(SavedProblem.of("Day", by_address, Settings(iterations=20, threads=1))))
    workspace = planned(restarted(opening.open_scenario(blank(), saved)))
    assert destinations(workspace.result) == destinations(by_address)
    (target,) = [target for target, label in placing.targets(workspace.parsed).items() if "AREA" in label]
    revising.revise(workspace, placing.placed(workspace.parsed, target, (51.97, 7.81)))
    assert destinations(planned(workspace).result) ^ destinations(by_address) == {DOUBTFUL, "51.970000,7.810000"}


@pytest.mark.parametrize(
    "cell",
    [
        "0251 123456 (8-12 Uhr)",
        "0251 123456 (8-12)",
        "0251 123456(2)",
        "0251 123456 8-12 Uhr",
        "0251 123456 8 - 12 Uhr",
        "0251 123456 8-12",
        "0251 123456 8.00-12.30",
        "0251 123456 08:00 - 12:00",
        "0251 123456 8 bis 12 Uhr",
        "0251 123456 8h30-12h",
        "0251 123456 9am-5pm",
        "0251 123456 24/7",
        "0251 123456 2. OG",
        "0251 123456 3x klingeln",
        "0251 123456 0171 2345678",
        "0251 123456 - 0171 2345678",
        "0251/123456 / 654321",
        "0251 123456\n654321",
        "0251 123456, +49 171 2345678",
        "0251 123456 +49 171 2345678",
        "8-12 Uhr: 0251 123456",
        "(08:00-12:00) 0251 123456",
        "Tor 3: 0251 123456",
        "(0251) 12 34 56",
        "(0)251 123456",
        "02 51 / 12 34 56",
        "0251 - 1234-56",
        "0251\xa0123456",
    ],
)
def test_a_call_leaves_out_what_stands_beside_the_number(cell):
    assert call_link(cell) == "tel:0251123456"


@pytest.mark.parametrize(
    ("cell", "link"),
    [
        ("+44 (0)113 496 0018", "tel:+441134960018"),
        ("0049 (0)251 123456 (8-12 Uhr)", "tel:0049251123456"),
        ("(+49) 251 123456", "tel:+49251123456"),
        ("030/23125 000", "tel:03023125000"),
        ("0251 123456-12", "tel:025112345612"),
        ("0251 123456 - 12", "tel:025112345612"),
        ("0251 1234567 8", "tel:025112345678"),
        ("0113 496 0017 / 0113 496 0020", "tel:01134960017"),
        ("Shop: 0113 496 0017 ext. 4", "tel:01134960017"),
        ("+1 (202) 555-0114 (9-5)", "tel:+12025550114"),
        ("04.65.71.10.12", "tel:0465711012"),
        ("04 65 71 10 12 8h-12h", "tel:0465711012"),
        ("+33 4 65 71 10 12 Hall 2", "tel:+33465711012"),
        ("22 123-10-12", "tel:221231012"),
        ("123456 (8-12)", "tel:123456"),
        ("ring at gate 4", ""),
        ("08:00-12:00", ""),
    ],
)
def test_a_call_dials_the_whole_of_the_first_number(cell, link):
    assert call_link(cell) == link


def checked(orders, van, *routes, **terms):
    plan = Plan(tuple(route_of(f"R{number}", "van", stops) for number, stops in enumerate(routes, start=1)))
    return gvrp.check(small(orders, [{"type": "van", "speed_kmh": 60} | van], **SETTINGS | terms), plan)


def broken(result):
    """By route, which its paper and its phone must agree on."""
    found = {
        route: [re.findall("Broken rule.</b> (.*?)</p>", page) for page in both]
        for route, both in pages(result).items()
    }
    assert all(paper == phone for paper, phone in found.values())
    return {route: paper for route, (paper, _) in found.items()}


def test_a_sheet_shows_every_rule_that_its_run_breaks_and_none_of_anothers():
    orders = [{"x": 30, "weight_kg": 2000, "window_end": 10}, {"x": 5}, {"x": 6}]
    result = checked(orders, {"capacity_kg": 1000}, "AB", "B", "C")
    messages = {violation.rule: violation.message for violation in result.violations}
    assert len(messages) == 3
    assert broken(result) == {"R1": list(messages.values()), "R2": [messages["duplicate"]], "R3": []}


def test_a_sheet_shows_that_the_fleet_has_no_vehicle_for_its_run():
    message = "The plan uses 2 × van, but the fleet has 1."
    assert broken(checked([{"x": 5}, {"x": 6}], {"count": 1}, "A", "B")) == {"R1": [message], "R2": [message]}


def test_a_sheet_shows_each_breach_of_hours_that_were_not_planned():
    found = broken(checked([{"x": 300}, {"x": 5}], {"gross_kg": 7500}, "A", "B"))
    for breach in (
        "drives 10 h against",
        "drives 10 h without a 45-minute break",
        "works 10 h without a 30-minute break",
    ):
        assert sum(breach in message for message in found["R1"]) == 1
    assert found["R2"] == []
    (planned_lawfully,) = broken(checked([{"x": 300}], {"gross_kg": 7500}, "A", drivers_hours="eu")).values()
    assert planned_lawfully == ["R1: it drives 10 h against at most 9 h by law."]


def test_a_rule_that_is_newly_broken_is_a_change_to_the_run():
    fits, overloaded = (
        handout_of(checked([{"x": 5, "weight_kg": 900}], {"capacity_kg": kg}, "A")) for kg in (950, 850)
    )
    assert list(changes(fits, overloaded).values()) == [["It breaks a rule in a new way."]]

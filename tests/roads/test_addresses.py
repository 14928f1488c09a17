"""Which of a Nominatim server's matches is taken."""

from urllib.parse import parse_qs, urlsplit

import pytest

import gvrp_core as gvrp
from gvrp_core.roads.addresses import AddressBook
from gvrp_core.roads.services.nominatim import look_up
from gvrp_core.support.monitor import Monitor
from tests.support.stand_ins import stand_in

DEPOT, NEAR, ALSO_NEAR, FAR = (48.8, 2.3), (48.85, 2.35), (48.7, 2.2), (43.3, 5.4)
AROUND_THE_DEPOT = ["1.6,48.4,3.0,49.2"]


def knowing(**matches):
    return lambda _, query, __: (200, [{"lat": str(lat), "lon": str(lon)} for lat, lon in matches[query["q"]]])


def queries(asked):
    return [parse_qs(urlsplit(path).query) for path, _ in asked]


@pytest.mark.parametrize(
    ("matches", "depots", "found"),
    [
        ([FAR, FAR, NEAR], [DEPOT], (*NEAR, "")),
        ([FAR, NEAR, ALSO_NEAR], [DEPOT], (*NEAR, "several places match")),
        ([(49.22, 2.3), (48.3, 2.3)], [DEPOT], (49.22, 2.3, "several places match")),
        ([FAR], [DEPOT], (*FAR, "657 km from the depot")),
        ([FAR], [DEPOT, (43.5, 5.4)], (*FAR, "")),
        ([FAR, NEAR], [], (*FAR, "several places match")),
    ],
)
def test_a_match_is_judged_by_the_depots(matches, depots, found):
    with stand_in(knowing(Shop=matches)) as (url, _):
        look_up(["Shop"], url, Monitor(), depots=depots)
    assert AddressBook().find("Shop")[:3] == found


def test_the_area_of_a_given_depot_is_preferred_and_no_bound(file):
    with stand_in(knowing(Shop=[FAR, NEAR])) as (url, asked):
        assert gvrp.read(file("id,address\nA,Shop\n"), depot=DEPOT, geocoder=url).orders[0].point == NEAR
    assert [(query["viewbox"], "bounded" in query) for query in queries(asked)] == [(AROUND_THE_DEPOT, False)]


@pytest.mark.parametrize(("yards", "viewbox"), [([DEPOT], AROUND_THE_DEPOT), ([DEPOT, FAR], None)])
def test_a_depots_address_comes_first_and_guides_the_rest_unless_it_is_ambiguous(file, yards, viewbox):
    with stand_in(knowing(Yard=yards, Shop=[NEAR])) as (url, asked):
        gvrp.read(file("id,type,address\nA,,Shop\nD,depot,Yard\n"), geocoder=url)
    assert [(query["q"], query.get("viewbox")) for query in queries(asked)] == [(["Yard"], None), (["Shop"], viewbox)]

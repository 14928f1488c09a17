import pytest

import gvrp_core as gvrp
from gvrp_core.model.plan import Plan
from gvrp_core.views.display import Display
from gvrp_core.views.drawing import LONGEST_LABEL, bars
from gvrp_core.views.plan import breakdown
from tests.support.problems import driven, route_of, small


def one_each(orders, **fleet):
    problem = small(orders, [{"type": "van", "count": None} | fleet], {"window_start": 480}, leave_at_opening=True)
    routes = (route_of(f"R{n}", "van", [order.id]) for n, order in enumerate(problem.orders, start=1))
    return gvrp.check(problem, Plan(tuple(routes)))


def headlines(result):
    return [finding.headline for finding in breakdown.leading_findings(result, Display())]


def test_findings_name_what_a_planner_could_change():
    waits = one_each([{"x": 30, "weight_kg": 100, "window_start": 630}], speed_kmh=60, capacity_kg=1000)
    assert set(headlines(waits)[:2]) == {"R1 is only 10% full", "Drivers wait 2.0 h for doors to open"}
    has_other_loads = one_each([{"x": 30, "weight_kg": 100, "volume_m3": 9}], capacity_kg=1000, capacity_m3=10)
    assert not any("full" in headline or "wait" in headline for headline in headlines(has_other_loads))


def test_no_chart_is_empty_or_a_second_of_the_same():
    alone, electric = one_each([{"x": 30}]), one_each([{"x": 30}, {"x": 10}], preset="e-van")
    assert list(breakdown.of_a_measure(alone, "co2e_kg", Display())) == []
    assert len(list(breakdown.of_the_day(alone, Display()))) == 2
    assert list(breakdown.of_a_measure(electric, "nox_g", Display())) == []
    titles = [chart.title for chart in breakdown.of_a_measure(electric, "distance_km", Display())]
    assert titles == ["R1: 75% of the distance, the most of any route"]


def test_of_many_routes_the_largest_are_shown_and_called_so():
    result = one_each([{"id": f"O{x}", "x": x} for x in range(1, 33)])
    (chart,) = breakdown.of_a_measure(result, "distance_km", Display())
    assert chart.title.endswith("(the 30 largest of 32)")
    assert chart.figure.layout.yaxis.ticktext == tuple(f"R{n}" for n in range(32, 2, -1))


def test_long_names_are_shortened_and_keep_a_bar_each():
    names = [f"The Very Long Company Name, {branch} branch, Limited" for branch in ("North", "South")]
    chart = bars(names, [2, 1], "red", ["2 kg", "1 kg"], "kg")
    assert max(map(len, chart.layout.yaxis.ticktext)) <= LONGEST_LABEL
    assert (chart.data[0].y, chart.data[0].hovertext[1]) == ((0, 1), f"{names[1]}: 1 kg")


@pytest.mark.parametrize(
    ("km", "speed_kmh", "words"), [(5, 79, "would save under 1%"), (100, 95, "of the CO2e: try it on What-if")]
)
def test_a_limiter_is_advised_only_where_it_helps(km, speed_kmh, words):
    problem = small([{"x": km}], [{"type": "van", "speed_kmh": speed_kmh}], fuel_model="traffic")
    found = breakdown.leading_findings(driven(problem, "A"), Display())
    assert words in next(finding.detail for finding in found if finding.headline.startswith("Air"))


@pytest.mark.parametrize(("preset", "is_advised"), [("van", True), ("e-van", False)])
def test_in_town_the_fuel_goes_to_stop_and_go_and_not_to_the_air(preset, is_advised):
    terms = {"fuel_model": "traffic", "country": "GB", "temperature": 20}
    result = driven(small([{"x": 4}], [{"preset": preset, "speed_kmh": 40}], **terms), "A")
    (finding,) = [
        finding for finding in breakdown.leading_findings(result, Display()) if "of the fuel" in finding.headline
    ]
    assert (finding.headline.startswith("Stop-and-go takes"), "Electric" in finding.detail) == (True, is_advised)
    assert next(breakdown.of_the_day(result, Display())).title == finding.headline

from dataclasses import replace
from unittest.mock import Mock

import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.model.plan import Plan
from gvrp_core.model.settings import Settings
from gvrp_core.readers.saved.problems import from_json, to_json
from gvrp_core.studies.comparison import Comparison, Replication
from gvrp_core.studies.scenarios import questions
from gvrp_core.studies.scenarios.changes import changed, combinations, short_name
from gvrp_core.studies.scenarios.saved_answers import answer_in, saved_answer
from gvrp_core.studies.scenarios.study import Scenario, Study, rescored
from gvrp_core.studies.scenarios.sweeps import sweep
from gvrp_core.studies.scenarios.what_if import with_scenario
from gvrp_core.studies.twins import Market
from gvrp_core.support.monitor import Monitor
from gvrp_core.views import comparisons
from gvrp_core.views.display import Display
from gvrp_core.views.scenarios import verdicts
from gvrp_core.views.scenarios.answers import partial_warning, sweep_chart
from tests.support.named import ORDERS, named_day, vehicles_of
from tests.support.problems import driven, random_problem, route_of, sample, small

QUICK = Settings(iterations=60, threads=2)
OWN_TO_A_DRIVE = {"type", "vehicle_class", "count", "preset", "fuel", "kerb_kg", "gross_kg", "fixed_cost"}
OWN_TO_A_DRIVE |= {"cost_per_km", "empty_per_100km", "full_per_100km", "battery_kwh", "charge_kw", "consumption_at"}


def twin_of(vehicle_type):
    return Market.usual([vehicle_type]).twin(vehicle_type)


def asked(known, changes, settings=QUICK):
    return with_scenario(known, changes, settings, Monitor())


@pytest.fixture(scope="module")
def poor():
    return gvrp.solve(random_problem(5, 20), iterations=1, threads=1)


@pytest.mark.parametrize("name", ["Ghent truck", "Antwerp truck", "fridge van"])
def test_a_twin_differs_in_nothing_but_its_drive_and_no_other_vehicle_leaves(name):
    problem = sample("two-depots")
    after = changed(problem, {f"electric:{name}": 1})
    old, twin = problem.types[name], after.types[f"electric {name}"]
    assert {field for field, value in twin if value != getattr(old, field)} <= OWN_TO_A_DRIVE | {"fixed_cost_is"}
    assert after.fleet[:-1] == tuple(
        vehicle_type.but(count=vehicle_type.count - (vehicle_type is old)) for vehicle_type in problem.fleet
    )
    assert all((name in order.allowed_vehicles) == (twin.type in order.allowed_vehicles) for order in after.orders)


def test_a_named_twin_keeps_its_driver_its_route_and_the_orders_tied_to_it():
    base = gvrp.solve(named_day(ORDERS.replace("A,,10,0,900,5,", "A,,10,0,900,5,AB12|CD34")), iterations=20)
    for number in (1, 2, 3):
        same = rescored(base, {"electric:van": number})
        assert (same.is_complete, same.vehicles_used["electric van"]) == (True, number)
        assert (vehicles_of(same), same.problem.vehicles) == (vehicles_of(base), base.problem.vehicles)
        assert [set(order.allowed_names) for order in same.problem.orders] == [{"AB12", "CD34"}, {"CD34"}, set()]


def test_a_twin_takes_a_route_that_its_battery_lasts_for():
    problem = small([{"x": 200, "weight_kg": 900}, {"x": -20, "weight_kg": 900}], [{"count": 5}])
    base = gvrp.check(problem, Plan((route_of("R1", "van", "A"), route_of("R2", "van", "B"))))
    same = rescored(base, {"electric:van": 1})
    assert [route.vehicle_type for route in same.plan.routes] == ["van", "electric van"]
    assert "Only 5 of van" in changed(problem, {"electric:van": 9}).notes[-1]


@pytest.mark.parametrize(("preset", "battery", "lease"), [("van", 110, 50.47), ("rigid-7.5t", 148, 98.37)])
def test_a_twins_figures_follow_the_presets(preset, battery, lease):
    twin = twin_of(small([], [{"preset": preset}]).fleet[0])
    assert (twin.battery_kwh, twin.fixed_cost) == (battery, approx(lease, abs=0.005))


def test_in_a_fleet_without_costs_a_twin_costs_its_extra_price():
    assert twin_of(small([], [{"fixed_cost": 0}]).fleet[0]).fixed_cost == approx(15.47, abs=0.005)


def test_only_what_burns_fuel_is_asked_to_be_electric():
    van, e_van = (driven(small([{"x": 5}], [{"preset": preset}]), "A") for preset in ("van", "e-van"))
    assert questions.usual_questions(van)["One van electric?"] == {"electric:van": 1}
    assert not any("electric" in label for label in questions.usual_questions(e_van))


def test_a_change_without_effect_shows_none_however_poor_the_base(poor):
    found = asked(Study(poor), {"fuel-price:hvo": 9})
    answer = found.scenarios[0].against(poor)
    assert (found.base, len(answer.trials) > 1) == (poor, True)
    assert answer.base.score < poor.score
    assert "shows no difference in CO2e or in cost" in verdicts.verdict(answer, Display())
    assert "That gain is not counted" in verdicts.footing(poor, answer, Display())
    table = comparisons.side_by_side(poor, {"Afresh": answer}, Display())
    assert list(table) == ["A day", "Base", "Base, searched as long", "Afresh"]


def test_earlier_answers_stay_as_they_are_and_none_is_pushed_out():
    found = first = asked(Study(gvrp.solve(random_problem(5, 5), iterations=1)), {"speed": 40}, QUICK.but(iterations=5))
    for speed in range(41, 47):
        found = asked(found, {"speed": speed}, QUICK.but(iterations=5))
    assert (len(found.scenarios), found.scenarios[0]) == (7, first.scenarios[0])


def test_a_scenario_that_is_asked_again_keeps_its_best_plan(poor):
    first = asked(Study(poor), {"speed": 40})
    (again,) = asked(first, {"speed": 40}, Settings(iterations=1)).scenarios
    assert again.result.rank <= first.scenarios[0].result.rank
    assert again.settings.seed == 2


def test_locked_routes_stay_on_both_sides(poor):
    (scenario,) = asked(Study(poor), {"electric:truck": 1}, QUICK.but(lock=["R1"])).scenarios
    assert scenario.result.plan.routes[0] == scenario.control.plan.routes[0] == poor.plan.routes[0]


def test_a_question_that_is_stopped_at_once_has_no_answer(poor):
    (monitor := Monitor()).stop()
    assert with_scenario(Study(poor), {"speed": 40}, QUICK, monitor) is None


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ((12.3, 17.1), "costs €3,300 more (from €3,000 to €4,300)"),
        ((-0.5, 14), "no difference in CO2e or in cost (from −€200 to +€3,500)"),
        ((13.1, 13.1), "costs €3,300 more, going by this one day."),
    ],
)
def test_a_difference_within_the_range_is_no_difference(costs, words):
    base, other = (driven(small([{"x": 5}], [{"fixed_cost": cost}]), "A") for cost in (10, 23.1))
    assert words in verdicts.verdict(Comparison(base, other, tuple(Replication(0, cost) for cost in costs)), Display())


def test_a_saved_answer_comes_back_with_its_base(poor):
    found = asked(Study(poor), {"electric:truck": 1, "demand": 5})
    back = answer_in(from_json(to_json(saved_answer("x", poor, found.scenarios[0], QUICK))))
    before, after = (study.scenarios[0].against(study.base) for study in (found, back))
    assert (back.base.totals, after.base.totals, after.other.totals) == (
        poor.totals,
        before.base.totals,
        before.other.totals,
    )
    assert verdicts.verdict(after, Display()) == verdicts.verdict(before, Display())


def test_scenarios_have_short_names_that_differ(poor):
    many = {"speed:van": 40, "speed:truck": 45, "carbon-price": 100, "demand": 5}
    assert short_name(many) == "van at 40 km/h and 3 more"
    assert short_name(questions.rush_hour(poor)) == "rush hour at 60%"
    assert short_name({"count:van": "unlimited", "count:truck": "unlimited"}) == "any fleet"
    assert len(Study(poor, (Scenario(many, poor), Scenario(many | {"demand": 6}, poor))).named(Display())) == 2


def texts(chart):
    return [annotation.text for annotation in chart.layout.annotations]


def test_no_point_is_starred_as_cheapest_where_a_known_plan_is_cheaper_at_another():
    """At its best speed the cheap van is the greener, and is chosen. Driven faster, it would be cheaper still."""
    fleet = [{"type": "dear", "fixed_cost": 90, "speed_kmh": 60}, {"type": "cheap"}]
    base = gvrp.solve(small([{"x": 50}], fleet, objective="co2e", fuel_model="cmem"), iterations=5)
    found = sweep(base, combinations({"speed:cheap": [50, 90, 100]}), QUICK, (), Monitor())
    assert [set(scenario.result.vehicles_used) for scenario in found.scenarios] == [{"cheap"}, {"dear"}, {"dear"}]
    assert "No clear least" in texts(sweep_chart(found, "cost", Display()))[0]
    assert "★ Least" in texts(sweep_chart(found, "co2e_kg", Display()))[0]
    stopped = replace(found, scenarios=found.scenarios[:2], was_stopped=True)
    assert "stopped with 2 of its 3 points" in partial_warning(stopped)
    assert "★" not in texts(sweep_chart(stopped, "co2e_kg", Display()))[0]


def test_the_heat_map_has_the_counts_in_use_and_one_star():
    base = gvrp.solve(small([{"x": x, "weight_kg": 900} for x in range(1, 6)], [{}, {"preset": "artic"}]), iterations=5)
    counts = {f"count:{name}": questions.count_steps(base, name) for name in ("van", "artic")}
    assert all(base.vehicles_used[key[6:]] in steps for key, steps in counts.items())
    found = sweep(base, combinations(counts), QUICK.but(iterations=5), (), Monitor())
    (star,) = [
        annotation for annotation in sweep_chart(found, "cost", Display()).layout.annotations if "★" in annotation.text
    ]
    assert (star.y, star.x) == (0, 1)
    assert all(used in questions.count_steps(Mock(vehicles_used={"van": used}), "van") for used in range(30))

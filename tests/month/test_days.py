import json
import shutil
from dataclasses import asdict
from pathlib import Path

import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.readers import order_book
from gvrp_core.studies.multi_day import searches
from gvrp_core.studies.multi_day.years import Estimate
from gvrp_core.support.monitor import Monitor
from gvrp_core.views.display import Display
from gvrp_core.views.multi_day import month, month_charts
from tests.support.months import FLEET, ORDERS, made_up, small, upload
from tests.support.stand_ins import osrm, stand_in


def kms(history, side):
    return [day[side] and day[side]["distance_km"] for day in history.to_dict()["days"]]


@pytest.fixture
def searched(monkeypatch):
    """The date of each search."""
    dates, solve_one = [], searches.solve_one

    def counting(problem, *rest):
        dates.append(problem.date)
        return solve_one(problem, *rest)

    monkeypatch.setattr(searches, "solve_one", counting)
    return dates


def test_each_day_as_driven_and_as_planned():
    history = small()
    document = json.loads(json.dumps(history.to_dict(), allow_nan=False))
    assert kms(history, "as_driven") == [60, 100, 100, None]
    assert kms(history, "planned") == [40, 60, 60, 20]
    assert [document["totals"][side]["fuel_l"] for side in ("as_driven", "planned")] == approx([26, 18])
    assert (document["compared"]["days"], document["compared"]["planned"]["distance_km"]) == (3, 160)
    assert [(vehicle["vehicle"], vehicle["distance_km"], vehicle["bought"]) for vehicle in document["vehicles"]] == [
        ("AB12 CDE", 140, None),
        ("FG34 HIJ", 120, None),
    ]
    assert (history.peak.date, history.is_complete) == ("2027-03-03", True)


def test_as_driven_plans_nothing(searched):
    document = small(as_driven=True).to_dict()
    assert (searched, document["totals"]["planned"], document["compared"]) == ([], None, None)


def test_a_day_reads_and_scores_as_it_does_alone():
    tables = made_up(3, 25) | {"fuel_cards": None}
    options = {"merge_lines": True, "fuel_model": "traffic", "carbon_price": 80, "drivers_hours": "eu"}
    for day in gvrp.history(**tables, as_driven=True, **options).days:
        alone = gvrp.solve(gvrp.read(**tables, date=day.date, **options), baseline=True, iterations=1, threads=1)
        assert asdict(day.as_driven.totals) == approx(asdict(alone.baseline.totals))


def test_the_wholesalers_month(data):
    history = gvrp.history(data / "month" / "wholesaler.xlsx", merge_lines=True, as_driven=True, detour=1.3)
    document, stated = history.to_dict(), [11.5] * 4 + [19.5] * 4 + [26] * 2
    driven = document["totals"]["as_driven"]
    assert (len(history.days), sum(day.orders for day in history.days)) == (21, 2687)
    assert (driven["distance_km"], driven["fuel_l"]) == approx((20_367.0, 4601.8), abs=0.05)
    ratios = [
        100 * vehicle["bought"] / vehicle["distance_km"] / rate
        for vehicle, rate in zip(document["vehicles"], stated, strict=True)
    ]
    assert ratios == approx([1.18, 1.17, 1.30, 1.27, 1.30, 1.29, 1.20, 1.09, 1.19, 1.10], abs=0.005)
    assert history.holdings("as_driven").leases == approx((4 * 620 + 4 * 1150 + 2 * 1900) * 12 / 250)


def test_a_day_that_fails_is_named_and_the_rest_go_on():
    history = small(ORDERS.replace("30,0,100", "30,0,heavy"))
    assert kms(history, "planned") == [40, None, 60, 20]
    assert history.warnings[0].startswith("2027-03-02 failed. month.csv, row 6, column weight_kg: 'heavy'")
    assert not history.is_complete


def test_a_search_that_breaks_off_loses_only_its_day(monkeypatch):
    solve_one = searches.solve_one
    monkeypatch.setattr(
        searches, "solve_one", lambda day, *rest: 1 / (day.date != "2027-03-02") and solve_one(day, *rest)
    )
    history = small()
    assert (kms(history, "as_driven")[1], kms(history, "planned")) == (100, [40, None, 60, 20])
    assert "2027-03-02 failed. Something went wrong on our side" in history.warnings[0]


def test_a_fault_of_every_day_is_refused():
    with pytest.raises(gvrp.InputError, match=r"fleet\.csv, row 2, column capacity_kg"):
        small(fleet=FLEET.replace("1000", "big", 1))


def test_no_day_is_planned_twice(searched):
    first = small().to_dict()
    assert (len(searched), small().to_dict()) == (4, first)
    small(ORDERS.replace("30,0,400", "30,0,450"))
    assert searched[4:] == ["2027-03-03"]
    small(seed=2)
    small(fuel_prices={"diesel": 2})
    assert len(searched) == 13


def test_stop_keeps_the_days_that_are_done_and_none_that_it_cut_short(searched):
    def stop_after_one(_, stage):
        if stage.startswith("1 of"):
            monitor.stop()

    stopped = small(monitor=(monitor := Monitor(stop_after_one)))
    done = len(stopped.ledgers["planned"])
    assert 1 <= done <= 2
    assert f"It was stopped. Of 4 days, there are 3 as driven, and {done} planned." in stopped.warnings
    searched.clear()
    assert (kms(small(), "planned"), len(searched)) == ([40, 60, 60, 20], 4 - done)


def test_stored_days_open_and_a_damaged_store_stops_nothing(home, searched, monkeypatch):
    home.mkdir()
    shutil.copy(Path(__file__).parents[1] / "formats" / "days-1.sqlite", home / "days.sqlite")
    assert (kms(small(country="GB", drivers_hours="none"), "planned"), searched) == ([40, 60, 60, 20], [])
    small(country="GB", drivers_hours="none", fuel_model="traffic")
    assert len(searched) == 4
    (home / "days.sqlite").write_text("no database")
    assert kms(small(), "planned") == [40, 60, 60, 20]


def test_a_day_that_serves_other_orders_is_in_no_saving():
    history = small(ORDERS.replace("20,0,100,FG34 HIJ", "20,0,100,"))
    assert (list(history.saving.fair), history.saving.unfair) == (["2027-03-01", "2027-03-03"], ["2027-03-02"])
    assert "have no vehicle" in history.warnings[0]


def test_a_day_past_the_limit_is_refused_at_once(monkeypatch, searched):
    monkeypatch.setattr(order_book, "MOST_ORDERS", 2)
    with pytest.raises(gvrp.InputError, match="2027-03-02 has 3 orders"):
        small()
    assert not searched


@pytest.mark.parametrize(
    "names",
    [
        ["01/03/2027", "02/03/2027", "03/03/2027", "04/03/2027"],
        ["28-Feb-27", "1-Mar-27", "2-Mar-27", "10-Mar-27"],
        ["Day 8", "Day 9", "Day 10", "Day 11"],
    ],
)
def test_days_keep_their_order_whatever_they_are_called(names):
    orders = ORDERS
    for number, name in enumerate(names, start=1):
        orders = orders.replace(f"2027-03-0{number}", name)
    history = small(orders, as_driven=True)
    assert kms(history, "as_driven") == [60, 100, 100, None]
    squares = [
        square for _, weeks in month_charts.calendars(history).values() for week in weeks for square in week if square
    ]
    assert [square.date for square in squares] == [day.date for day in history.days]


def test_orders_without_a_date_a_fleet_or_a_vehicle():
    undated = small(ORDERS.replace("8,,2027-03-04", "8,,"), fleet=None)
    assert [day.orders for day in undated.days] == [3, 4, 3]
    assert "Row 10 has no date, and counts on every day" in month.warnings(undated)[-1]
    one_day = small("id,type,x,y,weight_kg\nD,depot,0,0,\nA,,5,0,10\n", fleet=None)
    assert (kms(one_day, "as_driven"), kms(one_day, "planned"), one_day.customers) == ([None], [10], [])
    assert "One day proves little" in month.footing(one_day, Display())


def test_a_period(searched):
    history = small(first_date="2027-03-02", last_date="2027-03-03")
    assert (kms(history, "as_driven"), sorted(searched)) == ([100, 100], ["2027-03-02", "2027-03-03"])
    assert kms(small(as_driven=True).between("2027-02-15", "2027-03-01"), "as_driven") == [60]
    with pytest.raises(gvrp.InputError, match="No order is in the period"):
        small(first_date="2027-04-01")
    with pytest.raises(gvrp.InputError, match="2/3 is no date"):
        small(last_date="2/3")


def test_days_on_a_road_server_score_as_they_do_alone():
    tables = made_up(2, 8) | {"fuel_cards": None}
    with stand_in(osrm) as (url, _):
        history = gvrp.history(**tables, merge_lines=True, osrm=url, iterations=30, threads=1)
        problem = gvrp.read(**tables, merge_lines=True, osrm=url, date="2027-01-05")
        assert asdict(history.days[1].planned.totals) == approx(
            asdict(gvrp.check(problem, history.days[1].plan).totals)
        )


@pytest.mark.parametrize(
    ("daily", "working_days", "year"),
    [
        ([123.4], 250, (31_000, None, True)),
        ([100, 110, 120, 130], 250, (29_000, 6000, True)),  # 28,750 ± 3.182 × 12.91 × √(1/4 − 1/250) × 250 = 5,095
        ([123.456] * 20, 250, (30_900, 0, True)),
        ([100, 110, 120, 131], 4, (461, 0, True)),
        ([-10, 12, 1], 250, (200, 7000, False)),
    ],
)
def test_a_year_is_rounded_to_what_its_days_know(daily, working_days, year):
    assert Estimate.of(daily, working_days) == year


def test_a_year_says_how_many_days_it_rests_on():
    """The days save 2, 4 and 4 l, at 1.5 each."""
    verdict = month.verdict(small(), Display())[0]
    assert "In a year, from 3 days: CO2e 3 ± 3 t less, and running costs €1,000 ± €2,000 less." in verdict
    assert "from −€6.00 to −€3.00" in verdict


def test_a_whole_problem_takes_another_fleet():
    problem = gvrp.read(upload("month.csv", ORDERS), fleet=upload("fleet.csv", FLEET), date="2027-03-01")
    thirstier = upload("fleet.csv", FLEET.replace(",10,10,", ",20,20,"))
    history = gvrp.history(problem, fleet=thirstier, fuel_model="linear", as_driven=True)
    assert history.totals("as_driven").fuel_l == approx(12)

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.fuel.presets import PRESETS
from gvrp_core.model.plan import Plan
from gvrp_core.model.terms import Terms
from gvrp_core.support.errors import InputError
from scripts.guidebook import GUIDEBOOK, ratios
from tests.support.problems import route_of, small

presets = st.sampled_from(list(PRESETS))
fuels = st.sampled_from(["diesel", "petrol", "hvo", "cng", "electric"])
legs = st.tuples(st.floats(0.1, 300), st.floats(10, 90), st.floats(0, 1), st.floats(-0.08, 0.08))


def drive(vehicle, km, kmh=None, load=0.0, grade=0.0, **terms):
    """One leg, from 08:00."""
    row = vehicle | {"returns": False, "range_km": 1e6} | ({"speed_kmh": kmh} if kmh else {})
    order = {"x": km, "weight_kg": load * PRESETS[row["preset"]].row["capacity_kg"], "elevation_m": 0}
    depot = {"window_start": 480, "elevation_m": min(max(-1000 * km * grade, -400), 8000)}
    problem = small([order], [row], depot, **{"fuel_model": "traffic", "leave_at_opening": True} | terms)
    return gvrp.check(problem, Plan((route_of("R1", row["preset"], "A"),))).evaluated[0]


@pytest.mark.parametrize(
    ("model", "calibrated", "expected"),
    [
        ("traffic", True, [1.88, 1.59, 1.29, 1.15, 1.06, 0.96, 0.93]),
        ("cmem", False, [1.23, 1.06, 0.93, 0.90, 0.93, 1.10, 1.22]),
    ],
)
def test_fuel_by_speed_against_60(model, calibrated, expected):
    assert ratios("rigid-17t", model, calibrated) == approx(expected, abs=0.005)


@pytest.mark.parametrize("preset", [name for name, preset in PRESETS.items() if preset.fuel == "diesel"])
def test_every_diesel_preset_is_within_15_percent_of_the_guidebook(preset):
    assert ratios(preset, "traffic") == approx(GUIDEBOOK[preset][1], rel=0.15)


@settings(max_examples=150)
@given(presets, fuels, legs, st.lists(st.integers(5, 100), min_size=2, max_size=2), st.none() | st.floats(20, 120))
def test_more_congestion_never_saves_fuel_or_time(preset, fuel, leg, percents, top_speed):
    worse, better = (
        drive({"preset": preset, "fuel": fuel}, *leg, traffic=f"08:05-10:00={percent}%", top_speed=top_speed)
        for percent in sorted(percents)
    )
    assert worse.fuel >= better.fuel - 1e-9
    assert worse.duration_h >= better.duration_h - 1e-9


@settings(max_examples=150)
@given(presets, fuels, legs, st.floats(50, 130), st.integers(20, 100))
def test_a_limiter_never_makes_a_leg_faster_or_thirstier(preset, fuel, leg, top_speed, percent):
    limited, free = (
        drive({"preset": preset, "fuel": fuel}, *leg, top_speed=top, traffic=f"00:00-24:00={percent}%")
        for top in (top_speed, None)
    )
    assert limited.fuel <= free.fuel + 1e-9
    assert limited.duration_h >= free.duration_h - 1e-9
    assert limited.speed_kmh[0] <= top_speed + 1e-9


def test_a_limiter_of_80_saves_an_articulated_truck_about_5_percent_and_changes_nothing_in_town():
    truck = {"preset": "artic"}
    free, limited = (drive(truck, 300, load=0.5, top_speed=top) for top in (None, 80))
    assert 1 - limited.fuel / free.fuel == approx(0.05, abs=0.01)
    assert limited.duration_h == approx(300 / 65 + (300 - 15) * 25 / 40 * (1 / 80 - 1 / 90))
    assert drive(truck | {"max_speed_kmh": 80}, 300, load=0.5).fuel == limited.fuel
    for town in ((12, 65), (100, 35)):
        assert drive(truck, *town, top_speed=80).fuel == approx(drive(truck, *town).fuel)


def test_above_90_it_is_plain_cmem_so_slowing_a_fast_van_saves_fuel():
    fast, slowed = (drive({"preset": "van"}, 10, 120, top_speed=top, calibrated=False).fuel for top in (None, 100))
    steady = [drive({"preset": "van"}, 10, kmh, fuel_model="cmem", calibrated=False).fuel for kmh in (120, 100)]
    assert [fast, slowed] == approx(steady)
    assert slowed < 0.8 * fast


@pytest.mark.parametrize("model", ["traffic", "cmem"])
def test_a_leg_slows_for_as_long_as_the_rush_hour_lasts(model):
    route = drive({"preset": "van"}, 50, traffic="08:30-09:00=60%", fuel_model=model)
    assert route.return_min == approx(480 + 60 + 30 * 0.4)


def test_a_chosen_speed_is_the_cruising_speed_and_cannot_outrun_the_road():
    chosen, limited = (drive({"preset": "artic"}, 200, **terms) for terms in ({"speed": [70]}, {"top_speed": 70}))
    assert (chosen.fuel, chosen.duration_h) == approx((limited.fuel, limited.duration_h))
    assert drive({"preset": "van"}, 10, 30, speed="optimal").speed_kmh == approx([30])


def test_the_best_cruising_speed_is_just_in_time():
    truck, order = {"preset": "artic", "returns": False}, {"x": 200, "window_end": 480 + 200}
    problem = small([order], [truck], {"window_start": 480}, fuel_model="traffic", objective="co2e")
    route = gvrp.solve(problem, speed="optimal", iterations=5).evaluated[0]
    assert route.return_min == approx(680, abs=1e-4)


def test_stop_and_go_is_what_the_delay_and_pulling_away_burn_and_a_fridge_runs_all_day():
    truck = {"preset": "rigid-17t", "auxiliary_per_h": 2.0}
    problem = small([{"x": 15, "service_min": 60}], [truck], fuel_model="traffic")
    jammed, free = (gvrp.solve(problem, speed=speed, iterations=5) for speed in (30, 90))
    legs = jammed.legs()
    assert legs.fuel_auxiliary.tolist() == approx([2 * 1.5, 2 * 0.5])
    delay, air_at_90 = jammed.totals.fuel_l - free.totals.fuel_l - 2 * 40 / 60, free.legs().fuel_air.sum()
    assert (legs.fuel_air.sum(), legs.fuel_stop_and_go.sum()) == approx((air_at_90 / 9, delay + air_at_90 * 8 / 9))
    assert np.sum(legs.filter(regex="fuel_(?!unit)").to_numpy()) == approx(jammed.totals.fuel_l)
    assert jammed.score == approx(jammed.totals.cost)


@pytest.mark.parametrize(
    ("km", "kmh", "terms", "real_kmh"),
    [
        (10, 40, {}, 40),
        (100, 30, {}, 30),
        (10, 50, {"traffic": "07:00-12:00=40%"}, 20),
        (10, 110, {}, 110),
        (10, 110, {"top_speed": 100}, 100),
        (300, 90, {"top_speed": 70}, 70),
    ],
)
def test_air_is_what_the_legs_real_speed_meets(km, kmh, terms, real_kmh):
    van = {"preset": "van"}
    steady = drive(van, km, real_kmh, fuel_model="cmem", calibrated=False)
    assert drive(van, km, kmh, calibrated=False, **terms).use.air == approx(steady.use.air, rel=0.01)


def test_a_long_leg_meets_the_air_of_its_motorway_and_a_limiter_is_no_stop_and_go():
    van, steady = {"preset": "van"}, {"fuel_model": "cmem", "calibrated": False}
    air_at_90 = drive(van, 60, 90, **steady).use.air
    motorway, others = 0.375, 0.625 / (1 / 60 - 0.375 / 90)  # the share at 90 km/h, and the speed of the rest
    expected = air_at_90 * (motorway + (1 - motorway) * (others / 90) ** 2)
    assert drive(van, 60, 60, calibrated=False).use.air == approx(expected)
    limited = drive(van, 300, 90, top_speed=70, calibrated=False).use
    assert (limited.engine, limited.stop_and_go) == (approx(drive(van, 300, 70, **steady).use.engine), approx([0]))


@given(presets, fuels, legs, st.none() | st.floats(20, 120), st.integers(5, 100))
def test_the_causes_add_up_to_the_models_fuel(preset, fuel, leg, top_speed, percent):
    route = drive({"preset": preset, "fuel": fuel}, *leg, top_speed=top_speed, traffic=f"00:00-24:00={percent}%")
    group, call, moving = route.group, route.calls[1], route.stretches.as_legs
    limiter = group.limiter(call.fast_share, call.usual_speed, call.speed, moving.speed_kmh)
    causes = group.meter.causes(moving, limiter)
    assert causes.driving == approx(group.meter.use(moving, limiter).total)
    assert min(causes.air.min(), causes.stop_and_go.min()) >= -1e-9


def test_a_papers_model_says_that_it_cannot_answer():
    notes = gvrp.solve(small([{"x": 15}], traffic="07:00-09:30=60%", fuel_model="cmem"), iterations=5).notes
    assert any(note.startswith("Warning") and "--fuel-model traffic" in note for note in notes)


@pytest.mark.parametrize(
    "typed", ["07:00-09:30=25", "07:00-09:30=0%", "07:00-09:30=120%", "7-9=60%", "25:00-26:00=60%"]
)
def test_a_rush_hour_that_may_be_meant_otherwise_is_refused(typed):
    with pytest.raises(InputError, match="traffic"):
        Terms.checked(traffic=typed)

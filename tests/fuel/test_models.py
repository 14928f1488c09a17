import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from gvrp_core.fuel import MODELS, drive_cycle
from gvrp_core.fuel.meter import meter_of
from gvrp_core.fuel.physics import Legs, truck_of
from gvrp_core.fuel.presets import PRESETS, fill_blanks, from_preset
from gvrp_core.fuel.regression import fit_to_cycle
from gvrp_core.model.terms import Terms
from gvrp_core.studies.one_leg import Calculator, Leg


def fuel(vehicle, km, speed, load, grade=0.0, **terms):
    return float(meter_of(vehicle, Terms(**{"fuel_model": "cmem"} | terms)).use(Legs(km, speed, load, grade)).total)


@pytest.mark.parametrize(
    ("preset", "empty", "full", "least_fuel", "cheapest", "price"),
    [
        ("light", 24.5271, 28.8968, 32.67, 50.39, 1),
        ("medium", 27.6618, 35.1314, 36.33, 53.45, 1),
        ("heavy", 42.0878, 64.9446, 33.72, 50.65, 1),
        ("prp", 15.3648, 18.4319, 55.19, 75.50, 1.4),
    ],
)
def test_cmem_check_values(preset, empty, full, least_fuel, cheapest, price):
    truck = from_preset(preset, wage_per_h=8)
    assert [fuel(truck, 100, truck.speed_kmh, kg) for kg in (0, truck.capacity_kg)] == approx([empty, full], abs=1e-4)
    speeds = Calculator(
        truck, Terms(fuel_model="cmem", fuel_prices={"diesel": price}), Leg(km=1, speed=50)
    ).best_speeds()
    assert list(speeds.values()) == approx([least_fuel, cheapest], abs=0.006)


def test_cmem_on_hills_never_makes_fuel():
    medium = from_preset("medium")
    assert [fuel(medium, 10, 60, 5000, grade) for grade in (0.04, -0.06, -0.2)] == approx(
        [10.4406, 0.6106, 0.6106], abs=1e-4
    )


def test_slow_is_not_free():
    assert [fuel(from_preset("medium"), 100, speed, 2500) for speed in (30, 50, 90)] == approx(
        [28.8, 30.1, 48.2], abs=0.05
    )


def test_linear_ignores_speed_and_gradient():
    truck = from_preset("medium", empty_per_100km=29.6, full_per_100km=39)
    assert fuel(truck, 10, 95, 1250, 0.05, fuel_model="linear") == approx(10 * (0.296 + 0.094 / 4))


def test_regression_check_value_floor_and_warning():
    car = from_preset("van", kerb_kg=1300)
    assert [fuel(car, km, 50, kg, fuel_model="regression") for km, kg in ((50, 100), (3.5, 0))] == approx([2.8324, 0])
    notes = [
        Calculator(car, Terms(fuel_model="regression"), Leg(km=50, speed=50, load=kg)).priced()["notes"]
        for kg in (50, 500)
    ]
    assert notes[0] == []
    assert "outside that range" in notes[1][0]


def test_refitted_regression_follows_the_drive_cycle():
    van = from_preset("van")
    assert 0.95 < fit_to_cycle(truck_of(van)).r_squared < 1
    fitted, cycle = (
        fuel(van, 50, 50, 600, fuel_model=name, calibrated=False) for name in ("regression-fit", "drive-cycle")
    )
    assert fitted == approx(cycle, rel=0.01)


def test_energy_is_the_work_at_the_wheels():
    medium = from_preset("medium")
    assert fuel(medium, 100, 60, 5000, fuel_model="energy") / truck_of(medium).fuel_per_joule / 3.6e6 == approx(
        55.954, abs=1e-3
    )


@given(st.floats(0.02, 20), st.floats(20, 110), st.floats(0, 5000), st.floats(-0.12, 0.12))
def test_drive_cycle_agrees_with_numerical_integration(km, speed, load, grade):
    truck, rate = truck_of(from_preset("medium")), drive_cycle.ACCELERATION
    edges = np.linspace(0, 1000 * km, 200_001)
    squares = np.minimum(2 * rate * np.minimum(edges, edges[::-1]), (speed / 3.6) ** 2)
    acceleration, angle = np.diff(squares) / (2 * np.diff(edges)), np.arctan(grade)
    per_kg = 9.81 * (np.sin(angle) + 0.01 * np.cos(angle)) + drive_cycle.ROTATING_MASS * acceleration
    force = per_kg * (truck.kerb_kg + load) + truck.drag * (squares[1:] + squares[:-1]) / 2
    expected = truck.fuel_per_joule * force.clip(0) @ np.diff(edges)
    assert fuel(from_preset("medium"), km, speed, load, grade, fuel_model="drive-cycle") == approx(
        expected, rel=2e-3, abs=1e-5
    )


@pytest.mark.parametrize("model", [name for name, model in MODELS.items() if model.calibrates])
@pytest.mark.parametrize("preset", [name for name, preset in PRESETS.items() if preset.present_day])
def test_the_planners_own_figures_win(model, preset):
    vehicle = from_preset(preset, empty_per_100km=20, full_per_100km=26, speed_kmh=44)
    assert [fuel(vehicle, 100, 44, kg, fuel_model=model) for kg in (0, vehicle.capacity_kg)] == approx(
        [20, 26], rel=1e-6
    )


def test_electric_vehicles_recover_part_of_a_descent():
    up, down = (fuel(from_preset("e-truck"), 10, 50, 5000, grade) for grade in (0.06, -0.06))
    assert -0.5 * up < down < 0


def test_another_fuel_converts_the_presets_consumption():
    row, notes = fill_blanks({"type": "t", "preset": "van", "fuel": "petrol"})
    assert row["empty_per_100km"] == approx(9.6 * 9.9 / (8.9 * 0.85))
    assert "converted" in notes[0]


@pytest.mark.parametrize(
    ("name", "exhaust", "upstream"),
    [
        ("diesel", 2.57082, 0.61101),
        ("petrol", 2.06916, 0.58094),
        ("hvo", 0.03558, 0.56439),
        ("cng", 2.57546, 0.53078),
        ("electric", 0, 0.2454),
    ],
)
def test_emission_factors_and_their_replacement(name, exhaust, upstream):
    van, leg = from_preset("van", fuel=name, empty_per_100km=10, full_per_100km=12), Leg(km=100, speed=50)
    priced, own = (Calculator(van, Terms(factors=factors), leg).priced() for factors in ({}, {name: (1, 2)}))
    assert (priced["co2e_ttw_kg"], priced["co2e_kg"], own["co2e_kg"]) == approx(
        (10 * exhaust, 10 * (exhaust + upstream), 30)
    )

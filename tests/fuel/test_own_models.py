import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.fuel import MODELS
from gvrp_core.fuel.physics import FuelModel, Use
from tests.support.problems import small


@pytest.fixture
def drive(monkeypatch):
    def under(rate, cargo=lambda legs: 0, calibrates=False, **terms):
        """One order, 50 km away."""
        model = FuelModel("Own", "", lambda _, legs: [Use(0, legs.km * rate(legs), cargo(legs), 0)], True, calibrates)
        monkeypatch.setitem(MODELS, "own", model)
        return gvrp.solve(small([{"x": 50, "weight_kg": 1200}], fuel_model="own", **terms), iterations=5)

    return under


def parabola(legs):
    return 0.07 + 3e-5 * (legs.speed_kmh - 63) ** 2


@pytest.mark.parametrize(("speed", "best"), [("optimal", 63), ("50,57,63,70", 63), ("56,64", 64)])
def test_the_best_speed_is_the_models_own(drive, speed, best):
    result = drive(parabola, objective="fuel", speed=speed)
    assert result.legs().speed_kmh.tolist() == approx([best, best])
    assert any("only roughly" in note for note in result.notes)


@pytest.mark.parametrize("name", MODELS)
def test_the_built_in_models_follow_the_speed_curve(name):
    result = gvrp.solve(small([{"x": 50}], fuel_model=name, speed="optimal"), iterations=5)
    assert not any("only roughly" in note for note in result.notes)


def test_a_model_may_ignore_speed_and_load(drive):
    assert drive(lambda legs: 0.1, speed="optimal").totals.fuel_l == approx(10)


def test_calibration_meets_both_rates_wherever_the_model_puts_the_load(drive):
    result = drive(lambda legs: 0.2 + 1e-5 * legs.load_kg, lambda legs: 1e-5 * legs.km * legs.load_kg, calibrates=True)
    assert result.legs().fuel.tolist() == approx([12.0 / 2, 9.6 / 2])


@pytest.mark.parametrize(
    ("rate", "words"), [(parabola, "none for the cargo"), (lambda legs: float("nan"), "no number")]
)
def test_a_model_that_cannot_work_is_refused_by_name(drive, rate, words):
    with pytest.raises(gvrp.InputError, match=f"Own gives .*{words}"):
        drive(rate, calibrates=True)


def test_the_phases_of_a_leg_add_up(monkeypatch):
    def phases(_, legs):
        return [Use(0, 0.1 * legs.km, 0, 0), Use(0.01 * legs.km, 0, 0, 0.02 * legs.km)]

    monkeypatch.setitem(MODELS, "own", FuelModel("Own", "", phases, calibrates=False, acceleration=0.8))
    legs = gvrp.solve(small([{"x": 50}], fuel_model="own"), iterations=5).legs()
    assert legs[["fuel", "fuel_engine", "fuel_vehicle", "fuel_air"]].sum().tolist() == approx([13, 1, 10, 2])

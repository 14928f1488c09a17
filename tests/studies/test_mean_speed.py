"""The mean speed from which What-if starts, where driving times are estimated."""

import pandas as pd
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.studies.scenarios.questions import usual_speed
from gvrp_core.studies.scenarios.study import rescored

ORDERS = pd.DataFrame(
    {
        "id": ["depot", "A", "B", "C", "D"],
        "lat": [52.0, 52.2, 52.205, 52.21, 52.2],
        "lon": [5.0, 5.2, 5.21, 5.2, 5.19],
        "demand_kg": [0, 50, 50, 50, 50],
    }
)


def driving_hours(result):
    return sum((route.km / route.speed_kmh)[route.km > 0].sum() for route in result.evaluated)


def test_a_lower_mean_speed_than_the_one_shown_makes_the_day_longer():
    problem = gvrp.read(ORDERS, fleet=pd.DataFrame({"type": ["van"], "preset": ["van"], "count": [1]}))
    base = gvrp.solve(problem, iterations=50, threads=1)
    shown = usual_speed(base, "van")
    same, slower = (driving_hours(rescored(base, {"speed:van": kmh})) for kmh in (shown, shown - 1))
    assert same == approx(driving_hours(base), rel=1e-3)
    assert slower > driving_hours(base)

"""CO2e as a company reports it: by scope, and per tonne-km."""

from gvrp_core.evaluation.result import Result
from gvrp_core.fuel.fuels import FUELS

GENERATION_SHARE = 0.177 / FUELS["electric"].wtt  # of the grid's factor; a user's own factor is divided alike
SCOPES = ("Scope 1: exhaust", "Scope 2: generating electricity", "Scope 3: upstream and grid losses")


def co2e_by_scope(result: Result) -> dict[str, float]:
    electric = [route for route in result.evaluated if route.group.vehicle_type.fuel == "electric"]
    generation = GENERATION_SHARE * sum(route.fuel * route.group.meter.fuel.wtt for route in electric)
    exhaust = result.totals.co2e_ttw_kg
    return dict(zip(SCOPES, (exhaust, generation, result.totals.co2e_kg - exhaust - generation), strict=True))


def grams_per_tonne_km(result: Result) -> float | None:
    """Over the km that the goods really travel."""
    tonne_km = sum(float(route.load_kg @ route.km) for route in result.evaluated) / 1000
    return 1000 * result.totals.co2e_kg / tonne_km if tonne_km > 0 else None

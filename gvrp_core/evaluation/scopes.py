"""CO2e by scope, as a company reports it."""

from gvrp_core.evaluation.result import Result

SCOPES = ("Scope 1: exhaust", "Scope 2: generating electricity", "Scope 3: upstream and grid losses")


def co2e_by_scope(result: Result) -> dict[str, float]:
    used = [(route.fuel, route.group.meter.fuel) for route in result.evaluated]
    generation = sum(amount * fuel.scope_2 for amount, fuel in used)
    upstream = sum(amount * (fuel.wtt - fuel.scope_2) for amount, fuel in used)
    return dict(zip(SCOPES, (result.totals.co2e_ttw_kg, generation, upstream), strict=True))

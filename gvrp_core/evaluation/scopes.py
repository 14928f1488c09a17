"""CO2e by scope, as a company reports it."""

from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import EvaluatedRoute

SCOPES = ("Scope 1: exhaust", "Scope 2: generating electricity", "Scope 3: upstream and grid losses")


def co2e_by_scope(result: Result) -> dict[str, float]:
    each = [scopes_of(route) for route in result.evaluated]
    return {scope: sum(kg[index] for kg in each) for index, scope in enumerate(SCOPES)}


def scopes_of(route: EvaluatedRoute) -> tuple[float, float, float]:
    fuel = route.group.meter.fuel
    return route.fuel * fuel.ttw, route.fuel * fuel.scope_2, route.fuel * (fuel.wtt - fuel.scope_2)

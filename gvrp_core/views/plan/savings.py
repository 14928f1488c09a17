"""What a plan saves over its baseline, and why."""

from collections import defaultdict
from collections.abc import Iterator

from gvrp_core.evaluation.accounting.leases import LEASES
from gvrp_core.evaluation.result import Result
from gvrp_core.studies.baseline import NO_BASELINE
from gvrp_core.studies.causes import DISTANCE, DRIVING, VEHICLES, co2e_by_cause
from gvrp_core.studies.comparison import MEASURED, Comparison
from gvrp_core.support.notes import plain_warning
from gvrp_core.support.text import counted
from gvrp_core.views.display import Display

NEW_ROUTES = "New routes"
_SAME_ROUTES = {
    "current": "These are today's routes, so nothing is saved against them.",
    "shortest": "These routes are also the shortest that were found, so there is no other plan to set them against.",
}
LEAST_REASON = 0.2  # of all that lowers a total
MOST_REASONS = 2


def named_plans(result: Result) -> dict[str, Result]:
    """Return the baseline and then the plan, by name. A baseline with the same routes is left out."""
    if result.baseline is None or _routes(result.baseline.result) == _routes(result):
        return {NEW_ROUTES: result}
    return {result.baseline.name.removeprefix("the ").capitalize(): result.baseline.result, NEW_ROUTES: result}


def _routes(result: Result) -> list[tuple[str, list[str]]]:
    places = result.problem.places
    return sorted(
        (route.group.vehicle_type.type, [places[node].id for node in route.nodes]) for route in result.evaluated
    )


def saves(result: Result) -> bool:
    comparison = Comparison(result.base or result, result)
    return comparison.is_fair and any(comparison.direction(total) < 0 for total in MEASURED)


def sentence(result: Result, display: Display) -> str:
    if result.baseline is None:
        return ""
    comparison, name = Comparison(result.baseline.result, result), result.baseline.name
    if not comparison.is_fair:
        return f"No saving is shown, as this plan cannot fairly be set against {name}. {comparison.caveat}."
    if len(named_plans(result)) == 1:
        return _SAME_ROUTES[result.baseline.kind]
    faults = len(comparison.base.violations)
    against = f"Against {name}" + (f", which breaks {counted(faults, 'rule')}" if faults > 0 else "")
    parts = (part(comparison, display) for part in (_outcome, _in_leases, _why))
    return f"{against}, this plan {''.join(parts)}."


def in_a_year(result: Result, display: Display) -> str:
    """Describe a year's change, but only against today's plan: nobody drives the shortest."""
    if not (result.baseline and result.baseline.kind == "current"):
        return ""
    comparison = Comparison(result.baseline.result, result)
    if not comparison.is_fair or len(named_plans(result)) == 1:
        return ""
    changes = {total: comparison.changes[total] for total in MEASURED}
    co2e, cost = (
        f"{display.yearly(total, abs(change))} {'more' if change > 0 else 'less'}" for total, change in changes.items()
    )
    return f"A year of such days would emit about {co2e} CO2e, and cost about {cost}."


def why_no_baseline(result: Result) -> str:
    usual = "There is no baseline, as after any search that is stopped early. Plan routes finds one."
    return (
        f"These are the best routes so far, with no saving shown. {plain_warning(result.notes, NO_BASELINE) or usual}"
    )


def _outcome(comparison: Comparison, display: Display) -> str:
    co2e, cost = (display.figure(total, abs(comparison.changes[total])) for total in ("co2e_kg", "cost"))
    return {
        (-1, -1): f"saves {co2e} of CO2e and {cost} a day",
        (-1, 0): f"saves {co2e} of CO2e a day at the same cost",
        (-1, 1): f"saves {co2e} of CO2e a day and costs {cost} more",
        (0, -1): f"has the same CO2e and saves {cost} a day",
        (0, 0): "has the same cost and CO2e",
        (0, 1): f"has the same CO2e and costs {cost} more a day",
        (1, -1): f"emits {co2e} more CO2e and saves {cost} a day",
        (1, 0): f"emits {co2e} more CO2e a day at the same cost",
        (1, 1): f"emits {co2e} more CO2e a day and costs {cost} more",
    }[comparison.direction("co2e_kg"), comparison.direction("cost")]


def _in_leases(comparison: Comparison, display: Display) -> str:
    """Name the leases' part of a change in cost, which comes only once vehicles are given up or acquired."""
    sign = comparison.direction("cost")
    leases = sign * (comparison.changes["cost"] - comparison.running_change)
    if leases < 0.005:
        return ""
    return f" ({'all of that money' if sign * comparison.running_change <= 0 else display.money(leases)} in leases)"


def _why(comparison: Comparison, display: Display) -> str:
    """Give the largest reasons for the saving, ranked by their shares of it."""
    shares: dict[str, float] = defaultdict(float)
    for total, reasons in (("co2e_kg", _co2e_reasons), ("cost", _cost_reasons)):
        gains = [(words, -change) for words, change in reasons(comparison, display) if change < 0]
        for words, gain in gains if comparison.direction(total) < 0 else ():
            shares[words] += gain / sum(some_gain for _, some_gain in gains)
    ranked = sorted(shares, key=shares.__getitem__, reverse=True)
    largest = [words for words in ranked[:MOST_REASONS] if shares[words] >= LEAST_REASON]
    if not largest:
        return ""
    further = f", though it drives {_km(comparison, display)} more" if comparison.direction("distance_km") > 0 else ""
    return f": it {' and '.join(largest)}{further}"


def _co2e_reasons(comparison: Comparison, display: Display) -> Iterator[tuple[str, float]]:
    causes = co2e_by_cause(comparison)
    yield f"drives {_km(comparison, display)} less", causes[DISTANCE]
    yield "shifts driving to lower-CO2e vehicles", causes[VEHICLES]
    yield "burns less for the distance, by its loads and speeds", causes[DRIVING]


def _cost_reasons(comparison: Comparison, display: Display) -> Iterator[tuple[str, float]]:
    costs, changes = comparison.cost_changes, comparison.changes
    of_vehicles = costs["fixed"] + costs[LEASES]
    fewer, hours = -round(changes["vehicles"]), display.figure("duration_h", -changes["duration_h"])
    yield f"needs {counted(fewer, 'fewer vehicle')}" if fewer > 0 else "uses cheaper vehicles", of_vehicles
    yield f"takes {hours} less" if comparison.direction("duration_h") < 0 else "has cheaper hours", costs["wages"]
    is_shorter = comparison.direction("distance_km") < 0
    spends_less = "spends less on fuel and wear" if costs["distance"] < 0 else "spends less on fuel"
    on_the_road = f"drives {_km(comparison, display)} less" if is_shorter else spends_less
    yield on_the_road, costs["distance"] + costs["fuel"] + costs["carbon"]


def _km(comparison: Comparison, display: Display) -> str:
    return display.figure("distance_km", abs(comparison.changes["distance_km"]))


def decision(result: Result) -> str:
    """Say what to do, for whoever reads no further."""
    routes = f"these {len(result.evaluated):,} routes" if result.evaluated[1:] else "this route"
    if result.left_out.nodes:
        return f"Not ready to drive: {counted(len(result.left_out.nodes), 'order')} would not be served."
    if result.violations:
        return f"Not ready to drive: this plan breaks {counted(len(result.violations), 'rule')}."
    if result.baseline is None or result.baseline.kind != "current":
        return f"Drive {routes}."
    today = result.baseline.result
    if today.is_complete and today.rank <= result.rank:
        return "Keep today's routes: this plan does not better them."
    return f"Drive {routes} in place of today's {len(today.evaluated):,}."

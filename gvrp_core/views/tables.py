"""Results as the tables and figures that people read, the same on the pages and in the report."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.scopes import co2e_by_scope, grams_per_tonne_km
from gvrp_core.fuel import MODELS
from gvrp_core.methods import METHODS
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.front import TOTALS, is_narrow, named_plans
from gvrp_core.studies.one_leg import Calculator
from gvrp_core.studies.questions import vehicles_used
from gvrp_core.studies.race import gaps
from gvrp_core.terms import Objective
from gvrp_core.text import clock, counted, listed, window
from gvrp_core.views.display import TOTAL_LABELS, Display, percent

FUEL_TOTALS = ("fuel_l", "gas_kg", "electricity_kwh")


class Headline(NamedTuple):
    label: str
    value: str
    change: str  # blank where no fair comparison can be made
    is_better: bool | None


def totals_in_use(*results: Result) -> list[str]:
    return [t for t in TOTAL_LABELS if t not in FUEL_TOTALS or any(getattr(result.totals, t) for result in results)]


def headlines(result: Result, base: Result | None, display: Display) -> list[Headline]:
    comparison, lines = Comparison(base, result) if base else None, []
    for total in totals_in_use(result):
        change = comparison.changes[total] if comparison and comparison.is_fair else None
        share = comparison.percent(total) if comparison and total != "vehicles" else None
        shown = (
            "" if change is None else display.figure(total, change, signed=True) if share is None else percent(share)
        )
        is_better = None if change is None or abs(change if share is None else share) < 0.05 else change < 0
        if total not in ("duration_h", "orders_served"):
            lines.append(
                Headline(TOTAL_LABELS[total], display.figure(total, getattr(result.totals, total)), shown, is_better)
            )
    return lines


def standing(result: Result) -> str:
    """What is served, and what the changes are measured against."""
    served = f"{result.totals.orders_served:,} of {counted(len(result.problem.orders), 'order')} served."
    if result.baseline is None:
        return served
    caveat, name = Comparison(result.baseline.result, result).caveat, result.baseline.name
    if caveat:
        return f"{served} No saving is shown against {name}. {caveat}."
    faults = counted(len(result.baseline.result.violations), "rule")
    return (
        f"{served} Changes are against {name}{f', which breaks {faults}' if result.baseline.result.violations else ''}."
    )


def route_table(result: Result, display: Display) -> pd.DataFrame:
    routes = result.routes()
    table = {
        "Route": routes.id,
        "Vehicle": routes.vehicle_type,
        "Depot": routes.depot if len(result.problem.depots) > 1 else None,
        "Orders": routes.orders,
        "Trips": routes.trips if (routes.trips > 1).any() else None,
        "Leaves": routes.depart_min.map(clock),
        "Ends": routes.return_min.map(clock),
        display.title("distance_km"): display.length(routes.distance_km),
        "Full (%)": (100 * routes.fill).astype(float).round().astype(int),
        "Fuel": [f"{amount:,.1f} {unit}" for amount, unit in zip(routes.fuel, routes.fuel_unit, strict=True)],
        display.title("co2e_kg"): routes.co2e_kg,
        display.title("cost"): routes.cost,
    }
    return pd.DataFrame({title: column for title, column in table.items() if column is not None}).round(1)


def stop_table(result: Result, display: Display) -> pd.DataFrame:
    stops = result.stops()
    places = [result.problem.places[result.problem.node_of[name]] for name in stops.id]
    table = {
        "Route": stops.route,
        "Stop": stops.sequence,
        "Id": stops.id,
        "Name": stops.name.where(~stops.is_reload.astype(bool), "Reload at the depot"),
        "Arrives": stops.arrive_min.map(clock),
        "Starts": stops.start_min.map(clock),
        "Window": [window(place.window_start, place.window_end) for place in places],
        "Weight (kg)": stops.weight_kg,
        f"Leg ({display.length_unit})": display.length(stops.distance_km),
        f"Speed ({display.speed_unit})": display.length(stops.speed_kmh),
        display.title("co2e_kg"): stops.co2e_kg,
    }
    return pd.DataFrame(table).round(1)


def unserved_table(result: Result) -> pd.DataFrame:
    places, node_of = result.problem.places, result.problem.node_of
    rows = [(places[node_of[order.id]].label, order.reason, order.remedy) for order in result.unserved]
    return pd.DataFrame(rows, columns=["Order", "Why", "What would help"])


def side_by_side(base: Result, others: dict[str, Result], display: Display, base_name: str = "Base") -> pd.DataFrame:
    """A column for each scenario, with its change from the base."""
    totals = totals_in_use(base, *others.values())
    labels = [*map(TOTAL_LABELS.get, totals), f"CO2e a year ({display.working_days} days)", "Cost a year"]
    table = {"": [*labels, "Cost of each tonne saved"]}
    for name, other in ({base_name: base} | others).items():
        comparison = Comparison(base, other)
        cells = [_with_change(comparison, total, display) for total in totals]
        cells += [_year_with_change(comparison, total, display) for total in ("co2e_kg", "cost")]
        table[name] = [*cells, "–" if name == base_name else comparison.caveat or per_tonne(comparison, display)]
    return pd.DataFrame(table).iloc[: None if others else -1]


def _year_with_change(comparison: Comparison, total: str, display: Display) -> str:
    value, change = display.yearly(total, getattr(comparison.other.totals, total)), comparison.changes[total]
    return (
        f"{value} ({display.yearly(total, change, signed=True)})"
        if comparison.is_fair and abs(change) > 1e-6
        else value
    )


def _with_change(comparison: Comparison, total: str, display: Display) -> str:
    value, change = display.figure(total, getattr(comparison.other.totals, total)), comparison.changes[total]
    share = comparison.percent(total) if display.unit(total) else None
    if abs(change) < 1e-6 or not (comparison.is_fair or total == "orders_served"):
        return value
    return f"{value} ({display.figure(total, change, signed=True) if share is None else percent(share)})"


def per_tonne(comparison: Comparison, display: Display) -> str:
    cost = comparison.cost_per_tonne_saved
    if cost is None:
        return "No CO2e saved"
    return display.money(cost) if cost >= 0 else f"Saves {display.money(-cost)}"


def plan_rows(plans: dict[str, Result], display: Display) -> pd.DataFrame:
    """A row for each plan, with its totals."""
    totals = totals_in_use(*plans.values())
    rows = [[name, *(display.value(t, getattr(plan.totals, t)) for t in totals)] for name, plan in plans.items()]
    return pd.DataFrame(rows, columns=["Plan", *map(display.title, totals)]).round(1)


def race_table(results: Sequence[Result], display: Display) -> pd.DataFrame:
    searches = [result.search for result in results if result.search]
    table = plan_rows(
        {f"{METHODS[s.method].title} ({s.method})": r for s, r in zip(searches, results, strict=True)}, display
    )
    table.insert(1, "Above the best", ["Serves fewer" if gap is None else f"{gap:.2f}%" for gap in gaps(results)])
    table.insert(2, "Time (s)", [round(search.seconds, 2) for search in searches])
    return table.rename(columns={"Plan": "Method"}).drop(columns=display.title("duration_h"))


def proof(result: Result) -> str:
    search = result.search
    if search is None or search.bound is None:
        return ""
    if search.proven_optimal:
        return "This plan is proven optimal."
    return f"Not proven optimal: no plan can score below {search.bound:,.2f}, and this one scores {result.score:,.2f}."


def front_table(plans: Sequence[Result], goal: Objective, display: Display) -> pd.DataFrame:
    named = named_plans(plans, goal)
    names = [
        " and ".join(n for n, its in named.items() if its == i).capitalize() or f"Plan {i + 1}"
        for i in range(len(plans))
    ]
    table = plan_rows(dict(zip(names, plans, strict=True)), display)
    table["Cost of each tonne saved"] = ["–", *(per_tonne(Comparison(plans[0], plan), display) for plan in plans[1:])]
    return table.drop(columns=[display.title("duration_h"), "Orders served"])


def front_verdict(plans: Sequence[Result], goal: Objective, display: Display) -> str:
    first, across = next(iter(named_plans(plans, goal))).lower(), Comparison(plans[0], plans[-1])
    saved = f"{abs(across.percent('co2e_kg') or 0):.1f}%"
    if is_narrow(plans):
        return f"There is almost no trade-off: the {first} plan is within {saved} of the least CO2e."
    more = display.figure(TOTALS[goal], across.changes[TOTALS[goal]])
    return f"The greenest plan emits {saved} less than the {first}, for {more} more."


def leg_table(result: Result, route: str, display: Display) -> pd.DataFrame:
    legs = result.legs().loc[lambda legs: legs.route == route]
    table = {
        "From": legs.from_id,
        "To": legs.to_id,
        display.title("distance_km"): display.length(legs.distance_km),
        f"Speed ({display.speed_unit})": display.length(legs.speed_kmh),
        "Load (kg)": legs.load_kg,
        f"Fuel ({legs.fuel_unit.iloc[0]})": legs.fuel,
        display.title("co2e_kg"): legs.co2e_kg,
    }
    return pd.DataFrame(table)


def against_baseline(result: Result, display: Display) -> pd.DataFrame:
    if result.baseline is None:
        return side_by_side(result, {}, display, "This plan")
    return side_by_side(result.baseline.result, {"This plan": result}, display, result.baseline.name.capitalize())


def scope_table(result: Result, display: Display) -> pd.DataFrame:
    rows = [
        (scope, display.figure("co2e_kg", kg), display.yearly("co2e_kg", kg))
        for scope, kg in co2e_by_scope(result).items()
    ]
    return pd.DataFrame(rows, columns=["", "This day", "A year"])


def intensity(result: Result, display: Display) -> str:
    grams = grams_per_tonne_km(result)
    return (
        "" if grams is None else f"That is {display.km(grams):,.0f} g of CO2e per tonne-{display.length_unit} carried."
    )


def fleet_used(result: Result) -> str:
    return listed([f"{count} × {name}" for name, count in vehicles_used(result).items()]) or "no vehicles"


def verdict(comparison: Comparison, display: Display) -> str:
    """A scenario's answer in a line."""
    uses = f"It uses {fleet_used(comparison.other)}."
    if not comparison.is_fair:
        return f"{comparison.caveat}, so no saving is shown. {uses}"
    changes = {total: comparison.changes[total] for total in ("co2e_kg", "cost")}
    co2e, cost = (
        f"{display.yearly(total, abs(change))} {'less' if change < 0 else 'more'}" if abs(change) > 1e-3 else "the same"
        for total, change in changes.items()
    )
    return f"Planned afresh, a year emits {co2e} and costs {cost}. {uses}"


def model_table(calculator: Calculator) -> pd.DataFrame:
    rows = [
        (
            MODELS[name].title,
            f"{leg['fuel']:,.2f}\xa0{leg['unit']}",
            f"{leg['co2e_kg']:,.2f}\xa0kg",
            " ".join(leg["notes"]) or MODELS[name].adds,
        )
        for name, leg in calculator.under_each_model().items()
    ]
    return pd.DataFrame(rows, columns=["Model", "Fuel", "CO2e", "What to know"])

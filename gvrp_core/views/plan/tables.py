"""One plan as the tables and summaries that people read, the same on the pages and in the report."""

from collections.abc import Callable, Iterable

import pandas as pd

from gvrp_core.evaluation.accounting.scopes import scopes_of
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.fuel.fuels import FUELS
from gvrp_core.model.fleet import VehicleType, count_of
from gvrp_core.model.places import Place
from gvrp_core.model.terms import Terms
from gvrp_core.model.units import AS_GIVEN, Units
from gvrp_core.support.text import at_least, clock, counted, degrees, listed, windows
from gvrp_core.views.display import TOTAL_LABELS, Display


def route_table(result: Result, display: Display) -> pd.DataFrame:
    routes = result.routes()
    lowest = [f"{lowest_percent(route):.0f}%" if route.group.battery else "" for route in result.evaluated]
    table = {
        "Route": routes.id,
        "Vehicle": routes.vehicle.fillna(routes.vehicle_class),
        "Driver": routes.driver.fillna("") if routes.driver.notna().any() else None,
        "Type": routes.vehicle_class if routes.vehicle.notna().any() else None,
        "Depot": routes.depot if len(result.problem.loading_depots) > 1 else None,
        "Orders": routes.orders,
        "Trips": routes.trips if (routes.trips > 1).any() else None,
        "Leaves": routes.depart_min.map(clock),
        "Ends": routes.return_min.map(clock),
        "Overtime (h)": routes.overtime_h if routes.overtime_h.any() else None,
        display.title("distance_km"): display.length(routes.distance_km),
        "Full (%)": (100 * routes.fill).astype(float).round().astype(int),
        "Lowest battery": lowest if any(lowest) else None,
        "Fuel": [f"{amount:,.1f} {unit}" for amount, unit in zip(routes.fuel, routes.fuel_unit, strict=True)],
        display.title("co2e_kg"): routes.co2e_kg,
        display.title("cost"): routes.cost,
    }
    return pd.DataFrame({title: column for title, column in table.items() if column is not None}).round(1)


def route_titles(result: Result) -> dict[str, str]:
    return {route.id: route.title for route in result.evaluated}


def stop_table(result: Result, display: Display) -> pd.DataFrame:
    stops = result.stops()
    places = [result.problem.places[result.problem.node_of[name]] for name in stops.id]
    levels = {"Arrives with (kWh)": stops.battery_kwh.astype(float), "Charges (kWh)": stops.charged_kwh}
    table = {
        "Route": stops.route,
        **{name.title(): stops[name].fillna("") for name in ("vehicle", "driver") if stops[name].notna().any()},
        "Stop": stops.sequence,
        "Id": stops.id,
        "Name": [_stop_name(kind, place) for kind, place in zip(stops.type, places, strict=True)],
        "Arrives": stops.arrive_min.map(clock),
        "Starts": stops.start_min.map(clock),
        "Window": [windows(place.windows) for place in places],
        **({"Needs": stops.needs} if stops.needs.any() else {}),
        "Weight (kg)": stops.weight_kg,
        **(levels if stops.battery_kwh.notna().any() else {}),
        f"Leg ({display.length_unit})": display.length(stops.distance_km),
        f"Speed ({display.speed_unit})": display.length(stops.speed_kmh),
        display.title("co2e_kg"): stops.co2e_kg,
    }
    return pd.DataFrame(table).round(1)


def _stop_name(kind: str, place: Place) -> str:
    return {"reload": "Reload at the depot", "charge": f"Charge at {place.name or place.id}"}.get(kind, place.name)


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
        display.title("nox_g"): legs.nox_g,
        "Particles (mg)": 1000 * legs.pm_g,
    }
    return pd.DataFrame(table | ({"Ferry (min)": legs.ferry_min} if legs.ferry_min.any() else {}))


def unserved_table(result: Result, display: Display) -> pd.DataFrame:
    rows = [
        (_label(result, unserved.id), display.worded(unserved.reason), display.worded(unserved.remedy))
        for unserved in result.unserved
    ]
    return pd.DataFrame(rows, columns=["Order", "Why", "What would help"])


def _label(result: Result, order: str) -> str:
    return result.problem.places[result.problem.node_of[order]].label


def broken_rules(result: Result, units: Units) -> list[str]:
    return [units.worded(broken.message) for broken in result.violations]


def todays_broken_rules(result: Result, units: Units = AS_GIVEN) -> pd.DataFrame:
    today = result.baseline.result.violations if result.baseline and result.baseline.kind == "current" else ()
    rows = [(violation.route or "", units.worded(violation.message)) for violation in today]
    return pd.DataFrame(rows, columns=["Today's route", "Broken rule"])


def totals_table(result: Result, display: Display) -> pd.DataFrame:
    rows = [(label, getattr(result.totals, total), total) for total, label in TOTAL_LABELS.items()]
    shown = [(label, display.figure(total, amount)) for label, amount, total in rows if amount]
    return pd.DataFrame(shown, columns=["A day", ""])


def unserved_labels(result: Result) -> str:
    return listed([result.problem.places[node].label for node in result.left_out.nodes])


def scope_table(result: Result, display: Display, with_year: bool = True) -> pd.DataFrame:
    scopes = scopes_of(result)
    rows = [
        (scope, display.figure("co2e_kg", kg), display.yearly("co2e_kg", kg))
        for scope, kg in (scopes.by_scope | scopes.outside).items()
    ]
    return pd.DataFrame(rows, columns=["", "This day", "A year, from 1 day"]).iloc[:, : 2 + with_year]


def scope_notes(result: Result) -> str:
    return " ".join(scopes_of(result).notes)


def intensity(result: Result, display: Display) -> str:
    if not (grams := result.totals.co2e_g_per_tkm):
        return ""
    text = f"The plan emits {display.km(grams):,.0f} g of CO2e per tonne-{display.length_unit}"
    if result.baseline and (before := result.baseline.totals.co2e_g_per_tkm):
        text += f", against {display.km(before):,.0f} g for {result.baseline.name}"
    text += ". Each order counts by its direct distance from its depot, as in ISO 14083."
    unserved = {result.problem.places[node].id for node in result.left_out.nodes}
    unweighed = sum(not (order.weight_kg or order.pickup_kg or order.id in unserved) for order in result.problem.orders)
    return text + (
        f" The figure is too high, for want of the weight of {counted(unweighed, 'order')}." if unweighed > 0 else ""
    )


def exhaust_table(result: Result, display: Display) -> pd.DataFrame:
    routes = result.routes().assign(euro=[euro_label(route.group.vehicle_type) for route in result.evaluated])
    sums = routes.groupby(["vehicle_class", "euro"], sort=False)[["distance_km", "nox_g", "pm_g"]].sum()
    rows = [(*names, *map(display.figure, sums.columns, figures)) for names, figures in sums.iterrows()]
    rows += [("In all", "", *map(display.figure, sums.columns, sums.sum()))] * (len(rows) > 1)
    return pd.DataFrame(rows, columns=["Vehicle", "Euro class", "Distance", "NOx", "Particles"])


def euro_label(vehicle_type: VehicleType) -> str:
    return "No exhaust" if vehicle_type.fuel == "electric" else vehicle_type.euro or "VI (assumed)"


def proof(result: Result, display: Display) -> str:
    search = result.search
    if search is None or search.bound is None:
        return ""
    if search.proven_optimal:
        return "This plan is proven optimal."
    bound, score = (_in_goals_unit(result, amount, display) for amount in (search.bound, result.score))
    return f"Not proven optimal: no plan can come below {bound}, and this one comes to {score}."


def goal_unit(terms: Terms, fleet: Iterable[VehicleType], display: Display) -> str:
    """Return the unit of a score. Distance is in km, whatever the display's units."""
    fuel = next((FUELS[vehicle_type.fuel].unit for vehicle_type in fleet), "l")
    return {"cost": display.currency, "co2e": "kg CO2e", "fuel": fuel, "distance": "km"}[terms.objective]


def _in_goals_unit(result: Result, score: float, display: Display) -> str:
    terms = result.problem.terms
    if terms.blend:
        return f"{score:,.2f} points of its balance"
    if terms.objective == "cost":
        return f"{display.symbol}{score:,.2f}"
    if terms.objective == "distance":
        return f"{display.length(score):,.2f} {display.length_unit}"
    return f"{score:,.2f} {goal_unit(terms, result.problem.fleet, display)}"


def fleet_table(classes: dict[str, list[VehicleType]], display: Display) -> pd.DataFrame:
    """Return a row for each class. A figure in which its vehicles differ is shown as a range."""

    def span(values: Iterable[float | None], written: Callable[[float], str]) -> str:
        known = sorted(value for value in values if value is not None)
        return "–".join(dict.fromkeys(map(written, known[:1] + known[-1:])))

    rows = []
    for name, types in classes.items():
        per_100km = (
            rate for vehicle_type in types for rate in (vehicle_type.empty_per_100km, vehicle_type.full_per_100km)
        )
        rates = span(per_100km, lambda rate: f"{display.km(rate):.1f}")
        fuels = list(dict.fromkeys(FUELS[vehicle_type.fuel] for vehicle_type in types))
        units = " or ".join(dict.fromkeys(fuel.unit for fuel in fuels))
        rows.append(
            {
                "Vehicle": name,
                "Count": "any" if count_of(types) is None else str(count_of(types)),
                "Fuel": ", ".join(fuel.label for fuel in fuels),
                "Payload (kg)": span((vehicle_type.capacity_kg for vehicle_type in types), "{:,.0f}".format),
                f"Empty–full per 100 {display.length_unit}": f"{rates} {units}" if rates else "physics",
                f"Speed ({display.speed_unit})": span(
                    (display.length(vehicle_type.speed_kmh) for vehicle_type in types), "{:.0f}".format
                ),
                "Per day": span(
                    (vehicle_type.fixed_cost + (vehicle_type.owned_cost or 0) for vehicle_type in types), display.money
                ),
                f"Per {display.length_unit}": span(
                    (display.km(vehicle_type.cost_per_km) for vehicle_type in types), display.money
                ),
                "Per hour": span((vehicle_type.wage_per_h for vehicle_type in types), display.money),
            }
        )
    return pd.DataFrame(rows)


def energy_summary(result: Result) -> str:
    routes, problem = [route for route in result.evaluated if route.group.battery], result.problem
    if not routes:
        return ""
    tightest = min(routes, key=lowest_percent)
    cold = f"At {degrees(problem.temperature)}"
    sentences = [f"{cold}, the lowest battery level is {lowest_percent(tightest):.0f}%, on {tightest.id}."]
    if charges := [charge for route in routes for charge in route.charges if charge.kwh > 0]:
        kwh = sum(charge.metered_kwh for charge in charges)
        sentences.append(f"During the day, {kwh:,.0f} kWh are drawn in {counted(len(charges), 'charge')}.")
    for night in result.overnight:
        depot = problem.depots[problem.node_of[night.depot]].label if len(problem.loading_depots) > 1 else "the depot"
        sentences.append(
            f"Overnight, {depot} must give {night.kwh:,.0f} kWh to {counted(night.vehicles, 'vehicle')}, which takes "
            f"at least {at_least(night.least_kw)} kW."
        )
    return " ".join(sentences)


def lowest_percent(route: EvaluatedRoute) -> float:
    return route.percent_of_battery(route.lowest_kwh or 0.0)


def charge_table(result: Result) -> pd.DataFrame:
    rows = [
        {
            "Route": route.id,
            "Where": result.problem.places[route.nodes[charge.position]].label,
            "From": clock(charge.start_min),
            "To": clock(charge.end_min),
            "Arrives with (%)": round(route.percent_of_battery(route.battery_kwh[charge.position])),
            "Leaves with (%)": round(route.percent_of_battery(route.leaving_kwh[charge.position])),
            "Into the battery (kWh)": charge.kwh,
            "At the meter (kWh)": charge.metered_kwh,
        }
        for route in result.evaluated
        for charge in route.charges
        if charge.kwh > 0
    ]
    return pd.DataFrame(rows).round(1)

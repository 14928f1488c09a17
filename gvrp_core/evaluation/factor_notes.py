"""Which prices and emission factors a result rests on, in words."""

from collections.abc import Iterator

from gvrp_core.evaluation.group import Group
from gvrp_core.fuel import exhaust
from gvrp_core.fuel.fuels import FUELS, biogenic_note, factor_source
from gvrp_core.model.countries import UK
from gvrp_core.model.problem import Problem
from gvrp_core.model.terms import AUTO, Terms
from gvrp_core.roads.towns import town_of
from gvrp_core.support.notes import Note, Option

FRIDGE_NOTE = "A fridge burns the vehicle's fuel from departure to return. Its NOx and particles are not counted."
VAN_NOTE = (
    "The guidebook's vans have no load or gradient. A Euro VI van is taken as built from 2021: later editions give it "
    "about a third of this NOx, and older ones emit up to four times as much."
)


def factor_notes(problem: Problem, used: list[Group]) -> list[str]:
    return [*_fuels(problem.terms, used), *_grids(problem, used), *_exhaust(used)]


def _fuels(terms: Terms, used: list[Group]) -> Iterator[str]:
    for group in used:
        name, fuel = group.vehicle_type.fuel, group.meter.fuel
        price = "as given" if name in terms.fuel_prices else "a default: give your own"
        source = factor_source(name, group.terms)
        yield f"{fuel.label} costs {fuel.price:g} per {fuel.unit} ({price})."
        before = f"{fuel.wtt:g} {'before the plug' if name == 'electric' else 'upstream'}"
        yield f"{fuel.label} emits {fuel.ttw:g} kg CO2e per {fuel.unit} at the exhaust and {before} ({source})."
        yield biogenic_note(fuel)
        yield FRIDGE_NOTE if group.vehicle_type.auxiliary_per_h else ""
    if terms.carbon_price:
        yield f"Cost includes a carbon price of {terms.carbon_price:g} per tonne of well-to-wheel CO2e."


def _grids(problem: Problem, used: list[Group]) -> Iterator[str]:
    if "electric" in problem.terms.factors:
        return
    for group in (group for group in used if group.vehicle_type.fuel == "electric"):
        depot, town = problem.depots[group.depot].label, town_of(problem, group.depot)
        if problem.terms.country == AUTO and town and group.terms.country:
            yield f"The country of {depot} is taken from its nearest town, {town.name}."
        elif problem.terms.country == AUTO and problem.is_geographic:
            yield Note.warning(f"No grid is known for {depot}, so the UK's is used.", Option("country", "CODE"))
        elif problem.terms.country is None and town and town.country != UK:
            yield Note(f"The UK's grid is used, but {depot} is near {town.name}.", Option("country", AUTO))


def _exhaust(used: list[Group]) -> Iterator[str]:
    fuelled = [group.vehicle_type for group in used if group.vehicle_type.fuel != "electric"]
    if fuelled:
        yield f"NOx and particles are from the exhaust alone, by the {exhaust.SOURCE}. A blank Euro class is VI."
    classes = [(exhaust.exhaust_class(its), its.fuel) for its in fuelled]
    yield VAN_NOTE if any(name == exhaust.VAN for name, _ in classes) else ""
    for name, fuel in classes:
        if fuel != (like := "petrol" if name == exhaust.PETROL_VAN else "diesel"):
            yield f"For NOx and particles, {FUELS[fuel].label} is taken as {like}."

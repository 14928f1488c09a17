"""What a plan assumes of its roads and positions."""

from collections.abc import Iterator

from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.model.problem import Problem
from gvrp_core.roads.geocoding.found import TOWN
from gvrp_core.roads.sizes import matrix_for
from gvrp_core.roads.zones import opens, permits, zones_of
from gvrp_core.support.notes import Note, Option
from gvrp_core.support.text import counted, figure, listed

MOST_NAMED = 20
DOUBTS = "doubtful-roads"  # the code of the warnings that a plan shows beside its figures


def road_notes(problem: Problem, routes: list[EvaluatedRoute]) -> Iterator[str]:
    is_by_class = bool(problem.matrix and problem.matrix.road_class)
    if not problem.has_road_times and (timed := [route for route in routes if route.group.network.has_times]):
        names = listed(list(dict.fromkeys(route.group.vehicle_type.vehicle_class for route in timed)))
        yield f"The fleet gives no speed for {names}, so driving times are estimated too. Short legs are slower."
    yield from _rough_positions(problem)
    if is_by_class:
        yield from _on_map(problem, routes)
    if zones := list(dict.fromkeys(zone.name for zone in zones_of(problem))):
        held = permits(problem.roads, problem.fleet)
        if closed := [name for name in zones if not opens(held, name)]:
            yield f"No vehicle has these zones' names under Has, so they are closed to all: {listed(closed)}."
        if not is_by_class:
            text = "Without a map, a vehicle makes no stop in a zone that is closed to it, but may drive through."
            yield Note(text, Option("map", "FILE"), is_warning=True, code=DOUBTS)


def _rough_positions(problem: Problem) -> Iterator[Note]:
    rough = [place for place in problem.places if place.doubtful_address]
    if 2 * (at_centres := sum(place.found_by == TOWN for place in rough)) > len(problem.places):
        text = f"Do not rely on these figures: {counted(at_centres, 'stop')} could be placed only at a town's centre."
        yield Note(f"{text} A map would place the addresses.", Option("map", "FILE"), is_warning=True, code=DOUBTS)
    elif rough:
        text = f"Placed only roughly, so the km and times may be off: {listed([place.label for place in rough], 5)}."
        yield Note(text, is_warning=True, code=DOUBTS)


def _on_map(problem: Problem, routes: list[EvaluatedRoute]) -> Iterator[str]:
    if problem.roads and problem.roads.avoid:
        yield f"The routes avoid {' and '.join(problem.roads.avoid)}."
    types = [route.group.vehicle_type for route in routes]
    if unmeasured := list(dict.fromkeys(own.type for own in types if matrix_for(problem, own) is None)):
        text = f"The map is not at hand, so these are planned on a van's roads: {listed(unmeasured)}."
        yield Note(text, is_warning=True, code=DOUBTS)
    walks: dict[str, float] = {}
    for route in routes:
        known = route.group.network.matrix.walks_m if route.group.network.matrix else {}
        places = (problem.places[node] for node in route.nodes)
        walks |= {place.label: known[place.id] for place in places if place.id in known}
    if walks:
        named = [f"{label} ({figure(metres, 0)} m)" for label, metres in walks.items()]
        yield Note.warning(f"The nearest road that the vehicle may use is some way from {listed(named, MOST_NAMED)}.")

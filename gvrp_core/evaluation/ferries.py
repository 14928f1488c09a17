"""Which legs take a ferry, and what is counted of it, in words."""

from collections.abc import Iterator

from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.model.problem import Problem
from gvrp_core.support.notes import Note
from gvrp_core.support.text import listed

FERRY = "ferry"
MOST_NAMED = 100
COUNTED = (
    "The crossing is paid time, and a fridge and heating stay on. It adds no distance, driving time or other fuel. "
    "The ferry's own emissions, its fare and its timetable are not included."
)
NOT_TOLD_APART = "The crossing's length is not known, so it is counted as driving. Plan again to fetch it."


def ferry_warnings(problem: Problem, routes: list[EvaluatedRoute]) -> Iterator[Note]:
    legs: dict[str, list[str]] = {COUNTED: [], NOT_TOLD_APART: []}
    for route in routes:
        for leg, minutes in enumerate(route.ferry_min):
            if minutes or (route.traces and route.traces[leg].has_ferry):
                start, end = (problem.places[node].label for node in route.nodes[leg : leg + 2])
                legs[COUNTED if minutes else NOT_TOLD_APART].append(f"{route.id} from {start} to {end}")
    for how, names in legs.items():
        if names:
            yield Note(f"A ferry is taken on {listed(names, MOST_NAMED)}. {how}", is_warning=True, code=FERRY)

"""A road server takes ferries, and the judge prices them as roads."""

from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.model.problem import Problem
from gvrp_core.support.notes import Note
from gvrp_core.support.text import listed

FERRY = "ferry"
MOST_NAMED = 100


def ferry_warnings(problem: Problem, routes: list[EvaluatedRoute]) -> list[Note]:
    legs = [
        f"{route.id} from {problem.places[start].label} to {problem.places[end].label}"
        for route in routes
        for trace, start, end in zip(route.traces or (), route.nodes, route.nodes[1:], strict=False)
        if trace.has_ferry
    ]
    text = (
        f"A ferry is taken on {listed(legs, MOST_NAMED)}. "
        "Its time, km and fuel are counted as driving, without a timetable or a fare."
    )
    return [Note(text, is_warning=True, code=FERRY)] if legs else []

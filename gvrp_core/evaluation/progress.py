"""The state of a vehicle on leaving a stop, from which the rest of its day can be evaluated."""

import numpy as np

from gvrp_core.evaluation.constraints import TOLERANCE
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.evaluation.schedule.breaks import DRIVING_BREAK_MIN, SHORTEST_BREAK_MIN, WORK_BREAK_MIN
from gvrp_core.evaluation.schedule.hours_check import breaks_of_at_least, minutes_within
from gvrp_core.model.vehicle_state import Clocks, VehicleState


def state_after(evaluator: RouteEvaluator, route: EvaluatedRoute, position: int) -> VehicleState:
    """`route` is a whole day's. A break that began while the vehicle was charging there is taken to its end."""
    call, passed = route.calls[position], route.nodes[: position + 1]
    done = call.start + call.service
    now = max([done, *(end for start, end in route.breaks if start < done - TOLERANCE)])
    trip = passed[np.flatnonzero(evaluator.is_reload[passed])[-1] :]
    stops = passed[route.stop_positions.start :]
    spent_kwh = route.battery_kwh[0] - route.leaving_kwh[position] if route.group.battery else 0.0
    return VehicleState(
        node=int(passed[-1]),
        time=now,
        load=tuple(evaluator.pickup[trip].sum(axis=0)),
        spent_kwh=spent_kwh + route.group.day.kwh_per_min * (now - done),
        km=float(route.km_so_far[position]),
        stops=int(evaluator.problem.is_order[stops].sum()),
        reloads=int(evaluator.is_reload[stops].sum()),
        clocks=_clocks(route, position, now),
    )


def _clocks(route: EvaluatedRoute, position: int, now: float) -> Clocks:
    day, rests = route.group.day, breaks_of_at_least(route, SHORTEST_BREAK_MIN)
    leg_starts = np.array([call.start for call in route.calls[:position]])

    def last_break(minutes: float) -> float:
        ends = (end for _, end in breaks_of_at_least(route, minutes) if end <= now + TOLERANCE)
        return max(ends, default=route.depart_min)

    def driving_since(time: float) -> float:
        return minutes_within(route.drives, time, now) - route.ferry_min[:position][leg_starts >= time].sum()

    in_time = (end for start, end in breaks_of_at_least(route, day.lunch_min) if start <= day.lunch_by + TOLERANCE)
    lunches = [end for end in in_time if end >= day.lunch_over - TOLERANCE]
    at_work_since = last_break(WORK_BREAK_MIN)
    return Clocks(
        out=now - route.depart_min,
        driving=driving_since(route.depart_min),
        rested=minutes_within(rests, route.depart_min, now),
        driving_since_own_break=driving_since(last_break(day.break_min)),
        driving_since_lawful_break=driving_since(last_break(DRIVING_BREAK_MIN)),
        work_since_lawful_break=now - at_work_since - minutes_within(rests, at_work_since, now),
        has_lunched=lunches[0] <= now + TOLERANCE if lunches else route.depart_min >= day.lunch_over - TOLERANCE,
    )

"""The stops that a vehicle may not get to, because of a zone or of its size."""

from collections.abc import Iterator

import numpy as np

from gvrp_core.evaluation.group import Group
from gvrp_core.model.problem import Problem
from gvrp_core.roads.zones import closed_to, places_in, zones_of
from gvrp_core.support.text import figure


class Access:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._inside = {zone.name: places_in(problem, [zone.name]) for zone in zones_of(problem)}

    def shut_to(self, group: Group) -> np.ndarray:
        """Tell by node which orders' stops the group may not get to."""
        is_shut = np.zeros(len(self.problem.places), dtype=bool)
        for zone in closed_to(self.problem, group.vehicle_type):
            is_shut |= self._inside[zone] | self._inside[zone][self._bases(group)].any()
        is_shut[[self.problem.node_of[name] for name in self._barred(group) if name in self.problem.node_of]] = True
        return is_shut & self.problem.is_order

    def obstacles(self, group: Group, stops: list[int], name: str) -> Iterator[tuple[str, str, str]]:
        """Yield the rule, the message and the remedy for each place that `name`, the vehicle, is kept from."""
        places, in_zones = self.problem.places, set[int]()
        for zone in closed_to(self.problem, group.vehicle_type):
            for node in (node for node in dict.fromkeys([*self._bases(group), *stops]) if self._inside[zone][node]):
                message = f"{places[node].label} lies in the zone {zone}, which {name} may not enter"
                yield "zone", message, f"Give a vehicle that may enter it the feature {zone}, under Has."
                in_zones.add(node)
        barred, matrix = set(self._barred(group)), group.network.matrix
        for place in (places[node] for node in stops if places[node].id in barred and node not in in_zones):
            walk_m = matrix.walks_m.get(place.id) if matrix else None
            how = f"gets no nearer than {figure(walk_m, 0)} m to" if walk_m else "has no way to and from"
            message = f"{name} {how} {place.label}, as the roads that a van would take are closed to it"
            yield "access", message, "Add a smaller vehicle, or move the stop to where this one can unload."

    def _bases(self, group: Group) -> list[int]:
        return [group.start, group.depot, *([group.end] if group.vehicle_type.returns else [])]

    def _barred(self, group: Group) -> tuple[str, ...]:
        matrix = group.network.matrix
        return matrix.barred.get(self.problem.places[group.depot].id, ()) if matrix else ()

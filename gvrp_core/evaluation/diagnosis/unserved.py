"""Why an order is on no route, and what would let it in."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from gvrp_core.evaluation.diagnosis.indirect_reach import Detours
from gvrp_core.evaluation.diagnosis.obstacles import Obstacles, SoloRoute
from gvrp_core.evaluation.diagnosis.room import Room
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.model.places import Order
from gvrp_core.support.notes import Message
from gvrp_core.support.text import listed

MOST_EXPLAINED_IN_DETAIL = 20
MOST_VEHICLES_NAMED = 3  # for their different obstacles
PLACE_IT = "Add it to a route, or plan again."
NOT_TRIED = "Not every route was tried for room."
NOT_ALL_VEHICLES = "Not every vehicle or charger was tried."


@dataclass(frozen=True)
class Unserved:
    id: str
    reason: str
    remedy: str
    impossible: bool = False  # no vehicle on duty could serve it, alone or by way of other stops


class LeftOut:
    """This holds the orders that are on no route. The reasons are slow to find, so they wait until asked for."""

    def __init__(self, evaluator: RouteEvaluator, routes: list[EvaluatedRoute]) -> None:
        served = {node for route in routes for node in route.stops}
        self.nodes = [node for node in evaluator.problem.order_nodes if node not in served]
        self._evaluator, self._routes = evaluator, routes
        self._explained: dict[frozenset[str], tuple[Unserved, ...]] = {}

    def explained(self, locked: frozenset[str]) -> tuple[Unserved, ...]:
        if self.nodes and locked not in self._explained:
            reasons = Reasons(self._evaluator, self.nodes, self._routes, locked)
            self._explained[locked] = tuple(map(reasons.of, self.nodes))
        return self._explained.get(locked, ())


class Reasons:
    def __init__(
        self, evaluator: RouteEvaluator, nodes: list[int], routes: list[EvaluatedRoute], locked: frozenset[str]
    ) -> None:
        self.evaluator, self.problem, self.routes = evaluator, evaluator.problem, routes
        self.locked, open_routes = (
            [route for route in routes if route.id in locked],
            [route for route in routes if route.id not in locked],
        )
        self.used, self.unlocked = (Counter(route.group for route in some) for some in (routes, open_routes))
        self.groups = sorted((group for group in evaluator.groups if group.count), key=self._how_taken)
        self.absent = sorted(
            (group for group in evaluator.groups if not group.count), key=lambda group: not _resting(group)
        )
        self.resting = list(filter(_resting, evaluator.groups))
        self.obstacles, self.detours = Obstacles(evaluator, nodes), Detours(evaluator)
        self.able = {node: self.obstacles.first_able(node, self.groups) for node in nodes}
        waiting = [node for node in nodes if self._needs_room(node)]
        self.room = Room(evaluator, waiting, open_routes)
        self.locked_room = Room(evaluator, [node for node in waiting if node not in self.room.found], self.locked)
        self.untried = self.room.untried | self.locked_room.untried
        self.is_detailed = len(nodes) <= MOST_EXPLAINED_IN_DETAIL

    def of(self, node: int) -> Unserved:
        order, matrix = self.problem.order_at[node], self.problem.matrix
        if matrix and order.id in matrix.off_road_m:
            road = "road on the map" if matrix.road_class else "road"
            reason = f"It is {matrix.off_road_m[order.id]:,.0f} m from the nearest {road}."
            return Unserved(order.id, reason, "Correct its position, or use a map that covers it.", impossible=True)
        if (own := self._own_vehicles(order)) and not any(self.problem.vehicles[name].on_duty for name in own):
            reason = f"Only {listed(own)} may serve it, and {'it is' if len(own) == 1 else 'they are'} off duty."
            return Unserved(order.id, reason, "Bring the vehicle back, or allow another.", impossible=True)
        if not self.groups and self.problem.vehicles:
            return Unserved(order.id, "Every vehicle is off duty.", "Bring one back.", impossible=True)
        if not self.groups:
            return Unserved(order.id, "The fleet has no vehicles: every count is 0.", "Raise a count.", impossible=True)
        if route := self.room.found.get(node):
            return Unserved(order.id, f"It is on no route, though {route.id} has room.", PLACE_IT)
        if (able := self.able[node]) and not self._is_taken(able):
            return Unserved(order.id, f"It is on no route, though {self._free_vehicle(able)} is free.", PLACE_IT)
        if route := self.locked_room.found.get(node):
            reason = f"{route.id} has room for it, but is locked." + (
                f" {NOT_TRIED}" if node in self.room.untried else ""
            )
            return Unserved(order.id, reason, f"Unlock {route.id}, and plan again.")
        return self._no_vehicle_free(node, able) if able else self._not_alone(node)

    def _is_taken(self, group: Group) -> bool:
        return self.used[group] >= group.count

    def _how_taken(self, group: Group) -> tuple[bool, bool, float]:
        """Free vehicles come first, and locked ones last. Among equals, the likeliest to last the day is first."""
        return (
            self._is_taken(group),
            self._is_taken(group) and not self.unlocked[group],
            -group.day.usable if group.battery else -inf,
        )

    def _free_vehicle(self, group: Group) -> str:
        busy = {route.vehicle.id for route in self.routes if route.vehicle}
        return group.vehicle_type.first_free(busy) or f"a {group.vehicle_type.vehicle_class}"

    def _own_vehicles(self, order: Order) -> tuple[str, ...]:
        """Return the order's allowed names if all are single vehicles, and otherwise nothing."""
        return order.allowed_names if all(name in self.problem.vehicles for name in order.allowed_names) else ()

    def _needs_room(self, node: int) -> bool:
        if able := self.able[node]:
            return self._is_taken(able)
        return bool(self.obstacles.hopeful(node, self.groups)) or self.detours.may_serve(node)

    def _not_alone(self, node: int) -> Unserved:
        order, misses = self.problem.order_at[node], self.obstacles.misses(node, self.groups)
        why, remedy = self._obstacles(misses), _remedy(misses)
        if untried := self.obstacles.hopeful(node, self.groups):
            if all(map(self._is_taken, untried)):
                reason = f"Every vehicle that could serve it is in use. {NOT_ALL_VEHICLES}"
                return Unserved(order.id, reason, "Add another vehicle.")
            return Unserved(order.id, Message(f"{NOT_ALL_VEHICLES} Alone ", why), PLACE_IT)
        too_far = ": it is out of a day's reach" if misses[0].is_out_of_reach else ""
        if self.detours.may_serve(node):
            tried = NOT_TRIED if node in self.untried else "No route of this plan can take it."
            alone = "alone it is out of a day's reach, since" if too_far else "alone"
            reason = Message(f"It could be served only by way of other stops: {alone} ", why, f" {tried}")
            return Unserved(order.id, reason, remedy)
        if absent := self.obstacles.first_able(node, self.absent):
            words, remedy = _absence(absent)
            reason = Message(f"{words} Of the others, even alone ", why)
            return Unserved(order.id, reason, f"{remedy}.", impossible=True)
        if misses[0].is_forbidden or misses[0].is_too_small:
            misses = self.obstacles.misses(node, [*self.groups, *filter(_resting, self.absent)])
            why, remedy = self._obstacles(misses), _remedy(misses)
        could = "on duty could" if self.obstacles.hopeful(node, self.absent) else "could ever"
        reason = Message(f"No vehicle {could} serve it{too_far}. Even alone ", why)
        return Unserved(order.id, reason, remedy, impossible=True)

    def _obstacles(self, misses: list[SoloRoute]) -> str:
        """Say what stops the vehicle that comes nearest, and then what else stops the others."""
        first, *others = misses
        told, rules = [Message("on ", self._stopped(first), ".")], set(first.rules)
        for miss in others:
            is_moot = miss.is_forbidden and (miss.is_too_small or not first.is_too_small)
            if len(told) < MOST_VEHICLES_NAMED and not is_moot and not miss.rules <= rules:
                told.append(Message("On ", self._stopped(miss), "."))
                rules |= miss.rules
        return Message.joined(" ", told)

    def _stopped(self, solo: SoloRoute) -> str:
        return Message(solo.group.name, ", " if solo.group.count else ", which is off duty, ", self._causes(solo))

    def _causes(self, solo: SoloRoute) -> str:
        chargers = listed([self.problem.places[node].label for node in solo.chargers])
        causes = Message.joined(", and ", (cause.message for cause in solo.causes))
        return Message(f"and charging at {chargers}, ", causes) if chargers else causes

    def _no_vehicle_free(self, node: int, able: Group) -> Unserved:
        order = self.problem.order_at[node]
        for group in self.obstacles.hopeful(node, self.groups) if self.is_detailed else ():
            self.obstacles.solo(node, group)
        groups = self.obstacles.hopeful(node, self.groups)
        locked = [route for route in self.locked if route.group in groups]
        sentences = [self._in_use(node, groups) if self.unlocked[able] else _all_locked(locked)]
        remedies = [f"unlock {listed([route.id for route in locked])}"] if locked else []
        if locked and self.unlocked[able]:
            sentences.append(f"{listed([route.id for route in locked])} {'are' if locked[1:] else 'is'} locked.")
        if absent := self.obstacles.first_able(node, self.resting):
            words, remedy = _absence(absent)
            sentences.append(words)
            remedies.append(remedy)
        remedies.append(
            "allow another vehicle" if self._own_vehicles(order) else f"add another vehicle like {able.name}"
        )
        remedies += ["raise its priority"] * bool(self.problem.priority_levels.any() and self.unlocked[able])
        sentences += [NOT_TRIED] if node in self.untried else self._examples(node, able) if self.is_detailed else []
        remedy = ", or ".join(remedy[0].lower() + remedy[1:] for remedy in remedies)
        return Unserved(order.id, Message.joined(" ", sentences), f"{remedy[0].upper()}{remedy[1:]}.")

    def _in_use(self, node: int, groups: list[Group]) -> str:
        if own := self._own_vehicles(self.problem.order_at[node]):
            return f"Only {listed(own)} may serve it, and {'that vehicle is' if len(own) == 1 else 'they are'} in use."
        classes = Counter[str]()
        for group in groups:
            classes[group.vehicle_type.vehicle_class] += self.used[group]
        in_use = f"vehicle that could serve it is in use ({listed([f'{n} × {name}' for name, n in classes.items()])})."
        return f"Every {in_use}" if node in self.untried else f"The fleet is full: every {in_use}"

    def _examples(self, node: int, able: Group) -> Iterator[str]:
        """Say what would break where the order adds the least distance, and what stops a vehicle that is free."""
        detours = able.network.detours
        routes = [route for route in self.routes if route.group is able]
        route = min(routes, key=lambda route: (route in self.locked, detours(route.nodes, node).min()))
        stops = route.stops
        stops.insert(int(detours(route.nodes[len(able.approach) :], node).argmin()), node)
        if broken := self.obstacles.effort.broken(able, stops):
            yield Message(f"If it joined {route.id}, ", broken[0].message, ".")
        for miss in self.obstacles.misses(node, [group for group in self.groups if not self._is_taken(group)])[:1]:
            if "allowed_vehicles" not in miss.rules:
                free = self._free_vehicle(miss.group)
                yield Message(f"Though {free} is free, even alone on it, ", self._causes(miss), ".")


def _all_locked(routes: list[EvaluatedRoute]) -> str:
    return f"Every vehicle that could serve it is on a locked route ({listed([route.heading for route in routes])})."


def _resting(group: Group) -> list[str]:
    return [vehicle.id for vehicle in group.vehicle_type.vehicles if not vehicle.on_duty]


def _absence(group: Group) -> tuple[str, str]:
    """Return the sentence and the remedy for a vehicle that could serve the order, but is not in today."""
    if names := _resting(group):
        return f"{names[0]} could serve it, but is off duty.", f"Bring {names[0]} back"
    return f"The type {group.name} could serve it, but its count is 0.", f"Raise the count of {group.name}"


def _remedy(misses: list[SoloRoute]) -> str:
    """No larger vehicle is asked for where the fleet has one."""
    larger = next((miss for miss in misses if not miss.is_too_small), None)
    if misses[0].is_too_small and not misses[0].is_forbidden and larger:
        means = "give {} what it needs" if larger.rules == {"needs"} else "let {} serve it"
        return f"Split the order, or {means.format(larger.group.name)}."
    return Message.joined(" ", dict.fromkeys(cause.remedy for cause in misses[0].causes))

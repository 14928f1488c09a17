"""Transport activity as ISO 14083 and GLEC count it: each order's weight times its direct distance from the depot."""

import numpy as np

from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.model.places import Stop
from gvrp_core.roads.network import Network


def direct_tonne_km(network: Network, route: EvaluatedRoute) -> float:
    return float(tonne_km_by_position(network, route).sum())


def tonne_km_by_position(network: Network, route: EvaluatedRoute) -> np.ndarray:
    return _kg(network, route) * _direct_km(network, route) / 1000


def g_per_tkm(co2e_kg: float, tonne_km: float) -> float | None:
    return 1000 * co2e_kg / tonne_km if tonne_km else None


def co2e_shares(network: Network, route: EvaluatedRoute) -> np.ndarray:
    return route.co2e_kg * shares_of_route(network, route)


def shares_of_route(network: Network, route: EvaluatedRoute) -> np.ndarray:
    """Return each position's share of the route. An order without a weight counts as the route's median weight."""
    kg, is_order = _kg(network, route), network.problem.is_order[route.nodes]
    kg = np.where(kg > 0, kg, np.median(kg[kg > 0]) if kg.any() else 1.0) * is_order
    key = next((key for key in (kg * _direct_km(network, route), kg) if key.sum() > 0), np.ones(len(kg)))
    return key / key.sum()


def _kg(network: Network, route: EvaluatedRoute) -> np.ndarray:
    places = (network.problem.places[node] for node in route.nodes)
    return np.array([place.handled_kg if isinstance(place, Stop) else 0.0 for place in places])


def _direct_km(network: Network, route: EvaluatedRoute) -> np.ndarray:
    return network.direct_km(np.array([route.group.depot]), route.nodes)

"""OR-Tools on one capacitated problem from standard input: savings, then guided local search."""

import json
import sys

from ortools.constraint_solver import pywrapcp, routing_enums_pb2


def routes_of(km: list[list[int]], demands: list[int], capacity: int, seconds: float) -> list[list[int]]:
    vehicles = int(1.2 * sum(demands) / capacity) + 3
    manager = pywrapcp.RoutingIndexManager(len(km), vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(km))
    model.AddDimension(model.RegisterUnaryTransitVector(demands), 0, capacity, True, "load")
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_SAVINGS
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(int(1000 * seconds))
    solution, routes = model.SolveWithParameters(search), []
    for vehicle in range(vehicles if solution else 0):
        index = model.Start(vehicle)
        routes.append([])
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            routes[-1].append(manager.IndexToNode(index))
    return routes


if __name__ == "__main__":
    print(json.dumps(routes_of(*json.load(sys.stdin))))

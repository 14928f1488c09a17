"""PyVRP, VROOM and OR-Tools on our problems, each on one thread. Our judge scores their plans."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np

import gvrp_core as gvrp
from benchmarks.instances import Instance
from gvrp_core.evaluation.assignment import with_vehicles
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.group import Group
from gvrp_core.evaluation.plan import evaluate_plan
from gvrp_core.model.plan import Plan, Route
from gvrp_core.model.quantities import WEIGHT

FINE = 1000  # integer units to a km or a minute, where distances are not whole numbers
NEVER = 10**12


def pyvrp(problem: gvrp.Problem, seconds: float, seed: int) -> gvrp.Result:
    if problem.terms.objective != "co2e":
        return evaluate_plan(problem, _pyvrp_plan(problem, seconds, seed, load_unit=_scale(problem)))
    return min((_fair_rival(problem, seconds, seed, unit) for unit in (1, 100)), key=lambda result: result.rank)


def _fair_rival(problem: gvrp.Problem, seconds: float, seed: int, load_unit: int) -> gvrp.Result:
    """PyVRP has no cost of load. So it gets CO2e per km at half load, and then the better direction and vehicle."""
    plan = _pyvrp_plan(problem, seconds, seed, load_unit)
    blank = Plan(tuple(replace(route, vehicle_type=None) for route in plan.routes))
    plans = plan, with_vehicles(RouteEvaluator(problem), blank, either_way=True)
    return min((evaluate_plan(problem, each) for each in plans), key=lambda result: result.rank)


def _scale(problem: gvrp.Problem) -> int:
    """As PyVRP's own reader scales these sets, loads included."""
    return {"nint": 1, "trunc1": 10}.get(problem.terms.round, FINE)


def _per_km(vehicle: Group) -> float:
    empty, per_kg = vehicle.meter.line(1.0, vehicle.top_speed)
    return vehicle.rates.per_km + vehicle.rates.per_fuel * float(empty + per_kg * vehicle.vehicle_type.capacity_kg / 2)


def _km(evaluator: RouteEvaluator, scale: float = 1) -> np.ndarray:
    nodes = np.arange(len(evaluator.problem.places))
    return np.array([evaluator.network.km(nodes[node : node + 1], nodes) * scale for node in nodes])


def _pyvrp_plan(problem: gvrp.Problem, seconds: float, seed: int, load_unit: int) -> Plan:
    import pyvrp as peer
    from pyvrp.stop import MaxRuntime

    evaluator, depots = RouteEvaluator(problem), len(problem.depots)
    scale = _scale(problem)
    data = peer.ProblemData(
        locations=[peer.Location(x, y) for y, x in problem.points.tolist()],
        clients=[peer.Client(node, **_client(evaluator, node, scale, load_unit)) for node in problem.order_nodes],
        depots=[peer.Depot(node) for node in range(depots)],
        **_fleet(peer, evaluator, scale, load_unit),
    )
    best = peer.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False, display=False).best
    routes = [(route.vehicle_type(), [depots + a.idx for a in route if a.is_client()]) for route in best.routes()]
    return _plan(problem, routes)


def _client(evaluator: RouteEvaluator, node: int, scale: int, load_unit: int) -> dict[str, object]:
    return {
        "delivery": [int(np.ceil(evaluator.delivery[node, WEIGHT] * load_unit - 1e-6))],
        "service_duration": round(evaluator.service[node] * scale),
        "tw_early": round(evaluator.opens[node] * scale),
        "tw_late": round(min(evaluator.closes[node] * scale, NEVER)),
    }


def _fleet(peer, evaluator: RouteEvaluator, scale: int, load_unit: int) -> dict[str, object]:
    """A profile for each speed and set of barred stops. Durations are rounded up, so that its plans are on time."""
    problem, km, profiles, types = evaluator.problem, _km(evaluator, scale), {}, []
    rates = np.array([_per_km(vehicle) for vehicle in evaluator.groups])
    money = 1 if np.allclose(rates, rates.round()) else 100 / rates.min()
    for vehicle, rate in zip(evaluator.groups, rates, strict=True):
        kind = vehicle.vehicle_type
        barred = tuple(
            n for n in problem.order_nodes if kind.type not in (problem.order_at[n].allowed_vehicles or [kind.type])
        )
        types.append(
            peer.VehicleType(
                len(problem.orders) if kind.count is None else kind.count,
                [int(kind.capacity_kg * load_unit)],
                start_depot=vehicle.depot,
                end_depot=vehicle.depot,
                fixed_cost=round(vehicle.rates.fixed * scale * money),
                unit_distance_cost=round(rate * money),
                tw_early=round(vehicle.opens * scale),
                tw_late=round(min(vehicle.closes * scale, NEVER)),
                shift_duration=round(min(vehicle.day.max_duration * scale, NEVER)),
                profile=profiles.setdefault((vehicle.top_speed, barred), len(profiles)),
            )
        )
    distances, durations = [], []
    for speed, barred in profiles:
        distances.append(km.round().astype(np.int64))
        distances[-1][:, barred] = 10**9
        np.fill_diagonal(distances[-1], 0)
        durations.append(np.ceil(km * 60 / speed - 1e-6).astype(np.int64))
    return {"vehicle_types": types, "distance_matrices": distances, "duration_matrices": durations}


def vroom(problem: gvrp.Problem, seconds: float, seed: int) -> gvrp.Result:
    """Capacity only, at its deepest exploration."""
    import vroom as peer

    evaluator, model, capacity = RouteEvaluator(problem), peer.Input(), int(problem.fleet[0].capacity_kg)
    model.set_durations_matrix("car", _km(evaluator).astype(np.uint32))
    vehicles = int(1.2 * problem.column("weight_kg").sum() / capacity) + 3
    model.add_vehicle([peer.Vehicle(number, start=0, end=0, capacity=[capacity]) for number in range(vehicles)])
    model.add_job(
        [
            peer.Job(node, location=node, delivery=[int(evaluator.delivery[node, WEIGHT])])
            for node in problem.order_nodes
        ]
    )
    steps = model.solve(exploration_level=5, nb_threads=1, timeout=timedelta(seconds=seconds)).routes
    jobs = steps[steps.type == "job"].groupby("vehicle_id").location_index
    return evaluate_plan(problem, _plan(problem, [(0, nodes.tolist()) for _, nodes in jobs]))


def ortools(problem: gvrp.Problem, seconds: float, seed: int) -> gvrp.Result:
    """Capacity only. It runs in the Python that `ORTOOLS_PYTHON` names, since its protobuf clashes with Streamlit's."""
    evaluator = RouteEvaluator(problem)
    task = [
        _km(evaluator).astype(int).tolist(),
        evaluator.delivery[:, WEIGHT].astype(int).tolist(),
        int(problem.fleet[0].capacity_kg),
        seconds,
    ]
    command = [os.environ.get("ORTOOLS_PYTHON", sys.executable), str(Path(__file__).with_name("ortools_process.py"))]
    routes = json.loads(
        subprocess.run(command, input=json.dumps(task), stdout=subprocess.PIPE, text=True, check=True).stdout
    )
    return evaluate_plan(problem, _plan(problem, [(0, nodes) for nodes in routes]))


def checkout(path: str, instance: Instance, seconds: float, seed: int) -> gvrp.Result:
    """Another version of this project, through its command."""
    with tempfile.TemporaryDirectory() as scratch:
        plan = Path(scratch, "plan.json")
        effort = [f"--time-limit={seconds}", f"--seed={seed}", "--threads=1", f"--out={plan}"]
        command = [sys.executable, "-m", "gvrp_core", "solve", *instance.arguments, *effort]
        subprocess.run(command, cwd=path, capture_output=True, check=False)
        return gvrp.check(instance.problem, plan)


def _plan(problem: gvrp.Problem, routes: list[tuple[int, list[int]]]) -> Plan:
    named = [(problem.fleet[kind].type, tuple(problem.visits[node] for node in nodes)) for kind, nodes in routes]
    return Plan(tuple(Route(f"R{number}", *route) for number, route in enumerate(named, start=1)))

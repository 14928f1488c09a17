"""One search: lock routes, run the method, name its routes and evaluate them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pkgutil import resolve_name

from gvrp_core.evaluation.assignment import on_own_types, passed_over, usable_route
from gvrp_core.evaluation.evaluator import RouteEvaluator
from gvrp_core.evaluation.objective import check_goal
from gvrp_core.evaluation.result import Result, Search
from gvrp_core.evaluation.route import EvaluatedRoute
from gvrp_core.methods import DEFAULT_METHOD, method_named, obstacle, parameters_of
from gvrp_core.methods.base import Outcome, Task
from gvrp_core.model.plan import Plan, Route
from gvrp_core.model.problem import Problem
from gvrp_core.model.settings import Settings
from gvrp_core.roads.services.service import heeding
from gvrp_core.scoring import score, with_best_vehicles
from gvrp_core.solver.limiting import chosen
from gvrp_core.solver.naming import named
from gvrp_core.support.errors import choose_from, refusal
from gvrp_core.support.monitor import Monitor
from gvrp_core.support.notes import Note
from gvrp_core.support.text import strange_stops

PROOF_TOLERANCE = 1e-6
COMPILING = "Compiling the search (the first time only)"


def search_once(problem: Problem, settings: Settings, monitor: Monitor) -> list[Result]:
    locked = _locked_routes(problem, settings)
    rest = _without(problem, locked)
    check_request(rest, settings)
    has_limits = problem.terms.has_limits
    beside = score(problem, Plan(tuple(locked)), draws=False).evaluated if has_limits and locked else ()
    task, outcome = _search(rest, settings, monitor, beside)
    effort, history = (outcome.iterations, monitor.seconds), tuple(monitor.history)
    search = Search(settings.method, settings.seed, *effort, settings.parameters, history=history, locked=settings.lock)
    taken = {*(route.id for route in locked), *problem.retired_routes}
    earlier = [route for route in (settings.start_from or Plan()).routes if route.id not in taken]
    plans = [Plan((*locked, *named(task, tours, earlier, taken))) for tours in outcome.plans]
    with heeding(monitor):
        results = [score(problem, _in_order(plan), draws=not has_limits) for plan in plans]
        results = [_with_search(result, search, outcome, settings) for result in results]
        return [_drawn(chosen(results))] if has_limits else results


def _drawn(result: Result) -> Result:
    """Return the result with its streets, if there is a map or a road server."""
    if not result.problem.has_router:
        return result
    drawn = score(result.problem, result.plan, result.streets)
    return replace(drawn, search=result.search, notes=tuple(dict.fromkeys((*drawn.notes, *result.notes))))


def check_request(problem: Problem, settings: Settings) -> None:
    check_goal(problem)
    parameters_of(settings.method, settings.parameters)
    if reason := obstacle(settings.method, problem):
        raise refusal(reason, f"Choose {DEFAULT_METHOD}, which plans under every rule.")


def compile_search(monitor: Monitor) -> None:
    from gvrp_core.methods.start import compile_kernels, is_compiled

    if not is_compiled():
        monitor.report(0, COMPILING)
    compile_kernels()


def _search(
    problem: Problem, settings: Settings, monitor: Monitor, locked: Sequence[EvaluatedRoute]
) -> tuple[Task, Outcome]:
    from gvrp_core.methods.detours import run_then_insert
    from gvrp_core.methods.limits import run_within_limits
    from gvrp_core.methods.start import servable, usable_tours

    method = method_named(settings.method)
    run = resolve_name(method.run)
    compile_search(monitor)
    usual = None if settings.iterations and method.resumes else method.usual_seconds(problem)
    monitor.start_clock(settings.time_limit or usual)
    monitor.report(0, "Searching")
    task = Task(problem, settings, parameters_of(settings.method, settings.parameters))
    if problem.orders:
        task = task.with_orders(servable(task))
    if not task.problem.orders:
        return task, Outcome([[]], 0)
    if settings.start_from and method.resumes:
        task = replace(task, start=usable_tours(task.tabulator, settings.start_from))
    if not method.takes_detours and task.detoured.size:
        run = partial(run_then_insert, run)
    return task, run_within_limits(run, task, monitor, locked) if problem.terms.has_limits else run(task, monitor)


def unlocked_part(problem: Problem, settings: Settings) -> Problem:
    return _without(problem, _locked_routes(problem, settings))


def _locked_routes(problem: Problem, settings: Settings) -> list[Route]:
    if not settings.lock:
        return []
    if settings.start_from is None:
        raise refusal("Routes can be locked only in a starting plan.", "Give that plan with --start-from.")
    routes = {route.id: route for route in settings.start_from.routes}
    if unknown := [name for name in settings.lock if name not in routes]:
        raise refusal(f"The starting plan has no route {unknown[0]}.", choose_from(unknown[0], routes))
    evaluator, start = RouteEvaluator(problem), on_own_types(problem, settings.start_from)
    usable = [route if route.id in settings.lock else usable_route(evaluator, route) for route in start.routes]
    assigned = with_best_vehicles(evaluator, Plan(tuple(usable)))  # together, so that none takes another's vehicle
    return [route for route in assigned.routes if route.id in settings.lock]


def _without(problem: Problem, locked: list[Route]) -> Problem:
    """Return the problem without the orders and vehicles of the locked routes."""
    if not locked:
        return problem
    served, busy = {order for route in locked for order in route.orders}, {route.vehicle or "" for route in locked}
    nameless = Counter(route.vehicle_type for route in locked if not route.vehicle)
    fleet = tuple(vehicle_type.without(busy, nameless[vehicle_type.type]) for vehicle_type in problem.fleet)
    return replace(problem, orders=tuple(order for order in problem.orders if order.id not in served), fleet=fleet)


def _in_order(plan: Plan) -> Plan:
    return Plan(tuple(sorted(plan.routes, key=lambda route: (len(route.id), route.id))))


def _with_search(result: Result, search: Search, outcome: Outcome, settings: Settings) -> Result:
    if outcome.bound is not None:
        bound = outcome.bound + sum(route.score for route in result.evaluated if route.id in settings.lock)
        is_proven = not result.violations and abs(result.score - bound) <= PROOF_TOLERANCE * max(1, abs(bound))
        search = replace(search, bound=min(bound, result.score) if is_proven else bound, proven_optimal=is_proven)
    return replace(result, search=search)


def start_notes(problem: Problem, settings: Settings) -> Iterator[str]:
    if settings.start_from is None:
        return
    if gone := [stop for route in settings.start_from.routes for stop in route.stops if stop not in problem.node_of]:
        yield f"The starting plan visits {strange_stops(gone)}"
    locked = Plan(tuple(route for route in settings.start_from.routes if route.id in settings.lock))
    yield from map(Note.warning, passed_over(problem, on_own_types(problem, locked)))
    if not method_named(settings.method).resumes:
        yield f"The method {settings.method} starts afresh: of the starting plan, it keeps only the locked routes."

"""Opens the files in `tests/formats/1.1/`, which release 1.1.0 wrote. `recorded/stored_1_1.json` has their figures.

They are of vans and a lorry in Warsaw in January, with several trips and no service or reload times. Every setting was
left at the default of the command, or of the dashboard. So the figures hold only if the defaults of that time are used.
"""

import os
import shutil
from dataclasses import asdict
from pathlib import Path

import gvrp_core as gvrp
from gvrp_core.readers.saved.problems import from_json
from gvrp_core.roads.addresses import AddressBook
from gvrp_core.studies.multi_day import planned_days
from gvrp_core.studies.scenarios.saved_answers import answer_in
from gvrp_core.workspace.actions import exploring, exporting, month, opening, owning
from gvrp_core.workspace.storage import memory, scenarios, workspaces
from tests.support.desks import blank, restarted

FOLDER = Path("1.1")
ON_HVO = {"fuel:lorry": "hvo"}


def _install():
    home = Path(os.environ["GVRP_HOME"])
    home.mkdir(exist_ok=True)
    for path in FOLDER.glob("*.sqlite"):
        shutil.copy(path, home)


def _figures(result):
    routes = [
        {
            "route": [route["id"], route["vehicle"], route["depart_min"], route["return_min"], route["lowest_kwh"]],
            "stops": [stop["id"] for stop in route["stops"]],
            "starts": [stop["start_min"] for stop in route["stops"]],
            "breaks": [[rest["start_min"], rest["end_min"]] for rest in route["breaks"]],
        }
        for route in result.to_dict()["routes"]
    ]
    broken = sorted(violation.rule for violation in result.violations)
    return {"totals": asdict(result.totals), "routes": routes, "broken": broken, "unserved": len(result.unserved)}


def _scenario(saved):
    found = answer_in(saved)
    (scenario,) = found.scenarios
    in_a_workspace = restarted(opening.open_scenario(blank(), saved))
    return {
        "plan": _figures(saved.result()),
        "baseline": saved.baseline and asdict(saved.result().baseline.totals),
        "question": [scenario.changes, asdict(found.base.totals), [list(trial) for trial in scenario.trials]],
        "in a workspace": asdict(gvrp.check(in_a_workspace.problem, in_a_workspace.result).totals),
    }


def _workspace(title):
    _install()
    (key,) = [entry.key for entry in workspaces.entries() if entry.title == title]
    return blank(key)


def _plan_of(workspace):
    """The stored plan has its own copy of the problem, and the workspace reads another from its tables."""
    return {
        "stored": _figures(workspace.result),
        "on its tables": _figures(gvrp.check(workspace.problem, workspace.result)),
        "out of date": workspace.is_out_of_date,
        "told": len(workspace.notices),
    }


def scenario_json():
    return {
        path.name: _scenario(from_json(path.read_text(encoding="utf-8")))
        | {"by the command": asdict(gvrp.check(gvrp.read(path), path).totals)}
        for path in sorted(FOLDER.glob("scenario-*.json"))
    }


def exported_plans():
    problem = gvrp.read(FOLDER / "scenario-command.json")
    return {end: _figures(gvrp.check(problem, FOLDER / f"plan.{end}")) for end in ("json", "csv", "xlsx", "sol")}


def scenarios_sqlite():
    _install()
    return {
        entry.name: _scenario(scenarios.load(entry.name)) | {"has base": entry.has_base}
        for entry in scenarios.entries()
    }


def a_workspace_with_an_answer_issued_runs_and_a_target():
    workspace = _workspace("day.csv")
    found = exploring.scenarios(workspace, workspace.result)
    (issued,) = exporting.versions(workspace)
    return _plan_of(workspace) | {
        "answer": _figures(found.answer_to(ON_HVO).result),
        "issued": {name: [[entry.kind, entry.at] for entry in run.entries] for name, run in issued.runs.items()},
        "changes since": exporting.changes(workspace),
        "on the phone": "Bakery" in exporting.files(workspace, 1).phone("Driver 1").decode(),
        "target": [list(step) for step in owning.target(workspace).steps],
    }


def a_workspace_of_night_work():
    return _plan_of(_workspace("night.csv"))


def a_workspace_from_the_commands_scenario():
    return _plan_of(_workspace("By the command"))


def a_workspace_with_a_month_and_a_fleet_plan():
    workspace = _workspace("month.csv")
    history, study = month.up_to_date_history(workspace).to_dict(), owning.up_to_date_study(workspace)
    return _plan_of(workspace) | {
        "month": {key: history[key] for key in ("days", "totals", "customers", "vehicles", "fuel_scales")},
        "fleets": [[fleet.counts, asdict(fleet.totals)] for fleet in (study.today, *study.fleets)],
    }


def days_sqlite():
    """Each stored plan is scored on the day that has its orders, under the settings that were stored with it."""
    days = month.month_of(workspace := _workspace("month.csv"))
    problems = [days.book.parsed(date).problem(workspace.terms) for date in days.book.dates]
    with planned_days.DAYS.transaction() as stored:
        digests = [digest for (digest,) in stored.execute("SELECT digest FROM days ORDER BY digest")]
    found = []
    for solved in map(planned_days.recall, digests):
        (problem,) = [problem for problem in problems if solved.plan.routes[0].orders[0] in problem.node_of]
        found.append(_figures(solved.on(problem, workspace.result.streets)))
    return found


def addresses_sqlite():
    _install()
    book = AddressBook()
    found = {address: book.kept(address)[:3] for address in ("1 Rynek, Piaseczno", "9 Polna, Pruszków")}
    return found | {"failed": book.has_failed("99 Zaginiona, Warszawa")}


def memory_sqlite():
    _install()
    return {
        "fleet": [
            [vehicle_type.type, vehicle_type.capacity_kg, vehicle_type.max_trips, vehicle_type.vehicles[0].id]
            for vehicle_type in memory.last_fleet()
        ],
        "depots": [[depot.id, depot.lat, depot.lon] for depot in memory.last_depots()],
        "customers": memory.last_customers().rows,
        "currency": blank().display.currency,
    }

"""Opens the files in `tests/formats/`, which release 1.0.0 wrote. `recorded/stored_1_0.json` has their content.

The stores have no public API, so the steps call the product's insides. Where those move, change the calls, and
never the files or the record.
"""

import os
import shutil
from dataclasses import asdict
from pathlib import Path
from unittest.mock import patch

import pandas as pd

import gvrp_core as gvrp
from gvrp_core.readers.options import Reading
from gvrp_core.readers.saved.former_defaults import former_type_names
from gvrp_core.readers.saved.problems import from_json
from gvrp_core.readers.table import Table
from gvrp_core.roads.addresses import AddressBook
from gvrp_core.workspace.storage import memory, scenarios
from tests.release.old_settings import OLD_SETTINGS

STORED_AT = 1_798_000_000
DAY_S = 86_400
ADDRESSES = [
    "12 quai des Tanneurs, 69002, Lyon",
    "Straße der Färber 3, 69004, Lyon",
    "48 avenue du Parc, 69006, Lyon",
    "Les Lilas, 69005, Lyon",
    "1 place des Halles, 69003, Lyon",
    "99 impasse Perdue, 69007, Lyon",
]
HEADERS = {
    "orders": ["Réf.", "Nord", "Est", "Brut", "Halt", "volume"],
    "fleet": ["Engin", "NL", "count"],
    "depots": ["Key", "Nord", "Est", "Ouvre"],
}


def _install(name):
    home = Path(os.environ["GVRP_HOME"])
    home.mkdir(exist_ok=True)
    shutil.copy(f"{name}-1.sqlite", home / f"{name}.sqlite")


def _content(scenario):
    problem, matrix, result = scenario.problem, scenario.problem.matrix, scenario.result()
    tables = matrix and {"km": matrix.km, "minutes": matrix.minutes}
    return problem.to_dict() | {
        "name": scenario.name,
        "stored notes": dict.fromkeys(problem.notes, True),
        "terms": problem.terms.model_dump(),
        "matrix": matrix and {name: None if table is None else table.tolist() for name, table in tables.items()},
        "matrix ids": matrix and [matrix.ids, matrix.off_road_m],
        "sources": [problem.numbered_vehicles, problem.road_server, problem.elevation_tiles],
        "settings": scenario.settings.model_dump(include={"method", "time_limit", "iterations", "seed", "parameters"}),
        "plan": scenario.plan and scenario.plan.to_dict(),
        "baseline": scenario.baseline and [scenario.baseline[0], scenario.baseline[1].to_dict()],
        "totals": result and [asdict(each.totals) for each in (result, result.baseline) if each],
    }


def _visits(result):
    """It follows the changelog's steps for the column `is_reload` and the names of types."""
    stops, former = result.stops(), {new: old for old, new in former_type_names(result.problem).items()}
    stops = stops.assign(is_reload=stops.type == "reload", vehicle_type=stops.vehicle_type.replace(former))
    stops = stops[["route", "vehicle_type", "id", "is_reload", "start_min"]].to_dict("list")
    return stops | {"totals": result.to_dict()["totals"], "unserved": [order.id for order in result.unserved]}


def scenario_json():
    problem = gvrp.read("scenario-1.json")
    search = gvrp.solve(problem).search
    return {
        "content": _content(from_json(Path("scenario-1.json").read_text(encoding="utf-8"))),
        "as a plan": gvrp.check(problem, "scenario-1.json").to_dict(),
        "solved with its settings": [search.method, search.seed],
    }


def exported_plans():
    problem = gvrp.read("scenario-1.json")
    each_vehicle = gvrp.read("day.csv", fleet="vehicles.csv", **OLD_SETTINGS)
    return {
        f"{name}.{end}": _visits(gvrp.check(problem, f"{name}.{end}"))
        for name, problem in (("plan-1", problem), ("vehicles-plan-1", each_vehicle))
        for end in ("json", "csv", "xlsx", "sol")
    }


def scenarios_sqlite():
    _install("scenarios")
    return [
        {"saved at": entry.saved_at - STORED_AT, "size": entry.orders} | _content(scenarios.load(entry.name))
        for entry in scenarios.entries()
    ]


def addresses_sqlite():
    _install("addresses")
    parts = pd.DataFrame([address.split(", ") for address in ADDRESSES[:-1]], columns=["address", "postcode", "town"])
    orders = gvrp.read(parts, depot=(45.7843, 4.8091)).orders

    def asked_again(days):
        with patch("time.time", return_value=STORED_AT + days * DAY_S):
            return [address for address in ADDRESSES if AddressBook().needs_look_up(address, "")]

    return {
        "book": {address: (found := AddressBook().kept(address)) and found[:3] for address in ADDRESSES},
        "read": [[order.lat, order.lon] for order in orders],
        "asked again": {"after a day": asked_again(1), "after a year": asked_again(365)},
    }


def memory_sqlite():
    _install("memory")
    readings = {
        role: memory.reading_for(Table.of(role, header, []), role, Reading()) for role, header in HEADERS.items()
    }
    return {role: [reading.columns, reading.units] for role, reading in readings.items()} | {
        "last fleet": [kind.model_dump() for kind in memory.last_fleet()]
    }

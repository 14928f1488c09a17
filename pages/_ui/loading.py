"""What puts orders and a fleet into the workspace: samples, uploads and saved scenarios."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from gvrp_core.errors import InputError
from gvrp_core.folders import app_folder
from gvrp_core.problem import VehicleType
from gvrp_core.readers import memory, sources
from gvrp_core.readers.canonical import fleet_table, inputs_of
from gvrp_core.readers.inputs import Draft, Inputs
from gvrp_core.readers.options import Reading
from gvrp_core.readers.saved import Scenario
from gvrp_core.readers.table import Table, Upload
from gvrp_core.settings import Settings
from gvrp_core.terms import Terms
from pages._ui import planning
from pages._ui.widgets import page
from pages._ui.workspace import Basis, Version, Workspace

SAMPLES = tomllib.loads((app_folder() / "sample_data" / "samples.toml").read_text(encoding="utf-8"))
FILE_TYPES = "CSV, TSV, XLSX, XLS or ODS"


def open_sample(workspace: Workspace, name: str) -> None:
    workspace.check_idle()
    folder, about = app_folder() / "sample_data", SAMPLES[name]
    orders = sources.tables_of(folder / f"{name}.csv", "orders", Reading())["orders"]
    inputs = sources.with_files(Inputs(replace(orders, name=about["title"])), {"fleet": folder / f"{name}-fleet.csv"})
    _replace_all(workspace, Draft(inputs), Basis(terms=Terms(objective=about["objective"])), Settings())
    plan_and_show(workspace, about["seconds"])


def open_scenario(workspace: Workspace, scenario: Scenario) -> None:
    workspace.check_idle()
    problem = scenario.problem
    result = scenario.result()
    basis = Basis(None, problem.terms, problem.road_server or "", problem.elevation_tiles or "")
    _replace_all(workspace, Draft(inputs_of(problem, scenario.name or "Scenario")), basis, scenario.settings)
    workspace.kept["brings its terms"] = True
    if result:
        workspace.record(Version(workspace.basis, result))
        workspace.kept["go to"] = page("plan")


def plan_and_show(workspace: Workspace, seconds: float | None = None) -> None:
    planning.plan(workspace, seconds=seconds)
    workspace.kept["go to"] = page("plan")


def _replace_all(workspace: Workspace, draft: Draft, basis: Basis, settings: Settings) -> None:
    draft.problem(basis.terms)  # a refusal must come before anything is replaced
    workspace.title, workspace.basis, workspace.settings = "", basis, settings
    workspace.propose(draft)


def upload_orders(workspace: Workspace, upload: Upload, reading: Reading | None = None) -> None:
    workspace.check_idle()
    workspace.kept.pop("which sheet", None)
    try:
        opened = sources.open_orders(upload, reading or Reading())
    except InputError as error:
        if error.faults[0].asks != "sheet":
            raise
        workspace.kept["which sheet"] = upload, error.faults[0]
        return
    if isinstance(opened, Scenario):
        open_scenario(workspace, opened)
        return
    fleet: list[VehicleType] = []
    with _memory_may_fail(workspace):
        opened = replace(opened, reading=memory.reading_for(opened.orders, "orders", opened.reading))
        fleet = [] if opened.fleet else memory.last_fleet()
    draft = _with_last_fleet(opened, fleet)
    if workspace.kept.pop("brings its terms", False):
        workspace.change(terms=Terms())
    workspace.propose(draft)


@contextmanager
def _memory_may_fail(workspace: Workspace) -> Iterator[None]:
    """A damaged or read-only memory must not stop anyone from planning."""
    try:
        yield
    except InputError as error:
        workspace.notices.append(("warning", f"Columns and fleets are not being remembered. {error}"))


def _with_last_fleet(inputs: Inputs, fleet: list[VehicleType]) -> Draft:
    """Unless it is based at depots that these orders do not have."""
    if fleet:
        table = replace(
            fleet_table(fleet), notes=("The fleet is the one that was last used. Change it on the Fleet page.",)
        )
        draft = Draft(replace(inputs, fleet=table))
        if not draft.records["fleet"].faults:
            return draft
    return Draft(inputs)


def upload_table(workspace: Workspace, name: str, upload: Upload) -> None:
    """`name` is `fleet`, `depots`, `km` or `minutes`."""
    assert workspace.draft
    inputs = sources.with_files(workspace.draft.inputs, {name: upload})
    if role := sources.SIDE_TABLES.get(name):
        reading = inputs.reading.forgetting(role)
        with _memory_may_fail(workspace):
            reading = memory.reading_for(getattr(inputs, role), role, reading)
        inputs = replace(inputs, reading=reading.but(depot=None) if name == "depots" else reading)
    revise(workspace, inputs)


def revise(workspace: Workspace, inputs: Inputs | None = None, **changes: Any) -> None:
    """Change the inputs that are being worked on. A fleet of the user's own is remembered."""
    assert workspace.draft
    draft, before = Draft(replace(inputs or workspace.draft.inputs, **changes)), _own_fleet(workspace)
    if workspace.propose(draft) and _own_fleet(workspace) != before and not _is_sample(draft.inputs.orders):
        with _memory_may_fail(workspace):
            memory.remember_fleet(_own_fleet(workspace))


def _own_fleet(workspace: Workspace) -> tuple[VehicleType, ...]:
    return workspace.problem.fleet if workspace.basis.inputs and workspace.basis.inputs.fleet else ()


def reread(workspace: Workspace, reading: Reading) -> None:
    """With corrected columns or units, which are remembered for the next file with the same headers."""
    revise(workspace, reading=reading)
    assert workspace.draft
    with _memory_may_fail(workspace):
        for role, records in workspace.draft.records.items():
            memory.remember_reading(records.table, role, reading)


def _is_sample(orders: Table) -> bool:
    return orders.name in {about["title"] for about in SAMPLES.values()}

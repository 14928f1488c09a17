"""What puts orders and a fleet into the workspace: samples, uploads and saved scenarios."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.places import Depot
from gvrp_core.model.settings import Settings
from gvrp_core.model.terms import Terms
from gvrp_core.readers import carrying, encodings, memory, mending, sources
from gvrp_core.readers.canonical import inputs_of
from gvrp_core.readers.columns import Role
from gvrp_core.readers.inputs import Draft, Inputs
from gvrp_core.readers.options import MATRIX_KEYS, Reading
from gvrp_core.readers.saved import SavedProblem
from gvrp_core.readers.table import Table, Upload
from gvrp_core.support.errors import InputError
from gvrp_core.support.folders import app_folder
from gvrp_core.support.text import listed
from pages._ui import planning
from pages._ui.widgets import page
from pages._ui.workspace import Basis, Version, Workspace

SAMPLES = tomllib.loads((app_folder() / "sample_data" / "samples.toml").read_text(encoding="utf-8"))
_ROLES: tuple[Role, ...] = ("orders", "depots", "fleet")
FILE_TYPES = "CSV, TSV, XLSX, XLS or ODS"


def open_sample(workspace: Workspace, name: str) -> None:
    workspace.check_idle()
    folder, about = app_folder() / "sample_data", SAMPLES[name]
    orders = sources.tables_of(folder / f"{name}.csv", "orders", Reading())["orders"]
    inputs = sources.with_files(Inputs(replace(orders, name=about["title"])), {"fleet": folder / f"{name}-fleet.csv"})
    draft = Draft(replace(inputs, reading=Draft(inputs).confirmed()))
    _replace_all(workspace, draft, Basis(terms=Terms(objective=about["objective"])), Settings())
    plan_and_show(workspace, about["seconds"])


def open_scenario(workspace: Workspace, saved: SavedProblem) -> None:
    workspace.check_idle()
    result = saved.result()
    problem = result.problem if result else saved.problem
    basis = Basis(None, problem.terms, problem.road_server or "", problem.elevation_tiles or "")
    _replace_all(workspace, Draft(inputs_of(problem, saved.name or "Scenario")), basis, saved.settings)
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
    workspace.kept.pop("to open", None)
    try:
        opened = sources.open_orders(upload, reading or Reading())
    except InputError as error:
        if error.faults[0].asks not in ("sheet", "encoding"):
            raise
        workspace.kept["to open"] = upload, error.faults[0]
        return
    if isinstance(opened, SavedProblem):
        open_scenario(workspace, opened)
        return
    draft = _with_what_was_there(workspace, replace(opened, reading=opened.reading.but(encoding=None)))
    if workspace.kept.pop("brings its terms", False):
        workspace.change(terms=Terms())
    workspace.is_new_upload = True
    workspace.propose(draft)


def _with_what_was_there(workspace: Workspace, inputs: Inputs) -> Draft:
    fleet: list[VehicleType] = []
    depots: list[Depot] = []
    with _memory_may_fail(workspace):
        for role in _ROLES:
            inputs = _as_remembered(inputs, role) if getattr(inputs, role) else inputs
        fleet, depots = memory.last_fleet(), memory.last_depots()
    draft = carrying.with_fleet(carrying.with_depots(Draft(inputs), depots), fleet)
    if draft.inputs.depots is not inputs.depots:
        workspace.notices.append(("info", "The file has no depot, so the last one is used. Move it on the map."))
    if (before := workspace.draft) and (names := [table.name for table in before.inputs.matrices.values()]):
        draft = carrying.with_matrices(draft, before)
        kept = (
            ("info", "Still in use") if draft.inputs.matrices else ("warning", "For other places, and no longer used")
        )
        workspace.notices.append((kept[0], f"{kept[1]}: {listed(names)}."))
    return draft


def _as_remembered(inputs: Inputs, role: Role) -> Inputs:
    table = getattr(inputs, role)
    if encodings.is_guessed(table) and (encoding := memory.encoding_for(table, role)):
        with suppress(InputError):  # today's file may be in another one
            inputs = mending.with_encoding(inputs, role, encoding)
    return replace(inputs, reading=memory.reading_for(getattr(inputs, role), role, inputs.reading))


@contextmanager
def _memory_may_fail(workspace: Workspace) -> Iterator[None]:
    """A damaged or read-only memory must not stop anyone from planning."""
    try:
        yield
    except InputError as error:
        workspace.notices.append(("warning", f"Columns and fleets are not being remembered. {error}"))


def upload_table(workspace: Workspace, name: str, upload: Upload) -> None:
    """`name` is `fleet`, `depots`, `km` or `minutes`."""
    assert workspace.draft
    inputs = sources.with_files(workspace.draft.inputs, {name: upload})
    if role := sources.SIDE_TABLES.get(name):
        inputs = replace(inputs, reading=inputs.reading.forgetting(role))
        with _memory_may_fail(workspace):
            inputs = _as_remembered(inputs, role)
    else:
        accept = [question for question in inputs.reading.accept if question != "matrix-scale"]
        inputs = replace(inputs, reading=inputs.reading.without_units(MATRIX_KEYS[name]).but(accept=accept))
    revise(workspace, inputs)


def revise(workspace: Workspace, inputs: Inputs | None = None, **changes: Any) -> None:
    """Change the inputs that are being worked on. A fleet and depots of the user's own are remembered."""
    assert workspace.draft
    draft, before = Draft(replace(inputs or workspace.draft.inputs, **changes)), workspace.own_fleet
    if workspace.propose(draft) and not _is_sample(draft.inputs.orders):
        with _memory_may_fail(workspace):
            if workspace.own_fleet != before:
                memory.remember_fleet(workspace.own_fleet)
            if draft.inputs.depots:
                memory.remember_depots(draft.depots)


def reread(workspace: Workspace, reading: Reading) -> None:
    """With confirmed or corrected columns, which are remembered for the next file with the same headers."""
    revise(workspace, reading=reading)
    assert workspace.draft
    with _memory_may_fail(workspace):
        for role, records in workspace.draft.records.items():
            if not records.table.is_canonical:
                memory.remember_reading(records.table, role, reading)


def change_encoding(workspace: Workspace, role: Role, encoding: str) -> None:
    assert workspace.draft
    inputs = mending.with_encoding(workspace.draft.inputs, role, encoding)
    revise(workspace, inputs)
    with _memory_may_fail(workspace):
        memory.remember_encoding(getattr(inputs, role), role)


def _is_sample(orders: Table) -> bool:
    return orders.name in {about["title"] for about in SAMPLES.values()}

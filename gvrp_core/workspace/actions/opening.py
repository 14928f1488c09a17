"""What starts a piece of work: a sample, an upload or a saved scenario."""

import tomllib
from contextlib import suppress
from dataclasses import replace

from gvrp_core.model.fleet import VehicleType
from gvrp_core.model.places import Depot
from gvrp_core.model.roads import Roads
from gvrp_core.readers import carrying, coverage, sources
from gvrp_core.readers.canonical import inputs_of
from gvrp_core.readers.inputs import Inputs, ParsedInput
from gvrp_core.readers.options import Reading
from gvrp_core.readers.saved.problems import SavedProblem, on_own_distances
from gvrp_core.readers.table import Upload
from gvrp_core.roads.extracts import library
from gvrp_core.roads.extracts.files import extract_of, title_of
from gvrp_core.roads.extracts.graphs import has_engine
from gvrp_core.studies.scenarios.saved_answers import answer_in
from gvrp_core.studies.scenarios.study import Study
from gvrp_core.support import site
from gvrp_core.support.errors import InputError, refusal
from gvrp_core.support.folders import app_folder
from gvrp_core.support.text import listed
from gvrp_core.workspace import defaults, offers, undo
from gvrp_core.workspace.actions import month, planning, revising
from gvrp_core.workspace.state import Origin, PlanInputs, Planned, State
from gvrp_core.workspace.storage import memory, scenarios
from gvrp_core.workspace.workspace import Workspace

SAMPLES = tomllib.loads((app_folder() / "sample_data" / "samples.toml").read_text(encoding="utf-8"))


def open_sample(workspace: Workspace, name: str) -> Workspace:
    workspace.check_idle()
    about = SAMPLES[name]
    state = State(about["title"], Origin.SAMPLE, sample_inputs(name, workspace.visitor), display=workspace.display)
    opened = undo.begin(workspace, state, f"Opened {about['title']}")
    (month.plan_every_day if "date" in about else planning.plan)(opened, about["seconds"])
    return opened


def sample_inputs(name: str, visitor: str = "") -> PlanInputs:
    folder, about = app_folder() / "sample_data", SAMPLES[name]
    orders = sources.tables_of(folder / f"{name}.csv", "orders", Reading())["orders"]
    files: dict[str, sources.Source] = {role: folder / f"{name}-{role}.csv" for role in about.get("tables", ["fleet"])}
    inputs = sources.with_files(
        Inputs(replace(orders, name=about["title"]), reading=Reading(date=about.get("date"))), files
    )
    inputs = replace(inputs, roads=Roads(map=str(folder / about["map"])) if "map" in about else None)
    inputs = replace(inputs, reading=ParsedInput(inputs).confirmed(), visitor=visitor)
    return PlanInputs(inputs, defaults.FIRST_TERMS.but(objective=about["objective"]))


def open_scenario(workspace: Workspace, saved: SavedProblem) -> Workspace:
    workspace.check_idle()
    if (roads := saved.problem.roads) and roads.map and not extract_of(roads).exists():
        saved = on_own_distances(saved)
    result, title, settings = saved.result(), saved.name or "Scenario", planning.bounded(saved.settings)
    problem = result.problem if result else saved.problem
    plan_inputs = PlanInputs.of(replace(inputs_of(problem, title), visitor=workspace.visitor), problem)
    workspace.readings.problem(plan_inputs)  # a refusal must come before anything is replaced
    planned = Planned(result, workspace.digest_of(plan_inputs)) if result else None
    state = State(title, Origin.SCENARIO, plan_inputs, settings=settings, display=workspace.display, planned=planned)
    opened = undo.begin(workspace, state, f"Opened {title}")
    opened.tell(" ".join(saved.misfits()), "warning")
    if settings.time_limit != saved.settings.time_limit:
        opened.tell(f"Here a search takes at most {settings.time_limit:g} s. The command can run it for longer.")
    return opened


def open_answer(workspace: Workspace, saved: SavedProblem) -> Workspace:
    """Open a saved what-if answer: its base becomes the plan, with the question asked and answered."""
    if (found := answer_in(saved)) is None:
        raise refusal(f"{saved.name} has no plan.", "Open it, and plan it.")
    opened = open_scenario(workspace, SavedProblem.of(f"The base of {saved.name}", found.base, saved.settings))
    assert opened.result
    afresh = tuple(scenario for scenario in found.scenarios if scenario.settings)
    opened.keep(offers.SCENARIOS, opened.result, Study(opened.result, afresh))
    opened.ask(changes=found.scenarios[0].changes)
    return opened


def import_scenario(workspace: Workspace, upload: Upload, visitor: str = "") -> None:
    saved = sources.open_orders(upload, Reading())
    if not isinstance(saved, SavedProblem):
        raise refusal("It is a table, and no scenario.", "Upload it on the Orders page.", file=upload.name)
    try:
        answer_in(saved)
        ParsedInput(inputs_of(saved.problem, upload.name)).problem(saved.problem.terms)
    except InputError as error:
        raise error.in_file(upload.name) from None
    name = scenarios.save(saved._replace(name=saved.name or upload.name), visitor)
    workspace.tell(f"Imported as {name}.", "good")
    workspace.tell(" ".join(saved.misfits()), "warning")


def upload_orders(workspace: Workspace, upload: Upload, reading: Reading | None = None) -> None:
    workspace.check_idle()
    opened = sources.open_orders(upload, reading or Reading())
    if isinstance(opened, SavedProblem):
        open_scenario(workspace, opened)
        return
    inputs = replace(opened, reading=opened.reading.but(encoding=None), visitor=workspace.visitor)
    parsed, held, change = _with_what_was_there(workspace, inputs), workspace.state, f"Uploaded {upload.name}"
    fresh = replace(defaults.carried(held, workspace.visitor), is_new_upload=True)
    must_wait, has_link = not parsed.is_settled, site.is_shared() and workspace.journal.record.title
    if must_wait and has_link and revising.is_other_work(workspace, parsed):
        workspace.readings.keep(parsed)
        undo.begin_apart(workspace, replace(fresh, pending=parsed.inputs), change)
    else:
        revising.propose(workspace, parsed, replace(held, is_new_upload=True) if held.holds_work else fresh, change)


def _with_what_was_there(workspace: Workspace, inputs: Inputs) -> ParsedInput:
    if (own := workspace.plan_inputs.inputs) and own.orders.name == inputs.orders.name:
        inputs = replace(inputs, cards=inputs.cards or own.cards)
    if last := _own_inputs(workspace):
        usual = {name: value for name in ("service_min", "reload_min") if (value := getattr(last.reading, name))}
        inputs = replace(inputs, reading=inputs.reading.but(**usual))
    roles = [role for role in sources.ROLES if getattr(inputs, role)]
    inputs = revising.as_unseen(inputs, *roles)
    with defaults.memory_may_fail(workspace.tell):
        for role in roles:
            inputs = revising.as_remembered(inputs, role, workspace.visitor)
    fleet, depots = _own_fleet_and_depots(workspace)
    parsed = carrying.with_fleet(carrying.with_depots(_with_last_customers(workspace, inputs), depots), fleet)
    if parsed.inputs.depots is not inputs.depots:
        workspace.tell("The file has no depot, so the last one is used. Move it on the map.")
    if (charged := carrying.with_chargers(parsed, depots)) is not parsed:
        workspace.tell("The file has no chargers, so your last ones are used. They are on the Fleet page.")
        parsed = charged
    if fleet and not parsed.inputs.fleet:
        workspace.tell("Your last fleet is based at other depots, so the default fleet is used.", "warning")
    elif fleet and inputs.fleet and not parsed.faults and tuple(fleet) != parsed.fleet:
        workspace.tell("The file has a fleet of its own, which is used in place of your last one.")
    parsed = _on_last_roads(workspace, parsed)
    if (before := workspace.parsed) and (names := [table.name for table in before.inputs.matrices.values()]):
        parsed = carrying.with_matrices(parsed, before)
        if parsed.inputs.matrices:
            workspace.tell(f"Still in use: {listed(names)}.")
        else:
            workspace.tell(f"For other places, and no longer used: {listed(names)}.", "warning")
    return parsed


def _on_last_roads(workspace: Workspace, parsed: ParsedInput) -> ParsedInput:
    """Carry over the zones and what is avoided, and take a kept map if one covers the orders."""
    if not parsed.is_geographic:
        return parsed
    own = _own_inputs(workspace)
    last = (own.roads or Roads()) if own else defaults.remembered_roads(workspace.visitor)
    extract = coverage.best_kept_map(parsed) if has_engine() else None
    if not (extract or last.zones):
        return parsed
    workspace.tell(f"The orders are on your map {title_of(extract)}." if extract else "")
    workspace.tell(
        f"Your zones still hold: {listed(sorted({zone.name for zone in last.zones}))}." if last.zones else ""
    )
    return ParsedInput(replace(parsed.inputs, roads=library.on_extract(last, extract.name if extract else "")))


def _own_inputs(workspace: Workspace) -> Inputs | None:
    return workspace.plan_inputs.inputs if defaults.is_own(workspace.state) else None


def _with_last_customers(workspace: Workspace, inputs: Inputs) -> ParsedInput:
    parsed, own = ParsedInput(inputs), _own_inputs(workspace)
    with suppress(InputError):  # it has been said
        if not inputs.customers and (last := (own and own.customers) or memory.last_customers(workspace.visitor)):
            with_last = revising.as_remembered(replace(inputs, customers=last), "customers", workspace.visitor)
            parsed = carrying.with_customers(parsed, with_last)
            workspace.tell(f"Your last customer table is used: {last.name}." if parsed.inputs.customers else "")
    return parsed


def _own_fleet_and_depots(workspace: Workspace) -> tuple[list[VehicleType], list[Depot]]:
    inputs = _own_inputs(workspace)
    fleet = list(workspace.readings.own_fleet(inputs)) if inputs else []
    depots = list(workspace.readings.parsed(inputs).depots) if inputs else []
    with suppress(InputError):  # it has been said
        return fleet or memory.last_fleet(workspace.visitor), depots or memory.last_depots(workspace.visitor)
    return fleet, depots

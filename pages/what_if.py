"""Change the vehicle mix, speed or prices, compare scenarios side by side, and sweep over a range of values."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from gvrp_core.evaluation.assumptions import BLIND
from gvrp_core.evaluation.result import Result
from gvrp_core.fuel import MODELS
from gvrp_core.fuel.presets import present_day
from gvrp_core.model.terms import time_of_day
from gvrp_core.studies.comparison import Comparison
from gvrp_core.studies.scenarios.changes import Changes, combinations, described, is_about_speed
from gvrp_core.studies.scenarios.questions import count_steps, steps, usual_questions
from gvrp_core.studies.scenarios.rush_hour import USUAL_RUSH_HOURS
from gvrp_core.studies.scenarios.study import Scenario, Study, rescored
from gvrp_core.studies.scenarios.what_if import all_together
from gvrp_core.support.text import first_few, listed
from gvrp_core.views import comparisons
from gvrp_core.views.plan import breakdown, tables
from gvrp_core.views.scenarios import verdicts
from gvrp_core.views.scenarios.answers import TITLES, answer, partial_warning, sweep_chart, sweep_tables
from gvrp_core.workspace.actions import exploring
from pages._ui import maps, widgets
from pages._ui.plan import offers
from pages._ui.registry import current
from pages._ui.studies import all_days, saved, scenario_form
from pages._ui.widgets import bound, guarded, literal, say, valid

LIMITER, RUSH_HOUR, SPEED, CARBON, COUNTS = "Limiter", "Rush hour", "Mean speed", "Carbon price", "Two vehicle counts"
QUESTION_ICONS = {
    "electric": "bolt",
    "top-speed": "speed",
    "traffic": "traffic",
    "carbon-price": "payments",
    "temperature": "ac_unit",
}

workspace = current()
display = workspace.display


def sweeps(base: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        forms = {LIMITER: _limiters, RUSH_HOUR: _rush_hours, SPEED: _speeds, CARBON: _carbon_prices, COUNTS: _counts}
        kind = st.selectbox("Vary", forms, width=220, **_control("kind", LIMITER, list(forms)))
        asked = forms[kind](base)
        widgets.run_button("Run the sweep", guarded(exploring.sweep, workspace, kind, asked), disabled=not asked)
    if kind in (LIMITER, RUSH_HOUR, SPEED) and not MODELS[base.problem.terms.fuel_model].knows_cruising:
        say(f"{BLIND} Choose it on the Plan page.", "warning")
    if kind == RUSH_HOUR:
        periods = base.problem.terms.traffic or USUAL_RUSH_HOURS
        spans = listed([f"{time_of_day(start)}–{time_of_day(end)}" for start, end, _ in periods])
        say(f"The rush hours are {spans}. Set others under Traffic on the Plan page.", "quiet")
    found = exploring.swept(workspace, base).get(kind)
    if found and list(found.asked) == asked:
        _show_sweep(found)
    else:
        say("The last sweep was for other values. Run it again for these." if found else "", "info")
        say("Each point is planned afresh from your plan, and every plan is then tried at every point.", "quiet")


def _show_sweep(found: Study) -> None:
    say(partial_warning(found), "warning")
    for column, (total, title) in zip(st.columns(2), TITLES.items(), strict=True):
        with column:
            widgets.chart(sweep_chart(found, total, display), title)
    say(comparisons.goal_caveat(found.base), "quiet")
    for title, table in sweep_tables(found, display).items():
        st.subheader(title)
        widgets.table(table)
    offers.banner(workspace)


def _control(name: str, default: Any, among: Sequence[Any] | None = None) -> dict[str, Any]:
    """Bind a sweep's control. Its value is stored with the work, like the sweep that it asked for."""
    value = valid(workspace.questions.sweep.get(name, default), default, among)
    value = tuple(value) if isinstance(default, tuple) else value
    return bound(f"sweep.{name}", value, lambda new: workspace.ask(sweep=workspace.questions.sweep | {name: new}))


def _steps(label: str, name: str, span: tuple[int, int], usual: tuple[int, int], step: int) -> list[Any]:
    """Draw a slider for both ends, and return the values to try between them."""
    return steps(st.slider(label, *span, step=step, **_control(name, usual)), least_step=step)


def _speed_steps(name: str, span: tuple[int, int], usual: tuple[int, int]) -> list[float]:
    shown = _steps(f"From and to ({display.speed_unit})", name, span, usual, 5)
    return [round(display.km(speed), 3) for speed in shown]


def _limiters(base: Result) -> list[Changes]:
    usual = (35, 55) if display.miles else (60, 90)
    return combinations({"top-speed": _speed_steps(display.speed_unit, (30, 130), usual)})


def _rush_hours(base: Result) -> list[Changes]:
    return combinations({"traffic": _steps("Speed left, from and to (%)", "shares", (10, 100), (40, 90), 10)})


def _speeds(base: Result) -> list[Changes]:
    keys = {"speed": "All vehicles"} | {f"speed:{name}": name for name in base.problem.classes}
    key = st.selectbox("Of", keys, format_func=keys.__getitem__, width=200, **_control("of", "speed", list(keys)))
    return combinations({key: _speed_steps("speeds", (20, 120), (30, 80))})


def _carbon_prices(base: Result) -> list[Changes]:
    label = widgets.priced("Per tonne, from and to")
    return combinations({"carbon-price": _steps(label, "prices", (0, 2000), (0, 500), 50)})


def _counts(base: Result) -> list[Changes]:
    types = list(dict.fromkeys([*base.problem.classes, *present_day("electric")]))
    chosen = st.multiselect("Vehicle types", types, max_selections=2, **_control("types", types[:2], types))
    return combinations({f"count:{name}": count_steps(base, name) for name in chosen}) if len(chosen) == 2 else []


def answers(base: Result, changes: Changes, afresh: Scenario | None) -> None:
    same = rescored(base, changes, workspace.locked)
    say(f"What if: {described(changes, display)}")
    if is_about_speed(changes) and not MODELS[base.problem.terms.fuel_model].knows_cruising:
        say(f"{BLIND} Choose it on the Plan page.", "warning")
    say("\n".join(answer(base, changes, same, afresh, display)), "info")
    columns: dict[str, Comparison] = {"Same routes, scored again": Comparison(base, same)}
    if afresh:
        columns["Planned afresh"] = afresh.against(base)
        say(verdicts.footing(base, afresh.against(base), display), "quiet")
    all_days.confirming(workspace, changes)
    widgets.text_table(comparisons.side_by_side(base, columns, display))
    say(comparisons.goal_caveat(base), "quiet")
    say("\n".join(display.notes(same.problem.notes[len(base.problem.notes) :])), "quiet")
    if broken := tables.broken_rules(same, display):
        say("\n".join(["On the same routes:", *first_few(broken, 3)]), "warning")
    if any("price" in key for key in changes) and "cost" not in base.problem.terms.weights:
        say("Prices do little to the routes unless the goal is least cost. Choose that on the Plan page.", "warning")


def next_steps(changes: Changes, afresh: Scenario | None) -> None:
    start = guarded(exploring.plan_afresh, workspace)
    if afresh is None:
        widgets.run_button("Plan afresh", start)
        return
    with st.container(horizontal=True):
        st.button("Search longer", on_click=start, help="Four times as long, on both sides. It may narrow the range.")
        st.button("Remove this scenario", type="tertiary", on_click=guarded(exploring.forget, workspace, changes))


def closer_look(base: Result, afresh: Scenario, name: str) -> None:
    comparison = afresh.against(base)
    before = verdicts.control_name(base, afresh.control) if afresh.control else "Base"
    sides = {before: comparison.base, "Planned afresh": afresh.result}
    for column, (title, result) in zip(st.columns(2), sides.items(), strict=True):
        with column:
            maps.plan_map(title, result, f"{title}: {verdicts.fleet_used(result)}")
    widgets.charts_in_pairs(breakdown.of_a_scenario(comparison, display), "change")
    saved.save_form(workspace, base, afresh, f"{workspace.state.title}: {name}")
    with st.expander("Assumptions"):
        widgets.notes(afresh.result.notes)


def every_scenario(found: Study) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Every scenario so far, planned afresh")
        if found.answer_to(together := all_together(found)) is None:
            st.button("Try them all together", on_click=guarded(exploring.ask, workspace, together))
    rows = {name: other.against(found.base) for name, other in found.named(display).items()}
    widgets.text_table(verdicts.answers_table(rows, display))
    with st.container(horizontal=True, gap="xsmall"):
        for name, scenario in found.named(display).items():
            st.button(literal(f"Show {name}"), on_click=guarded(workspace.ask, changes=scenario.changes))


def one_scenario(base: Result) -> None:
    found, changes = exploring.scenarios(workspace, base), workspace.questions.changes
    afresh = found.answer_to(changes)
    with st.container(horizontal=True, gap="xsmall"):
        for label, question in usual_questions(base, display).items():
            icon = QUESTION_ICONS[next(iter(question)).partition(":")[0]]
            st.button(literal(label), icon=f":material/{icon}:", on_click=guarded(exploring.ask, workspace, question))
        st.button("Recommend a fleet", icon=":material/local_shipping:", on_click=widgets.go_to, args=("fleet_plan",))
    left, right = st.columns([1, 2], gap="medium")
    with left.container(border=True):
        scenario_form.controls(workspace, base)
    with right:
        if changes:
            answers(base, changes, afresh)
            next_steps(changes, afresh)
        else:
            fleet = verdicts.fleet_used(base)
            say(f"The base is your plan, on {fleet}. Click a question above, or change anything on the left.", "info")
            widgets.text_table(comparisons.side_by_side(base, {}, display))
        offers.banner(workspace)
    if afresh:
        closer_look(base, afresh, next(name for name, scenario in found.named(display).items() if scenario is afresh))
    if len(found.scenarios) > (afresh is not None):
        every_scenario(found)


with st.container(horizontal=True, vertical_alignment="bottom"):
    widgets.heading("What-if", "Try another vehicle mix, fuel, speed or price against the current plan.")
    part = widgets.switch("what-if.part", ("Scenario", "Sweeps", "Saved"))
if part == "Saved":
    if workspace.result:
        saved.save_any(workspace, workspace.result)
    saved.listing(workspace)
elif part == "Sweeps":
    sweeps(widgets.need_plan())
else:
    one_scenario(widgets.need_plan())

"""The choice of goal, fuel model, method and traffic, with the rarer settings folded away."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from gvrp_core.evaluation.schedule.hours_check import NOT_MODELLED
from gvrp_core.fuel import MODELS
from gvrp_core.methods import METHODS, method_title
from gvrp_core.model.terms import COLDEST_C, GOALS, HOTTEST_C, Congestion, Terms, time_of_day
from gvrp_core.studies.scenarios.rush_hour import USUAL_RUSH_HOURS
from gvrp_core.support.text import clock
from gvrp_core.views.display import Display
from gvrp_core.views.plan.tables import goal_unit
from gvrp_core.workspace.actions.exploring import Race
from gvrp_core.workspace.actions.planning import LONGEST_SEARCH_S
from gvrp_core.workspace.workspace import Workspace
from pages._ui.widgets import bound, field_of, guarded, kept, literal, number

Chooser = Workspace | Race  # whose terms and settings the controls change
_SPEEDS = ("Each vehicle's own", "One for all", "Best on each leg", "From a few levels")
_LAWS = {"auto": "By the depot's country", "eu": "EU rules", "gb": "GB rules", "none": "Not kept"}
_CALIBRATION = (
    "The models are scaled to each vehicle's stated consumption, so on a level road at its usual speed most of them "
    "agree. They differ in what they add."
)
Traffic = tuple[Congestion, ...]
MOST_PERIODS = 6
MIDDAY = (720, 780, 0.8)
_QUARTERS = range(0, 1441, 15)
_PERCENTS = range(10, 101, 5)


def goal_and_model(chooser: Chooser) -> None:
    terms = chooser.terms
    goal = bound("goal", terms.objective, lambda goal: chooser.set_terms(objective=goal, blend={}))
    st.selectbox("Goal", GOALS, format_func=GOALS.__getitem__, help="Serving every order comes first.", **goal)
    about = "\n".join([_CALIBRATION, "", *(f"- **{model.title}:** {model.adds}" for model in MODELS.values())])
    model = field_of(terms, "fuel_model", chooser.set_terms)
    st.selectbox("Fuel model", MODELS, format_func=lambda name: MODELS[name].title, help=about, **model)


def method(workspace: Workspace) -> None:
    chosen = bound("method", workspace.settings.method, lambda name: workspace.set_settings(method=name, parameters={}))
    st.selectbox("Method", METHODS, format_func=method_title, help=METHODS[workspace.settings.method].how, **chosen)


def traffic(chooser: Chooser) -> None:
    terms, change = chooser.terms, chooser.set_terms
    with st.popover("Traffic", icon=":material/traffic:"), st.container(width=380):
        limiter("plan", terms.top_speed, lambda kmh: change(top_speed=kmh), chooser.display)
        rush_hours("plan", terms.traffic, lambda periods: change(traffic=periods))


def more(chooser: Chooser) -> None:
    with st.popover("More", icon=":material/tune:"):
        driving, searching = st.columns(2, gap="medium", width=600)
        with driving:
            _driving(chooser)
        with searching:
            _drivers(chooser)
            _searching(chooser)
            if isinstance(chooser, Race):
                _race_parameters(chooser)
            else:
                _limits(chooser)
                settings = chooser.settings
                _parameters(settings.method, settings.parameters, lambda given: chooser.set_settings(parameters=given))


def _workspace(chooser: Chooser) -> Workspace:
    return chooser.workspace if isinstance(chooser, Race) else chooser


def _driving(chooser: Chooser) -> None:
    terms, change, display = chooser.terms, chooser.set_terms, chooser.display
    firsts: dict[str, Any] = dict(zip(_SPEEDS, (None, 50.0, "optimal", (40.0, 50.0, 60.0)), strict=True))
    mode = next(name for name, first in firsts.items() if type(first) is type(terms.speed))
    st.selectbox("Speed", _SPEEDS, **bound("speed", mode, lambda name: change(speed=firsts[name])))
    if isinstance(terms.speed, float):
        label, speed = f"Mean speed ({display.speed_unit})", round(display.length(terms.speed), 3)
        number(label, "one speed", speed, lambda typed: change(speed=display.km(typed)), (0.5, 200))
    elif isinstance(terms.speed, tuple):
        levels = ", ".join(f"{level:g}" for level in terms.speed)
        st.text_input("Levels (km/h)", **bound("levels", levels, lambda typed: change(speed=typed.split(","))))
    limits = ", ".join(f"{clock(start)}-{clock(end)}={speed:g}" for start, end, speed in terms.speed_limits)
    typed = bound("limits", limits.replace("00:00 (+1 d)", "24:00"), lambda text: change(speed_limits=text))
    st.text_input("Limits by time of day (km/h)", placeholder="07:00-09:30=25, 16:00-18:30=30", **typed)
    usual = f"Assumed: {_workspace(chooser).problem.on_terms(temperature=None).temperature:g}"
    temperature("plan", terms.temperature, lambda celsius: change(temperature=celsius), placeholder=usual)
    for name, label in (
        ("calibrated", "Calibrate to stated consumption"),
        ("finish_in_window", "Finish inside each window"),
        ("leave_at_opening", "Leave when the depot opens"),
    ):
        st.toggle(label, help=Terms.model_fields[name].description, **field_of(terms, name, change))


def temperature(page: str, celsius: float | None, store: Callable[[Any], None], **options: Any) -> None:
    about = Terms.model_fields["temperature"].description
    number("Temperature (°C)", f"{page} temperature", celsius, store, (COLDEST_C, HOTTEST_C), help=about, **options)


def _drivers(chooser: Chooser) -> None:
    terms, change = chooser.terms, chooser.set_terms
    law = bound("hours", terms.drivers_hours or "none", lambda name: change(drivers_hours=name))
    about = f"The breaks, and the limits on driving and on the working day. {NOT_MODELLED}"
    st.selectbox("Drivers' hours", _LAWS, format_func=_LAWS.__getitem__, help=about, **law)
    st.toggle("Even days", help=Terms.model_fields["balance"].description, **field_of(terms, "balance", change))
    workspace = _workspace(chooser)
    if terms.driver_change_cost or any(order.usual_driver for order in workspace.problem.orders):
        unit = goal_unit(terms, workspace.problem.fleet, chooser.display)
        number(
            literal(f"Worth of keeping the usual driver ({unit} an order)"),
            "driver change",
            terms.driver_change_cost or None,
            lambda price: change(driver_change_cost=price or 0),
            (0, 1e9),
            placeholder="Nothing",
            help="It steers the search, and is in no cost that is shown.",
        )


def _limits(workspace: Workspace) -> None:
    terms, change = workspace.terms, workspace.set_terms
    left, right = st.columns(2, gap="xsmall")
    with left:
        about = "Of the plans within this much of the goal's best, the cheapest is taken."
        number("Tolerance (%)", "tolerance", terms.tolerance, lambda it: change(tolerance=it), (0, 100), help=about)
    with right:
        cap("plan", terms.max_co2e, lambda kg: change(max_co2e=kg))


def cap(page: str, kg: float | None, store: Callable[[float | None], None]) -> None:
    about = Terms.model_fields["max_co2e"].description
    number("Most CO2e (kg)", f"{page} cap", kg, store, (0, 1e12), placeholder="No cap", help=about)


def _searching(chooser: Chooser) -> None:
    settings, change = chooser.settings, chooser.set_settings
    number(
        "Search time (s)",
        "seconds",
        settings.time_limit and min(max(settings.time_limit, 0.1), LONGEST_SEARCH_S),
        lambda seconds: change(time_limit=seconds),
        (0.1, LONGEST_SEARCH_S),
        placeholder="Automatic",
        help="The baseline gets the same time. On Plan, Automatic goes on improving a first plan until it settles.",
    )
    st.number_input(
        "Seed",
        0,
        10**9,
        help="Another seed tries other random choices.",
        **bound("seed", settings.seed % 10**9, lambda seed: change(seed=seed)),
    )


def _race_parameters(race: Race) -> None:
    """Edit the race's parameters. They are kept by method, apart from those of the Plan page."""
    names = [name for name, method in METHODS.items() if method.parameters]
    name = st.selectbox("Parameters of", names, format_func=method_title, **kept("race.tuned", names[0]))
    _parameters(name, race.workspace.questions.race_parameters.get(name, {}), partial(race.set_parameters, name))


def _parameters(method: str, given: dict[str, float], store: Callable[[dict[str, float]], None]) -> None:
    known = METHODS[method].parameters

    def change(key: str, value: float) -> None:
        store({name: chosen for name, chosen in (given | {key: value}).items() if chosen != known[name].default})

    for key, about in known.items():
        label, value = key.replace("_", " ").capitalize(), given.get(key, about.default)
        number(label, f"{method}.{key}", value, partial(change, key), (about.least, about.most), help=about.help)


def limiter(name: str, top_speed: float | None, store: Callable[[float | None], object], display: Display) -> None:
    number(
        f"Limiter ({display.speed_unit})",
        f"{name} limiter",
        top_speed and round(display.length(top_speed), 1),
        lambda typed: store(typed and round(display.km(typed), 3)),
        (10, 120),
        placeholder="None",
        help="The top speed of every vehicle. It acts on long, fast legs, and changes nothing in town.",
    )


def rush_hours(name: str, traffic: Traffic, store: Callable[[Traffic], object]) -> None:
    switch = bound(f"{name} rush hour", bool(traffic), lambda is_on: store(USUAL_RUSH_HOURS if is_on else ()))
    st.toggle("Rush hour", help="The share of the usual speed that is left. The first figures are a guess.", **switch)
    for index in range(len(traffic)):
        _period(f"{name} period {index}", traffic, index, store)
    if 0 < len(traffic) < MOST_PERIODS:
        add = guarded(store, (*traffic, MIDDAY))
        st.button("Add a period", f"{name} add", icon=":material/add:", type="tertiary", on_click=add)


def _period(name: str, traffic: Traffic, index: int, store: Callable[[Traffic], object]) -> None:
    def put(*periods: Congestion) -> None:
        store((*traffic[:index], *periods, *traffic[index + 1 :]))

    start, end, share = traffic[index]
    percent = round(100 * share, 6)
    shown: dict[str, Any] = {"label_visibility": "collapsed" if index else "visible"}
    first, last, left, remove = st.columns([7, 7, 7, 2], gap="xxsmall", vertical_alignment="bottom")
    starts = bound(f"{name} start", start, lambda new: put((new, end, share)))
    first.selectbox("From", sorted({*_QUARTERS[:-1]} - {end} | {start}), format_func=time_of_day, **shown, **starts)
    ends = bound(f"{name} end", end, lambda new: put((start, new, share)))
    last.selectbox("To", sorted({*_QUARTERS[1:]} - {start} | {end}), format_func=time_of_day, **shown, **ends)
    percents = bound(f"{name} share", percent, lambda new: put((start, end, new / 100)))
    left.selectbox("Speed left", sorted({*_PERCENTS, percent}), format_func="{:g}%".format, **shown, **percents)
    remove.button("", f"{name} remove", "Remove this period", guarded(put), icon=":material/close:", type="tertiary")

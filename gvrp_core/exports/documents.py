"""The report and the driver sheets: single HTML files that need no network and print on A4."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.schedule.hours_check import UNLAWFUL
from gvrp_core.exports import playback
from gvrp_core.exports.drivers import Runs
from gvrp_core.exports.fleets import fleet_part, target_part
from gvrp_core.exports.rendering import CHART_WIDTH_PX, alerts_of, drawn, rendered
from gvrp_core.model.fleet import VehicleType
from gvrp_core.roads.network import Network
from gvrp_core.studies.abatement import Stack
from gvrp_core.studies.fleet_mix.fleets import Fleet, FleetStudy
from gvrp_core.studies.front import TradeOff
from gvrp_core.studies.multi_day.confirming import Confirmation
from gvrp_core.studies.multi_day.history import History
from gvrp_core.studies.scenarios.changes import described
from gvrp_core.studies.scenarios.study import Study
from gvrp_core.support.notes import plain_warning
from gvrp_core.views import comparisons, studies
from gvrp_core.views.display import Display
from gvrp_core.views.maps import maps
from gvrp_core.views.maps.scenes import plan_scene
from gvrp_core.views.multi_day import month
from gvrp_core.views.multi_day.month_tables import summary
from gvrp_core.views.multi_day.years import confirmation
from gvrp_core.views.plan import breakdown, savings, tables
from gvrp_core.views.plan.runs import handout_of
from gvrp_core.views.scenarios.answers import TITLES, answer, partial_warning, sweep_chart, sweep_tables
from gvrp_core.views.scenarios.verdicts import footing


class Explored(NamedTuple):
    """This holds what the studies found beside the plan."""

    study: Study
    sweeps: Mapping[str, Study] = {}
    trade_offs: Sequence[TradeOff] = ()
    history: History | None = None  # of all the file's days. Its year takes the place of this day's
    confirmations: Sequence[Confirmation] = ()
    fleet_plan: tuple[FleetStudy, Fleet] | None = None
    target: Stack | None = None


def report(result: Result, display: Display, explored: Explored | None = None, title: str = "") -> bytes:
    study, sweeps, trade_offs, history, confirmations, fleet_plan, target = explored or Explored(Study(result))
    problem = result.problem
    scales = history.scales if history else problem.terms.fuel_scales
    confirmed = [
        (name, confirmation)
        for name, asked in study.named(display).items()
        for confirmation in confirmations
        if confirmation.changes == asked.changes
    ]
    results = [result, *(scenario.result for scenario in study.scenarios)]
    frame = maps.base_map(maps.view_of(problem.points, problem.is_geographic, display, problem.roads))
    maps.layer(plan_scene(result, display)).add_to(frame)
    return rendered(
        "report.html",
        result=result,
        alerts=alerts_of(result),
        display=display,
        title=title,
        day=month.period([problem.date]),
        front=_front_page(result, display, history),
        goal=comparisons.goal_caveat(result),
        broken_rules=tables.broken_rules(result, display),
        distances=Network(problem).note(),
        proof=tables.proof(result, display),
        steering=f"{comparisons.conditions(result, display)} {comparisons.steering(result, display)}",
        energy=tables.energy_summary(result),
        map=frame.get_root().render(),
        against=comparisons.against_baseline(result, display, with_year=not history),
        all_days=history and summary(history, display),
        confirmed={
            name: " ".join(confirmation(confirmed_change, scales, display)) for name, confirmed_change in confirmed
        },
        answers=_answers(study, display),
        fleet=tables.fleet_table(_classes(results), display),
        scenario_notes=list(dict.fromkeys(n for other in results for n in other.notes if n not in result.notes)),
        scenarios=_scenario_tables(study, display),
        sweeps={name: _sweep(sweep, display) for name, sweep in sweeps.items()},
        trade_offs=[_trade_off(trade_off, display) for trade_off in trade_offs],
        fleet_plan=fleet_plan and fleet_part(*fleet_plan, display),
        target=target and target_part(target, display),
        saving_charts=_drawn(breakdown.of_the_saving(result, display)),
        charts=_drawn(_charts(result, display)),
        plotly=Markup(get_plotlyjs()),
        findings=breakdown.leading_findings(result, display),
        scopes=tables.scope_table(result, display, with_year=not history),
        scope_notes=tables.scope_notes(result),
        exhaust=tables.exhaust_table(result, display),
        intensity=tables.intensity(result, display),
        routes=tables.route_table(result, display),
        unserved=tables.unserved_table(result, display),
    )


def _front_page(result: Result, display: Display, history: History | None) -> dict[str, Any]:
    return {
        "decision": savings.decision(result),
        "unlawful": plain_warning(result.notes, UNLAWFUL),
        "saving": savings.sentence(result, display),
        "figures": comparisons.three_figures(result, display),
        "year": " ".join(month.verdict(history, display)) if history else savings.in_a_year(result, display),
        "period": month.period([day.date for day in history.shown]) if history else "",
        "leases": comparisons.leases_apart(result, display),
        "standing": f"{comparisons.served(result)}. {comparisons.about_baseline(result)}",
        "unscaled": month.unscaled_day(bool(history and history.scales), result.problem.terms),
        "playback": playback.page(result, display),
    }


def _answers(study: Study, display: Display) -> dict[str, tuple[str, str]]:
    """Return each scenario's answer and what it rests on, by name."""
    answers = {}
    for (name, scenario), same in zip(study.named(display).items(), study.same_routes, strict=True):
        in_full = described(scenario.changes, display)
        asked = f"That is {in_full}." if in_full != name else ""
        rests_on = footing(study.base, scenario.against(study.base), display)
        answers[name] = " ".join(answer(study.base, scenario.changes, same, scenario, display)), f"{asked} {rests_on}"
    return answers


def _sweep(study: Study, display: Display) -> dict[str, Any]:
    curves = {title: drawn(sweep_chart(study, total, display)) for total, title in TITLES.items()}
    return {
        "warning": partial_warning(study),
        "charts": curves,
        "table": sweep_tables(study, display)["Planned afresh"],
    }


def _trade_off(found: TradeOff, display: Display) -> dict[str, Any]:
    return {
        "goal": found.goal,
        "verdict": studies.front_verdict(found, display),
        "chart": drawn(studies.front_chart(found, None, display), 2 * CHART_WIDTH_PX),
        "table": studies.front_table(found, display),
    }


def _classes(results: list[Result]) -> dict[str, list[VehicleType]]:
    own = results[0].problem.classes
    added = (item for result in results for item in result.problem.classes.items() if item[0] not in own)
    return own | {f"{name} (in scenarios)": types for name, types in added}


def _scenario_tables(study: Study, display: Display) -> list[Any]:
    """Tabulate the scenarios in pairs, since two fit across a page, each after a base of its own."""
    columns = [(name, scenario.against(study.base)) for name, scenario in study.named(display).items()]
    parts = (dict(columns[first : first + 2]) for first in range(0, len(columns), 2))
    return [comparisons.side_by_side(study.base, part, display) for part in parts]


def _charts(result: Result, display: Display) -> Iterator[breakdown.Chart]:
    yield from breakdown.of_the_day(result, display)
    for measure in ("co2e_kg", "distance_km"):
        yield from breakdown.of_a_measure(result, measure, display)


def _drawn(charts: Iterable[breakdown.Chart]) -> list[tuple[str, Markup]]:
    return [(title, drawn(chart)) for title, chart in charts]


def driver_sheets(result: Result, display: Display) -> bytes:
    return Runs(handout_of(result), display, alerts=alerts_of(result)).paper()


def driver_files(result: Result, display: Display) -> bytes:
    return Runs(handout_of(result), display, alerts=alerts_of(result)).archive()

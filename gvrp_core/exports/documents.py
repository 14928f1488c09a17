"""The report and the driver sheets: single HTML files that need no network and print on A4."""

from typing import Any

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from gvrp_core.evaluation.result import Result
from gvrp_core.exports.drivers import Runs
from gvrp_core.exports.rendering import alerts_of, rendered
from gvrp_core.model.fleet import VehicleType
from gvrp_core.roads.network import Network
from gvrp_core.studies.scenarios import Study
from gvrp_core.views import batteries, charts, comparisons, maps, tables
from gvrp_core.views.answers import answer
from gvrp_core.views.display import Display
from gvrp_core.views.runs import handout_of
from gvrp_core.views.scenes import plan_scene

CHART_WIDTH_PX = 330


def report(result: Result, display: Display, study: Study | None = None, title: str = "") -> bytes:
    problem, scenarios = result.problem, study.scenarios if study else ()
    results = [result, *(scenario.result for scenario in scenarios)]
    frame = maps.base_map(problem.points, problem.is_geographic)
    maps.layer(plan_scene(result, display)).add_to(frame)
    return rendered(
        "report.html",
        result=result,
        alerts=alerts_of(result),
        display=display,
        title=title,
        goal=comparisons.goal_caveat(result),
        headlines=comparisons.headlines(result, result.base, display),
        standing=f"{comparisons.standing(result)} {Network(problem).note()} {tables.proof(result)}",
        steering=f"{comparisons.conditions(result, display)} {comparisons.steering(result, display)}",
        energy=batteries.energy_summary(result),
        map=frame.get_root().render(),
        against=comparisons.against_baseline(result, display),
        has_other_base=study is not None and study.base.plan != result.plan,
        answers=_answers(study, display) if study else {},
        fleet=tables.fleet_table(_classes(results), display),
        scenario_notes=list(dict.fromkeys(n for other in results for n in other.notes if n not in result.notes)),
        scenarios=_scenario_tables(study, display) if study else [],
        charts=_charts(result, display),
        plotly=Markup(get_plotlyjs()),
        scopes=tables.scope_table(result, display),
        exhaust=tables.exhaust_table(result, display),
        intensity=tables.intensity(result, display),
        routes=tables.route_table(result, display),
        unserved=tables.unserved_table(result),
    )


def _answers(study: Study, display: Display) -> dict[str, str]:
    return {
        its.name: " ".join(answer(study.base, its.changes, same, its.result, display))
        for its, same in zip(study.scenarios, study.same_routes, strict=True)
    }


def _classes(results: list[Result]) -> dict[str, list[VehicleType]]:
    """The plan's own, and then those that scenarios add."""
    own = results[0].problem.classes
    added = (item for result in results for item in result.problem.classes.items() if item[0] not in own)
    return own | {f"{name} (in scenarios)": types for name, types in added}


def _scenario_tables(study: Study, display: Display) -> list[Any]:
    """Three scenarios fit across a page."""
    parts = [study.scenarios[first : first + 3] for first in range(0, len(study.scenarios), 3)]
    return [
        comparisons.side_by_side(study.base, {scenario.name: scenario.result for scenario in part}, display)
        for part in parts
    ]


def _charts(result: Result, display: Display) -> dict[str, Markup]:
    figures = {
        "CO2e by vehicle type": charts.by_type(result, "co2e_kg", display),
        "Fuel by cause": charts.fuel_by_cause(result),
        "Cost by kind": charts.cost_by_kind(result, display),
        "Distance by vehicle type": charts.by_type(result, "distance_km", display),
        "CO2e by route": charts.by_route(result, "co2e_kg", display),
        "How full each vehicle is": charts.fullness(result),
    }
    for chart in figures.values():
        chart.update_layout(
            template="plotly_white", width=CHART_WIDTH_PX, height=0.8 * chart.layout.height, font_size=10, margin_t=18
        )
    options = {"full_html": False, "include_plotlyjs": False, "config": {"staticPlot": True}}
    return {title: Markup(chart.to_html(**options)) for title, chart in figures.items()}


def driver_sheets(result: Result, display: Display) -> bytes:
    return Runs(handout_of(result), display, alerts=alerts_of(result)).paper()


def driver_files(result: Result, display: Display) -> bytes:
    return Runs(handout_of(result), display, alerts=alerts_of(result)).archive()

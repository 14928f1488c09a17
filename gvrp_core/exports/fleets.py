"""A study of fleets as a report for a board, and as a workbook."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from gvrp_core.exports.rendering import CHART_WIDTH_PX, drawn, rendered
from gvrp_core.exports.sheets import book_of
from gvrp_core.exports.targets import check_days_target
from gvrp_core.studies.abatement import Stack
from gvrp_core.studies.fleet_mix.fleets import Fleet, FleetChoice, FleetStudy
from gvrp_core.studies.fleet_mix.renewal import RenewalPlanner, cash_curve
from gvrp_core.support.folders import write_whole
from gvrp_core.support.notes import plain_notes
from gvrp_core.views import targets
from gvrp_core.views.display import Display
from gvrp_core.views.fleet_mix import fleets, renewals
from gvrp_core.views.multi_day.month import period

WIDE_PX = 2 * CHART_WIDTH_PX


def write(choice: FleetChoice, path: Path, display: Display) -> None:
    check_days_target(path)
    if path.suffix.lower() == ".json":
        write_whole(path, json.dumps(choice.to_dict()).encode())
    else:
        write_whole(path, (workbook if path.suffix.lower() == ".xlsx" else report)(choice, choice.fleets[0], display))


def report(study: FleetStudy, fleet: Fleet, display: Display, title: str = "", stack: Stack | None = None) -> bytes:
    parts = {"fleet_plan": fleet_part(study, fleet, display), "target": stack and target_part(stack, display)}
    return rendered("fleet.html", title=title, period=period(list(study.dates)), plotly=Markup(get_plotlyjs()), **parts)


def fleet_part(study: FleetStudy, fleet: Fleet, display: Display) -> dict[str, Any]:
    evidence, is_weak = fleets.evidence(study)
    has_days, has_rivals = len(study.dates) > 1, bool(study.today or study.fleets[1:])
    return {
        "headlines": fleets.headlines(study, fleet, display),
        "warnings": [*study.warnings, *study.doubts, *[evidence] * is_weak],
        "verdict": fleets.verdict(study, fleet, display),
        "evidence": "" if is_weak else evidence,
        "counts": fleets.count_table(study, fleet),
        "renewal": study.prices and _renewal_part(RenewalPlanner(study, fleet), display),
        "chart": drawn(fleets.fleets_chart(study, fleet, display), WIDE_PX) if has_rivals else "",
        "fleets": fleets.fleets_table(study, display),
        "deciding": fleets.deciding(study, fleet),
        "days_chart": drawn(fleets.days_chart(study, fleet), WIDE_PX) if has_days else "",
        "about_trials": renewals.about_suitability(study) if study.trials else "",
        "trials": renewals.suitability_table(study, display),
        "offers": renewals.offer_table(study, display),
        "notes": [*fleets.method(study, display), *display.notes(study.notes)],
    }


def _renewal_part(renewal: RenewalPlanner, display: Display) -> dict[str, Any]:
    part: dict[str, Any] = {"decisions": list(renewals.decisions(renewal, display)), "about_moves": ""}
    if not renewal.moves:
        return part
    years = cash_curve(renewal.moves, renewal.prices)
    return part | {
        "about_moves": renewals.about_moves(renewal),
        "moves": renewals.move_table(renewal, display),
        "about_cash": renewals.about_cash(years, renewal.prices, display),
        "chart": drawn(fleets.cash_chart(years, display), WIDE_PX),
        "cash": renewals.cash_table(years, display),
    }


def target_part(stack: Stack, display: Display) -> dict[str, Any]:
    return {
        "percent": stack.percent,
        "verdict": targets.verdict(stack, display),
        "chart": drawn(targets.step_chart(stack, display), WIDE_PX) if targets.has_bars(stack) else "",
        "steps": targets.step_table(stack, display),
        "footing": list(targets.footing(stack, display)),
    }


def workbook(study: FleetStudy, fleet: Fleet, display: Display) -> bytes:
    """Return the study as a workbook, with unrounded figures."""
    named = {fleets.fleet_name(study, fleet): fleet for fleet in filter(None, (study.today, *study.fleets))}
    about = [fleets.verdict(study, fleet, display), fleets.evidence(study)[0], *fleets.method(study, display)]
    sheets = {
        "Counts": fleets.count_table(study, fleet),
        "Fleets": pd.DataFrame(_fleet_row(study, name, fleet) for name, fleet in named.items()),
        "Days": pd.DataFrame(row for name, fleet in named.items() for row in _day_rows(study, name, fleet)),
        **(_renewal_sheets(RenewalPlanner(study, fleet)) if study.prices else {}),
        "Routes": _routes(study) if isinstance(study, FleetChoice) else None,
        "Assumptions": pd.DataFrame({"assumption": [*about, *plain_notes(study.all_notes)]}),
    }
    return book_of(sheets)


def _fleet_row(study: FleetStudy, name: str, fleet: Fleet) -> dict[str, Any]:
    own = {"fleet": name, "mix": fleets.mix(study, fleet), "days": len(fleet.days), "unserved": fleet.unserved}
    return own | {"owned_cost": fleet.leases * len(fleet.days)} | asdict(fleet.totals)


def _day_rows(study: FleetStudy, name: str, fleet: Fleet) -> list[dict[str, Any]]:
    deciding, labels = study.deciding_days(fleet), dict.fromkeys(kind.label for kind in study.kinds)
    rows = []
    for day in fleet.days:
        figures = {field: value for field, value in day._asdict().items() if field != "used"}
        used = study.by_class(day.used)
        rows.append(
            {"fleet": name, **figures, "decides": day in deciding} | {f"out: {label}": used[label] for label in labels}
        )
    return rows


def _renewal_sheets(renewal: RenewalPlanner) -> dict[str, pd.DataFrame | None]:
    moves = [move._asdict() | {"action": str(move.action)} for move in renewal.moves]
    twins = [
        {"vehicle": suitability.member.name, **day._asdict()}
        for suitability in renewal.study.trials
        for day in suitability.days
    ]
    offers = [{"type": name, **offer.model_dump()} for name, offer in renewal.study.offers.items()]
    cash = cash_curve(renewal.moves, renewal.prices) if moves else []
    sheets: dict[str, list[Any]] = {"Order": moves, "Cash": cash, "Twins by day": twins, "Prices": offers}
    return {name: pd.DataFrame(rows) if rows else None for name, rows in sheets.items()}


def _routes(choice: FleetChoice) -> pd.DataFrame:
    frames = {date: result.routes() for date, result in choice.results.items()}
    return pd.concat(frames, names=["date", ""]).reset_index("date")

"""The workbook, and the CSV of the stops. No user's text is ever written as a formula."""

import io
from dataclasses import asdict
from typing import Any

import pandas as pd
import xlsxwriter

from gvrp_core.evaluation.accounting.scopes import scopes_of
from gvrp_core.evaluation.result import Result
from gvrp_core.evaluation.tables import STOP_COLUMNS, VEHICLE_COLUMNS, listed_positions
from gvrp_core.model.places import Order
from gvrp_core.support.notes import plain_notes
from gvrp_core.support.text import DAY_MIN, clock
from gvrp_core.views.plan.tables import charge_table, todays_broken_rules

TIMES = {
    "depart_min": "depart",
    "return_min": "return",
    "arrive_min": "arrive",
    "start_min": "start",
    "leave_min": "leave",
}
TIMES |= {"window_start": "window_start", "window_end": "window_end"}
WAY_HOME, TO_DEPOT = "way_home_km", "to_depot_km"
_OF_BATTERIES = ("battery_kwh", "charged_kwh")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def stops_csv(result: Result) -> bytes:
    """An unserved order is a row without a route."""
    stops = _stops(result)
    if result.unserved:
        unserved = _with_places(result, pd.DataFrame([{"id": o.id, "unserved": o.reason} for o in result.unserved]))
        stops = pd.concat([stops.astype(object), unserved], ignore_index=True)
    for column in TIMES.keys() & set(stops.columns):
        stops[column] = stops[column].map(clock, na_action="ignore")
    stops = stops.rename(columns=TIMES).map(_defused).rename(columns=_defused).astype({"sequence": "Int64"})
    return stops.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def _defused(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def _stops(result: Result) -> pd.DataFrame:
    stops = _headed(result, result.stops(), "route").assign(**_other_legs(result))
    return _with_places(result, stops.drop(columns=list(_unwritten(result) & set(stops.columns))))


def _other_legs(result: Result) -> dict[str, list[float]]:
    """Return the km that lead to no stop, for a route's first and last rows, so that the km add up to the plan's."""
    before: list[float] = []
    after: list[float] = []
    for route in filter(listed_positions, result.evaluated):
        first, end = listed_positions(route).start, route.stop_positions.stop
        others = [0.0] * (end - first - 1)
        before += [float(route.km[: first - 1].sum()), *others]
        after += [*others, float(route.km[end - 1 :].sum())]
    return {WAY_HOME: after, **({TO_DEPOT: before} if any(route.group.approach for route in result.evaluated) else {})}


def _unwritten(result: Result) -> set[str]:
    """Return the stop columns that this plan has no use for."""
    problem = result.problem
    return {"type", *(() if problem.vehicles else VEHICLE_COLUMNS), *(() if problem.has_batteries else _OF_BATTERIES)}


def _headed(result: Result, table: pd.DataFrame, route_column: str) -> pd.DataFrame:
    rest = [column for column in table.columns if column not in (route_column, *VEHICLE_COLUMNS)]
    return table[[route_column, *(VEHICLE_COLUMNS if result.problem.vehicles else ()), *rest]]


def _with_places(result: Result, rows: pd.DataFrame) -> pd.DataFrame:
    problem = result.problem
    places = [problem.places[problem.node_of[name]] for name in rows.id]
    added = {
        field: [getattr(place, field) for place in places]
        for field in ("name", *(("lat", "lon") if problem.is_geographic else "xy"))
    }
    ours = {*added, *TIMES.values(), *STOP_COLUMNS, WAY_HOME, TO_DEPOT, "unserved", "reason", "remedy"}
    ours -= _unwritten(result)
    for title in dict.fromkeys(title for order in problem.orders for title in order.extra):
        cells = [place.extra.get(title, "") if isinstance(place, Order) else "" for place in places]
        added[f"{title} (your column)" if title in ours else title] = cells
    return rows.assign(**{"name": added.pop("name")}).join(pd.DataFrame(added, index=rows.index))


def workbook(result: Result) -> bytes:
    stops = _stops(result)
    unserved = pd.DataFrame([(o.id, o.reason, o.remedy) for o in result.unserved], columns=["id", "reason", "remedy"])
    breaks = [(route.id, *times) for route in result.evaluated for times in route.breaks]
    orders = {order.id for order in result.problem.orders}
    notes = [*(f"Broken rule: {broken.message}" for broken in result.violations), *plain_notes(result.notes)]
    sheets = {
        "Summary": _summary(result),
        "Routes": _headed(result, result.routes(), "id").rename(columns={"id": "route"}),
        "Stops": stops,
        "Legs": _headed(result, result.legs(), "route"),
        "Breaks": pd.DataFrame(breaks, columns=["route", "start_min", "leave_min"]) if breaks else None,
        "Charges": charges if len(charges := charge_table(result)) else None,
        "CO2e per order": stops.loc[stops.id.isin(orders), ["id", "name", "route", "weight_kg", "co2e_kg"]],
        "Unserved": _with_places(result, unserved),
        "Today's broken rules": broken_today if len(broken_today := todays_broken_rules(result)) else None,
        "Assumptions": pd.DataFrame({"assumption": [*notes, *scopes_of(result).notes]}),
    }
    return book_of(sheets)


def book_of(sheets: dict[str, pd.DataFrame | None]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, table in sheets.items():
            if table is not None:
                _write_sheet(book, name, table)
    return content.getvalue()


def _summary(result: Result) -> pd.DataFrame:
    def figures(of: Result) -> dict[str, Any]:
        return asdict(of.totals) | scopes_of(of).to_dict() | {"co2e_g_per_tonne_km": of.totals.co2e_g_per_tkm or None}

    columns = {"plan": figures(result)}
    if result.baseline:
        columns[f"baseline: {result.baseline.name}"] = figures(result.baseline.result)
    return pd.DataFrame(columns).reset_index(names="figure")


def _write_sheet(book: xlsxwriter.Workbook, name: str, table: pd.DataFrame) -> None:
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True, "bg_color": "#DDF0E6"})
    as_time, as_decimal = (book.add_format({"num_format": shape}) for shape in ("[hh]:mm", "#,##0.00###"))
    for column, (title, cells) in enumerate(table.items()):
        sheet.write_string(0, column, TIMES.get(title, title), bold)
        for row, cell in enumerate(cells.tolist(), start=1):
            if isinstance(cell, str):
                _write_text(sheet, row, column, cell, book)
            elif isinstance(cell, bool):
                sheet.write_boolean(row, column, cell)
            elif title in TIMES and pd.notna(cell) and cell < 0:  # a spreadsheet has no times before its first midnight
                _write_text(sheet, row, column, clock(cell), book)
            elif pd.notna(cell):
                shape = as_time if title in TIMES else as_decimal if cell % 1 else None
                sheet.write_number(row, column, round(cell) / DAY_MIN if title in TIMES else cell, shape)
        longest = max([len(title), *(len(cell) for cell in cells.head(200) if isinstance(cell, str))])
        sheet.set_column(column, column, min(max(longest + 2, 12), 120))
    sheet.freeze_panes(1, 0)


def _write_text(sheet: Any, row: int, column: int, text: str, book: xlsxwriter.Workbook) -> None:
    """XlsxWriter takes text between <r> and </r> for its own markup, unless it comes in pieces."""
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[:1], book.add_format(), text[1:])
    elif text:
        sheet.write_string(row, column, text)

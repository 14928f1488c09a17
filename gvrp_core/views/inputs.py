"""The user's own tables, and how they were understood."""

import re

import pandas as pd

from gvrp_core.errors import Fault
from gvrp_core.problem import Problem
from gvrp_core.readers.columns import COLUMNS, Column, Role
from gvrp_core.readers.inputs import Draft
from gvrp_core.readers.records import Records
from gvrp_core.readers.table import Table, as_text
from gvrp_core.roads.network import Network
from gvrp_core.text import counted, figure

NOT_USED = "Not used"
_TEMPLATES = {
    "orders": """id,type,name,address,lat,lon,weight_kg,service_min,window_start,window_end,phone,notes
D,depot,Depot,,53.7772,-1.521,,,06:00,18:00,,
001,,First customer,,53.7997,-1.5492,250,10,08:00,12:00,,Use the side door
002,,Second customer,,53.8195,-1.577,120,10,,,,
""",
    "fleet": """type,preset,count,capacity_kg,empty_per_100km,full_per_100km,fixed_cost,cost_per_km,wage_per_h,speed_kmh
van,van,3,1200,9.6,12,35,0.1,18,40
truck,rigid-7.5t,1,,,,,,,
""",
}


def template(role: str) -> bytes:
    return _TEMPLATES[role].encode("utf-8-sig")


def text_frame(table: Table) -> pd.DataFrame:
    return pd.DataFrame([list(map(as_text, row)) for row in table.rows], columns=list(table.header), dtype=str)


def titles(table: Table, role: Role) -> list[str]:
    """The user's own headers; ours, such as weight_kg, in words."""
    return [COLUMNS[role][header].title if header in COLUMNS[role] else header for header in table.header]


def understood(records: Records) -> pd.DataFrame:
    """A row for each of the user's columns."""
    taken = {match.index: match.column for match in records.matches.values()}
    rows = [
        (
            header,
            next(
                (text for row in (*records.table.rows[1:50], *records.table.rows[:1]) if (text := as_text(row[index]))),
                "",
            ),
            taken[index].label if index in taken else NOT_USED,
            records.units.get(taken[index].name, "") if index in taken else "",
        )
        for index, header in enumerate(records.table.header)
    ]
    return pd.DataFrame(rows, columns=["Your column", "Example", "Taken as", "Unit"])


def doubts(draft: Draft, *roles: Role) -> str:
    """What was read, but should be looked at."""
    return "\n".join(doubt for role, records in draft.records.items() if role in roles for doubt in records.doubts)


def fault_table(faults: list[Fault]) -> pd.DataFrame:
    rows = [
        (fault.file, str(fault.row or ""), fault.column, fault.message, without_flags(fault.remedy)) for fault in faults
    ]
    table = pd.DataFrame(rows, columns=["File", "Row", "Column", "Problem", "What to do"])
    return table.drop(columns="File") if table.File.nunique() == 1 else table


def without_flags(remedy: str) -> str:
    """For a page, where the command's options mean nothing."""
    return re.sub(r" \(--[^)]*\)", "", remedy)


def typed_frame(table: Table, columns: dict[str, Column]) -> pd.DataFrame:
    """A canonical table, with numbers as numbers."""
    frame = text_frame(table)
    for index, (title, column) in enumerate(columns.items()):
        if column.kind in ("number", "money"):
            frame[title] = pd.to_numeric(frame[title]).astype(float)
        elif column.kind == "flag":
            frame[title] = [bool(row[index]) for row in table.rows]
    return frame


def summary(problem: Problem, road_server: str) -> str:
    kg = sum(order.weight_kg for order in problem.orders)
    distances = f"Distances come from the road server at {road_server}." if road_server else Network(problem).note()
    return (
        f"{counted(len(problem.orders), 'order')}, {figure(kg, 1)} kg in all, from "
        f"{counted(len(problem.depots), 'depot')}. {distances}"
    )

"""Rows that are about the table and not in it: totals, comments and footers."""

import math
import re
from contextlib import suppress

from gvrp_core.readers.cells.numbers import number
from gvrp_core.readers.matching.choice import Match
from gvrp_core.readers.table import Cell, CellError, Table, as_text
from gvrp_core.support.text import listed

_TOTAL = re.compile(
    r"(?i)(grand |sub-? ?|sous-|zwischen|gesamt|eind)?(totals?|totaal|totaux|totales|sum|summe|somme|suma|som|gesamt|"
    r"insgesamt|ergebnis)( général| general| \(?\d.*| (kg|weight|orders)\b.*)?:?"
)
_FOOTER = re.compile(r"(?i)#\s|\(?\d+ (rows|records|orders)|(generated|exported|printed|created|erstellt|page|seite)\b")
_PLACING_FIELDS = ("lat", "lon", "x", "y", "position", "address")


def without_summaries(table: Table, matches: dict[str, Match]) -> tuple[Table, list[str]]:
    """A customer may be called Total, so a row with a position must also add up the others."""
    placing = [matches[field].index for field in _PLACING_FIELDS if field in matches]
    skipped = []
    for position, row in enumerate(table.rows):
        texts = [text for cell in row if (text := as_text(cell))]
        is_placed = any(as_text(row[index]) and not _TOTAL.fullmatch(as_text(row[index])) for index in placing)
        is_labelled = bool(texts and _TOTAL.fullmatch(texts[0]))
        is_total = (is_labelled and not is_placed) or (
            (is_labelled or not is_placed) and _sums_up(table, position, matches)
        )
        if not texts or is_total or (len(texts) == 1 and _is_footer(table, position, texts[0], matches)):
            skipped.append(table.row_numbers[position])
    note = f"{table.name}: left out as a total or a remark: {listed([f'row {number}' for number in skipped])}."
    return (table.only(set(table.row_numbers) - set(skipped)), [note]) if skipped else (table, [])


def _is_footer(table: Table, position: int, text: str, matches: dict[str, Match]) -> bool:
    is_last = position == len(table.rows) - 1 and position > 0
    stands_apart = is_last and table.row_numbers[position] > table.row_numbers[position - 1] + 1
    is_address = "address" in matches and as_text(table.rows[position][matches["address"].index]) == text
    return not is_address and bool(_FOOTER.match(text) or (stands_apart and " " in text))


def _sums_up(table: Table, position: int, matches: dict[str, Match]) -> bool:
    """Return whether this is a last row that names no order, and whose weight is the sum of the others."""
    row, weight = table.rows[position], matches.get("weight_kg")
    names = [as_text(row[matches[field].index]) for field in ("id", "name") if field in matches]
    is_named = any(name and not _TOTAL.fullmatch(name) for name in names)
    if weight is None or is_named or position != len(table.rows) - 1 or position < 2:
        return False
    cells: list[Cell] = [row[weight.index] or 0 for row in table.rows]
    with suppress(CellError):
        for mark in ".,":
            *others, last = (number(cell, mark)[0] for cell in cells)
            if last and math.isclose(sum(others), last, rel_tol=1e-4):
                return True
    return False

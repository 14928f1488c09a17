"""Finds the table on a sheet, and what each sheet of a workbook is: by its name, its headers and its codes."""

import re
from dataclasses import replace
from itertools import zip_longest
from typing import Any, NamedTuple

from gvrp_core.model.quantities import GOODS_FIELDS
from gvrp_core.readers.cells.numbers import is_plain_number
from gvrp_core.readers.columns import UNIT_WORDS, Role, plain
from gvrp_core.readers.files.grids import MOST_COLUMNS, MOST_ROWS, Grid, grids
from gvrp_core.readers.matching.headers import fields_named
from gvrp_core.readers.matching.words import senses_of
from gvrp_core.readers.names import Rows, link
from gvrp_core.readers.options import Reading
from gvrp_core.readers.table import Cell, Table, Upload, as_text, untitled
from gvrp_core.support.errors import Fault, InputError, choose_from, refusal
from gvrp_core.support.notes import Option
from gvrp_core.support.text import listed

Kind = Role | None
_DEPOT_SHEET = re.compile("depot|lager|entrepot|deposit|almacen|warehous|magazijn|standort|armaz|magazzin|bodega")
_PLACING = {"lat", "lon", "x", "y", "position", "address"}
_OF_CUSTOMERS = {"customer", "site", "address", "location"}
DEEPEST_HEADER = 50


class Heading(NamedTuple):
    name: str
    rows: Rows
    fields: set[str]  # that its headers name, as a table of orders
    fleet_fields: set[str]

    @property
    def titles(self) -> list[str]:
        return list(map(as_text, self.rows[0]))

    @property
    def has_goods(self) -> bool:
        return not self.fields.isdisjoint(GOODS_FIELDS)

    @property
    def names_customers(self) -> bool:
        return "customer" in senses_of(*self.titles)

    @property
    def has_codes(self) -> bool:
        return self.names_customers or "customer_code" in fields_named(self.titles, "customers")


def roles_of(sheets: list[Heading]) -> list[Kind]:
    """Places without goods are customers where the sheet is called so, or where another sheet refers to them."""
    kinds = [_by_itself(sheet) for sheet in sheets]
    placed = [index for index, kind in enumerate(kinds) if kind == "orders"]
    bare = [index for index in placed if not sheets[index].has_goods]
    called = [i for i in bare if sheets[i].has_codes and senses_of(sheets[i].name) & _OF_CUSTOMERS]
    if called and len(called) < len(placed):
        return ["customers" if index in called else kind for index, kind in enumerate(kinds)]
    unknown = [index for index, kind in enumerate(kinds) if kind is None]
    with_goods = [i for i in unknown if sheets[i].has_goods]
    for likely in (with_goods, [i for i in unknown if _are_called_orders(sheets[i])]):
        pairs = [(i, j) for i in likely for j in bare if _refers_to(sheets[i], sheets[j])]
        if pairs and bare == placed:
            found: dict[int, Kind] = {pairs[0][1]: "customers", **{lines: "orders" for lines, _ in pairs}}
            return [found.get(index, None if kind == "orders" else kind) for index, kind in enumerate(kinds)]
    lines = [i for i in unknown if not placed and sheets[i].has_codes and sheets[i].has_goods]
    return ["orders" if index in lines else kind for index, kind in enumerate(kinds)]


def _by_itself(sheet: Heading) -> Kind:
    is_placed, fleet = bool(sheet.fields & _PLACING) and len(sheet.fields) > 1, sheet.fleet_fields
    if is_placed and _are_depots(sheet):
        return "depots"
    is_called_so = bool(senses_of(sheet.name, sheet.titles[0]) & {"vehicle", "vehicles"}) and not sheet.has_goods
    if fleet & {"capacity_kg", "preset"} and (not is_placed or is_called_so or len(fleet) > len(sheet.fields)):
        return "fleet"
    if _are_fuel_cards(sheet):
        return "cards"
    return "orders" if is_placed else None


def _are_depots(sheet: Heading) -> bool:
    is_headed_so = senses_of(sheet.name) == {"depot"} or "depot" in senses_of(sheet.titles[0])
    senses = senses_of(sheet.name, *sheet.titles)
    could_be_orders = sheet.has_goods or senses & {"customer", "order", "delivery", "stop"}
    return bool(_DEPOT_SHEET.match(plain(sheet.name))) or (is_headed_so and not could_be_orders)


def _are_called_orders(sheet: Heading) -> bool:
    return bool(senses_of(sheet.name, *sheet.titles) & {"order", "stops"})


def _refers_to(lines: Heading, places: Heading) -> bool:
    return (lines.names_customers and places.has_codes) or link(lines.rows, places.rows) is not None


def _are_fuel_cards(sheet: Heading) -> bool:
    senses = senses_of(*sheet.titles)
    is_fuel = "odometer" in senses or "fuel" in senses | senses_of(sheet.name)
    return is_fuel and "date" in senses and bool(senses & {"vehicle", "registration"}) and "customer" not in senses


def tables_in(upload: Upload, role: Role, reading: Reading) -> dict[Role, Table]:
    """Return the table for `role`. A workbook of orders may bring its customers, fleet, depots and cards too."""
    filled = (grid for grid in grids(upload, reading.encoding) if any(as_text(c) for row in grid.rows for c in row))
    sheets = list(map(_with_one_header_row, filled))
    if not sheets:
        raise refusal("It has no rows.", "Choose the file that has your data.", file=upload.name)
    roles = roles_of([_heading(grid) for grid in sheets])
    main = _main_sheet(upload.name, sheets, roles, role, reading.sheet if role == "orders" else None)
    chosen = {role: main}
    for grid, its_role in zip(sheets, roles, strict=True):
        if role == "orders" and grid is not main and its_role in ("customers", "fleet", "depots", "cards"):
            chosen.setdefault(its_role, grid)
    tables = {its_role: _table(upload, grid, its_role) for its_role, grid in chosen.items()}
    unread = [grid.sheet for grid in sheets if all(grid is not other for other in chosen.values())]
    if role == "orders":
        notes = [f"Fuel cards, for History: sheet {chosen['cards'].sheet}."] if "cards" in chosen else []
        notes += [f"Sheets not read: {listed(unread)}."] * bool(unread)
        tables[role] = replace(tables[role], notes=(*tables[role].notes, *notes))
    return tables


def table_of_frame(frame: Any, name: str) -> Table:
    if len(frame) > MOST_ROWS or len(frame.columns) > MOST_COLUMNS:
        raise refusal(f"It has more than {MOST_ROWS:,} rows or {MOST_COLUMNS} columns.", "Keep fewer dates.", file=name)
    frame = frame.reset_index() if frame.index.name and frame.index.name not in frame.columns else frame
    rows = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    return Table.of(name, _distinct([str(title) for title in frame.columns]), rows)


def _fields(row: list[Cell], role: Role, surely: bool = False) -> set[str]:
    return fields_named(_texts(row), role, surely)


def _texts(row: list[Cell]) -> list[str]:
    return [cell for cell in row if isinstance(cell, str) and cell and not is_plain_number(cell)]


def _header_row(grid: Grid, role: Role) -> int:
    """Return the row with the most known headers and few numbers or, failing that, the first of the widest."""
    top = grid.rows[:DEEPEST_HEADER]
    widths = [sum(bool(as_text(cell)) for cell in row) for row in top]
    is_data = [sum(map(is_plain_number, row)) > max(1, width / 6) for row, width in zip(top, widths, strict=True)]
    best = next(index for index, width in enumerate(widths) if width >= 0.7 * max(widths))
    most = max(1, 0 if is_data[best] else len(_fields(top[best], role)))
    for index, row in enumerate(top):
        if not is_data[index] and len(_texts(row)) > most and (known := len(_fields(row, role))) > most:
            best, most = index, known
    return best


def _heading(grid: Grid) -> Heading:
    rows = grid.rows[_header_row(grid, "orders") :]
    fleet = _fields(grid.rows[_header_row(grid, "fleet")], "fleet", surely=True)
    return Heading(grid.sheet, rows, _fields(rows[0], "orders"), fleet)


def _main_sheet(name: str, sheets: list[Grid], roles: list[Kind], role: Role, wanted: str | None) -> Grid:
    if wanted and sheets[0].sheet:
        by_name = {grid.sheet: grid for grid in sheets}
        if wanted not in by_name:
            raise refusal(f"It has no sheet {wanted}.", choose_from(wanted, by_name), file=name)
        return by_name[wanted]
    fitting = [grid for grid, its_role in zip(sheets, roles, strict=True) if its_role == role]
    if role == "orders" and len(fitting) > 1:
        names = tuple(grid.sheet for grid in fitting)
        message = f"Several sheets could hold the orders: {listed(names)}."
        raise InputError(Fault(message, "Choose one.", name, asks="sheet", choices=names, options=(Option("sheet"),)))
    return max(fitting or sheets, key=lambda grid: len(_fields(grid.rows[_header_row(grid, role)], role)))


def _table(upload: Upload, grid: Grid, role: Role) -> Table:
    header, body = _header_and_body(grid, role)
    repeats = _fill_merged(grid, body)
    if grid.separator:
        _check_widths(upload.name, len(header), body, grid.separator)
    filled = {index for row in body.values() for index, cell in enumerate(row) if cell != ""}
    kept = sorted(filled | {index for index, title in enumerate(header) if title})
    titles = [header[index] if index < len(header) and header[index] else untitled(index) for index in kept]
    rows = tuple(tuple(row[index] if index < len(row) else "" for index in kept) for row in body.values())
    where = f"{upload.name}, sheet {grid.sheet}" if grid.sheet else upload.name
    source = upload if grid.encoding and not upload.content.isascii() else None
    table = Table(where, _distinct(titles), rows, tuple(body), grid.separator, (), source, grid.encoding)
    hidden = tuple(sorted(body.keys() & {index + 1 for index in grid.hidden}))
    return replace(table, hidden_rows=hidden, merged_cells=tuple((row, kept.index(column)) for row, column in repeats))


def _fill_merged(grid: Grid, body: dict[int, list[Cell]]) -> list[tuple[int, int]]:
    """Give each row the cell that is merged down over it, and return the row number and column of each."""
    repeats = []
    for (top, column), (bottom, _) in grid.merged:
        first = body.get(top + 1, [])
        if column < len(first) and first[column] != "":
            for number in filter(body.__contains__, range(top + 2, min(bottom, len(grid.rows)) + 2)):
                body[number][column] = first[column]
                repeats.append((number, column))
    return sorted(repeats)


def _with_one_header_row(grid: Grid) -> Grid:
    """A header of two rows is made one, where some titles are merged down and others across their parts."""
    tops = {top for (top, _), (bottom, _) in grid.merged if bottom == top + 1 and top < DEEPEST_HEADER}
    top = min(tops & set(range(len(grid.rows) - 1)), default=None)
    if top is None or top not in (row := _header_row(grid, "orders"), row - 1):
        return grid
    above, below = ([as_text(cell) for cell in cells] for cells in grid.rows[top : top + 2])
    for (first_row, first), (_, last) in grid.merged:
        if first_row == top:
            above[first : last + 1] = [above[first] if part else "" for part in below[first : last + 1]]
            above[first] = as_text(grid.rows[top][first])
    titles = [" ".join(filter(None, parts)) for parts in zip_longest(above, below)]
    return grid._replace(rows=[*grid.rows[:top], [], titles, *grid.rows[top + 2 :]])


def _header_and_body(grid: Grid, role: Role) -> tuple[list[str], dict[int, list[Cell]]]:
    """Key the body by row number, and leave out empty rows and repeats of the header."""
    top = _header_row(grid, role)
    first = grid.rows[top]
    body = {number: row for number, row in enumerate(grid.rows[top + 1 :], start=top + 2) if any(map(as_text, row))}
    if sum(map(is_plain_number, first)) >= max(2, len(_fields(first, role)) + 1):
        return [""] * len(first), {top + 1: first} | body
    header = [" ".join(as_text(cell).split()) for cell in first]
    body = {number: row for number, row in body.items() if row != first}
    below = [row for number, row in body.items() if number > top + 2]
    if _is_units_row([as_text(cell) for cell in body.get(top + 2, ())], below):
        units = [as_text(cell).strip("()[]") for cell in body.pop(top + 2)] + [""] * len(header)
        header = [
            f"{title} ({unit})" if plain(unit) in UNIT_WORDS else title
            for title, unit in zip(header, units, strict=False)
        ]
    return header, body


def _is_units_row(texts: list[str], below: list[list[Cell]]) -> bool:
    """A unit stands above figures. Otherwise it is a name, such as a home called H."""
    units = [index for index, text in enumerate(texts) if plain(text) in UNIT_WORDS]
    others = [text for index, text in enumerate(texts) if text and index not in units]
    figures = (re.match(r"\W*\d", as_text(row[index])) for row in below for index in units if index < len(row))
    return any(figures) and all(re.fullmatch(r"\D{1,9}", text) for text in others)


def _check_widths(name: str, width: int, body: dict[int, list[Cell]], separator: str) -> None:
    """One separator too many shifts every later cell into the wrong column. A note after the row does not."""
    usual = max(width, min((len(row) for row in body.values() if len(row) > 1), default=0))
    long = {number: row for number, row in body.items() if len(row) > usual or any(map(as_text, row[width:]))}
    shapes = {_figures(row[:width]) for number, row in body.items() if number not in long} if long else set()
    shifted = [number for number, row in long.items() if not _has_only_a_note(row, width, shapes)]
    remedy = f"Put quotation marks around any cell that holds {separator!r}, or save the file as XLSX."
    if shifted:
        raise InputError(*(Fault("It has more cells than the header.", remedy, name, number) for number in shifted))


def _has_only_a_note(row: list[Cell], width: int, shapes: set[tuple[bool, ...]]) -> bool:
    own, rest = _figures(row[:width]), row[width:]
    return own in shapes and own[-1] and any(map(as_text, rest)) and not any(_figures(rest))


def _figures(cells: list[Cell]) -> tuple[bool, ...]:
    return tuple(bool(re.match(r"[-+]?\d", as_text(cell))) for cell in cells)


def _distinct(titles: list[str]) -> tuple[str, ...]:
    return tuple(f"{title} [{n + 1}]" if (n := titles[:i].count(title)) else title for i, title in enumerate(titles))

"""A position that is picked on the map. It goes into the row's own cells, where it is seen and can be changed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from gvrp_core.model.places import Depot
from gvrp_core.readers.canonical import depot_table
from gvrp_core.readers.columns import Role
from gvrp_core.readers.inputs import Inputs, ParsedInput
from gvrp_core.readers.mending import with_cells, with_new_column
from gvrp_core.readers.orders.chargers import listed_depots
from gvrp_core.readers.orders.depots import DEPOT_TYPE, NO_ROW, is_base
from gvrp_core.readers.orders.national_grids import grid_called
from gvrp_core.readers.orders.places import address_of
from gvrp_core.readers.parsing.records import Records
from gvrp_core.readers.table import Cell
from gvrp_core.roads.addresses import Click, are_alike

Point = tuple[float, float]  # north, then east
_POSITION = ("lat", "lon", "position", "x", "y")


class Target(NamedTuple):
    role: Role
    row: int


NEW_DEPOT = Target("orders", NO_ROW)


def targets(parsed: ParsedInput) -> dict[Target, str]:
    """Return all that can be placed, each with a label: the depots, then the rows in trouble, then the rest."""
    ranked = [] if _has_depot(parsed) else [(0, NEW_DEPOT, "The depot")]
    for records, row, record, is_depot in parsed.spots:
        trouble = record.get("doubt", "") if record.keys() & {"lat", "x"} else "no position"
        trouble = trouble or ("has a problem" if row in records.bad_rows else "")
        words = ", ".join(filter(None, dict.fromkeys((record["id"], record.get("name"), address_of(record)))))
        label = f"{'Charger' if record.get('is_charger') else 'Depot'}: {words}" if is_depot else f"Row {row}: {words}"
        rank = 0 if is_depot else 1 if trouble else 2
        ranked.append((rank, Target(records.role, row), f"{label} ({trouble})" if trouble else label))
    return {target: label for _, target, label in sorted(ranked, key=lambda entry: entry[0])}


def _has_depot(parsed: ParsedInput) -> bool:
    return any(spot.is_depot and is_base(spot.record) for spot in parsed.spots)


def most_urgent(parsed: ParsedInput) -> Target | None:
    """Return a missing depot, or else the only row without a position."""
    if not _has_depot(parsed):
        return NEW_DEPOT
    unplaced = [Target(spot.records.role, spot.row) for spot in parsed.spots if not spot.record.keys() & {"lat", "x"}]
    return unplaced[0] if len(unplaced) == 1 else None


def rough_positions(parsed: ParsedInput) -> dict[Target, Point]:
    """Return the rows whose addresses were placed only roughly, depots first."""
    rough = (spot for spot in parsed.spots if spot.record.get("doubtful_address") and "lat" in spot.record)
    return {Target(records.role, row): (record["lat"], record["lon"]) for records, row, record, _ in rough}


def placed(parsed: ParsedInput, target: Target, point: Point) -> Inputs:
    inputs = parsed.inputs
    if target.row == NO_ROW:
        axes = ("lat", "lon") if parsed.is_geographic else ("y", "x")
        depot = Depot.checked(id=DEPOT_TYPE, **dict(zip(axes, point, strict=True)))
        others = [depot for depot in listed_depots(parsed) if not depot.loads and None not in depot.point]
        return replace(
            inputs, depots=depot_table([depot, *others]), reading=inputs.reading.forgetting("depots").but(depot=None)
        )
    records, rows = _holder(parsed, target)
    columns = {field: match.index for field, match in records.matches.items()}
    cells = _cells(records, point, parsed.is_geographic) | dict.fromkeys(
        columns.keys() & {"doubtful_address", "found_by"}, ""
    )
    for field in (field for field in cells if field not in columns):
        inputs = with_new_column(inputs, records.role, field)
        columns[field] = len(getattr(inputs, records.role).header) - 1
    inputs = replace(inputs, clicks=(*inputs.clicks, _click(parsed, target, point)))
    return with_cells(inputs, records.role, {(row, columns[field]): cells[field] for row in rows for field in cells})


def _holder(parsed: ParsedInput, target: Target) -> tuple[Records, list[int]]:
    """Return the rows that give the target its position: its customer's, or else all its lines."""
    order = parsed.order_rows.get(target.row, {}) if target.role == "orders" else {}
    if "customer_row" in order and not parsed.main.has_positions:
        return parsed.records["customers"], [order["customer_row"]]
    return parsed.records[target.role], order.get("rows", [target.row])


def _click(parsed: ParsedInput, target: Target, point: Point) -> Click:
    """A click is kept for tomorrow's file if the row is placed by its address."""
    record, book = parsed.records[target.role].by_row.get(target.row, {}), parsed.inputs.address_book()
    address = address_of(record)
    if address and parsed.is_geographic and ("lat" not in record or book.find(address)):
        return Click(point, address, book.entry(address))
    return Click(point)


def with_clicks_settled(before: ParsedInput, after: ParsedInput) -> tuple[Inputs, list[int]]:
    """A clicked position goes when its row gets another address, and one that is typed over it counts as a click.

    Returns the inputs, and the rows that have lost their position.
    """
    inputs, book, blanks = after.inputs, before.inputs.address_book(), dict[Role, dict[tuple[int, int], Cell]]()
    for was, records, row, cells, is_typed_over in _edited_rows(before, after):
        address, record = address_of(was.by_row[row]), records.by_row[row]
        points = [click.point for click in before.inputs.clicks]
        points += [(found.lat, found.lon)] if (found := book.find(address)) else []
        if not any(_cells(was, point, before.is_geographic).items() <= cells.items() for point in points):
            continue
        is_elsewhere = not are_alike(address, address_of(record))
        if address and is_elsewhere and not is_typed_over:
            blanks.setdefault(records.role, {}).update({(row, was.matches[field].index): "" for field in cells})
        elif is_typed_over and not is_elsewhere and {"lat", "lon"} <= record.keys() and row not in records.bad_rows:
            click = _click(before, Target(records.role, row), (record["lat"], record["lon"]))
            if click.address and click.point not in (click.point for click in inputs.clicks[-1:]):
                inputs = replace(inputs, clicks=(*inputs.clicks, click))
    for role, places in blanks.items():
        inputs = with_cells(inputs, role, places)
    return inputs, sorted({row for blank_cells in blanks.values() for row, _ in blank_cells})


def with_retyping_noted(before: ParsedInput, after: ParsedInput, inputs: Inputs) -> Inputs:
    """Note each address that was not surely found and has been typed again. Tomorrow's file will have it as before."""
    retyped, book = dict(inputs.retyped), before.inputs.address_book()
    for was, records, row, _, _ in _edited_rows(before, after):
        old, new = address_of(was.by_row[row]), address_of(records.by_row[row])
        entry = book.entry(old)
        if entry and entry.doubt and new and not are_alike(old, new):
            retyped = {first: new if last == old else last for first, last in retyped.items()} | {old: new}
    return inputs if retyped == dict(inputs.retyped) else replace(inputs, retyped=tuple(retyped.items()))


def with_retyping_kept(parsed: ParsedInput) -> ParsedInput:
    """Once a retyped address is surely found, its place counts as a click on the address as the file had it."""
    inputs, book = parsed.inputs, parsed.inputs.address_book()
    found = {old: place for old, new in inputs.retyped if (place := book.find(new)) and not place.doubt}
    if not found:
        return parsed
    clicks = (Click((place.lat, place.lon), old, book.entry(old)) for old, place in found.items())
    waiting = tuple(pair for pair in inputs.retyped if pair[0] not in found)
    return ParsedInput(replace(inputs, clicks=(*inputs.clicks, *clicks), retyped=waiting))


class _Edit(NamedTuple):
    before: Records
    after: Records
    row: int
    old_position: dict[str, Cell]
    is_position_changed: bool


def _edited_rows(before: ParsedInput, after: ParsedInput) -> Iterator[_Edit]:
    for role, records in after.records.items():
        if (was := before.records.get(role)) and was.table.header == records.table.header:
            old, new = was.table.rows_by_number(), records.table.rows_by_number()
            columns = {field: was.matches[field].index for field in _POSITION if field in was.matches}
            for row in (row for row in was.by_row if row in records.by_row and old.get(row) != new.get(row)):
                then, now = (
                    {field: table_rows[row][index] for field, index in columns.items()} for table_rows in (old, new)
                )
                yield _Edit(was, records, row, then, now != then)


def _cells(records: Records, point: Point, is_geographic: bool) -> dict[str, Cell]:
    north, east = point
    fields = records.matches.keys()
    if not is_geographic:
        return _on_plane(records, east, north)
    if records.reading.crs and "x" in fields and "lat" not in fields:
        grid = grid_called(records.reading.crs)
        x, y = grid.from_degrees(north, east)
        if not records.matches["x"].unit:
            return {"x": round(x, 6), "y": round(y, 6)}
        return _on_plane(records, x / grid.units_per_km, y / grid.units_per_km)
    both = f"{abs(north):.6f} {'NS'[north < 0]}, {abs(east):.6f} {'EW'[east < 0]}"
    whole = {"position": both} if "position" in fields else {}
    return whole if whole and "lat" not in fields else whole | {"lat": north, "lon": east}


def _on_plane(records: Records, x_km: float, y_km: float) -> dict[str, Cell]:
    size = records.matches["x"].column.units[records.units.get("x", "km")].size if "x" in records.matches else 1.0
    return {"x": round(x_km / size, 6), "y": round(y_km / size, 6)}

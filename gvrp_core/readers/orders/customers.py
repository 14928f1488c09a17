"""Fills the blanks of each order from its customer's row."""

import re

from gvrp_core.readers.cells.features import united
from gvrp_core.readers.columns import plain
from gvrp_core.readers.names import Names, link, name_key
from gvrp_core.readers.options import Reading
from gvrp_core.readers.orders.plausibility import SET_ASIDE
from gvrp_core.readers.orders.windows import WINDOW_FIELDS
from gvrp_core.readers.parsing.records import Record, Records, Rows
from gvrp_core.support.text import agreeing, counted, listed

UNKNOWN_CUSTOMER = "unknown-customer"
_POINT = ("lat", "lon", "position", "x", "y")
_ADDRESS = ("address", "house_number", "postcode", "town")


def key_field(orders: Records) -> str | None:
    """Return the field that names an order's customer. In a file with its own positions, only a code does."""
    if orders.has_customer_codes:
        return "customer_code"
    return next((field for field in ("name", "id") if field in orders.matches and not orders.has_positions), None)


def linked(orders: Records, customers: Records) -> Reading | None:
    """Return a reading that picks the customer code columns by their values, where the headers do not say."""
    reading, tables = orders.reading, (orders.table, customers.table)
    keys = orders.key("customer_code"), customers.key("customer_code")
    is_said = orders.has_customer_codes and "customer_code" in customers.matches
    if is_said or orders.has_positions or reading.columns.keys() & keys:
        return None
    indices = link(*([table.header, *table.rows] for table in tables))
    if indices is None or _are_names(customers, indices[1]):
        return None
    headers = {key: table.header[index] for key, table, index in zip(keys, tables, indices, strict=True)}
    return reading.but(columns=reading.columns | headers)


def _are_names(customers: Records, index: int) -> bool:
    names = [record.get("name", "") for record in customers.by_row.values()]
    are_codes = all(re.fullmatch(r"\S*\d\S*", name) for name in names if name)
    return "name" in customers.matches and customers.matches["name"].index == index and not are_codes


def join(orders: Records, rows: Rows, customers: Records) -> None:
    field = key_field(orders)
    if field is None:
        orders.doubt(f"{customers.table.name} is not used, as the orders have no customer code.")
    found = _rows_of(rows, field, customers) if field else {}
    customers.overlook(customers.by_row.keys() - {row for matched in found.values() for row in matched})
    for row, matching in found.items():
        if matching:
            _fill(rows[row], customers.by_row[matching[0]])
            rows[row]["customer_row"] = matching[0]
            orders.origins[row] = f"Its customer is row {matching[0]} of {customers.table.name}."
            orders.bad_rows.update([row] if matching[0] in customers.bad_rows else [])
    for twins in {tuple(matched) for matched in found.values() if len(matched) > 1}:
        _refuse_if_unlike(customers, twins)
    if known := {matched[0] for matched in found.values() if matched}:
        orders.note(f"Blanks are filled from {customers.table.name}, for {counted(len(known), 'customer')}.")
    if field:
        _name_unknown(orders, {row: rows[row] for row, matched in found.items() if not matched}, field, customers)


def _rows_of(rows: Rows, field: str, customers: Records) -> dict[int, list[int]]:
    """Map each order that names a customer to that customer's rows in the customer table."""
    rows_called: dict[str, list[int]] = {}
    for own in ("customer_code", "name"):
        for row, customer in customers.by_row.items():
            if own in customer and (own == "customer_code" or field == "name" or "customer_code" not in customer):
                rows_called.setdefault(customer[own], []).append(row)
    names = Names(rows_called)
    codes = {row: record[field] for row, record in rows.items() if field in record}
    return {row: [own for name in names.alike(code) for own in rows_called[name]] for row, code in codes.items()}


def spell_alike(orders: Records) -> None:
    """Give each customer one spelling over all the dates. Two that are at different places stay two."""
    first: dict[tuple[object, ...], str] = {}
    for record in orders.by_row.values():
        field = "customer_code" if "customer_code" in record else "name"
        place = [record[axis] for axis in _POINT if axis in record] or [name_key(record.get("address", ""))]
        if field in record and place != [""]:
            record[field] = first.setdefault((name_key(record[field]), *place), record[field])


def _fill(order: Record, customer: Record) -> None:
    """A place and its windows are taken whole or not at all: an order may be for another address."""
    is_elsewhere = any(plain(order[field]) != plain(customer.get(field, "")) for field in _ADDRESS if field in order)
    code = customer.get("customer_code", "")
    barred = {*WINDOW_FIELDS} if order.keys() & WINDOW_FIELDS else set()
    if order.keys() & _POINT or ("address" in order and is_elsewhere):
        barred |= {*_POINT, "elevation_m", *(_ADDRESS if is_elsewhere else ())}
    if "name" in order and "name" in customer and name_key(order["name"]) == name_key(code):
        del order["name"]
    if code:
        order.pop("customer_code", None)
    marks = united(order.get("marks", ()), customer.get("marks", ()))
    order.update({field: value for field, value in customer.items() if field not in barred} | order, marks=marks)


def _refuse_if_unlike(customers: Records, rows: tuple[int, ...]) -> None:
    first, *others = (customers.by_row[row] for row in rows)
    if any(other != first for other in others):
        field = "customer_code" if "customer_code" in first else "name"
        message = f"The customer {first[field]} is in rows {listed(rows)}, which differ."
        customers.refuse(message, "Keep one row, or give each its own code.", rows[-1], field)


def _name_unknown(orders: Records, rows: Rows, field: str, customers: Records) -> None:
    placed = {row: record for row, record in rows.items() if record.keys() & {*_POINT, "address"}}
    if names := list(dict.fromkeys(record[field] for record in placed.values())):
        own_rows = agreeing(placed, "its own row", "their own rows")
        orders.doubt(f"Not in {customers.table.name}, and planned from {own_rows}: {listed(names, 50)}.")
    names = list(dict.fromkeys(record[field] for row, record in rows.items() if row not in placed))
    message = f"Not in {customers.table.name}: {listed(names, 50)}."
    remedy = "Correct the code, add the customer to that table, or set the row aside."
    for row in sorted(rows.keys() - placed.keys()):
        column = field if field in orders.matches else "id"
        orders.refuse(message, remedy, row, column, code=UNKNOWN_CUSTOMER, options=(SET_ASIDE,))

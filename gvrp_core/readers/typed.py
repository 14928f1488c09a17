"""An order or a position that is typed into a form."""

from dataclasses import replace
from itertools import count

import numpy as np

from gvrp_core.model.places import Order
from gvrp_core.model.problem import Problem
from gvrp_core.readers.cells import numbers, positions
from gvrp_core.readers.cells.features import spelt_alike
from gvrp_core.readers.options import Reading
from gvrp_core.readers.orders import places, windows
from gvrp_core.readers.orders.places import UsualTimes
from gvrp_core.readers.orders.plausibility import FARTHEST_KM
from gvrp_core.readers.parsing.records import Records
from gvrp_core.readers.table import CellError, Table
from gvrp_core.roads.addresses import AddressBook
from gvrp_core.roads.network import straight_km
from gvrp_core.support.errors import InputError, refusal


def typed_order(problem: Problem, typed: dict[str, str], reading: Reading, book: AddressBook) -> Order:
    """Read the order like a row of a file, with the usual times of `reading`. It needs a `position` or an address."""
    values = {field: text.strip() for field, text in typed.items() if text.strip()}
    values.setdefault("id", next(name for number in count(1) if (name := f"new {number}") not in problem.node_of))
    book.gazetteer.orient(problem.points.tolist(), ())
    if "position" not in values and not (problem.is_geographic and book.find(values.get("address", ""))):
        lack = "address was not found" if "address" in values and problem.is_geographic else "position is missing"
        raise refusal(f"The new order's {lack}.", "Click the map, or type its coordinates or a fuller address.")
    if not problem.is_geographic:
        values["x"], _, values["y"] = values.pop("position").partition(",")
    records = Records(
        Table.of("The new order", list(values), [list(values.values())]), "orders", Reading(decimal="point")
    )
    places.locate(records, records.by_row, book)
    places.settle_needs(records.by_row)
    windows.settle_windows(records, records.by_row)
    orders = places.build_places(records, records.by_row, Order)
    if records.faults:
        raise InputError(*(replace(fault, row=None) for fault in records.faults))
    _check_position(problem, orders[0])
    order = spelt_alike(orders, problem.fleet)[0]
    return order if "service_min" in values else UsualTimes(reading, problem.is_geographic).with_service(order)


def _check_position(problem: Problem, order: Order) -> None:
    """The order must lie no farther from the other places than a file's row may."""
    point = np.array(order.point, dtype=float)
    km, swapped_km = (
        straight_km(problem.points, position, problem.is_geographic).min() for position in (point, point[::-1])
    )
    if problem.is_geographic and km > positions.NEVER_FAR_KM and swapped_km < km / 3:
        message = f"The latitude and longitude look swapped: it would be {km:,.0f} km from the rest."
        raise refusal(message, f"Write the latitude first: {order.lon}, {order.lat}.")
    if problem.is_geographic and km > FARTHEST_KM:
        raise refusal(f"It would be {km:,.0f} km from the rest, beyond any day's drive.", "Correct its position.")


def typed_point(text: str, is_geographic: bool) -> tuple[float, float]:
    """Return north, then east, from latitude and longitude or from x and y."""
    try:
        if is_geographic:
            return positions.position(text, lon_first=False)
        x, _, y = text.partition(";" if ";" in text else ",")
        return numbers.typed_number(y.strip()), numbers.typed_number(x.strip())
    except CellError as error:
        raise refusal(*error.args) from None

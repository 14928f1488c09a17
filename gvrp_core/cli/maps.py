"""The command that names and fetches the public map for some orders."""

import json
import re
import shlex

import numpy as np

from gvrp_core.cli import printing
from gvrp_core.cli.options import Options
from gvrp_core.model.countries import UK
from gvrp_core.readers import sources
from gvrp_core.readers.coverage import Positions, positions_of
from gvrp_core.readers.inputs import Inputs
from gvrp_core.readers.options import Reading
from gvrp_core.readers.order_book import OrderBook
from gvrp_core.roads.extracts.files import maps_folder
from gvrp_core.roads.extracts.library import fetch_region
from gvrp_core.roads.extracts.regions import smallest_holding
from gvrp_core.roads.geocoding.postcodes import fetch_postcodes
from gvrp_core.support.errors import refusal
from gvrp_core.support.text import file_size


def offer(orders: str, reading: Options, downloads: bool, postcodes: str | None, as_json: bool) -> None:
    with printing.progress() as monitor:
        if postcodes and not re.fullmatch("[A-Za-z]{2}", postcodes):
            raise refusal(f"There is no country {postcodes}.", "Give its two letters, such as GB.")
        if postcodes:
            fetch_postcodes(postcodes.upper().replace("UK", UK), monitor)
        if not len((found := _positions(orders, reading)).points):
            remedy = "Give latitude and longitude, or addresses with their towns, or fetch postcodes with --postcodes."
            raise refusal("None of its rows could be placed on Earth.", remedy, file=orders)
        if not (region := smallest_holding(*found)):
            raise refusal(
                "No public extract holds all its stops.", "Check the positions that lie far apart.", file=orders
            )
        if downloads:
            fetch_region(region, monitor)
    kept = file if (file := maps_folder() / region.file_name).exists() else None
    if as_json:
        print(json.dumps({"name": region.name, "url": region.url, "bytes": region.size, "file": kept and str(kept)}))
        return
    printing.show(f"The smallest public map that holds the orders is {region.name} ({file_size(region.size)}).")
    printing.show(region.url)
    printing.show(f"Plan on it with --map {shlex.quote(str(kept))}" if kept else "Add --download to fetch and keep it.")


def _positions(orders: str, options: Options) -> Positions:
    """Return the positions of all the file's dates. Faults in other cells do not matter here."""
    files = {name: options.pop(name) for name in sources.SIDE_TABLES if name in options}
    opened = sources.open_orders(orders, Reading.checked(**options))
    if not isinstance(opened, Inputs):
        points = opened.problem.points if opened.problem.is_geographic else np.empty((0, 2))
        return Positions(points, np.zeros(len(points), dtype=bool))
    book = OrderBook(sources.with_files(opened, files))
    days = [positions_of(book.parsed(date)) for date in book.dates]
    return Positions(*map(np.concatenate, zip(*days, strict=True)))

import csv
import datetime
import errno
import json
from dataclasses import asdict, replace
from pathlib import Path

import gpxpy
import numpy as np
import openpyxl
import pytest
import vrplib
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.roads.network import great_circle_km
from tests.support.problems import ODD_NAMES, sample


@pytest.fixture(scope="module")
def result():
    """With reloads, breaks, an unserved order, odd names and a column of the user's own."""
    problem = sample("two-depots")
    orders = [order.but(extra={"=Ref": f"@{order.id}", "route": "mine"}) for order in problem.orders]
    orders[: len(ODD_NAMES)] = [order.but(name=name) for order, name in zip(orders, ODD_NAMES, strict=False)]
    orders[-2:] = orders[-2].but(id="-007"), orders[-1].but(weight_kg=99_000)
    return gvrp.solve(replace(problem, orders=tuple(orders)), iterations=5000, threads=1, baseline=True)


@pytest.fixture
def written(result, tmp_path):
    def write(suffix, **options):
        gvrp.export(result, tmp_path / f"plan{suffix}", **options)
        return tmp_path / f"plan{suffix}"

    return write


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".sol"])
def test_check_on_an_export_gives_the_same_totals(result, written, suffix):
    assert asdict(gvrp.check(result.problem, written(suffix)).totals) == approx(asdict(result.totals))


def test_workbook(result, written):
    book = openpyxl.load_workbook(written(".xlsx"))
    tables = {
        sheet.title: [dict(zip(next(sheet.values), row, strict=True)) for row in list(sheet.values)[1:]]
        for sheet in book
    }
    for name in ("Routes", "Stops", "Legs", "CO2e per order"):
        assert sum(row["co2e_kg"] for row in tables[name]) == approx(result.totals.co2e_kg)
    assert tables["Summary"][0]["plan"] == approx(result.totals.distance_km)
    first = tables["Stops"][0]
    assert first["start"] / datetime.timedelta(minutes=1) == approx(result.stops().start_min[0], abs=1e-3)
    assert (first["=Ref"], first["route (your column)"]) == (f"@{first['id']}", "mine")
    assert set(ODD_NAMES) <= {row["name"] for row in tables["Stops"]}
    assert [row["id"] for row in tables["Unserved"]] == [order.id for order in result.unserved]
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


def test_csv(result, written):
    with written(".csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert sum(float(row["co2e_kg"] or 0) for row in rows) == approx(result.totals.co2e_kg)
    assert (rows[-1]["route"], "99,000 kg" in rows[-1]["unserved"]) == ("", True)
    assert not [cell for row in rows for cell in (*row, *row.values()) if cell.startswith(("=", "+", "-", "@"))]


def test_geojson_gpx_and_vrplib(result, written):
    lines = [
        f for f in json.loads(written(".geojson").read_bytes())["features"] if f["geometry"]["type"] == "LineString"
    ]
    paths = [np.array(line["geometry"]["coordinates"])[:, ::-1] for line in lines]
    assert sum(great_circle_km(path[:-1], path[1:]).sum() for path in paths) * 1.3 == approx(result.totals.distance_km)
    routes = gpxpy.parse(written(".gpx").read_text(encoding="utf-8")).routes
    assert sum(route.length() for route in routes) * 1.3 / 1000 == approx(result.totals.distance_km, rel=0.005)
    assert set(ODD_NAMES) <= {point.name for route in routes for point in route.points}
    solution = vrplib.read_solution(written(".sol"))
    assert (list(map(len, solution["routes"])), solution["cost"]) == (
        [len(r.stops) for r in result.plan.routes],
        approx(result.score),
    )


def test_display_settings_hold_in_documents_only(result, written):
    report = written(".html", currency="£", miles=True).read_text(encoding="utf-8")
    assert f"{result.totals.distance_km / 1.609344:,.0f} mi" in report
    assert all(
        words in report
        for words in (f"£{result.totals.cost:,.0f}", "the shortest plan", "Scope 2", "2025", "per tonne-mi")
    )
    sheets = written(".html", driver_sheets=True, miles=True).read_text(encoding="utf-8")
    assert (sheets.count("<article"), "mph" in sheets, "km/h" in sheets, "Break" in sheets) == (
        result.totals.vehicles,
        True,
        False,
        True,
    )


def test_a_full_disk_leaves_the_earlier_file_whole(result, written, monkeypatch):
    path = written(".json")
    before, write_bytes = path.read_bytes(), Path.write_bytes

    def half(self, content):
        write_bytes(self, content[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", half)
    with pytest.raises(gvrp.InputError, match="No space left"):
        gvrp.export(result, path)
    assert (path.read_bytes(), list(path.parent.glob("*.part"))) == (before, [])

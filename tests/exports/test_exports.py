import csv
import errno
import html
import json
from dataclasses import asdict, replace
from itertools import pairwise
from pathlib import Path

import gpxpy
import numpy as np
import openpyxl
import pytest
import vrplib
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.evaluation.schedule.hours_check import UNLAWFUL
from gvrp_core.roads.estimate import road_km
from gvrp_core.roads.network import great_circle_km
from gvrp_core.support.notes import plain_warning
from gvrp_core.support.text import clock
from tests.support.named import named_day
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


def test_the_csv_counts_its_stops_in_whole_numbers_and_has_every_km(result, written, tmp_path):
    orders = "id,type,x,y\nD,depot,0,0\nH,driver-home,-3,0\nA,,10,0\nB,,20,0\n"
    from_home = gvrp.solve(named_day(orders, "preset,count,start_at,end_at\nvan,1,H,H\n"), iterations=10)
    gvrp.export(from_home, tmp_path / "home.csv")
    for plan, path in ((result, written(".csv")), (from_home, tmp_path / "home.csv")):
        rows = [row for row in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()) if row["route"]]
        assert [row["sequence"] for row in rows[:2]] == ["1", "2"]
        km = [float(cell) for row in rows for title, cell in row.items() if title.endswith("_km")]
        assert sum(km) == approx(plan.totals.distance_km)
    assert from_home.totals.distance_km == 46


def test_the_report_opens_with_its_date_and_decision(tmp_path):
    orders = "id,type,x,y,current_route,date\nD,depot,0,0,,\nA,,10,0,1,2027-03-22\nB,,20,0,2,2027-03-22\n"
    gvrp.export(gvrp.solve(named_day(orders), iterations=10, baseline=True), tmp_path / "report.html")
    front = (tmp_path / "report.html").read_text(encoding="utf-8").partition('<div class="front">')[2][:900]
    for words in ("Routes for Mon 22 Mar 2027", "Drive this route in place of today&#39;s 2.", "−1, from 2"):
        assert words in front


def test_the_first_page_warns_of_hours_that_were_not_planned_lawfully(tmp_path):
    orders = "id,type,lat,lon\nD,depot,52.5,13.4\nA,,50.1,8.7\n"
    result = gvrp.solve(named_day(orders, "preset,count\nartic,1\n"), iterations=10, drivers_hours="none")
    gvrp.export(result, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    warning = plain_warning(result.notes, UNLAWFUL)
    assert warning
    assert warning in html.unescape(page.partition('<div class="front">')[2].partition("<iframe")[0])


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
    arrivals = [clock(row["arrive"].total_seconds() // 60) for row in tables["Stops"]]  # a spreadsheet drops seconds
    assert arrivals == list(map(clock, result.stops().arrive_min))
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
    assert sum(road_km(great_circle_km(path[:-1], path[1:])).sum() for path in paths) == approx(
        result.totals.distance_km
    )
    routes = gpxpy.parse(written(".gpx").read_text(encoding="utf-8")).routes
    legs_m = [start.distance_2d(end) for route in routes for start, end in pairwise(route.points)]
    assert road_km(np.array(legs_m) / 1000).sum() == approx(result.totals.distance_km, rel=0.005)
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

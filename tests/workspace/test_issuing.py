import io
import shutil
import zipfile
from pathlib import Path

import pytest

from gvrp_core.support.errors import InputError
from gvrp_core.workspace import undo
from gvrp_core.workspace.actions import editing, exporting, planning, revising
from tests.support.desks import DAY, VANS, blank, finish, planned, restarted, retype, route_with, told, uploaded
from tests.support.wholesale import workbook


@pytest.fixture
def issued():
    workspace = uploaded(workbook(), name="export.xlsx")
    revising.reread(workspace, workspace.parsed.inputs.reading.but(merge_lines=True))
    exporting.issue(planned(workspace), workspace.result)
    return workspace


def phone(workspace, version, driver):
    return exporting.files(workspace, version).phone(driver).decode()


def test_a_driver_gets_their_own_run_and_no_other(issued):
    page = phone(issued, 1, "Driver 1")
    own = (
        "Monday 2027-03-22",
        "AB12",
        "08:00–08:05, 14:00–17:00",
        "Chilled",
        "Milk",
        "Flour",
        'href="tel:01134960017"',
    )
    assert [text for text in own if text not in page] == []
    assert "destination=53.900000%2C-1.500000" in page
    assert [text for text in ("Hotel", "Driver 2", "Driver 3") if text in page] == []
    files = zipfile.ZipFile(io.BytesIO(exporting.files(issued, 1).archive()))
    assert sorted(b"Hotel" in files.read(name) for name in files.namelist()) == [False, False, True, True]
    assert not any(b"<b>Sud" in files.read(name) for name in files.namelist())


def test_a_version_is_frozen_and_later_changes_are_listed_by_driver(issued):
    before = phone(issued, 1, "Driver 1")
    editing.cancel(issued, issued.result, "S3")
    assert list(exporting.changes(issued)) == ["Driver 1"]
    assert exporting.changes(issued)["Driver 1"][0] == "Taken off: School (S3)."
    assert phone(restarted(issued), 1, "Driver 1") == before
    exporting.issue(issued, issued.result)
    exporting.issue(issued, issued.result)
    assert (len(exporting.versions(issued)), exporting.changes(issued)) == (2, {})
    assert "Taken off: School (S3)." in phone(issued, 2, "Driver 1")
    assert "Version 2 has replaced this one" in phone(issued, 1, "Driver 1")
    undo.undo(issued)
    assert exporting.changes(issued)["Driver 1"][0] == "Added: School (S3)."


def test_a_sick_drivers_run_goes_to_another(issued):
    route = route_with(issued, "S4")
    sick = issued.problem.vehicles[route.vehicle].driver
    editing.take_out(issued, issued.result, route.id)
    planning.fit_in(issued)
    (other,) = {"Driver 2", "Driver 3"} - {sick}
    assert exporting.changes(finish(issued)) == {sick: ["No longer drives."], other: ["A new run, with 2 drops."]}


def test_a_plan_that_is_out_of_date_is_not_issued(issued):
    retype(issued, "customers", "0017", "Opening hours", "09:00-10:00")
    with pytest.raises(InputError):
        exporting.issue(issued, issued.result)
    assert "Changed window: Corner Shop (S1)." in exporting.changes(planned(issued))["Driver 1"]


def test_tomorrows_file_needs_only_codes_and_quantities(issued):
    tomorrow = uploaded("Account no,Net kg\n0019,10\n0020,20\n", name="tuesday.csv", into=blank())
    assert [(order.name, order.weight_kg) for order in tomorrow.problem.orders] == [("School", 10), ("Hotel", 20)]
    assert "Your last customer table is used" in told(tomorrow)
    assert exporting.versions(planned(tomorrow)) == ()


def test_planning_the_breaks_keeps_routes_that_have_room_for_them():
    workspace = uploaded(DAY.replace(",5\n", ",200\n"), VANS)
    workspace.set_settings(iterations=1000)
    before = planned(workspace).result
    planning.plan_with_breaks(workspace)
    assert [set(route.stops) for route in finish(workspace).result.plan.routes] == [
        set(route.stops) for route in before.plan.routes
    ]
    assert [len(route.breaks) for route in workspace.result.evaluated] == [1, 1, 1]


def test_the_stored_sample_opens_with_its_runs(home):
    home.mkdir()
    shutil.copy(Path(__file__).parents[1] / "formats" / "workspaces-1-issued.sqlite", home / "workspaces.sqlite")
    workspace = blank("pj2fO-WjhhqebHGJyR2dTQ")
    assert (workspace.terms.drivers_hours, len(workspace.problem.orders[0].lines)) == ("eu", 2)
    assert exporting.changes(workspace)["Driver 1"][0] == "Taken off: School (S3)."
    assert "Peas" in phone(workspace, 1, "Driver 1")

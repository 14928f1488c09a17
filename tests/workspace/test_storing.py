"""All that a workspace holds comes back from its file, and nothing is cleared unasked."""

import datetime
import gc
import io
import shutil
import sqlite3
import time
from contextlib import closing, contextmanager
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from gvrp_core.readers.saved.problems import SavedProblem
from gvrp_core.workspace import undo
from gvrp_core.workspace.actions import exploring, fetching, opening, planning
from gvrp_core.workspace.registry import MOST_HELD
from gvrp_core.workspace.storage import journal, workspaces
from tests.support.desks import DAY, VANS, all_of, blank, finish, planned, restarted, retype, told, uploaded
from tests.support.problems import CLEAN, RULES, random_problem
from tests.support.stand_ins import osrm, stand_in

SAMPLE = Path(__file__).parents[1] / "formats" / "workspaces-1.sqlite"


def execute(statement):
    with closing(sqlite3.connect(workspaces.WORKSPACES.path)) as connection, connection:
        return connection.execute(statement).fetchall()


@pytest.mark.parametrize("rules", [set(RULES) - {"speed levels"}, {"shortcuts", "speed levels"}, {"road times"}])
def test_a_day_with_any_rules_comes_back(rules):
    workspace = opening.open_scenario(blank(), SavedProblem("Any", random_problem(1, 8, rules)))
    workspace.set_settings(iterations=30, threads=1)
    again = restarted(planned(workspace))
    assert all_of(again) == all_of(workspace)
    assert [vars(note) for note in again.result.notes if hasattr(note, "code")] == [
        vars(note) for note in workspace.result.notes if hasattr(note, "code")
    ]


def test_the_cells_of_a_workbook_keep_their_types():
    book, content = openpyxl.Workbook(), io.BytesIO()
    extra = datetime.datetime(2027, 3, 22, 8, 30), datetime.timedelta(hours=26), True, None, 0.1
    book.active.append(["id", "type", "x", "y", "window_start", "seen", "open for", "paid", "blank", "share"])
    for row in (["D", "depot", 0, 0], ["007", None, 1.5, 2]):
        book.active.append([*row, datetime.time(8, 15), *extra])
    book.save(content)
    workspace = uploaded(content.getvalue(), name="day.xlsx")
    assert repr(restarted(workspace).plan_inputs.inputs.orders.rows) == repr(workspace.plan_inputs.inputs.orders.rows)


def test_an_edit_with_a_fault_waits_through_a_restart():
    retype(workspace := planned(), "orders", "A", "weight_kg", "heavy")
    again = restarted(workspace)
    assert (all_of(again), again.parsed.faults[0].column) == (all_of(workspace), "weight_kg")


def test_streets_come_back_without_their_server():
    with stand_in(osrm) as (url, _):
        fetching.use_terrain(workspace := uploaded(CLEAN), url, "")
        planned(finish(workspace))
    traces = restarted(workspace).result.streets.traces
    assert traces
    assert {leg: trace.points.tolist() for leg, trace in traces.items()} == {
        leg: trace.points.tolist() for leg, trace in workspace.result.streets.traces.items()
    }


def test_sweeps_fronts_and_races_come_back():
    def answers(workspace):
        swept = [scenario.result for scenario in exploring.swept(workspace, workspace.result)["speed"].scenarios]
        front, race = (
            exploring.trade_off(workspace, "distance", "ruin-recreate").plans,
            exploring.Race(workspace).results,
        )
        return [[result.to_dict() for result in results] for results in (swept, front, race)]

    exploring.sweep(workspace := planned(), "speed", [{"speed": 40}, {"speed": 60}])
    exploring.find_front(finish(workspace), "distance", "ruin-recreate")
    exploring.Race(finish(workspace)).start(["ruin-recreate"])
    assert all(answers(finish(workspace)))
    assert answers(restarted(workspace)) == answers(workspace)


def test_a_search_that_was_cut_off_is_mentioned_once():
    planning.plan(workspace := planned())
    again = restarted(workspace)
    assert "Planning was cut off" in told(again)
    again.set_terms(carbon_price=1)
    assert told(restarted(again)) == ""


def test_two_servers_on_one_folder_see_each_others_edits():
    one = planned()
    restarted(one).set_terms(carbon_price=80)
    one.registry.open(one.key).set_display(currency="£")
    again = restarted(one)
    assert (again.terms.carbon_price, again.display.currency) == (80, "£")


def test_the_file_stops_growing_with_the_history(monkeypatch):
    monkeypatch.setattr(journal, "MOST_UNDOS", 3)
    workspace, sizes = planned(), []
    for weight in range(10):
        retype(workspace, "orders", "A", "weight_kg", str(weight))
        sizes += execute("SELECT count(*) FROM parts")
    while undo.undoable(workspace):
        undo.undo(workspace)
    assert (sizes[-1], restarted(workspace).problem.orders[0].weight_kg) == (sizes[-4], 6)


def test_only_untouched_samples_are_cleared(monkeypatch):
    registry, own = blank().registry, planned()
    looked_at, priced, exported = (opening.open_sample(registry.open(None), "heavy") for _ in range(3))
    for sample in (looked_at, priced, exported):
        sample.job.stop()
        finish(sample).set_display(miles=True)
    priced.set_terms(carbon_price=80)
    exported.touch()
    later = time.time() + 10 * 365 * 86_400
    monkeypatch.setattr(workspaces.time, "time", lambda: later)
    registry.clear_old()
    assert {entry.key for entry in registry.recent()} == {own.key, priced.key, exported.key}


def test_work_that_has_left_the_memory_is_reopened_and_deleted_work_is_gone():
    workspace = planned()
    registry, key, before = workspace.registry, workspace.key, all_of(workspace)
    del workspace
    others = [uploaded(into=registry.open(None)).key for _ in range(MOST_HELD + 1)]
    gc.collect()  # a job and its delivery refer to each other
    assert key not in registry._open
    assert all_of(registry.open(key)) == before
    registry.delete(key)
    assert ([entry.key for entry in registry.recent()], registry.open(key).state.holds_work) == (others[::-1], False)
    assert execute(f"SELECT * FROM parts WHERE workspace = '{key}'") == []


def test_a_shared_server_lists_no_work(monkeypatch):
    workspace = planned()
    monkeypatch.setenv("GVRP_SHARED", "1")
    assert (workspace.registry.recent(), all_of(restarted(workspace))) == ([], all_of(workspace))


@pytest.mark.parametrize("damage", ["UPDATE parts SET body = x'00'", "UPDATE workspaces SET json = '{'"])
def test_damaged_work_is_left_as_it_is(damage):
    workspace = planned()
    execute(damage)
    before, again = workspaces.WORKSPACES.path.read_bytes(), restarted(workspace)
    assert ("is damaged" in told(again), again.key == workspace.key) == (True, False)
    assert workspaces.WORKSPACES.path.read_bytes() == before


def test_work_goes_on_beside_a_newer_file_and_is_stored_once_it_can_be():
    planned()
    execute("PRAGMA user_version = 99")
    before, workspace = workspaces.WORKSPACES.path.read_bytes(), planned(uploaded(DAY))
    assert ("newer version" in workspace.journal.trouble, workspaces.WORKSPACES.path.read_bytes()) == (True, before)
    workspaces.WORKSPACES.path.unlink()
    workspace.set_terms(carbon_price=80)
    assert (workspace.journal.trouble, all_of(restarted(workspace))) == ("", all_of(workspace))


def test_a_file_of_format_1_opens_whole(home):
    home.mkdir()
    shutil.copy(SAMPLE, workspaces.WORKSPACES.path)
    (entry,) = workspaces.entries()
    workspace = blank(entry.key)
    assert (workspace.terms.carbon_price, workspace.display.currency, workspace.state.locked) == (80, "£", ("R1",))
    assert list(map(str, workspace.plan_inputs.days_amendments)) == ["Cancelled B", "Added N"]
    assert (workspace.result.totals.distance_km, workspace.is_out_of_date) == (approx(76.298138), False)
    assert exploring.scenarios(workspace, workspace.result).answer_to({"speed": 40}).result.is_complete
    assert exploring.Race(workspace).results
    undo.undo(workspace)
    undo.undo(workspace)
    assert (workspace.plan_inputs.days_amendments[1:], workspace.is_out_of_date) == ([], False)


@contextmanager
def full_disk(monkeypatch):
    """SQLite itself finds no room for another page."""

    def connect(*arguments, real=sqlite3.connect, **options):
        connection = real(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 1")
        return connection

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", connect)
        yield


@pytest.mark.parametrize("occasion", ["tidy", "close"])
def test_work_is_stored_unasked_once_the_disk_has_room(occasion, monkeypatch):
    registry = uploaded().registry
    with full_disk(monkeypatch):
        workspace = planned(uploaded(fleet=VANS, name="tuesday.csv", into=registry.open(None)))
        key, before = workspace.key, all_of(workspace)
        assert "disk is full" in workspace.journal.trouble
        del workspace
        for _ in range(MOST_HELD):
            registry.open(None)
        registry.tidy()
    assert not getattr(registry, occasion)()
    assert all_of(blank(key)) == before
    assert registry.open(key).journal.trouble == ""


def test_work_that_cannot_be_stored_at_the_stop_is_named(monkeypatch):
    registry = uploaded().registry
    with full_disk(monkeypatch):
        workspace = planned(uploaded(fleet=VANS, into=registry.open(None)))
        assert registry.close() == [workspace]


def test_work_is_held_while_a_tab_shows_it_and_freed_after():
    registry, tabs = blank().registry, {"tab"}
    registry.show(planned(uploaded(into=registry.open(None))), "tab")
    for _ in range(2 * MOST_HELD):
        planned(uploaded(into=registry.open(None)))
    for more in (1, 0):
        registry.tidy(tabs.__contains__)
        assert registry.in_memory == MOST_HELD + more
        tabs.clear()

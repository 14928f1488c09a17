"""Getting, keeping and losing a map in a planner's work."""

import json

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

from gvrp_core.cli.commands import app
from gvrp_core.readers import coverage
from gvrp_core.readers.saved.problems import SavedProblem
from gvrp_core.readers.table import Upload
from gvrp_core.roads.extracts import library
from gvrp_core.roads.extracts.files import maps_folder
from gvrp_core.roads.extracts.regions import regions, smallest_holding
from gvrp_core.support.errors import InputError
from gvrp_core.workspace import undo
from gvrp_core.workspace.actions import editing, mapping, opening
from tests.support.desks import blank, finish, planned, restarted, uploaded
from tests.support.made_up_maps import at, mirror, needs_engine, orders_at, short_cut, two_towns

DAY = orders_at(A=(4, 0))
ADDRESSES = 'id,type,address\nD,depot,"Hauptstraße 1, Aldorf"\nA,,"Hauptstraße 4, Bedorf"\n'
SERVED_AS = "niedersachsen-latest.osm.pbf"


@pytest.fixture
def content(tmp_path):
    return short_cut(tmp_path / "source.osm.pbf").read_bytes()


@pytest.fixture
def region():
    return smallest_holding(np.array([at(0, 0)]))


def with_own_map(workspace, content):
    mapping.upload(workspace, Upload("../area.osm.pbf", content))
    return finish(finish(workspace))


def km(workspace):
    return planned(workspace).result.totals.distance_km


@pytest.mark.parametrize(
    ("points", "name"),
    [
        ([(47.14, 9.52)], "Liechtenstein"),
        ([(52.95, -1.15), (53.14, -1.2)], "Nottinghamshire"),
        ([(52.95, -1.15), (51.5, -0.1)], "England"),
        ([(33.75, -84.39)], "Georgia (US)"),
    ],
)
def test_the_smallest_region_that_holds_all_the_stops_is_offered(points, name):
    assert smallest_holding(np.array(points)).name == name


def test_one_town_that_was_mistaken_for_another_does_not_make_the_map_larger():
    points = np.array([*[(47.14, 9.52)] * 9, (46.3, 7.8)])
    assert smallest_holding(points, np.full(10, True)).name == "Liechtenstein"
    assert smallest_holding(points).name != "Liechtenstein"


def test_no_two_regions_share_a_file():
    assert len({region.file_name.casefold() for region in regions()}) == len(regions()) > 500


@needs_engine
def test_a_map_is_downloaded_once_and_tomorrow_s_file_is_on_it_with_no_click(monkeypatch, content, region):
    workspace = uploaded(DAY)
    with mirror({SERVED_AS: content}) as (url, requests):
        monkeypatch.setenv("GVRP_MIRROR", url)
        mapping.download(workspace, region)
        finish(finish(workspace))
    assert requests == [f"/europe/germany/niedersachsen/{SERVED_AS}"]
    assert km(workspace) == approx(8, abs=0.1)
    assert restarted(workspace).result.evaluated[0].traces
    assert km(uploaded(orders_at(B=(4, 2)), name="tuesday.csv", into=blank())) == approx(12, abs=0.1)
    assert not uploaded(DAY.replace("52.5", "48.5"), name="elsewhere.csv", into=blank()).problem.roads


@pytest.fixture
def planned_on_download(monkeypatch, content, region):
    """Yield a workspace that is planned on a downloaded map, and the files of the mirror, which a test may change."""
    workspace, files = uploaded(DAY), {SERVED_AS: content}
    with mirror(files) as (url, _):
        monkeypatch.setenv("GVRP_MIRROR", url)
        mapping.download(workspace, region)
        planned(finish(finish(workspace)))
        yield workspace, files


@needs_engine
@pytest.mark.parametrize("failure", ["missing", "cut off", "no map", "half a map"])
def test_a_failed_update_leaves_the_map_and_the_plan_as_they_were(planned_on_download, content, region, failure):
    workspace, files = planned_on_download
    answers = {"missing": None, "cut off": (content, 300), "no map": b"<html>", "half a map": content[:-200]}
    files[SERVED_AS] = answers[failure]
    mapping.update(workspace, region)
    with pytest.raises(InputError, match=r"did not finish|no whole OpenStreetMap extract"):
        finish(workspace)
    assert [file.read_bytes() for file in maps_folder().iterdir()] == [content]
    assert not workspace.is_out_of_date


@needs_engine
def test_an_update_puts_the_plan_out_of_date_and_the_next_is_on_the_new_roads(planned_on_download, region, tmp_path):
    workspace, files = planned_on_download
    files[SERVED_AS] = short_cut(tmp_path / "closed.osm.pbf", access="no").read_bytes()
    mapping.update(workspace, region)
    finish(finish(workspace))
    assert workspace.is_out_of_date
    assert km(workspace) == approx(16, abs=0.1)


@needs_engine
def test_an_own_map_is_kept_once_under_a_safe_name_and_undo_goes_back_to_the_estimate(content):
    with_own_map(uploaded(DAY.replace("52.5", "52.501"), name="other.csv"), content)
    workspace = uploaded(DAY, into=blank())
    mapping.leave(workspace)
    with_own_map(workspace, content)
    assert library.kept_maps() == [maps_folder() / "area.osm.pbf"]
    assert workspace.problem.is_on_map
    undo.undo(workspace, "")
    assert not workspace.problem.is_on_map


@needs_engine
def test_a_plan_outlives_its_map_and_planning_again_says_that_it_is_gone(content):
    workspace = with_own_map(uploaded(DAY), content)
    before = km(workspace)
    library.delete(library.kept_maps()[0])
    reopened = restarted(workspace)
    assert reopened.result.totals.distance_km == before
    with pytest.raises(InputError, match="The map area cannot be opened"):
        planned(reopened)


@needs_engine
def test_addresses_wait_for_a_map_and_a_new_order_is_typed_as_one(tmp_path):
    workspace = uploaded(ADDRESSES)
    assert workspace.state.pending
    workspace = with_own_map(workspace, two_towns(tmp_path / "towns.osm.pbf").read_bytes())
    workspace = planned(workspace.next or workspace)
    editing.add_order(workspace, workspace.result, {"id": "N", "address": "Mühlenweg 5a, Aldorf"})
    assert finish(workspace).result.is_complete
    assert workspace.result.problem.orders[-1].point == approx(at(0.02, 0.5))
    with pytest.raises(InputError, match="address was not found"):
        editing.add_order(workspace, workspace.result, {"address": "Nirgendweg 1"})
    assert not uploaded(ADDRESSES.replace("4", "3"), name="tuesday.csv", into=blank()).state.pending


@needs_engine
def test_stops_beyond_the_map_are_named(content):
    workspace = with_own_map(uploaded(orders_at(A=(4, 0), B=(4, 1), Far=(30, 0))), content)
    assert [place.id for place in coverage.beyond_the_map(workspace.problem.roads, workspace.problem.places)] == ["Far"]


@needs_engine
def test_a_map_of_another_area_is_not_taken(content):
    workspace = uploaded("id,type,address\nD,depot,Derby\nA,,Nottingham\n")
    with pytest.raises(InputError, match="holds none of your stops"):
        with_own_map(workspace, content)
    assert not workspace.problem.roads


@needs_engine
def test_a_saved_scenario_is_planned_on_its_own_distances_once_its_map_is_gone(content):
    workspace = planned(with_own_map(uploaded(DAY), content))
    saved = SavedProblem.of("Day", workspace.result, workspace.settings)
    library.delete(library.kept_maps()[0])
    assert km(opening.open_scenario(blank(), saved)) == approx(8, abs=0.1)


def test_a_drawn_zone_holds_for_tomorrow_s_file_too():
    workspace = uploaded(DAY)
    mapping.draw_zone(workspace, "Centre", [at(3, -1), at(5, -1), at(4, 1)])
    assert [order.id for order in planned(workspace).result.unserved] == ["A"]
    assert uploaded(DAY, name="tuesday.csv", into=blank()).problem.roads.zones[0].name == "Centre"


def test_visitors_cannot_change_a_shared_server_s_maps_or_name_another_file(monkeypatch, content, region, tmp_path):
    monkeypatch.setenv("GVRP_SHARED", "1")
    monkeypatch.setenv("GVRP_MAPS", str(tmp_path / "maps"))
    workspace = uploaded(DAY)
    for change, given in ((mapping.download, region), (mapping.upload, Upload("a.osm.pbf", content))):
        with pytest.raises(InputError, match="only its operator"):
            change(workspace, given)
    with pytest.raises(InputError, match="no longer kept"):
        mapping.use(workspace, "../source.osm.pbf")


def test_the_command_names_the_map_and_fetches_it_only_when_asked(monkeypatch, content, file):
    with mirror({SERVED_AS: content}) as (url, requests):
        monkeypatch.setenv("GVRP_MIRROR", url)
        named = CliRunner().invoke(app, ["map", str(file(DAY))])
        assert "Niedersachsen" in named.stdout
        assert not requests
        fetched = CliRunner().invoke(app, ["map", str(file(DAY)), "--download", "--json"])
    assert json.loads(fetched.stdout)["file"] == str(library.kept_maps()[0])

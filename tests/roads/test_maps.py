"""Planning on a map, in this process: each vehicle on the roads that it may drive."""

import json

import numpy as np
import pytest
from pytest import approx

import gvrp_core as gvrp
from gvrp_core.model.plan import Plan
from gvrp_core.model.settings import Settings
from gvrp_core.readers.saved.problems import SavedProblem, from_elsewhere, to_json
from gvrp_core.roads import estimate
from gvrp_core.roads.extracts import engine, graphs, matrices
from gvrp_core.roads.extracts.files import derived_folder
from gvrp_core.roads.sizes import MOST_SIZES, classes_of, size_of
from gvrp_core.support.folders import app_folder
from gvrp_core.support.monitor import Monitor
from tests.support.made_up_maps import at, needs_engine, orders_at, road, short_cut, write_map
from tests.support.problems import route_of, small

VAN = "type,preset,count\nvan,van,1\n"
LORRY = "type,preset,count\nlorry,rigid-26t,1\n"
BOTH = "type,preset,count,fixed_cost\nvan,van,1,500\nlorry,rigid-26t,1,0\n"


@pytest.fixture
def read(file):
    def on(extract, fleet=BOTH, places=None, **options):
        orders = file(orders_at(**places or {"A": (4, 0)}))
        return gvrp.read(orders, fleet=file(fleet, "fleet.csv"), map=extract, **options)

    return on


def driven(problem, vehicle, stops="A"):
    return gvrp.check(problem, Plan((route_of("R1", vehicle, stops),)))


def zone_file(file, name, west, south, east, north):
    ring = [at(*corner)[::-1] for corner in ((west, south), (east, south), (east, north), (west, north), (west, south))]
    feature = {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    return file(json.dumps({"type": "FeatureCollection", "features": [feature]}), "zones.geojson")


@needs_engine
@pytest.mark.parametrize(
    "tags",
    [
        {"maxweight": "7.5"},
        {"maxweightrating__hgv": "12"},
        {"maxheight": "3.2"},
        {"maxheight": "10'6\""},
        {"maxwidth": "2.3"},
        {"maxlength": "9"},
        {"maxaxleload": "8"},
        {"hgv": "no"},
        {"hgv": "destination"},
        {"hgv__conditional": "no @ (weight>7.5)"},
        {"maxweight": "7.5", "maxweight__conditional": "none @ destination"},
        {"nodes": [((2.0, 0.0), {"barrier": "height_restrictor", "maxheight": "3"})]},
    ],
    ids=str,
)
def test_a_lorry_keeps_each_restriction_and_a_van_ignores_it(read, tmp_path, tags):
    problem = read(short_cut(tmp_path / "map.osm.pbf", **tags))
    van, lorry = driven(problem, "van"), driven(problem, "lorry")
    assert (van.totals.distance_km, lorry.totals.distance_km) == approx((8, 16), abs=0.1)
    northmost = [result.evaluated[0].way(problem.points)[:, 0].max() for result in (van, lorry)]
    assert northmost == approx([at(0, 0)[0], at(0, 2)[0]], abs=1e-5)


@needs_engine
def test_a_limit_that_is_lifted_for_access_lets_a_lorry_deliver_inside_it(read, tmp_path):
    extract = short_cut(tmp_path / "map.osm.pbf", maxweight="7.5", maxweight__conditional="none @ delivery")
    result = gvrp.solve(read(extract, LORRY, {"A": (2, 0)}), iterations=50)
    assert result.is_complete


@needs_engine
def test_a_vehicle_s_own_height_replaces_the_usual_one(read, tmp_path):
    fleet = "type,preset,Height (cm)\nlow,rigid-26t,320\nhigh,van,330\n"
    problem = read(short_cut(tmp_path / "map.osm.pbf", maxheight="3.2"), fleet)
    assert [driven(problem, name).totals.distance_km for name in ("low", "high")] == approx([8, 16], abs=0.1)


@pytest.fixture
def dead_end(tmp_path):
    """A lane that no lorry may use goes 500 m south from (2, 0)."""
    return write_map(tmp_path / "map.osm.pbf", [road((-1, 0), (5, 0)), road((2, 0), (2, -0.5), maxweight="3.5")])


@needs_engine
def test_the_search_sends_the_dearer_van_only_where_the_lorry_cannot_get(read, dead_end):
    assert gvrp.solve(read(dead_end), iterations=100).vehicles_used == {"lorry": 1}
    problem = read(dead_end, places={"A": (2, -0.5)})
    assert gvrp.solve(problem, iterations=100).vehicles_used == {"van": 1}
    assert [broken.rule for broken in driven(problem, "lorry").violations] == ["access"]


@needs_engine
def test_a_stop_that_no_vehicle_gets_near_is_named_with_how_near(read, dead_end):
    result = gvrp.solve(read(dead_end, LORRY, {"A": (2, -0.5), "B": (2, -0.08), "C": (2, 3)}), iterations=100)
    reasons = {order.id: order.reason for order in result.unserved}
    assert reasons.keys() == {"A", "C"}
    assert "gets no nearer than 500 m to A" in reasons["A"]
    assert "3,002 m from the nearest road" in reasons["C"]
    assert any("some way from B (80 m)" in note for note in result.notes)


@needs_engine
def test_a_sweep_that_adds_a_lorry_measures_the_lorry_s_roads(read, tmp_path):
    problem = read(short_cut(tmp_path / "map.osm.pbf", hgv="no"), VAN)
    (scenario,) = gvrp.sweep(problem, {"count:rigid-17t": [1], "count:van": [0]}, iterations=50)
    assert scenario.result.totals.distance_km == approx(16, abs=0.1)


@needs_engine
def test_many_days_are_scored_and_planned_on_each_vehicle_s_roads(tmp_path, file):
    header, depot, order = orders_at(A=(4, 0)).splitlines()
    days = [f"{order},2027-03-0{day},{vehicle}{day},{vehicle}" for day, vehicle in ((1, "van"), (2, "lorry"))]
    orders = file("\n".join([f"{header},date,current_route,current_vehicle", f"{depot},,,", *days]))
    options = {"fleet": file(BOTH, "fleet.csv"), "map": short_cut(tmp_path / "map.osm.pbf", hgv="no"), "iterations": 50}
    history = gvrp.history(orders, **options)
    assert [day.as_driven.totals.distance_km for day in history.days] == approx([8, 16], abs=0.1)
    assert gvrp.fleet(orders, **options).fleets[0].totals.distance_km == approx(32, abs=0.2)


@needs_engine
def test_only_a_vehicle_that_has_a_zone_drives_or_stops_in_it(read, tmp_path, file):
    fleet = 'type,preset,vehicle,has\nvan,van,CLEAN,"old town, inner"\nvan,van,DIRTY,\n'
    zones = zone_file(file, "Old Town, Inner", 1.85, -0.2, 2.15, 0.2)
    places = {"A": (4, 0), "In": (2, 0), "Beside": (1.7, 0)}
    problem = read(short_cut(tmp_path / "map.osm.pbf"), fleet, places, zones=zones)

    def by(vehicle, stop):
        return gvrp.check(problem, Plan((route_of("R1", "van", [stop], vehicle),)))

    assert [by(vehicle, "A").totals.distance_km for vehicle in ("CLEAN", "DIRTY")] == approx([8, 16], abs=0.1)
    assert [broken.rule for broken in by("DIRTY", "In").violations] == ["zone"]
    assert not by("DIRTY", "Beside").violations
    result = gvrp.solve(problem, iterations=200)
    assert result.is_complete
    assert next(route.vehicle for route in result.plan.routes if "In" in route.orders) == "CLEAN"


def test_without_a_map_a_zone_still_bars_its_stops_and_warns_of_the_rest(read, file):
    result = gvrp.solve(read(None, VAN, zones=zone_file(file, "Centre", 3, -1, 5, 1)), iterations=50)
    assert "A lies in the zone Centre" in result.unserved[0].reason
    assert any("may drive through" in note for note in result.notes)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("[1]", "no GeoJSON"),
        ('{"type": "FeatureCollection", "features": []}', "no zones"),
        ('{"type": "Feature", "properties": null, "geometry": null}', "Feature 1 has no name"),
        ('{"type": "Feature", "properties": {"name": "Z"}, "geometry": {"type": "Point"}}', "is a Point"),
        (
            '{"type": "Feature", "properties": {"name": "Z"}, "geometry": {"type": "Polygon", '
            '"coordinates": [[[530000, 180000], [531000, 180000], [531000, 181000]]]}}',
            "no outline in longitude and latitude",
        ),
    ],
)
def test_a_bad_file_of_zones_is_refused_by_name(read, file, content, words):
    with pytest.raises(gvrp.InputError, match=f"zones.geojson.*{words}"):
        read(None, zones=file(content, "zones.geojson"))


@needs_engine
@pytest.mark.parametrize(
    ("avoided", "tags"),
    [("tolls", {"toll": "yes"}), ("ferries", {"highway": "", "route": "ferry", "duration": "00:02"})],
)
def test_tolls_and_ferries_are_taken_unless_they_are_avoided(read, tmp_path, avoided, tags):
    extract = short_cut(tmp_path / "map.osm.pbf", **tags)
    (taken,), (round_about,) = (driven(read(extract, VAN, avoid=avoid), "van").evaluated for avoid in ((), avoided))
    assert (taken.distance_km, taken.ferry_min.sum()) == approx((6, 4) if avoided == "ferries" else (8, 0), abs=0.1)
    assert (round_about.distance_km, round_about.ferry_min.sum()) == approx((16, 0), abs=0.1)


def test_options_that_need_a_map_or_clash_with_one_are_refused(read, tmp_path):
    with pytest.raises(gvrp.InputError, match="only on a map"):
        read(None, avoid="tolls")
    with pytest.raises(gvrp.InputError, match="Both a map and a road server"):
        read(short_cut(tmp_path / "map.osm.pbf"), osrm="http://127.0.0.1:1")
    with pytest.raises(gvrp.InputError, match="The map absent cannot be opened"):
        read(tmp_path / "absent.osm.pbf")


@needs_engine
@pytest.mark.parametrize(("highway", "lorry_kmh"), [("motorway", 80), ("primary", 60)])
def test_a_heavy_lorry_keeps_germany_s_limits(read, tmp_path, highway, lorry_kmh):
    extract = write_map(
        tmp_path / "map.osm.pbf", [road((-1, 0), (21, 0), highway=highway, maxspeed="120", oneway="no")]
    )
    problem = read(extract, places={"A": (20, 0)})
    speeds = [driven(problem, name).evaluated[0].speed_kmh[0] for name in ("van", "lorry")]
    assert speeds == approx([96, lorry_kmh], rel=0.02)


@pytest.fixture
def half_motorway(tmp_path):
    """Going east, 5 km at 90 km/h come before 5 km at 25 km/h. Going west, all is slow."""
    roads = [road((-10, 0), (0, 0), highway="residential"), road((0, 0), (5, 0), highway="motorway", oneway="no")]
    return write_map(tmp_path / "map.osm.pbf", [*roads, road((5, 0), (10, 0), highway="residential")])


@needs_engine
def test_a_limiter_acts_on_the_fast_road_that_a_leg_has_and_on_no_other(read, half_motorway):
    problem = read(half_motorway, VAN, {"A": (10, 0), "B": (-10, 0)})
    free, limited = (
        [driven(problem.on_terms(top_speed=limiter), "van", stop).evaluated[0] for stop in "AB"]
        for limiter in (None, 60)
    )
    lost = [60 * (after.driving_h - before.driving_h) for before, after in zip(free, limited, strict=True)]
    assert lost == approx([10 - 10 / 1.5, 0], abs=0.05)
    assert limited[0].fuel < free[0].fuel
    assert limited[1].fuel == approx(free[1].fuel)


@needs_engine
def test_a_plan_keeps_a_day_s_limit_that_only_the_real_fast_road_would_break(read, half_motorway):
    """Both orders take 57.4 minutes as the search assumes, and 60.7 with the limiter on the real motorway."""
    fleet = "type,preset,count,max_duration_h\nvan,van,2,0.98\n"
    problem = read(half_motorway, fleet, {"A": (10, 0), "B": (-5.5, 0)}, service_min=0)
    assert gvrp.solve(problem, iterations=100).totals.vehicles == 1
    result = gvrp.solve(problem, top_speed=60, iterations=100)
    assert (result.is_complete, result.totals.vehicles) == (True, 2)


@needs_engine
def test_a_scenario_from_elsewhere_keeps_its_figures_and_names_no_file(read, tmp_path):
    extract = short_cut(tmp_path / "map.osm.pbf", hgv="no", maxspeed="120")
    result = driven(read(extract, top_speed=60), "van")
    opened = from_elsewhere(to_json(SavedProblem.of("Day", result, Settings())))
    extract.unlink()
    assert opened.problem.roads.map == ""
    assert opened.result().totals.co2e_kg == approx(result.totals.co2e_kg)
    assert driven(opened.problem, "lorry").totals.distance_km == approx(16, abs=0.1)


@needs_engine
def test_a_large_map_is_clipped_to_the_stops_and_built_again_only_for_stops_beyond_that(read, tmp_path):
    extract = write_map(tmp_path / "map.osm.pbf", [road((east, 0), (east + 5, 0)) for east in range(-5, 100, 5)])

    def networks_after(east):
        assert driven(read(extract, VAN, {"A": (east, 0)}), "van").totals.distance_km == approx(2 * east, rel=0.01)
        return len(list(derived_folder(extract).glob(f"*/{graphs.GRAPH}.hsgr")))

    assert [networks_after(east) for east in (4, 9, 90, 50)] == [1, 1, 2, 2]


@needs_engine
def test_a_build_that_is_stopped_leaves_nothing_and_the_next_one_works(read, tmp_path):
    extract = short_cut(tmp_path / "map.osm.pbf")
    monitor = Monitor(lambda fraction, stage: monitor.stop() if stage == graphs.BUILDING else None)
    with pytest.raises(gvrp.InputError, match="was stopped"):
        read(extract, monitor=monitor)
    assert [folder.name for folder in derived_folder(extract).iterdir()] == ["survey-1"]
    assert read(extract).matrix.km[0, 1] == approx(4, abs=0.05)


@needs_engine
def test_the_sample_s_recorded_roads_are_those_of_its_map(monkeypatch):
    folder = app_folder() / "sample_data"
    files = {"fleet": folder / "helsinki-fleet.csv", "map": folder / "helsinki.osm.pbf"}
    built = gvrp.solve(gvrp.read(folder / "helsinki.csv", **files), iterations=200)
    monkeypatch.setattr(matrices, "_latest", {})
    monkeypatch.setattr(engine, "has_engine", lambda: False)
    monkeypatch.setattr(graphs, "find_spec", lambda _: None)
    recorded = gvrp.check(gvrp.read(folder / "helsinki.csv", **files), built)
    assert recorded.is_complete
    assert recorded.totals.distance_km == approx(built.totals.distance_km, rel=0.01)
    assert all(route.traces for route in recorded.evaluated)
    assert {place.found_by for place in recorded.problem.places} == {"house number"}


def test_without_the_engine_a_map_says_what_it_needs(read, tmp_path, monkeypatch):
    monkeypatch.setattr(graphs, "find_spec", lambda _: None)
    with pytest.raises(gvrp.InputError, match=r"Python 3\.12 or later"):
        read(short_cut(tmp_path / "map.osm.pbf"))


def test_many_sizes_are_joined_into_a_few_that_hold_them_and_no_van_becomes_a_lorry():
    fleet = [{"type": f"{kg} kg", "gross_kg": kg} for kg in (2000, 3500, 3600, 5000, 7500, 18_000, 40_000)]
    problem = small([{"x": 1}], fleet)
    sizes = [road_class.size for road_class in classes_of(problem)]
    assert len(sizes) == MOST_SIZES
    assert all(any(size.holds(size_of(vehicle_type)) for size in sizes) for vehicle_type in problem.fleet)
    assert 3500 in [size.gross_kg for size in sizes]


def test_the_estimate_is_concave_so_that_no_detour_beats_a_direct_leg():
    straight = np.linspace(0, 60, 6001)
    km = estimate.road_km(straight)
    for curve in (km, estimate.road_minutes(km)):
        assert curve[0] == 0
        assert (np.diff(curve) > 0).all()
        assert (np.diff(curve, 2) <= 1e-12).all()


@pytest.mark.parametrize(
    ("fleet", "options", "km", "kmh"),
    [
        (VAN, {}, 6.43, 43.2),
        ("type,preset,speed_kmh\nvan,van,50\n", {}, 6.43, 50),
        (VAN, {"speed": 70}, 6.43, 70),
        (VAN, {"detour": 1.3}, 5.2, 50),
    ],
)
def test_without_a_map_a_leg_is_estimated_unless_its_speed_or_detour_is_given(read, fleet, options, km, kmh):
    (route,) = driven(read(None, fleet, **options), "van").evaluated
    assert (route.km[0], route.speed_kmh[0]) == approx((km, kmh), rel=0.005)


@needs_engine
@pytest.mark.parametrize(("place", "km"), [("heidelberg", 168), ("liechtenstein", 191)])
def test_on_real_maps_the_estimate_is_near_the_roads(data, file, place, km):
    day = {"orders": data / f"roads/{place}-day.csv", "fleet": file("type,preset,count\nvan,van,8\n", "fleet.csv")}
    estimated = gvrp.solve(gvrp.read(**day), iterations=5000)
    on_roads = gvrp.check(gvrp.read(**day, map=data / f"roads/{place}.osm.pbf"), estimated)
    minutes = [sum(route.driving_h for route in result.evaluated) for result in (estimated, on_roads)]
    assert estimated.totals.distance_km == approx(on_roads.totals.distance_km, rel=0.2)
    assert estimated.totals.distance_km == approx(km, rel=0.2)
    assert minutes[0] == approx(minutes[1], rel=0.25)


@needs_engine
@pytest.mark.parametrize(("place", "km", "cost"), [("heidelberg", 168, 470), ("liechtenstein", 191, 466)])
def test_on_real_maps_a_van_s_day_is_as_release_1_1_planned_it_on_a_road_server(data, file, place, km, cost):
    """Heidelberg has plans of 157 km and of 167 km that cost the same to within a euro."""
    fleet, folder = file("type,preset,count\nvan,van,8\n", "fleet.csv"), data / "roads"
    problem = gvrp.read(folder / f"{place}-day.csv", fleet=fleet, map=folder / f"{place}.osm.pbf")
    result = gvrp.solve(problem, iterations=80_000, threads=1)
    assert result.is_complete
    assert result.totals.cost == approx(cost, rel=0.015)
    assert result.totals.distance_km == approx(km, rel=0.08)

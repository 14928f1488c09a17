import json
import zlib

import pytest

import gvrp_core as gvrp
from gvrp_core.model.settings import Settings
from gvrp_core.readers.saved import SavedProblem, from_json, to_json
from gvrp_core.workspace import codec
from tests.support.stand_ins import osrm, stand_in

ISLAND = "id,type,name,lat,lon\nD,depot,,48.8,2.3\nA,,Quay,48.82,2.3\nB,,Isle,48.9,2.3\n"
PLAN = "route,id\nR7,A\nR7,B\n"
WARNING = (
    "Warning: A ferry is taken on R7 from Quay (A) to Isle (B). "
    "Its time, km and fuel are counted as driving, without a timetable or a fare."
)


def with_ferry(path, *rest):
    status, answer = osrm(path, *rest)
    if path.startswith("/route"):
        answer["routes"][0]["legs"][1]["steps"][0]["mode"] = "ferry"
    return status, answer


def warnings(result):
    return [note for note in result.notes if "ferry" in note]


@pytest.fixture
def result(file):
    with stand_in(with_ferry) as (url, _):
        problem = gvrp.read(file(ISLAND), osrm=url, elevation=file(bytes(8), "N48E002.hgt"))
        return gvrp.check(problem, file(PLAN, "plan.csv"))


def test_a_ferry_is_named_whatever_an_earlier_version_cached(file, cache):
    with stand_in(lambda *request: server(*request)) as (url, _):
        server = osrm
        problem, plan = gvrp.read(file(ISLAND), osrm=url), file(PLAN, "plan.csv")
        assert warnings(gvrp.check(problem, plan)) == []
        (answer,) = cache.glob("*.legs")
        answer.rename(answer.with_suffix(".json"))
        server = with_ferry
        assert warnings(gvrp.check(problem, plan)) == [WARNING]


def test_a_scenario_keeps_its_ferry_and_an_earlier_one_opens(result):
    saved = json.loads(to_json(SavedProblem.of("", result, Settings())))
    assert warnings(from_json(json.dumps(saved)).result()) == [WARNING]
    for trace in saved["streets"]:
        del trace["has_ferry"]
    assert from_json(json.dumps(saved)).result().totals == result.totals


def test_a_workspace_keeps_its_ferry_and_an_earlier_one_opens(result):
    def ferries(part):
        return [trace.has_ferry for trace in codec.decoded(part, None).traces.values()]

    part = codec.encoded(result.streets, None)
    assert ferries(part) == [False, True, False]
    document = json.loads(zlib.decompress(part.body))
    document["values"]["traces"] = [values[:4] for values in document["values"]["traces"]]
    assert ferries(part._replace(body=zlib.compress(json.dumps(document).encode()))) == [False] * 3

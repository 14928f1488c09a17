import pickle
import re
from dataclasses import replace

import pytest

import gvrp_core as gvrp
from gvrp_core.exports import documents
from gvrp_core.model.plan import Plan
from gvrp_core.studies.abatement import Stack, Step
from gvrp_core.studies.scenarios.changes import described
from gvrp_core.studies.scenarios.study import Scenario, Study, rescored
from gvrp_core.support.notes import Message, Note, length, per_100_km, speed
from gvrp_core.views.display import Display
from gvrp_core.views.plan import tables
from gvrp_core.workspace.storage import codec
from tests.support.problems import route_of, small

BRITISH = Display(miles=True, currency="£")


@pytest.mark.parametrize(
    ("parts", "in_km", "in_miles"),
    [
        (("at most ", speed(48.28), "."), "at most 48.28 km/h.", "at most 30 mph."),
        (("van ", speed(32.19, 80.47)), "van 32.19–80.47 km/h", "van 20–50 mph"),
        ((Message("it is ", length(1609.34)), " long"), "it is 1,609.3 km long", "it is 1,000 mi long"),
        (("uses ", per_100_km("kWh", 10, 20)), "uses 10–20 kWh per 100 km", "uses 16.1–32.2 kWh per 100 mi"),
        (("Depot of 5 km at 80 km/h",), "Depot of 5 km at 80 km/h", "Depot of 5 km at 80 km/h"),
    ],
)
def test_a_message_follows_miles_wherever_it_has_been_and_a_name_does_not(parts, in_km, in_miles):
    message = Message(*parts)
    stack = Stack(10, (), (Step(message, 1, 1),), (message,), (message, Note.warning(message)))
    stack = codec.decoded(codec.encoded(pickle.loads(pickle.dumps(stack)), str), str)
    for copy in (message, stack.others[0].name, *stack.of_no_use, stack.notes[0], stack.notes[1].words):
        assert (copy, Display().worded(copy), BRITISH.worded(copy)) == (in_km, in_km, in_miles)
    assert BRITISH.notes(stack.notes) == [in_miles, f"Warning: {in_miles}"]


def test_the_reason_and_the_remedy_of_an_unserved_order_follow_miles():
    lorry = {"type": "lorry", "preset": "rigid-17t", "range_km": 100, "speed_kmh": 48.28, "shift_end": 1439}
    orders = [{"x": 300}, {"x": 90, "name": "Gate of 5 km"}]
    table = tables.unserved_table(gvrp.check(small(orders, [lorry], drivers_hours="eu"), Plan()), BRITISH)
    too_long, too_far = (" ".join(row) for row in table.to_numpy())
    assert "mean speed of 30 mph" in too_long
    assert too_far.startswith("Gate of 5 km")
    assert "the route is 111.8 mi against a range of 62.1 mi" in too_far


def test_a_scenarios_name_has_the_users_units():
    changes = {"top-speed": 48.28, "carbon-price": 100}
    assert described(changes, BRITISH) == "a limiter at 30 mph, carbon price £100"
    assert described(changes) == "a limiter at 48.28 km/h, carbon price 100"


def test_a_report_in_miles_has_no_figure_in_km():
    terms = {"top_speed": 80, "speed": "optimal", "speed_limits": "07:00-09:00=30", "fuel_model": "traffic"}
    problem = small([{"x": 90, "weight_kg": 50}, {"x": 900}], [{"type": "van", "range_km": 100}], **terms)
    result = gvrp.check(problem, Plan((route_of("R1", "van", "A"),)))
    scenarios = [
        Scenario(changes, rescored(result, changes)) for changes in ({"top-speed": 48.28}, {"electric:van": 1})
    ]
    explored = documents.Explored(Study(result, tuple(scenarios)))
    for page in (documents.report(result, BRITISH, explored), documents.driver_sheets(result, BRITISH)):
        text = re.sub(r'(?s)<script.*?</script>|srcdoc=".*?"', "", page.decode())
        assert "range of 62.1 mi" in text
        assert re.findall(r".{30}\d km.{5}", text) == []


@pytest.mark.parametrize(("objective", "bound"), [("cost", "£1.00"), ("co2e", "1.00 kg CO2e"), ("distance", "0.62 mi")])
def test_the_exact_methods_bound_has_a_unit(objective, bound):
    result = gvrp.solve(small([{"x": 10}], objective=objective), method="exact")
    unproven = replace(result, search=replace(result.search, bound=1.0, proven_optimal=False))
    assert f"no plan can come below {bound}," in tables.proof(unproven, BRITISH)

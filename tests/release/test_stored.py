"""What a release stored gives today what it gave then."""

import pytest

from tests.release.comparison import differences, plain, recorded
from tests.release.scripts import SCRIPTS, steps_of
from tests.release.surroundings import beside_the_files

STEPS = [(script, step) for script in SCRIPTS for step in recorded(script) | steps_of(script)]


@pytest.mark.parametrize(("script", "step"), STEPS)
def test_a_step_gives_what_the_release_gave(script, step, tmp_path):
    with beside_the_files(tmp_path):
        now = plain(steps_of(script)[step]())
    assert differences(recorded(script)[step], now) == []


@pytest.mark.parametrize(
    ("change", "is_a_break"),
    [
        ({"added": 1, "message": "Reworded.", "notes": []}, False),
        ({"km": 14.001}, True),
        ({"km": "14"}, True),
        ({"returns": 1}, True),
        ({"message": ""}, True),
        ({"notes": None}, True),
        ({"stops": []}, True),
        ({"stops": [{"id": "007"}]}, True),
        ({"stops": [{"id": "007", "notes": "Front door"}]}, True),
    ],
)
def test_what_counts_as_a_break(change, is_a_break):
    then = {"km": 14, "returns": True, "message": "Late.", "notes": ["A."], "stops": [{"id": "007", "notes": "Dock"}]}
    assert bool(differences(plain(then), plain(then | change))) == is_a_break

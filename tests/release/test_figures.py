"""Given plans, on the samples and on seeded days with every rule, get the figures that the release gave them."""

from dataclasses import asdict

import pandas as pd
import pytest

import gvrp_core as gvrp
from gvrp_core.model.terms import Terms
from tests.release.comparison import differences, recorded
from tests.release.old_settings import OLD_SETTINGS
from tests.support.problems import random_problem, sample


def problem_of(day):
    """A seeded day is read from no table, so it takes only the settings that are terms. A plane has no detour."""
    if "name" in day:
        return sample(**OLD_SETTINGS | day)
    terms = {name: OLD_SETTINGS[name] for name in (OLD_SETTINGS.keys() - {"detour"}) & Terms.model_fields.keys()}
    return random_problem(**terms | day)


@pytest.mark.parametrize("case", recorded("figures"), ids=lambda case: str(next(iter(case["day"].values()))))
def test_a_plan_as_it_is_on_the_best_free_vehicles_and_driven_backwards(case):
    problem = problem_of(case["day"])
    rows = [(f"R{n}", stop, name) for n, (name, *stops) in enumerate(case["routes"], start=1) for stop in stops]
    plan = pd.DataFrame(rows, columns=["route", "id", "vehicle_type"])
    results = [
        gvrp.check(problem, table) for table in (plan, plan[["route", "id"]], plan.iloc[:0:-1] if rows[1:] else plan)
    ]
    now = [{"totals": asdict(result.totals), "broken": sorted(v.rule for v in result.violations)} for result in results]
    assert differences(case["figures"], now) == []

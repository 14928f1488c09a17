"""Whether a what-if answer holds: each sample is planned and asked once for each seed, as the dashboard does it.

python -m benchmarks.what_if [SAMPLE ...] [--seeds 10]

The question is the electric one. A fleet that is all electric is asked about the cold.
"""

import argparse
import time
from statistics import mean, median

import gvrp_core as gvrp
from gvrp_core.model.settings import Settings
from gvrp_core.studies.comparison import MEASURED, Comparison
from gvrp_core.studies.scenarios.questions import two_electric, usual_questions
from gvrp_core.studies.scenarios.study import Study
from gvrp_core.studies.scenarios.what_if import with_scenario
from gvrp_core.support.monitor import Monitor
from gvrp_core.views.display import Display
from gvrp_core.views.scenarios.verdicts import in_a_year, yearly_range
from gvrp_core.workspace.actions.opening import SAMPLES, sample_inputs
from gvrp_core.workspace.jobs.requests import fetched
from gvrp_core.workspace.readings import Readings

DISPLAY = Display()


def asked(name: str, seed: int) -> tuple[Comparison, float]:
    """The answer, and its seconds."""
    readings = Readings()
    base = gvrp.solve(
        fetched(readings.problem(sample_inputs(name)), Monitor()), time_limit=SAMPLES[name]["seconds"], seed=seed
    )
    changes, started = two_electric(base) or list(usual_questions(base).values())[-1], time.perf_counter()
    found = with_scenario(Study(base), changes, Settings(seed=seed), Monitor())
    assert found
    answer = found.scenarios[0].against(base)
    print(f"{name}, seed {seed}, {found.scenarios[0].name}: {answer.caveat or in_a_year(answer, DISPLAY)}", flush=True)
    return answer, time.perf_counter() - started


def summary(answers: list[Comparison], total: str) -> str:
    changes = [answer.changes[total] * DISPLAY.working_days for answer in answers]
    middle, base = (
        median(changes),
        mean(getattr(answer.base.totals, total) for answer in answers) * DISPLAY.working_days,
    )
    ranges = [yearly_range(answer, total, DISPLAY) for answer in answers]
    held = sum(low - 1e-6 <= middle <= high + 1e-6 for low, _, high in ranges)
    furthest = 100 * max(abs(change - middle) for change in changes) / base
    return f"{total}: median {middle:+,.0f} a year, at most {furthest:.2f}% of the base from it, in {held} ranges"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("samples", nargs="*", default=[name for name in SAMPLES if "date" not in SAMPLES[name]])
    parser.add_argument("--seeds", type=int, default=10)
    given = parser.parse_args()
    for name in given.samples:
        answers, seconds = zip(*(asked(name, seed) for seed in range(1, given.seeds + 1)), strict=True)
        lines = [summary(list(answers), total) for total in MEASURED]
        print(f"== {name}, {mean(seconds):.0f} s each. {'; '.join(lines)}", flush=True)


if __name__ == "__main__":
    main()

from concurrent.futures import ThreadPoolExecutor

import highspy

import gvrp_core as gvrp
from tests.support.problems import random_problem


def own_programme(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.addVariable(0, 1)
    return highs.run() == highspy.HighsStatus.kOk


def test_a_script_may_run_highs_on_other_threads_before_a_search_and_after_it():
    def script():
        before = own_programme(threads=2)
        result = gvrp.solve(random_problem(1, 5), method="exact", fuel_model="linear", threads=1)
        return before, result.search.proven_optimal, own_programme(threads=3)

    with ThreadPoolExecutor(1) as fresh:
        assert fresh.submit(script).result() == (True, True, True)

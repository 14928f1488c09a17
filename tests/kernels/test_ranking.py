import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gvrp_core.kernels.ranking import ranks_before
from gvrp_core.model.ranking import Rank, rank_of
from tests.support.problems import small

RANKS = st.builds(
    Rank, st.just(False), st.tuples(*[st.integers(0, 2)] * 3), st.just(()), st.sampled_from([-1.0, 1.0, 2.0, np.inf])
)


@given(RANKS, RANKS)
def test_the_kernels_rank_as_python_does(one, other):
    assert ranks_before(np.array(one.missing), one.score, np.array(other.missing), other.score) == (one < other)


def test_one_urgent_order_outweighs_any_number_of_others_and_a_broken_rule_outweighs_all():
    problem = small([{"x": 1, "priority": 5}, {"x": 2}, {"x": 3}])
    ranks = [
        rank_of(problem, [1, 2, 3], 9.0),
        rank_of(problem, [1], 1.0),
        rank_of(problem, [1], 2.0),
        rank_of(problem, [2, 3], 0.0),
        rank_of(problem, [1, 2, 3], 0.0, is_broken=True),
    ]
    assert (sorted(ranks), ranks[3].missing) == (ranks, (1, 0))

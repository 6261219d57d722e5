from math import log2

from hinf_lab import converse_gain
from tests.lessons.harness import assert_mistakes_are_recognized


def unweighted(problem, v, u):
    k = problem.K @ v
    return -(k @ u) / (k @ k)


def test_mistakes_are_recognized():
    assert_mistakes_are_recognized(
        "08_vector_converse",
        [
            ("induced_position", unweighted, "ordinary distance"),
            ("ray_gain", lambda p, L: converse_gain(p, L) ** 2, "square of the gain"),
            ("ray_gain", lambda p, L: p.gamma0, "(8.4)"),
            ("blind_slope", 0.5, "how many different messages"),
            ("plane_slope", 2.5, "paper's slope"),
            ("best_point", lambda low, high, m: (low + high) / 2, "unequal budgets"),
            ("extra_bits", 2 * log2(1000), "polar grid"),
        ],
    )

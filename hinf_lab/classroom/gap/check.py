"""The exercise checks of lesson 07."""

import itertools
import math
from typing import Any

import numpy as np

from hinf_lab.bounds import converse_gain, converse_rate
from hinf_lab.classroom.examples import paper_example, scalar_examples
from hinf_lab.classroom.exercises import check, expect_choice, expect_function, expect_value
from hinf_lab.problem import Problem
from hinf_lab.schemes.chebyshev import least_chebyshev


@check
def largest_slack(answer: Any) -> str:
    """Exercise 7.1."""
    x = np.linspace(1, 3, 201)
    expect_value(
        answer,
        np.max((x / 2) ** 2 - (x - 1.5) ** 2),
        {
            "That is the slack at the reconstruction. Further out the budget is larger.": 9 / 16,
            "That is the budget at the midpoint, before the first error is paid.": 1,
        },
        "Find δ and the radius of the shell, and use (7.2).",
    )
    return "The slack peaks at the midpoint, although the error does not vanish there."


@check
def reconstruct(answer: Any) -> str:
    """Exercise 7.2."""

    def ends(y: float, L: int) -> tuple[float, float]:
        cuts = np.cos(np.linspace(0, np.pi, L + 1))
        return next((low, high) for high, low in itertools.pairwise(cuts) if low <= y)

    def balanced(y: float, L: int) -> float:
        """The point whose misses at the two ends are in the ratio of the allowed misses."""
        low, high = ends(y, L)
        below, above = math.sqrt(1 - low**2), math.sqrt(1 - high**2)
        return (low * above + high * below) / (below + above)

    expect_function(
        answer,
        [(0.5, 8), (-0.2, 5), (0.99, 12), (-1.0, 6), (1.0, 4)],
        balanced,
        {
            "That is the cell's midpoint. Which end of the cell has less slack?": (
                lambda y, L: sum(ends(y, L)) / 2
            ),
            "That is the middle of the arc, seen from below. One factor of (7.5) is missing.": (
                lambda y, L: balanced(y, L) * math.cos(math.pi / (2 * L))
            ),
        },
        "Which arc holds arccos y? Each is π / L long.",
    )
    return "The two end cells reconstruct at the very ends."


@check
def with_midpoints(answer: Any) -> str:
    """Exercise 7.3."""
    expect_choice(
        answer,
        "b",
        {
            "a": "What matters is the error against the slack. Where is the slack least?",
            "c": "How small must an error be to fit into a slack of zero?",
        },
    )
    return "Where there is no slack, only a zero error fits."


@check
def extra_bits(answer: Any) -> str:
    """Exercise 7.4."""
    factor = least_chebyshev(paper_example().replace(A=5000)) / 5000
    expect_value(
        answer,
        math.log2(factor),
        {
            "That is the factor on the alphabet. The rate is its logarithm.": factor,
            "That is a natural logarithm, and bits are counted in base 2.": math.log(factor),
        },
        "Replace tan and cosh by their first terms, and solve (7.7) for L.",
        rtol=0.01,
    )
    return "For a very unstable plant, less than a bit above the floor is left open."


@check
def rate_cost(answer: Any) -> str:
    """Exercise 7.5."""

    def least(problem: Problem, gamma: float) -> int:
        return next(L for L in itertools.count(2, 2) if converse_gain(problem, L) < gamma)

    def where_known(problem: Problem, gamma: float, value: float) -> float:
        return value if least(problem, gamma) >= least_chebyshev(problem) else -1

    def without_cosh(problem: Problem, gamma: float) -> float:
        L = least(problem, gamma)
        return math.log2(L) if abs(problem.A.item()) * math.tan(math.pi / (2 * L)) <= 1 else -1

    borderline = [(4, 1.1), (-4, 1.2), (2, 0.592)]
    expect_function(
        answer,
        [(p, ratio * p.gamma0) for p in scalar_examples() for ratio in (1.01, 1.15)]
        + [(paper_example().replace(A=A), gamma) for A, gamma in borderline],
        lambda p, g: where_known(p, g, math.log2(least(p, g))),
        {
            "The staircase is exact only where (7.7) holds.": lambda p, g: math.log2(least(p, g)),
            "Condition (7.7) has a third factor, which comes from the initial set.": without_cosh,
            "That is the smooth bound. Alphabets are whole, and here even.": (
                lambda p, g: where_known(p, g, converse_rate(p, g))
            ),
            "Both signs of the state need their shells.": (
                lambda p, g: where_known(p, g, math.log2(least(p, g) / 2))
            ),
        },
        "Work out the alphabet in (7.9) by hand, and the left side of (7.7) with |A|.",
    )
    return "Where it gives a rate, that is the least possible."

"""The exercise checks of lesson 08."""

import math
from typing import Any

import numpy as np
import scipy.linalg
from scipy.optimize import brentq

from hinf_lab._inputs import Floats
from hinf_lab._linalg import largest_ratio
from hinf_lab.bounds import converse_gain
from hinf_lab.classroom.examples import two_state_example
from hinf_lab.classroom.exercises import check, expect_function, expect_value
from hinf_lab.problem import Problem


def _two_inputs() -> Problem:
    """A plant in which no weight is a multiple of the identity."""
    return Problem(
        [[1.5, 1], [0.3, -1.2]], [[1, 0.2], [0.5, 2]],
        Q=[[1, 0.4], [0.4, 3]], Pi0=[[2, 0.6], [0.6, 0.5]], alpha=0.2, beta=9,
    )  # fmt: skip


@check
def induced_position(answer: Any) -> str:
    """Exercise 8.1."""

    def by_least_squares(p: Problem, v: Floats, u: Floats) -> float:
        root = np.linalg.cholesky(p.Re).T
        return np.linalg.lstsq((root @ p.K @ v)[:, None], -root @ u)[0].item()

    expect_function(
        answer,
        [
            (two_state_example(), np.array([0.6, 0.8]), np.array([-2.0])),
            (_two_inputs(), np.array([0.8, -0.6]), np.array([1.0, 0.5])),
            (_two_inputs(), np.array([0.0, 1.0]), np.array([-0.3, 2.0])),
        ],
        by_least_squares,
        {
            "The central controller is u = −Kx. Look at your sign.": (
                lambda p, v, u: -by_least_squares(p, v, u)
            ),
            "That is nearest in ordinary distance. Which matrix prices a wrong control?": (
                lambda p, v, u: -(p.K @ v) @ u / ((p.K @ v) @ (p.K @ v))
            ),
        },
        "At your position, the derivative of the bill with respect to s should vanish.",
    )
    return "With one input the weight cancels; with several it decides."


@check
def ray_gain(answer: Any) -> str:
    """Exercise 8.2."""

    def delta(p: Problem, L: int) -> float:
        return math.tanh(p.T / (2 * (L // 2)))

    def on_the_critical_line(p: Problem, L: int) -> float:
        v = scipy.linalg.eigh(p.P, p.Pi0_inv)[1][:, -1]
        return math.sqrt(v @ (p.P + delta(p, L) ** 2 * p.M) @ v / (v @ p.Pi0_inv @ v))

    expect_function(
        answer,
        [(problem, L) for problem in (two_state_example(), _two_inputs()) for L in (5, 8, 20)],
        converse_gain,
        {
            "That is the critical line's bound. Is it the best line?": on_the_critical_line,
            "That is the square of the gain.": lambda p, L: converse_gain(p, L) ** 2,
            "P and M are worst on different lines, but both must be read on the same one.": (
                lambda p, L: math.hypot(
                    p.gamma0, delta(p, L) * largest_ratio(p.M, p.Pi0_inv) ** 0.5
                )
            ),
            "The gain divides by the inverse of Π₀.": (
                lambda p, L: largest_ratio(p.P + delta(p, L) ** 2 * p.M, p.Pi0) ** 0.5
            ),
        },
        "Compare with (8.4): is δ squared, and is L/2 rounded down?",
    )
    return "The best line depends on L, and tends to the critical line."


@check
def blind_slope(answer: Any) -> str:
    """Exercise 8.3."""
    expect_value(
        answer,
        1 / 4,
        {
            "That is what the first control gives. Write out the second term of the budget.": 0,
            "By time 1, how many different messages can the decoder have received?": 1 / 2,
            "A second symbol makes the decoder's task easier, not harder.": 1,
        },
        "Find a lower bound on the number of two-symbol messages, and take its logarithm.",
    )
    return "A state that can wait a step is described by two symbols."


@check
def plane_slope(answer: Any) -> str:
    """Exercise 8.4."""
    expect_value(
        answer,
        1,
        {
            "The cubes now crowd round a plane. How many of them fit along it?": 1 / 2,
            "That is the paper's slope. Three of the five directions still have budget.": 5 / 2,
            "That is the power of 1/w. How does the last half-width w depend on ε?": 2,
        },
        "Redo step 2 of the count with two free axes.",
    )
    return "Each direction in which the budget vanishes adds a half."


@check
def best_point(answer: Any) -> str:
    """Exercise 8.5."""

    def by_search(low: float, high: float, m: float) -> float:
        def imbalance(point: float) -> float:
            return (low**2 - m * (low - point) ** 2) - (high**2 - m * (high - point) ** 2)

        return brentq(imbalance, low, high)

    expect_function(
        answer,
        [(1.0, 2.0, 9.0), (-3.0, -2.5, 40.0), (-0.5, 2.0, 3.0)],
        by_search,
        {
            "The midpoint equalizes the costs, but the ends have unequal budgets.": (
                lambda a, b, m: (a + b) / 2
            ),
            "Which end has more budget, and so can afford the larger miss?": (
                lambda a, b, m: (1 + 1 / m) * (a + b) / 2
            ),
            "The harmonic mean is right for one value of m only.": (
                lambda a, b, m: 2 * a * b / (a + b)
            ),
        },
        "Put your point into the bracket of (8.9) at both ends, and see whether they agree.",
    )
    return "The point leans towards the end that can least afford a miss."


@check
def extra_bits(answer: Any) -> str:
    """Exercise 8.6."""
    expect_value(
        answer,
        math.log2(1000) / 2,
        {
            "That is what the polar grid pays. Does the least rate depend on d?": (
                2 * math.log2(1000)
            ),
            "That is a natural logarithm, and bits are counted in base 2.": math.log(1000) / 2,
            "The budget bounds the square of the miss.": math.log2(1000),
        },
        "Multiply the slope by the change in log₂(1/ε).",
        rtol=0.02,
    )
    return "The other three states cost a constant, and no slope."

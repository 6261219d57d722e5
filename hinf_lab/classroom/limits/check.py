"""The exercise checks of lesson 05."""

import itertools
import math
from typing import Any

import numpy as np
from scipy.optimize import linprog, minimize_scalar

from hinf_lab._inputs import Floats
from hinf_lab.bounds import converse_rate
from hinf_lab.classroom.examples import scalar_examples
from hinf_lab.classroom.exercises import check, expect_function, expect_value
from hinf_lab.problem import Problem


@check
def bits_needed(answer: Any) -> str:
    """Exercise 5.1."""

    def by_program(values: Floats, theta: float) -> float:
        d = len(values)
        return linprog(np.ones(d), -np.eye(d), np.log2(theta / np.abs(values))).fun

    cases = [([8, 2, 0.25], 0.5), ([-3, 0.9, 0.1], 0.6), ([1.5, -1.2], 0.99)]
    expect_function(
        answer,
        [(np.array(values), theta) for values, theta in cases],
        by_program,
        {
            "That is a natural logarithm, and bits are counted in base 2.": (
                lambda values, theta: by_program(values, theta) * math.log(2)
            ),
            "A mode cannot be given a negative number of bits.": (
                lambda values, theta: np.log2(np.abs(values) / theta).sum()
            ),
            "A stable mode needs bits too, if it shrinks more slowly than θ.": (
                lambda values, theta: by_program(values[np.abs(values) > 1], theta)
            ),
        },
        "Take the modes one at a time: how many bits bring each down to θ?",
    )
    return "Each mode is shaved down to θ, and no further."


@check
def period(answer: Any) -> str:
    """Exercise 5.2."""

    def works(n: int) -> bool:
        return any(3**k > 2**n and 3 ** (n - k) > 1.2**n for k in range(n))

    expect_value(
        answer,
        next(n for n in itertools.count(1) if works(n)),
        {
            "With strict alternation, the fast axis grows by 4 and is cut in 3.": 2,
            "That period works, but a shorter one does too.": 4,
        },
        "Write one inequality for each axis, and try small n.",
    )
    return "Whole cells can imitate fractional bits by taking turns."


@check
def angle_over_depth(answer: Any) -> str:
    """Exercise 5.3."""
    angle = minimize_scalar(lambda Theta: Theta**2 + Theta**-8, bounds=(0.5, 2)).x
    expect_value(
        answer,
        angle**5,
        {
            "That is the balance in the plane. Here the angle costs more to reduce.": 1,
            "That is the ratio of the squares.": 4,
            "That is the ratio the other way up.": 0.5,
        },
        "Eliminate τ with the constraint, and differentiate.",
    )
    return "Every dimension gets an equal share of the squared error."


@check
def tighter_rate(answer: Any) -> str:
    """Exercise 5.4."""
    expect_value(
        answer,
        20 + math.log2(math.sqrt(100) ** 4),
        {
            "That is a natural logarithm, and bits are counted in base 2.": 20 + 2 * math.log(100),
            "The budget bounds the square of the error.": 20 + 4 * math.log2(100),
            "That is the slope for a single state.": 20 + math.log2(10),
            "That is the increase. Add what was needed before.": 2 * math.log2(100),
        },
        "Only the denominator in (5.6) changes.",
        rtol=0.01,
    )
    return "Each factor of ten in ε costs 6.6 bits in four dimensions."


@check
def rule_of_thumb(answer: Any) -> str:
    """Exercise 5.5."""

    def rate(problem: Problem, epsilon: float) -> float:
        return converse_rate(problem, (1 + epsilon) * problem.gamma0)

    expect_function(
        answer,
        [(problem, epsilon) for problem in scalar_examples() for epsilon in (1e-4, 1e-6)],
        rate,
        {
            "ε is a gap in γ, but the budget depends on γ².": lambda p, e: rate(p, e) + 0.5,
            "That is a natural logarithm, and bits are counted in base 2.": (
                lambda p, e: rate(p, e) * math.log(2)
            ),
            "That is the number of symbols.": lambda p, e: 2 ** rate(p, e),
        },
        "Express the budget through ε, P and M first.",
        rtol=1e-3,  # the rule drops terms of the order of ε
    )
    return "At these targets it is within a thousandth of the converse."

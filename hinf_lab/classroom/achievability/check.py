"""The exercise checks of lesson 04."""

import itertools
import math
from typing import Any

import numpy as np

from hinf_lab._inputs import Floats
from hinf_lab.bounds import achievable_alphabet
from hinf_lab.classroom.examples import scalar_examples
from hinf_lab.classroom.exercises import check, expect_choice, expect_function, expect_value


@check
def midpoint(answer: Any) -> str:
    """Exercise 4.1."""

    def nearest(x: float, p: float, h: float, L: int, beyond: int = 0) -> float:
        middles = p - h + (2 * np.arange(L + beyond) + 1) * h / L
        return min(middles[::-1], key=lambda middle: abs(x - middle))

    expect_function(
        answer,
        [(0.3, 0.0, 1.0, 4), (4.1, 5.0, 2.0, 3), (-3.0, -2.5, 0.5, 8), (1.5, 0.5, 1.0, 4)],
        nearest,
        {
            "The upper end of the support has landed in a cell that does not exist.": (
                lambda x, p, h, L: nearest(x, p, h, L, beyond=1)
            ),
            "That is the lower edge of the cell.": lambda x, p, h, L: nearest(x, p, h, L) - h / L,
            "That is an offset from the centre.": lambda x, p, h, L: nearest(x, p, h, L) - p,
        },
        "The support is 2h long. List its midpoints by hand for this input.",
    )
    return "The error is never more than h / L, and is exactly that at the ends."


@check
def wrong_centre(answer: Any) -> str:
    """Exercise 4.2."""
    expect_choice(
        answer,
        "c",
        {
            "a": "The ball fits the shell exactly. Can it be moved and still cover it?",
            "b": "Is the harmonic mean of the edges above their midpoint, or below it?",
        },
    )
    return "One point is for acting, and the other for knowing."


@check
def least_even(answer: Any) -> str:
    """Exercise 4.3."""
    answers = {}
    for problem, ratio in itertools.product(scalar_examples(), (1.02, 1.6, 4)):
        gamma = ratio * problem.gamma0
        L = achievable_alphabet(problem, gamma)
        answers[problem.A.item(), problem.T, problem.B_gamma(gamma)] = L + L % 2

    def first_error_only(A: float, T: float, budget: float) -> int:
        counts = itertools.count(2, 2)
        return next(L for L in counts if abs(A) < L and math.tanh(T / L) ** 2 < budget)

    expect_function(
        answer,
        list(answers),
        lambda *case: answers[case],
        {"That pays for the first error only. The tracker's errors cost too.": first_error_only},
        "Is your L even? Do you start above |A|, also when A is negative? Is δ = tanh(T / L)?",
    )
    return "By Proposition 4.5, this scheme cannot do with a smaller even alphabet."


@check
def steps_to_disaster(answer: Any) -> str:
    """Exercise 4.4."""
    steps = next(t for t in itertools.count() if 4**t > 10**17)
    expect_value(
        answer,
        steps,
        {
            "Nearly. Is the miss above 1 by then?": steps - 1,
            "The logarithms must have the same base.": math.ceil(17 / math.log(4)),
        },
        "Solve 4 to the power t > 10 to the power 17 for a whole number t.",
    )
    return "That is well inside the paper's horizon of 50 steps."


@check
def next_half_widths(answer: Any) -> str:
    """Exercise 4.5."""

    def by_corners(A: Floats, h: Floats, counts: Floats) -> Floats:
        corners = np.array(list(itertools.product((-1, 1), repeat=len(A)))) * h / counts
        return (corners @ A.T).max(axis=0)

    cases = [
        ([[2, 1], [0, 2]], [1, 0.5], [3, 4]),
        ([[1.5, -2], [0.5, -1]], [0.2, 0.3], [5, 2]),
        ([[0, 1, 0], [-3, 0, 2], [0, -1, 1]], [1, 2, 3], [2, 3, 1]),
    ]
    expect_function(
        answer,
        [(np.array(A, float), np.array(h, float), np.array(counts)) for A, h, counts in cases],
        by_corners,
        {
            "Errors can have either sign, so they need not cancel.": lambda A, h, n: A @ (h / n),
            "Errors can have either sign: take absolute values before adding, not after.": (
                lambda A, h, n: np.abs(A @ (h / n))
            ),
            "One axis leaks into another.": lambda A, h, n: np.abs(np.diag(A)) * h / n,
            "The box is cut first, and then stretched.": lambda A, h, n: np.abs(A) @ h / n,
        },
        "Which corner of the cell makes the first entry of A e largest?",
    )
    return "With a diagonal A this is (4.4) again."

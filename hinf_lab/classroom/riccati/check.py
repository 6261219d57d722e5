"""The exercise checks of lesson 01."""

import math
from typing import Any

import numpy as np
import scipy.linalg

from hinf_lab._inputs import Floats
from hinf_lab.classroom.examples import paper_example, two_state_example
from hinf_lab.classroom.exercises import (
    call,
    check,
    expect_choice,
    expect_function,
    expect_value,
    numbers,
    wrong,
)
from hinf_lab.problem import Problem


@check
def scalar_riccati(answer: Any) -> str:
    """Exercise 1.1."""

    def solved(A: float, B: float, W: float, Q: float) -> float:
        return Problem(A, B, W=W, Q=Q, alpha=1, beta=2).P.item()

    expect_function(
        answer,
        [(4.0, 1.0, 1.0, 0.1), (-2.5, 0.7, 2.0, 0.5), (0.5, 3.0, 0.4, 1.5)],
        solved,
        {
            "The weights are swapped: Q belongs to the control.": (
                lambda A, B, W, Q: solved(A, B, Q, W)
            ),
            "That root is negative. Can a cost be?": (
                lambda A, B, W, Q: -W * Q / (B**2 * solved(A, B, W, Q))
            ),
            "That works only for B = 1.": lambda A, B, W, Q: solved(A, 1, W, Q),
        },
        "Put your root back into (1.2) and see whether it balances.",
    )
    return "The positive root is the stabilizing one."


@check
def two_slips(answer: Any) -> str:
    """Exercise 1.2."""
    p = paper_example()
    x, cost = 1.0, 0.0
    for slip in (0.2, -0.2, *[0] * 49):
        u = -p.K.item() * x + slip
        x, cost = 4 * x + u, cost + x**2 + p.Q.item() * u**2
    fixed = p.P.item()
    expect_value(
        answer,
        cost,
        {
            "Deviations are squared before they are added, so they cannot cancel.": fixed,
            "A slip also disturbs the state, so its price is more than Q.": fixed + 0.008,
            "That is the extra cost. The fixed part belongs in J too.": cost - fixed,
            "There are two slips.": (cost + fixed) / 2,
        },
        "Use (1.4): which of its terms are not zero?",
        rtol=1e-3,
    )
    return "Each deviation is billed alone."


@check
def other_root(answer: Any) -> str:
    """Exercise 1.3."""
    advice = "The proof uses S ⪰ 0 only to invert a matrix. Is that matrix invertible here?"
    expect_choice(answer, "b", {"a": advice})
    return "Only the stabilizing solution makes the last term vanish."


@check
def least_gain(answer: Any) -> str:
    """Exercise 1.4."""

    def ratios(P: Floats, Pi0: Floats) -> Floats:
        return scipy.linalg.eigvalsh(P, np.linalg.inv(Pi0))

    P = np.array(two_state_example().P)
    expect_function(
        answer,
        [(P, 0.1 * np.eye(2)), (P, np.array([[2, -1], [-1, 3.0]])), (P, np.diag([0.2, 5]))],
        lambda P, Pi0: math.sqrt(ratios(P, Pi0)[-1]),
        {
            "That is the square of the gain.": lambda P, Pi0: ratios(P, Pi0)[-1],
            "The opponent picks the worst direction.": lambda P, Pi0: ratios(P, Pi0)[0] ** 0.5,
            "The denominator of (1.6) holds the inverse of Π₀.": (
                lambda P, Pi0: ratios(P, np.linalg.inv(Pi0))[-1] ** 0.5
            ),
            "The product Π₀P is not symmetric, and eigvalsh assumes that it is.": (
                lambda P, Pi0: np.linalg.eigvalsh(Pi0 @ P)[-1] ** 0.5
            ),
            "The worst directions of P and of Π₀ need not be the same.": (
                lambda P, Pi0: (np.linalg.norm(P, 2) * np.linalg.norm(Pi0, 2)) ** 0.5
            ),
        },
        "Which ordinary eigenvalue problem is the same as the generalized one?",
    )
    return "Its eigenvector spans the critical line."


@check
def free_error(answer: Any) -> str:
    """Exercise 1.5."""
    for K in (np.array(two_state_example().K), np.array([[0.0, -2.0]]), np.array([[1.5, -0.4]])):
        error = numbers(call(answer, K), (2,), K)
        if not error.any():
            wrong("No error at all is certainly free. Find one that is not zero.")
        cosine = abs(K[0] @ error) / np.linalg.norm(K) / np.linalg.norm(error)
        if cosine > 1 - 1e-9:
            wrong("That is the most expensive direction. What does it do to the control?")
        if cosine > 1e-9:
            wrong("Your error changes the control. Work out K e for it.")
    return "With one input, the price M has rank one."

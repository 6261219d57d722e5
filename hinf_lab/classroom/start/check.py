"""The exercise checks of lesson 00."""

import itertools
import math
from typing import Any

import numpy as np

from hinf_lab._inputs import Floats
from hinf_lab.bounds import converse_gain
from hinf_lab.classroom.examples import scalar_examples
from hinf_lab.classroom.exercises import check, expect_choice, expect_function, expect_value
from hinf_lab.problem import Problem
from hinf_lab.schemes.polar_log import PolarLog
from hinf_lab.simulation import simulate


@check
def first_step(answer: Any) -> str:
    """Exercise 0.1."""

    def steps(half: float, factor: float) -> int:
        return next(t for t in itertools.count() if half * factor**t < 0.01)

    expect_value(
        answer,
        steps(2, 4 / 6),
        {
            "Nearly. Work out the bound at that step: is it below 0.01?": steps(2, 4 / 6) - 1,
            "The plant stretches the interval between symbols.": steps(2, 1 / 6),
            "The bound starts at 2, not at 1.": steps(1, 4 / 6),
        },
        "By what factor does the bound change in one step? The answer is a whole number.",
    )
    return "Close to the border, stability is slow."


@check
def least_alphabet(answer: Any) -> str:
    """Exercise 0.2."""

    def by_converse(A: Floats) -> int:
        problem = Problem(A, np.eye(len(A)), alpha=1, beta=2)
        return next(L for L in itertools.count(1) if converse_gain(problem, L) < math.inf)

    def growth(A: Floats) -> Floats:
        return np.maximum(np.abs(np.linalg.eigvals(A)), 1)

    matrices = [[[4.0]], [[2.0, 1.0], [0.0, 1.2]], np.diag([-3.5, 0.1, 3]), [[1, 2.5], [-1, 1]]]
    expect_function(
        answer,
        [(np.array(A),) for A in matrices],
        by_converse,
        {
            "The inequality is strict: try A = 4.": lambda A: math.ceil(growth(A).prod()),
            "A stable mode cannot lend its shrinking to the others.": (
                lambda A: math.floor(abs(np.linalg.eigvals(A).prod())) + 1
            ),
            "Every unstable mode needs bits, not just the fastest.": (
                lambda A: math.floor(growth(A).max()) + 1
            ),
            "That is a rate in bits; the exercise asks for symbols.": (
                lambda A: np.log2(growth(A)).sum()
            ),
        },
        "Turn the sum of logarithms in (0.3) into a product of moduli.",
    )
    return "Only the unstable modes count, and all of them do."


@check
def gain(answer: Any) -> str:
    """Exercise 0.3."""
    cases, gains = [], {}
    for p, size in zip(scalar_examples(), (1.2, -1.2, 1.7), strict=True):
        run = simulate(PolarLog(p, 6), size * p.alpha, N=2)
        cases.append((run.x.ravel(), run.u.ravel(), *(m.item() for m in (p.W, p.Q, p.Pf, p.Pi0))))
        gains[run.x[0, 0]] = run.gain

    def formula(x: Floats, u: Floats, W: float, Q: float, Pf: float, Pi0: float) -> float:
        return math.sqrt(Pi0 * (W * x[:-1] @ x[:-1] + Q * u @ u + Pf * x[-1] ** 2)) / abs(x[0])

    expect_function(
        answer,
        cases,
        lambda x, *_: gains[x[0]],
        {
            "The weights are swapped: which one belongs to the control?": (
                lambda x, u, W, Q, Pf, Pi0: formula(x, u, Q, W, Pf, Pi0)
            ),
            "The denominator holds the inverse of Π₀.": (
                lambda x, u, W, Q, Pf, Pi0: formula(x, u, W, Q, Pf, 1 / Pi0)
            ),
            "The last state is weighted once only, and not by W.": (
                lambda x, u, W, Q, Pf, Pi0: formula(x, u, W, Q, Pf + W, Pi0)
            ),
            "That is the square of the gain.": (
                lambda x, u, W, Q, Pf, Pi0: formula(x, u, W, Q, Pf, Pi0) ** 2
            ),
        },
        "Compare with (0.4) term by term, and mind the last state.",
    )
    return "That is the number which hl.simulate reports as run.gain."


@check
def with_delay(answer: Any) -> str:
    """Exercise 0.4."""
    expect_choice(
        answer,
        "b",
        {
            "a": "The interval is stretched twice before it is used, but how often is it cut?",
            "c": "What does the decoder know at the moment when it must choose the first control?",
        },
    )
    return "Stability depends on the long run, but the gain depends on the first step too."

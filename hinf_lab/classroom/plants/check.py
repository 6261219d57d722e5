"""The exercise checks of lesson 09."""

import itertools
import math
from typing import Any

import numpy as np
import scipy.linalg

from hinf_lab._inputs import Floats
from hinf_lab._linalg import spectral_radius
from hinf_lab.classroom.exercises import check, expect_function, expect_value
from hinf_lab.classroom.plants import models


@check
def third_box(answer: Any) -> str:
    """Exercise 9.1."""
    A, half = np.array([[1, 1], [0, 1]]), np.ones(2)
    for _ in range(3):
        corners = np.array(list(itertools.product([1, -1], repeat=2))) * half / 2
        half = (corners @ A.T).max(axis=0)
    expect_value(
        answer,
        half,
        {
            "That treats the axes apart. What does an unknown speed do to the position?": [1 / 8]
            * 2,
            "Which of the two states leaks into the other?": half[::-1],
            "That is the box after two steps.": [3 / 4, 1 / 4],
            "The symbol halves the box before the plant acts on it.": [4, 1],
        },
        "Apply (9.2) three times, with G = A and D = I/2.",
    )
    return "The position's half-width is (1 + t)/2ᵗ: the leak only delays the decay."


@check
def contraction(answer: Any) -> str:
    """Exercise 9.2."""

    def moved(A: Floats, Phi: Floats) -> Floats:
        return Phi @ A @ np.linalg.inv(Phi)

    def by_iteration(A: Floats, Phi: Floats, counts: Floats) -> float:
        growth, half = np.abs(moved(A, Phi)), np.ones(len(A))
        for _ in range(300):
            half = growth @ (half / half.max() / counts)
        return float(half.max())

    random = np.random.default_rng(9)
    cases = [
        (
            random.normal(size=(d, d)).round(1),
            random.normal(size=(d, d)).round(1),
            np.arange(2, d + 2),
        )
        for d in (2, 3, 4)
    ]
    expect_function(
        answer,
        cases,
        by_iteration,
        {
            "Signs cannot cancel when an opponent chooses the errors.": (
                lambda A, Phi, L: spectral_radius(moved(A, Phi) / L)
            ),
            "The coordinates are z = Φx. On which side of A does the inverse go?": (
                lambda A, Phi, L: spectral_radius(np.abs(np.linalg.solve(Phi, A @ Phi)) / L)
            ),
            "A norm bounds one step. What decides the long run?": (
                lambda A, Phi, L: np.linalg.norm(np.abs(moved(A, Phi)) / L, 2)
            ),
            "The diagonal gives the eigenvalues only of a triangular matrix.": (
                lambda A, Phi, L: np.max(np.abs(np.diag(moved(A, Phi))) / L)
            ),
            "That is the growth with one cell on each axis. Where is D?": (
                lambda A, Phi, L: spectral_radius(np.abs(moved(A, Phi)))
            ),
        },
        "Iterate (9.2) from any box, and compare the ratio of successive sizes with your result.",
    )
    return "Each check here iterated the recursion itself, and used no eigenvalue."


@check
def upright_symbols(answer: Any) -> str:
    """Exercise 9.3."""
    growth = np.full((2, 2), 1.5 / math.sqrt(2))
    splits = itertools.product(range(1, 10), repeat=2)
    expect_value(
        answer,
        min(math.prod(counts) for counts in splits if spectral_radius(growth / counts) < 1),
        {
            "The two axes need not have equally many cells.": 9,
            "That is enough for the turning box, but this one stays upright.": 4,
            "That is what the data-rate theorem allows. Can this tracker reach it?": 3,
            "The alphabet is the product of the two counts, not their sum.": 5,
        },
        "All four entries of G are equal, so GD has rank one. What is its other eigenvalue?",
    )
    return "Turning the box saves a third of the symbols here."


@check
def bits_to_hold(answer: Any) -> str:
    """Exercise 9.4."""

    def by_sampling(A: Floats) -> float:
        moduli = np.abs(np.linalg.eigvals(scipy.linalg.expm(A / 100)))
        return float(100 * np.log2(moduli[moduli > 1]).sum())

    def bits(values: Any) -> float:
        return float(np.sum(values)) / math.log(2)

    poles = np.linalg.eigvals
    spiral, stable = np.array([[0.5, 3], [-3, 0.5]]), np.array([[-1.0, 4], [0, -2]])
    expect_function(
        answer,
        [(models.magnetic_ball().A,), (models.batch_reactor().A,), (spiral,), (stable,)],
        by_sampling,
        {
            "That rate is in natural units, and bits are counted in base 2.": (
                lambda A: by_sampling(A) * math.log(2)
            ),
            "A stable pole costs nothing, but it gives no bits back.": lambda A: bits(np.trace(A)),
            "Every unstable pole counts, and not only the fastest.": (
                lambda A: bits(max(poles(A).real.max(), 0))
            ),
            "Rotation loses no information. Which part of a pole sets the growth?": (
                lambda A: bits(np.abs(poles(A)[poles(A).real > 0]))
            ),
            "That is the formula for a discrete plant. What are the eigenvalues once sampled?": (
                lambda A: np.log2(np.maximum(np.abs(poles(A)), 1)).sum()
            ),
        },
        "Take log₂ of each sampled eigenvalue's modulus, and divide by the period.",
    )
    return "The sampling period has dropped out."


@check
def longest_period(answer: Any) -> str:
    """Exercise 9.5."""
    pole = np.linalg.eigvals(models.magnetic_ball().A).real.max()
    expect_value(
        answer,
        math.log(256) / pole,
        {
            "The pole gives growth in base e, and a byte is 8 doublings. Convert one.": 8 / pole,
            "A byte has 8 bits. How many symbols is that?": math.log(8) / pole,
            "Give the period in seconds.": 1000 * math.log(256) / pole,
        },
        "In one period the unstable mode must grow by less than the number of symbols.",
        rtol=2e-2,
    )
    return "Only a loose target could be met near that period, since the tracker barely contracts."


@check
def settled_half_width(answer: Any) -> str:
    """Exercise 9.6."""
    half = 1.0
    for _ in range(100):
        half = 4 * half / 12 + 0.01
    expect_value(
        answer,
        half,
        {
            "Each step adds the disturbance afresh. Can the box still shrink to a point?": 0,
            "That is the latest disturbance alone. The earlier ones have not quite gone.": 0.01,
            "That is the half-width of one cell, and the question asks for the box.": half / 12,
            "The disturbance enters after A has acted, so it is not multiplied by 4.": 4 * half,
        },
        "Add the disturbance to (9.2), and look for a half-width that repeats itself.",
    )
    return "The state stays caught, but it no longer tends to zero."

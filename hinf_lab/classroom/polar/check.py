"""The exercise checks of lesson 03."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from hinf_lab.classroom.exercises import check, expect_choice, expect_function, expect_value
from hinf_lab.problem import Problem
from hinf_lab.quantizers.polar import PolarQuantizer
from hinf_lab.quantizers.sphere import SphereCover


def _scalar(alpha: float, beta: float, shells: int) -> PolarQuantizer:
    return PolarQuantizer(alpha, math.log(beta / alpha), shells, SphereCover(1, 2))


@check
def reconstruct(answer: Any) -> str:
    """Exercise 3.1."""

    def point(x: float, alpha: float, beta: float, shells: int) -> float:
        polar = _scalar(alpha, beta, shells)
        return polar.point(polar.index(np.array([[x]]))).item()

    def over(power: int) -> Callable[..., float]:
        """Each power of ``shrink`` moves the harmonic mean on: geometric, then arithmetic."""
        return lambda x, *grid: point(x, *grid) / _scalar(*grid).shrink ** power

    expect_function(
        answer,
        [(0.37, 0.1, 2.0, 6), (-1.2, 0.1, 2.0, 3), (0.1, 0.1, 2.0, 4), (-50.0, 1.0, 50.0, 5)],
        point,
        {
            "That is the arithmetic mean. Which edge does it miss by more, relatively?": over(2),
            "That is the geometric mean. Are its two relative errors equal?": over(1),
            "The reconstruction has lost the sign of the state.": lambda *case: abs(point(*case)),
        },
        "Find the two edges of this state's shell first. The state β belongs to the last shell.",
    )
    return "Both edges of a shell are missed by the same fraction."


@check
def shell_numbers(answer: Any) -> str:
    """Exercise 3.2."""
    polar = _scalar(1, 4, 1)
    point = polar.point(np.array([1]))
    delta, (centre, radius) = polar.delta, (part.item() for part in polar.ball(point))
    expect_value(
        answer,
        [delta, point.item(), centre, radius],
        {
            "The reconstruction is not the midpoint.": [delta, centre, centre, radius],
            "The reconstruction is not the geometric mean.": [delta, 2, centre, radius],
        },
        "Does your point miss 1 and 4 by the same fraction? Does your ball reach both?",
    )
    return "Act on the harmonic mean, and track from the arithmetic mean."


@check
def optimistic_angle(answer: Any) -> str:
    """Exercise 3.3."""
    advice = "That covers the first error. What happens later to a state that is outside the ball?"
    expect_choice(answer, "b", {"a": advice})
    return "A set that is almost sure to hold the state is not good enough."


@check
def least_delta(answer: Any) -> str:
    """Exercise 3.4."""

    def best(T: float, L: int) -> float:
        problem = Problem(np.zeros((2, 2)), np.eye(2), alpha=1, beta=math.exp(T))
        return PolarQuantizer.best(problem, L).delta

    def search(T: float, L: int, arc: float = math.pi, whole: bool = True) -> float:
        n = np.arange(3, L + 1)
        shrink = np.cos(arc / n) / np.cosh(T / (2 * (L // n if whole else L / n)))
        return math.sqrt(1 - shrink.max() ** 2)

    expect_function(
        answer,
        [(math.log(20), 120), (math.log(20), 47), (0.7, 200), (6.0, 31)],
        best,
        {
            "A direction serves the angle Θ on both sides.": functools.partial(
                search, arc=math.tau
            ),
            "The number of shells must be whole.": functools.partial(search, whole=False),
            "τ is half the thickness of a shell.": lambda T, L: best(2 * T, L),
        },
        "Try every number of directions up to L, but none below 3: Θ must be below a right angle.",
    )
    return "It is the split that hl.PolarLog chooses."


@check
def midpoint_error(answer: Any) -> str:
    """Exercise 3.5."""
    ratio = 20 ** (1 / 3)
    expect_value(
        answer,
        (ratio - 1) / 2,
        {
            "That is δ₀, the error of the best point.": (ratio - 1) / (ratio + 1),
            "That is the error at the outer edge. Try the other.": (ratio - 1) / (2 * ratio),
            "The six symbols must serve both signs.": (math.sqrt(ratio) - 1) / 2,
        },
        "Take the innermost shell, and work out its two edges and its midpoint.",
    )
    return "At low rates the choice of the point matters a great deal."

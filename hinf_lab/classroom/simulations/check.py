"""The exercise checks of lesson 06."""

import math
from collections.abc import Iterable
from itertools import count
from typing import Any

import numpy as np
from scipy.optimize import brentq

from hinf_lab.bounds import converse_gain
from hinf_lab.classroom.examples import paper_example, scalar_examples
from hinf_lab.classroom.exercises import (
    Verdict,
    call,
    check,
    expect_choice,
    expect_function,
    expect_value,
    wrong,
)
from hinf_lab.classroom.simulations import _chart, _trial
from hinf_lab.problem import Problem
from hinf_lab.schemes._fu_xie_screen import Screen
from hinf_lab.schemes.base import Scheme
from hinf_lab.schemes.polar_log import PolarLog
from hinf_lab.schemes.uniform import Uniform
from hinf_lab.worst_case import worst_case

_ALPHABETS = (8, 12, 16, 32)  # at which a student's scheme is tried


@check
def uniform_gain(answer: Any) -> str:
    """Exercise 6.1."""

    def exact(p: Problem, L: int) -> float:
        return worst_case(Uniform(p, L), 200).gain

    def with_errors_times(p: Problem, L: int, factor: float) -> float:
        return math.sqrt(p.gamma0**2 + factor * (exact(p, L) ** 2 - p.gamma0**2))

    expect_function(
        answer,
        [(problem, L) for problem in scalar_examples() for L in (6, 12)],
        exact,
        {
            "That counts the first error only. What do the later ones add?": (
                lambda p, L: with_errors_times(p, L, 1 - (p.A.item() / L) ** 2)
            ),
            "The symbols must serve both signs of the state, so the cells are wider.": (
                lambda p, L: with_errors_times(p, L, 1 / 4)
            ),
            "The largest error is half a cell.": lambda p, L: with_errors_times(p, L, 4),
            "That is the square of the gain.": lambda p, L: exact(p, L) ** 2,
        },
        "At which cell edge is the ratio largest, and what is each error there?",
    )
    return "The gain grows in proportion to β/α, not to its logarithm."


@check
def escape_point(answer: Any) -> str:
    """Exercise 6.2."""
    K = paper_example().K.item()
    expect_value(
        answer,
        brentq(lambda y: 0.5 * (4 * y - K) - y, 1, 10),
        {
            "That is where the state x stands still. But g changes too.": K / 3,
            "After the top level, g is multiplied by γ₁, not divided.": 2 * K / 7,
        },
        "Write the next y in terms of this one, with q(y) = 1, and set the two equal.",
    )
    return "Beyond it, the plant outruns the zoom for ever."


@check
def least_screened(answer: Any) -> str:
    """Exercise 6.3."""

    def levels(p: Problem) -> int:
        return Screen(p).fewest_levels()

    expect_function(
        answer,
        [(paper_example().replace(A=A, B=B),) for A, B in ((4, 1), (2, 0.5), (-3, 2), (7.5, 1))],
        lambda p: 2 * levels(p),
        {
            "That is the number of levels on one side. The symbols serve both signs.": levels,
            "One level short. Check the power of ρ, and the rounding.": lambda p: 2 * levels(p) - 2,
        },
        "Which ρ makes the third condition easiest, among those that the first allows?",
    )
    return "The count grows like |A| log|A|, while the tracker needs only L > |A|."


@check
def conclusion(answer: Any) -> str:
    """Exercise 6.4."""
    expect_choice(
        answer,
        "b",
        {
            "a": "Could a state between the samples make the first scheme worse than 0.9?",
            "c": "A sampled gain errs in one direction only. Does that spoil both comparisons?",
            "d": "A sampled gain errs in one direction. Which of the two comparisons can it flip?",
        },
    )
    return "A sample can convict a scheme, but never acquit it."


@check
def matching_alphabet(answer: Any) -> str:
    """Exercise 6.5."""
    problem = paper_example()
    target = PolarLog(problem, 12).certified_gain
    least = next(L for L in count(6, 2) if Uniform(problem, L).certified_gain <= target)
    expect_value(
        answer,
        least,
        {
            "An odd symbol adds no cell at time zero. Round up to an even number.": least - 1,
            "That falls just short. Round up.": least - 2,
            "That serves one sign of the state only.": least // 2,
        },
        "Solve the formula of Exercise 6.1 for L; at so large an L, θ hardly matters.",
    )
    return (
        f"That is {math.log2(least / 12):.1f} more bits at every step, for one poor first symbol."
    )


def own_scheme(answer: Any, races: Iterable[_chart.Race] = ()) -> Verdict:
    """Exercise 6.6. The picture under the verdict shows ``races`` beside the student's scheme."""
    problem, gains = paper_example(), dict[int, float]()

    def measure(p: Problem, L: int) -> Any:
        try:
            scheme = answer(p, L)
            if scheme.L != L:
                raise ValueError(f"the scheme has L={scheme.L}; keep to the alphabet it is given")
            return _trial.trial(scheme)
        except Exception:
            if _has_blank(answer):
                return ...
            raise

    @check
    def judge(answer: Any) -> str:
        if not (isinstance(answer, type) and issubclass(answer, Scheme)):
            wrong("Pass the class itself, a subclass of hl.Scheme, without calling it.")
        runs = {L: call(measure, problem, L) for L in _ALPHABETS}
        gains.update({L: float(run.gain.max()) for L, run in runs.items()})
        ratios = {}
        for L, run in runs.items():
            lost = ~(np.abs(run.x[:, -1, 0]) < 1e-3 * problem.alpha)
            if lost.any():
                wrong(
                    f"With L = {L} the state does not settle from x₀ = {run.x[lost][0, 0, 0]:.4g}. "
                    "Do your cells cover the whole interval, and is each under a quarter of it?"
                )
            if gains[L] < converse_gain(problem, L) * (1 - 1e-6):
                wrong(
                    f"With L = {L} the sampled gain {gains[L]:.3f} is below the converse. Does "
                    "anything but the symbol pass from your encoder to your decoder?"
                )
            rivals = {name: w.gain for name, (_, w) in _chart.exact_race(problem, L).items()}
            ratios[L] = gains[L] / rivals.pop("PolarLog")
            if gains[L] > 0.99 * min(rivals.values()):
                wrong(
                    f"It is stable, but with L = {L} its gain is {gains[L]:.3f}, and equal cells "
                    f"reach {min(rivals.values()):.3f}. Which states have the largest relative "
                    "error at time zero?"
                )
        lower = [str(L) for L, ratio in ratios.items() if ratio < 0.999]
        listing = ", ".join(f"{gain:.3f}" for gain in gains.values())
        return f"It beats equal cells, with sampled gains {listing}. " + (
            f"That is below the paper's scheme at L = {', '.join(lower)}, if no spike was missed."
            if lower
            else "Can you get below the paper's scheme?"
        )

    verdict = judge(answer)
    if not gains:
        return verdict
    return _trial.Placed(verdict.status, verdict.message, _trial.placed(problem, gains, races))


def _has_blank(kind: type) -> bool:
    """Whether a method of the class still holds the three dots."""
    codes = [member.__code__ for member in vars(kind).values() if hasattr(member, "__code__")]
    return any(constant is ... for code in codes for constant in code.co_consts)

"""The exercise checks of lesson 02."""

import math
from typing import Any

from scipy.optimize import brentq

from hinf_lab.bounds import converse_gain, converse_rate
from hinf_lab.classroom.examples import paper_example, scalar_examples
from hinf_lab.classroom.exercises import check, expect_choice, expect_function, expect_value
from hinf_lab.problem import Problem


@check
def next_point(answer: Any) -> str:
    """Exercise 2.1."""

    def by_search(edge: float, budget: float) -> float:
        return brentq(lambda point: ((point - edge) / edge) ** 2 - budget, edge, 3 * edge)

    expect_function(
        answer,
        [(0.1, 0.09), (0.7, 0.25), (3.0, 0.01)],
        by_search,
        {
            "The budget bounds the square of the relative miss.": lambda e, B: e * (1 + B),
            "That point's cell ends at the edge. Which end of (2.3) should be there?": (
                lambda e, B: e * (1 - B**0.5)
            ),
            "The miss is measured relative to the state, not to the point.": (
                lambda e, B: e / (1 - B**0.5)
            ),
        },
        "Put your point into (2.3): where does its cell begin?",
    )
    return "Repeating this from α outwards lays the cells end to end."


@check
def extra_bits(answer: Any) -> str:
    """Exercise 2.2."""
    narrow = paper_example()
    wide = narrow.replace(alpha=narrow.beta / 20**4)
    expect_value(
        answer,
        converse_rate(wide, 0.6) - converse_rate(narrow, 0.6),
        {
            "That is a natural logarithm, and bits are counted in base 2.": math.log(4),
            "That is the factor by which the alphabet grows. The rate is its logarithm.": 4,
            "That is what equal cells would cost. T is itself a logarithm.": math.log2(8000),
        },
        "Only T changes in (2.6). By what factor?",
    )
    return "The range enters through a logarithm of a logarithm."


@check
def least_gain(answer: Any) -> str:
    """Exercise 2.3."""

    def with_points(p: Problem, n: float) -> float:
        return math.sqrt(p.gamma0**2 + (p.Pi0 @ p.M).item() * math.tanh(p.T / (2 * n)) ** 2)

    expect_function(
        answer,
        [(problem, L) for problem in scalar_examples() for L in (6, 7, 12)],
        converse_gain,
        {
            "The symbols must serve both signs of the state.": with_points,
            "A side cannot have half a point: think of odd L.": lambda p, L: with_points(p, L / 2),
            "That is the square of the gain.": lambda p, L: converse_gain(p, L) ** 2,
        },
        "Compare with (2.7) term by term: is δ squared, and does Π₀ multiply both terms?",
    )
    return "An odd symbol buys nothing at time zero."


@check
def corner(answer: Any) -> str:
    """Exercise 2.4."""

    def where_term_is(p: Problem, symbols: float) -> float:
        def excess(gamma: float) -> float:
            return p.B_gamma(gamma) - math.tanh(p.T / symbols) ** 2

        return brentq(excess, p.gamma0, 100 * p.gamma0)

    expect_function(
        answer,
        [(problem,) for problem in scalar_examples()],
        lambda p: where_term_is(p, abs(p.A.item())),
        {
            "Both terms of (2.8) have a log₂ in front. Remove it from both or from neither.": (
                lambda p: where_term_is(p, math.log2(abs(p.A.item())))
            ),
            "That is the budget at the corner. Which gain has that budget?": (
                lambda p: math.tanh(p.T / p.A.item()) ** 2
            ),
        },
        "Put your gain back into both terms of (2.8) and see whether they agree.",
    )
    return "Above this gain, the converse asks only for stability."


@check
def without_hole(answer: Any) -> str:
    """Exercise 2.5."""
    expect_choice(
        answer,
        "c",
        {
            "a": "Small states cost little, but what is that cost divided by in the gain?",
            "b": "Work out the log volume of the new initial set.",
        },
    )
    return "Finitely many cells cannot reach all the way down to zero."


@check
def lopsided(answer: Any) -> str:
    """Exercise 2.6."""
    tile = 2 * math.atanh(math.sqrt(paper_example().B_gamma(0.8)))
    positive, negative = math.log(20) / tile, math.log(2) / tile
    expect_value(
        answer,
        math.ceil(positive) + math.ceil(negative),
        {
            "You pooled the sides, or rounded down. Can a cell cross the origin?": math.ceil(
                positive + negative
            ),
            "That serves one sign of the state only.": math.ceil(positive),
            "The negative side is now shorter than the positive one.": 2 * math.ceil(positive),
        },
        "Count the cells for each side, rounding as in step 4.",
    )
    return "Each side rounds up on its own."

"""The explorers of lesson 07."""

import functools
import math
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from hinf_lab._inputs import Floats
from hinf_lab.bounds import converse_gain
from hinf_lab.classroom.explorer import Explorer, Slider
from hinf_lab.classroom.gap.draw import _spending, _staircase
from hinf_lab.classroom.style import BLUE, GREEN, INK, plain_ticks
from hinf_lab.problem import Problem
from hinf_lab.schemes.chebyshev import least_chebyshev
from hinf_lab.schemes.polar_log import PolarLog


def morph(
    problem: Problem,
    chebyshev_cells: Callable[[int], tuple[Floats, Floats]],
    later_errors: Callable[[Floats, float, Floats, Floats], Floats],
) -> Explorer:
    """Move the tracker's cuts and points from equal cells to Chebyshev cells."""

    def draw(ax: Axes, blend: float, L: int) -> None:
        equal = np.linspace(1, -1, L + 1)
        cuts, points = chebyshev_cells(L)
        cuts = blend * cuts + (1 - blend) * equal
        points = blend * points + (1 - blend) * (equal[1:] + equal[:-1]) / 2
        y = np.sort(np.r_[np.linspace(-1, 1, 900), cuts])
        slack = (1 - y**2) / math.cosh(problem.T / L) ** 2
        later = later_errors(y, problem.A.item(), cuts, points)
        _spending(ax, y, slack, later, GREEN if blend == 1 else BLUE)
        ax.vlines(cuts, 0, 0.04, color=INK, linewidth=1.5)
        excess = (later - slack).max()
        if excess < 1e-12:
            ax.set_title("the later errors fit under the slack at every state drawn")
        elif abs(problem.A.item()) * np.abs(np.diff(cuts)).max() > 2 - 1e-9:
            ax.set_title("overspent without bound: the middle cells do not shrink")
        else:
            ax.set_title(f"overspent by up to {excess:.4f}")
        ax.set_ylim(0, 1.3)

    return Explorer(
        draw,
        "The tracker's errors under the parabola of slack. As equal cells turn into Chebyshev "
        "cells, the errors grow in the middle and vanish at the edges, until they fit everywhere.",
        {
            "blend": Slider("From equal to Chebyshev", [k / 10 for k in range(11)], 1.0, ".0%"),
            "L": Slider("Number of symbols L", [6, 8, 10, 12], 8),
        },
    )


def open_region(problem: Problem) -> Explorer:
    """Where the rate-cost function is known, for other plants and initial sets."""

    @functools.cache
    def bounds(A: float, ratio: float) -> tuple[range, list[float], list[float], range]:
        p = problem.replace(A=A, alpha=problem.beta / ratio)
        alphabets = range(math.floor(A) + 1, 49)
        unsettled = range(alphabets[0], least_chebyshev(p))
        lower = [converse_gain(p, L) / p.gamma0 for L in alphabets]
        upper = [PolarLog(p, L).certified_gain / p.gamma0 for L in unsettled]
        return alphabets, lower, upper + lower[len(upper) :], unsettled

    def draw(ax: Axes, A: float, ratio: float) -> None:
        alphabets, lower, upper, unsettled = bounds(A, ratio)
        _staircase(ax, alphabets, lower, upper)
        ax.axhline(math.log2(A), color=INK, linewidth=1, linestyle="--")
        ax.text(1, math.log2(A) - 0.08, "stability floor", va="top")
        ax.set(xlim=(0.95, 30), ylim=(0, 5.5), xlabel="gain over the least gain, γ / γ₀")
        plain_ticks(ax.xaxis, [1, 2, 5, 10, 20])
        ax.set_title("hatched: unknown, for L = " + ", ".join(map(str, unsettled)))

    return Explorer(
        draw,
        "The exact staircase of the rate-cost function, and a hatched band just above the "
        "stability floor in which it is not known.",
        {
            "A": Slider("Plant multiplier A", [1.5, 2, 2.2, 3, 4, 5, 6, 8], 4),
            "ratio": Slider("Initial range β/α", [1.5, 5, 20, 100, 1000], 20),
        },
    )

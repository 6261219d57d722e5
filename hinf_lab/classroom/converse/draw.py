"""The figures of lesson 02."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from hinf_lab._inputs import Floats
from hinf_lab.classroom.pictures import figure
from hinf_lab.classroom.style import BLUE, GREY, INK, LOOK, PALE
from hinf_lab.problem import Problem


@figure(
    "The miss of two points, each a V, over a wedge of allowed miss. Each point serves the "
    "interval where its V is inside the wedge, and the larger point serves the longer interval.",
    height=3.4,
)
def wedge(ax: Axes, points: Sequence[float], budget: float) -> None:
    """The admissible cells of ``points``, as the states where the miss is allowed."""
    b = math.sqrt(budget)
    ax.fill_between([0, 2.2], [0, 2.2 * b], color=PALE)
    ax.plot([0, 2.2], [0, 2.2 * b], color=INK, linewidth=1.5)
    ax.text(2.06, 0.2, "allowed\nmiss", ha="center")
    for point in points:
        low, high = point / (1 + b), point / (1 - b)
        ax.plot(point + np.array([-2, 0, 2]), [2, 0, 2], color=GREY, linewidth=1.2)
        ax.plot([low, point, high], [b * low, 0, b * high], color=BLUE)
        ax.vlines([low, high], -0.04, [b * low, b * high], color=BLUE, linestyle=":")
        ax.plot([low, high], [-0.04, -0.04], color=BLUE, linewidth=7, solid_capstyle="butt")
        ax.plot(point, 0, "o", color=BLUE)
        ax.text((low + high) / 2, -0.08, f"cell of {point:g}", color=BLUE, ha="center", va="top")
    ax.set(xlim=(0, 2.2), ylim=(-0.18, 0.75), yticks=[0, 0.2, 0.4, 0.6])
    ax.set(xlabel="true state $x$", ylabel=r"miss $|x - \hat x|$")


@figure(
    "Rate against gain. The performance term falls steeply from the least gain and crosses the "
    "flat stability term; the region under the larger is impossible. A staircase lies above it."
)
def combined(ax: Axes, problem: Problem, gains: Floats, performance: Floats, whole: Floats) -> None:
    """Both terms of the combined converse, and its whole-number form."""
    floor = math.log2(abs(problem.A.item()))
    bound = np.maximum(performance, floor)
    ax.fill_between(np.r_[0, gains], np.r_[9, bound], color=PALE)
    ax.step(gains, whole, color=BLUE, linewidth=1.6, label="whole symbols: (2.5) and $L > |A|$")
    ax.plot(gains, bound, **LOOK["converse"], label="combined converse (2.8)")
    ax.plot(gains, performance, color=INK, linewidth=1, linestyle="--")
    ax.axhline(floor, color=INK, linewidth=1, linestyle="--")
    ax.axvline(problem.gamma0, **LOOK["limit"])
    ax.text(problem.gamma0 - 0.015, 6.3, r"$\gamma_0$", ha="right")
    ax.text(0.54, floor - 0.15, r"stability: $\log_2|A|$", va="top")
    ax.text(1.62, 1.2, "performance", ha="right", va="top")
    ax.text(0.54, 0.3, "no scheme here", style="italic")
    ax.set(xlim=(0.4, 2), ylim=(0, 7), xlabel=r"gain $\gamma$", ylabel="rate (bits a step)")
    ax.legend(loc="upper right")

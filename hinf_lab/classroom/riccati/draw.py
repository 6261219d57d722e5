"""The figure of lesson 01."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from hinf_lab.classroom.pictures import figure
from hinf_lab.classroom.style import BLUE, GREY, INK
from hinf_lab.problem import Problem


@figure(
    "A staircase of bars: the unavoidable cost, then the bill for the error at each step. The "
    "first bill is the largest, the later ones shrink quickly, and the total stays under a line."
)
def spending(ax: Axes, problem: Problem, x0: float, bills: Sequence[float], gamma: float) -> None:
    """How one run of a scalar plant uses up the cost that ``gamma`` allows."""
    fixed, allowed = problem.P.item() * x0**2, gamma**2 * x0**2 / problem.Pi0.item()
    totals, steps = fixed + np.cumsum(np.r_[0, bills]), np.arange(len(bills))
    ax.bar(-1, fixed, color=GREY)
    ax.bar(steps, bills, bottom=totals[:-1], color=BLUE, edgecolor=BLUE)
    ax.hlines([fixed, allowed], -1.6, len(bills) + 1.3, color=INK, linewidth=1, linestyle="--")
    ax.text(-1.5, allowed * 1.02, rf"allowed by $\gamma = {gamma:g}$")
    edge = len(bills) - 0.2
    ax.annotate("", (edge, fixed), (edge, allowed), arrowprops={"arrowstyle": "<->"})
    ax.text(edge + 0.15, (fixed + allowed) / 2, "error\nbudget\n" r"$H_\gamma x_0^2$", va="center")
    ax.set_xticks(np.r_[-1, steps], ["$Px_0^2$", *(f"$Me_{t}^2$" for t in steps)])
    ax.set(xlim=(-1.6, len(bills) + 1.3), ylim=(0, 1.12 * allowed))
    ax.set(xlabel="term of the identity", ylabel="cost so far")
    ax.grid(False, axis="x")

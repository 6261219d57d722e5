"""The figure of lesson 04."""

import numpy as np
from matplotlib.axes import Axes

from hinf_lab._inputs import Floats
from hinf_lab.classroom.pictures import figure
from hinf_lab.classroom.style import BLUE, GREY, INK, RED


@figure(
    "The size of the state on a logarithmic axis. In exact fractions it falls for ever, with the "
    "box. In floating point it falls for about fifteen steps, then turns and grows for ever."
)
def divergence(ax: Axes, rounded: Floats, exact: Floats, halves: Floats, A: float) -> None:
    """One run in float64 and in exact arithmetic, beside the half-width of the support."""
    steps = np.arange(1, len(halves) + 1)
    ax.plot(steps, halves, color=GREY, linewidth=1.2, label="half-width of the box")
    miss = abs(rounded[-1]) * abs(A) ** (steps - float(steps[-1]))
    ax.plot(steps, miss, ":", color=INK, linewidth=1.4)
    ax.text(5, miss[4] / 10, "the miss, traced back\nto a rounding error", va="top")
    ax.plot(np.abs(rounded), "^", color=RED, markersize=6, label="state in float64")
    ax.plot(np.abs(exact), ".", color=BLUE, label="state in exact fractions")
    ax.set(yscale="log", xlim=(-0.5, 52), ylim=(1e-27, 1e16), xlabel="step $t$", ylabel="$|x_t|$")
    ax.legend(loc="upper left")

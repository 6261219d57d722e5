"""The figures of lesson 08."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from hinf_lab._inputs import Floats
from hinf_lab.classroom.pictures import figure
from hinf_lab.classroom.style import INK, LOOK, PALE

_EXCESS = r"excess gain $\varepsilon$ (tighter to the right)"


def _curves(ax: Axes, epsilons: Floats, rates: Floats) -> None:
    """``rates`` has three columns: the ray converse, adaptive boxes and the paper's theorem."""
    converse, boxes, paper = rates.T
    ax.fill_between(epsilons, converse, color=PALE)
    ax.plot(epsilons, paper, **LOOK["sufficient"], label="paper's theorem")
    ax.plot(epsilons, boxes, **LOOK["AdaptiveBoxes"], label="adaptive boxes")
    ax.plot(epsilons, converse, **LOOK["converse"], label="ray converse")
    ax.set(xscale="log", xlim=(1.3 * max(epsilons), min(epsilons) / 1.3), xlabel=_EXCESS)


@figure(
    "Rate against excess gain for two and for three states. The paper's line is steeper with "
    "more states. Adaptive boxes run just above the ray converse in both, and draw nearer to it.",
    panels=2,
)
def slopes(axes: Sequence[Axes], epsilons: Floats, rates: Mapping[int, Floats]) -> None:
    """The three rates, in one panel for each number of states."""
    for ax, (d, columns) in zip(axes, rates.items(), strict=True):
        _curves(ax, epsilons, columns)
        ax.set(ylim=(0, 48), title=f"{d} states, one input")
    axes[0].set_ylabel("rate (bits a step)")
    axes[0].legend(loc="upper left")


@figure(
    "Rate against excess gain for an isotropic plant. The volume converse, the paper's theorem "
    "and adaptive boxes climb together, twice as steeply as the ray converse."
)
def isotropic(ax: Axes, epsilons: Floats, rates: Floats, volume: Floats) -> None:
    """The three rates, and the volume converse that overtakes the ray converse."""
    ax.fill_between(epsilons, np.maximum(volume, 0), color=PALE)
    _curves(ax, epsilons, rates)
    ax.plot(epsilons, volume, color=INK, linestyle="-.", label="volume converse")
    ax.text(1.1 * min(epsilons), 1, "no scheme here", style="italic", ha="right")
    ax.set(ylim=(0, 20), yticks=range(0, 21, 5), ylabel="rate (bits a step)")
    ax.legend(loc="upper left", ncols=2)

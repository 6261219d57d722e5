"""The figures of lesson 05."""

from collections.abc import Mapping

from matplotlib.axes import Axes

from hinf_lab._inputs import Floats
from hinf_lab.classroom.pictures import figure
from hinf_lab.classroom.style import BLUE, LOOK, SKY

_TIGHTER = r"$\varepsilon = \gamma/\gamma_0 - 1$  (tighter to the right)"


@figure(
    "The certified rate against the logarithm of the gap to the least gain, for one, two and "
    "three states. The three lines are straight, with slopes of one half, one and three halves."
)
def slopes(
    ax: Axes, epsilons: Floats, rates: Mapping[int, Floats], slopes: Mapping[int, float]
) -> None:
    """The theorem's rate for each dimension, with its fitted slope."""
    for d, rate in rates.items():
        ax.plot(epsilons, rate, **LOOK["PolarLog"], linewidth=1.5, markersize=6)
        ax.text(0.7 * epsilons[-1], rate[-1], f"$d = {d}$\nslope {slopes[d]:.2f}", va="center")
    ax.set(xscale="log", xlim=(1.5 * epsilons[0], 0.07 * epsilons[-1]), ylim=(0, 46))
    ax.set(xlabel=_TIGHTER, ylabel="rate (bits a step)", xticks=epsilons[::2])
    ax.minorticks_off()


@figure(
    "The distance in bits from the converse to the sufficient rate, as the target tightens. It "
    "is a sawtooth that starts above half a bit and dies away to zero.",
    height=3.6,
)
def gap(ax: Axes, epsilons: Floats, gaps: Floats) -> None:
    """The distance between the paper's two scalar bounds."""
    ax.fill_between(epsilons, gaps, color=SKY, alpha=0.4, linewidth=0)
    ax.plot(epsilons, gaps, color=BLUE, linewidth=1)
    ax.set(xscale="log", xlim=(epsilons[0], epsilons[-1]), ylim=(0, None))
    ax.set(xlabel=_TIGHTER, ylabel="sufficient − converse (bits)")
    ax.minorticks_off()

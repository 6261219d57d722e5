"""The figures of lesson 07."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hinf_lab._inputs import Floats
from hinf_lab.classroom.pictures import figure
from hinf_lab.classroom.style import GREEN, GREY, INK, LOOK, PALE, RED, plain_ticks
from hinf_lab.problem import Problem


def _spending(ax: Axes, y: Floats, slack: Floats, later: Floats, colour: str) -> None:
    ax.fill_between(y, slack, color=PALE)
    ax.fill_between(y, slack, np.maximum(later, slack), color=RED, linewidth=0)
    ax.plot(y, slack, color=INK, linewidth=1.5)
    ax.plot(y, later, color=colour, linewidth=1.3)
    ax.set(xlim=(-1.02, 1.02), ylim=(0, 1.1), xlabel="position y in the shell")
    ax.set_ylabel("squared error / radius²")


@figure(
    "A parabola of slack across a shell, zero at both edges, and a row of equal scallops for the "
    "tracker's errors. The scallops are well under the parabola except near the two edges."
)
def spent(ax: Axes, y: Floats, slack: Floats, later: Floats, scheme: str) -> None:
    """The slack after time zero, and the later errors of ``scheme``."""
    colour = LOOK[scheme]["color"]
    _spending(ax, y, slack, later, colour)
    ax.text(0, slack.max() + 0.03, "slack after time zero", ha="center")
    ax.text(0, later.max() + 0.05, "all later errors together", ha="center", color=colour)
    for side in (-1, 1):
        tip, place = (0.975 * side, 0.17), (0.85 * side, 0.62)
        arrow = {"arrowstyle": "->", "color": RED}
        ax.annotate("overspent", tip, place, ha="center", color=RED, arrowprops=arrow)


@figure(
    "A half-circle cut into equal arcs, whose ends drop to cuts that crowd towards both ends of "
    "the diameter. Beside it, the error is a row of Vs whose tips touch a half-ellipse.",
    panels=2,
    height=3.3,
)
def arcs(axes: Sequence[Axes], cuts: Floats, points: Floats) -> None:
    """The construction of the Chebyshev cells, and their errors."""
    circle, error = axes
    angle, heights = np.linspace(0, np.pi, 200), np.sqrt(np.maximum(1 - cuts**2, 0))
    circle.plot(np.cos(angle), np.sin(angle), color=INK, linewidth=1.5)
    for cut, height in zip(cuts, heights, strict=True):
        circle.plot([0, cut], [0, height], color=PALE, linewidth=1.5, zorder=1)
    circle.vlines(cuts, 0, heights, color=GREY, linestyle=":")
    circle.plot(cuts, heights, ".", color=INK)
    circle.plot(cuts, 0 * cuts, "|-", color=INK, markersize=14, linewidth=1)
    circle.set(aspect="equal", ylim=(-0.08, 1.08), yticks=[], title="equal arcs and their cuts")
    circle.spines[["left", "bottom"]].set_visible(False)
    circle.grid(False)

    slope = np.tan(np.pi / (2 * len(points)))
    error.fill_between(np.cos(angle), slope * np.sin(angle), facecolor=PALE, edgecolor=INK)
    for k, point in enumerate(points):
        ends = np.array([cuts[k], point, cuts[k + 1]])
        error.plot(ends, np.abs(ends - point), color=GREEN)
    error.set(ylabel=r"miss $|y - \hat y|$", title=r"under $\tan\eta\,\sqrt{1 - y^2}$")
    for ax in axes:
        ax.plot(points, 0 * points, "D", color=GREEN, markersize=6)
        ax.set(xlabel="position $y$", xlim=(-1.08, 1.08))


def _staircase(
    ax: Axes, alphabets: Sequence[int], lower: Sequence[float], upper: Sequence[float]
) -> None:
    """R(γ) where the bounds on each alphabet's gain agree, and the band between them elsewhere."""
    rates, far = np.log2(alphabets), 1e3
    gains = np.unique(np.r_[lower, upper, far])
    gains = gains[gains >= min(upper)]
    least, enough = (
        np.array([rates[np.asarray(bound) <= gain * (1 + 1e-12)].min() for gain in gains])
        for bound in (lower, upper)
    )
    style: dict[str, Any] = {"facecolor": "none", "edgecolor": GREY, "hatch": "///", "lw": 0.8}
    ax.fill_between(gains, least, enough, step="post", label="not yet known", **style)
    x, y = np.repeat(gains, 2)[1:-1], np.repeat(np.where(least == enough, least, np.nan), 2)[:-2]
    ax.plot(x, y, color=GREEN, linewidth=2.6, label="R(γ), exact")
    ax.set(xscale="log", xlabel="gain γ", ylabel="rate (bits a step)")


@figure(
    "Rate against gain. An exact staircase has its corners on the paper's converse curve. "
    "Under three bits a hatched band marks where the rate is unknown."
)
def staircase(
    ax: Axes,
    problem: Problem,
    alphabets: Sequence[int],
    lower: Sequence[float],
    upper: Sequence[float],
) -> None:
    """The rate-cost function beside the paper's two bounds, which treat L as a real number."""
    A = abs(problem.A.item())
    L = np.geomspace(1.001 * A, max(alphabets), 400)
    delta, theta, price = np.tanh(problem.T / L), A / L, (problem.Pi0 @ problem.M).item()
    bracket = 1 + theta**2 / ((1 - delta) ** 2 * (1 - theta**2))
    converse, enough = (np.sqrt(problem.gamma0**2 + price * delta**2 * k) for k in (1, bracket))
    rates = np.log2(np.r_[A, L])
    ax.plot(np.r_[99, converse], rates, **LOOK["converse"], lw=1.4, label="the paper's converse")
    ax.plot(
        enough, rates[1:], **LOOK["sufficient"], lw=1.6, label="its sufficient bound, for real L"
    )
    _staircase(ax, alphabets, lower, upper)
    met = np.isclose(lower, upper) & (np.array(alphabets) % 2 == 0) & (np.array(alphabets) <= 24)
    corners = np.array(upper)[met], np.log2(alphabets)[met]
    ax.plot(*corners, **LOOK["Chebyshev"], linestyle="none", markersize=6, label="Chebyshev")
    ax.set(xlim=(0.48, 6), ylim=(1.8, 5.2))
    plain_ticks(ax.xaxis, [0.5, 0.7, 1, 1.5, 2, 3, 5])
    ax.legend(loc="upper right")

"""The explorers of lesson 01."""

import functools
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes

from hinf_lab._inputs import Floats
from hinf_lab.classroom.explorer import Explorer, Slider
from hinf_lab.classroom.style import BLUE, GREY, INK, LOOK, RED, SKY, plain_ticks, say
from hinf_lab.problem import Problem

_Experiment = Callable[[Problem, Floats, Floats], tuple[Floats, Floats]]


def slip(problem: Problem, run: _Experiment) -> Explorer:
    """Add one slip to the central controller of a scalar plant, and total the cost."""

    def history(slips: Floats) -> tuple[Floats, Floats]:
        x, u = (column.ravel() for column in run(problem, np.ones(1), slips))
        return x[:-1], np.cumsum(problem.W.item() * x[:-1] ** 2 + problem.Q.item() * u**2)

    ideal_x, ideal_cost = history(np.zeros((31, 1)))

    def draw(axes: Sequence[Axes], when: int, size: float) -> None:
        left, right = axes
        slips = np.zeros((31, 1))
        slips[when] = size
        x, cost = history(slips)
        for ax, ideal, slipped in ((left, ideal_x, x), (right, ideal_cost, cost)):
            ax.plot(ideal, "--", color=GREY)
            ax.plot(slipped, ".-", color=BLUE)
            ax.axvline(when, color=RED, linewidth=1)
        left.set(xlim=(0, 20), ylim=(-0.4, 1.2), xlabel="step t", ylabel="state x")
        left.set(title="dashed: no slip", xticks=range(0, 21, 5))
        right.set(xlim=(0, 20), ylim=(0, 8), xlabel="step t", ylabel="cost so far")
        right.set(title=f"extra cost in the end: {cost[-1] - ideal_cost[-1]:.3f}")
        right.set_xticks(range(0, 21, 5))

    return Explorer(
        draw,
        "The state and the running cost with and without one slip. The two costs end a fixed "
        "distance apart, whenever the slip happens.",
        {
            "when": Slider("Step of the slip", range(13), 4),
            "size": Slider("Size of the slip", [-0.4, -0.3, -0.15, 0, 0.15, 0.3, 0.4], 0.3),
        },
        panels=2,
    )


def spectrum(problem: Problem, two_views: _Experiment) -> Explorer:
    """The ideal transient of a scalar plant, over time and over frequency."""
    omega = np.linspace(-np.pi, np.pi, 401)
    views = functools.cache(lambda A, Q: two_views(problem.replace(A=A, Q=Q), np.ones(1), omega))

    def draw(axes: Sequence[Axes], Q: float, A: float) -> None:
        left, right = axes
        in_time, in_frequency = views(A, Q)
        left.vlines(range(16), 0, in_time[:16], color=BLUE, linewidth=10)
        left.set(xlim=(-0.7, 15.7), ylim=(0, 3.6), xlabel="step t", ylabel="energy")
        left.set_title(f"sum over time: {in_time.sum():.3f}")
        right.fill_between(omega, 0.01, in_frequency, facecolor=SKY, edgecolor=BLUE)
        right.axhline(in_frequency[:-1].mean(), color=INK, linewidth=1.2, linestyle="--")
        right.set(yscale="log", xlim=(-np.pi, np.pi), ylim=(0.3, 200), ylabel="energy density")
        right.set_xlabel("frequency ω (radians a step)")
        right.set_title(f"mean (dashed): {in_frequency[:-1].mean():.3f}")
        plain_ticks(right.yaxis, [1, 10, 100])

    return Explorer(
        draw,
        "The energy of the ideal transient as bars over time and as a density over frequency. "
        "The sum of the bars equals the mean of the density.",
        {
            "Q": Slider("Control weight Q", [0.01, 0.1, 0.3, 1, 3, 10, 20, 30], 10),
            "A": Slider("Plant multiplier A", [-1.1, -0.5, 0.5, 0.9, 1.1], 1.1),
        },
        panels=2,
    )


def budget(problem: Problem) -> Explorer:
    """The error budget of a unit state in each direction of the plane."""
    degrees = np.linspace(-90, 90, 361)
    x = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    fixed, size = (np.sum(x * (matrix @ x), axis=0) for matrix in (problem.P, problem.Pi0_inv))
    critical = degrees[np.argmax(fixed / size)]

    def draw(ax: Axes, ratio: float) -> None:
        allowed = (ratio * problem.gamma0) ** 2 * size
        ax.fill_between(degrees, fixed, np.maximum(allowed, fixed), color=SKY, alpha=0.5, lw=0)
        ax.plot(degrees, fixed, color=INK)
        ax.plot(degrees, allowed, color=BLUE)
        ax.axvline(critical, **LOOK["limit"])
        ax.text(critical + 1.5, 1, "critical line")
        ax.text(-88, allowed[0] + 0.8, "cost allowed", color=BLUE)
        ax.text(-88, allowed[0] - 1, "error budget", va="top")
        ax.text(-12, 8, "unavoidable cost")
        if ratio <= 1:
            ax.fill_between(degrees, allowed, np.maximum(allowed, fixed), color=RED, linewidth=0)
            say(ax, "γ is not above γ₀: no scheme can guarantee it", y=0.85)
        left = allowed - fixed
        ax.set_title(f"budget from {left.min():.2f} to {left.max():.2f}".replace("-", "−"))
        ax.set(xlim=(-90, 90), ylim=(0, 45), xticks=range(-90, 91, 30))
        ax.set(xlabel="direction of a unit initial state (degrees)", ylabel="cost")

    return Explorer(
        draw,
        "The unavoidable cost in each direction, a hump under the flat line of the cost allowed. "
        "The gap between them is the budget, and it closes first on the critical line.",
        {"ratio": Slider("Target γ / γ₀", [0.85, 0.95, 1.001, 1.02, 1.05, 1.1, 1.2, 1.27], 1.05)},
    )

"""The explorers of lesson 02."""

import functools
import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from hinf_lab.classroom.explorer import Explorer, Slider
from hinf_lab.classroom.style import BLUE, GREY, INK, LOOK, PALE, RED, plain_ticks, say
from hinf_lab.problem import Problem


def cover(problem: Problem) -> Explorer:
    """Try to cover the positive half of the initial set with admissible cells."""
    alpha, beta = problem.alpha, problem.beta

    def draw(axes: Sequence[Axes], n: int, gamma: float, spacing: str) -> None:
        linear, logarithmic = axes
        linear.set(xlim=(0, 1.5 * beta), xlabel="state x, linear ruler")
        logarithmic.set(xscale="log", xlim=(0.6 * alpha, 1.7 * beta))
        logarithmic.set_xlabel("state x, logarithmic ruler")
        plain_ticks(logarithmic.xaxis, [alpha, 2 * alpha, beta / 4, beta / 2, beta])
        for ax in axes:
            ax.set(ylim=(-0.8, 8.6), yticks=range(9), yticklabels=["all", *"12345678"])
            ax.axvspan(alpha, beta, color=PALE, alpha=0.5, linewidth=0)
        linear.set_ylabel("point")
        b = math.sqrt(problem.B_gamma(gamma))
        if not 0 < b < 1:
            reason = "γ is not above γ₀:\nevery cell is empty" if b == 0 else "the budget exceeds 1"
            say(linear, reason)
            return

        places = (np.arange(n) + 0.5) / n
        if spacing == "even in x":
            points = alpha + (beta - alpha) * places
        else:
            points = alpha * np.exp(problem.T * places) * math.sqrt(1 - b**2)
        low, high, rows = points / (1 + b), points / (1 - b), np.arange(1, n + 1)
        starts, ends = np.r_[alpha, high].clip(alpha, beta), np.r_[low, beta].clip(alpha, beta)
        gaps = starts < ends
        for ax in axes:
            ax.hlines(rows, low, high, color=BLUE, linewidth=9)
            ax.plot(points, rows, "o", color="white", markersize=4)
            ax.hlines(0, alpha, beta, color=BLUE, linewidth=4)
            ax.hlines(0 * starts[gaps], starts[gaps], ends[gaps], color=RED, linewidth=18)
        verdict = "thick red: states left unserved" if gaps.any() else "every state is served"
        linear.set_title(verdict)
        logarithmic.set_title(f"{n} × {2 * math.atanh(b):.3f} against T = {problem.T:.3f}")

    return Explorer(
        draw,
        "Admissible cells over the positive initial states, on a linear and on a logarithmic axis. "
        "On the logarithmic axis they are equally long, and too few of them leave gaps.",
        {
            "n": Slider("Points on this side", range(1, 9), 4),
            "gamma": Slider("Target gain γ", [0.5, 0.55, 0.6, 0.7, 0.8, 0.9, 1.1, 1.4], 0.8),
            "spacing": Slider(
                "Spacing of the points", ["even in log x", "even in x"], "even in log x"
            ),
        },
        panels=2,
        wspace=0.16,
    )


def two_demands(problem: Problem) -> Explorer:
    """Move the plant and the initial set under the two terms of the combined converse."""
    plant = functools.cache(lambda A: problem.replace(A=A))
    b = np.tanh(np.geomspace(1e-3, 11, 400))

    def draw(ax: Axes, A: float, ratio: float) -> None:
        p, T = plant(A), math.log(ratio)
        floor = max(0, math.log2(A))
        gains = np.sqrt(p.gamma0**2 + p.Pi0.item() * p.M.item() * b**2)
        performance = np.log2(T / np.arctanh(b))
        bound = np.r_[np.maximum(performance, floor), floor]
        ax.fill_between(np.r_[0, gains, 9], np.r_[20, bound], color=PALE)
        ax.plot(gains, performance, color=GREY, linewidth=1.2, linestyle="--")
        ax.plot(np.r_[gains, 9], bound, **LOOK["converse"])
        ax.axvline(p.gamma0, **LOOK["limit"])
        widest = 3.5 if A > 1 else 0.6  # a stable plant's whole curve lies below 0.6
        ax.text(p.gamma0 - widest / 150, 6.4, "γ₀", ha="right")
        ax.text(widest / 100, 0.25, "no scheme\nhere", style="italic", fontsize=12)
        if A > 1:
            corner = math.sqrt(p.gamma0**2 + p.Pi0.item() * p.M.item() * math.tanh(T / A) ** 2)
            ax.plot(corner, floor, "o", color=INK)
            ax.set_title(f"stability needs {floor:.2f} bits, and takes over at γ = {corner:.2f}")
        else:
            ax.set_title("the plant is stable: only performance needs bits")
        ax.set(xlim=(0, widest), ylim=(0, 7), xlabel="gain γ", ylabel="rate (bits a step)")

    return Explorer(
        draw,
        "The combined converse for an adjustable plant: a curve that falls from the least gain "
        "and meets a flat floor at a marked corner.",
        {
            "A": Slider("Plant multiplier A", [0.5, 0.9, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5], 4),
            "ratio": Slider("Initial range β/α", [2, 5, 20, 100, 1000, 10_000], 20, ",d"),
        },
    )

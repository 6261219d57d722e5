"""The explorers of lesson 04."""

import functools
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from hinf_lab._inputs import Floats
from hinf_lab.bounds import converse_gain
from hinf_lab.classroom.explorer import Explorer, Slider
from hinf_lab.classroom.style import BLUE, GREY, INK, LOOK, RED, SKY, plain_ticks, say
from hinf_lab.problem import Problem
from hinf_lab.quantizers.frames import eigen_frame
from hinf_lab.schemes.polar_log import PolarLog
from hinf_lab.simulation import simulate

_SQUARE = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]])
_SCALES = np.outer(10.0 ** np.arange(-6, 4), [1, 2.5]).ravel()


def boxes(
    problem: Problem,
    track: Callable[..., list[tuple[Floats, ...]]],
    x: Floats,
    centre: Floats,
    half: Floats,
) -> Explorer:
    """Step through the tracker of a two-state plant, from this state and support at time 1."""
    frame = eigen_frame(problem.A)
    moduli = np.diag(frame.growth)
    fast_first = np.argsort(-moduli)

    def outline(widths: Floats, unit: Floats = _SQUARE) -> Floats:
        return frame.Phi_inv @ (widths[:, None] * unit)

    def draw(axes: Sequence[Axes], step: int, fast: int, slow: int) -> None:
        plane, sizes = axes
        counts = np.array([fast, slow])[np.argsort(fast_first)]
        history = track(problem, frame.Phi, counts, x, centre, half, 9)
        state, middle, widths, estimate = history[step - 1]
        cuts = [np.array([[k, k], [-1, 1]]) for k in np.linspace(-1, 1, counts[0] + 1)]
        cuts += [np.array([[-1, 1], [k, k]]) for k in np.linspace(-1, 1, counts[1] + 1)]
        lines = [outline(widths, cut).T for cut in cuts]
        plane.fill(*(estimate - middle)[:, None] + outline(widths / counts), color=SKY)
        plane.add_collection(LineCollection(lines, color=INK, linewidth=1))
        plane.plot(*outline(history[step][2]), "--", color=BLUE, linewidth=1.6)
        plane.plot(*(state - middle), "o", color=RED, markersize=6)
        reach = np.abs(np.hstack([outline(widths), outline(history[step][2])])).max(axis=1)
        scale = _SCALES[np.searchsorted(_SCALES, np.max(reach / (1.7, 0.52)))]
        plane.set(xlim=(-1.8 * scale, 1.8 * scale), ylim=(-0.55 * scale, 0.55 * scale))
        plain_ticks(plane.xaxis, [-scale, 0, scale])
        plain_ticks(plane.yaxis, [-0.4 * scale, 0, 0.4 * scale])
        plane.set(xlabel="first state, from the centre", ylabel="second state, from the centre")
        plane.set_title("the state, its cell, and (dashed) the next box")

        halves = np.array([record[2] for record in history[:8]])
        for axis, name, style in zip(fast_first, ("fast", "slow"), ("o-", "s--"), strict=True):
            label = f"{name}: × {moduli[axis] / counts[axis]:.2f}"
            sizes.plot(
                range(1, 9), halves[:, axis], style, linewidth=1.5, markersize=5, label=label
            )
        sizes.axvline(step, color=GREY, linewidth=1)
        sizes.legend(loc="lower left")
        sizes.set(yscale="log", xlim=(0.7, 8.3), ylim=(1e-5, 300), xlabel="step t")
        sizes.set(ylabel="half-width", xticks=range(1, 9))
        plain_ticks(sizes.yaxis, [1e-4, 1e-2, 1, 100])
        if np.any(moduli / counts >= 1 - 1e-12):
            say(plane, "θ is not below 1: the box never closes", y=0.1)

    return Explorer(
        draw,
        "A parallelogram cut into cells, with the cell that holds the state shaded and the next, "
        "smaller box dashed. Beside it the two half-widths fall on a logarithmic axis.",
        {
            "step": Slider("Step t", range(1, 9), 1),
            "fast": Slider("Cells on the fast axis", range(1, 7), 3),
            "slow": Slider("Cells on the slow axis", range(1, 7), 2),
        },
        panels=(3, 2),
        wspace=0.36,
        left=0.14,
    )


def valleys(problem: Problem) -> Explorer:
    """The gain of each initial state under the paper's scalar scheme, between the two bounds."""

    @functools.cache
    def profile(L: int) -> tuple[Floats, Floats, float]:
        scheme = PolarLog(problem, L)
        edges = np.geomspace(problem.alpha, problem.beta, scheme.shells + 1)
        states = np.geomspace(problem.alpha, problem.beta, 1200)
        states = np.sort(np.r_[states, edges[:-1] * (1 + 1e-12)])
        return states, simulate(scheme, states, N=25).gain, scheme.certified_gain

    def draw(ax: Axes, L: int) -> None:
        ax.axhline(problem.gamma0, **LOOK["limit"])
        ax.text(1.02 * problem.beta, problem.gamma0, "γ₀", va="center")
        ax.set(xscale="log", xlim=(0.98 * problem.alpha, problem.beta), ylim=(0.4, 1.9))
        ax.set(xlabel="initial state x₀", ylabel="gain of the run")
        plain_ticks(ax.xaxis, [problem.alpha * k for k in (1, 2, 5, 10, 20)])
        if abs(problem.A.item()) >= L:
            say(ax, "L is not above |A|: the box never shrinks, and the gain is infinite")
            return
        states, gains, bound = profile(L)
        ax.plot(states, gains, color=BLUE, linewidth=1.3)
        ax.axhline(bound, **LOOK["sufficient"], linewidth=1.6)
        ax.axhline(converse_gain(problem, L), **LOOK["converse"], linewidth=1.2)
        ax.set_title(f"sufficient bound {bound:.3f}, converse {converse_gain(problem, L):.3f}")

    return Explorer(
        draw,
        "The gain against the initial state: one jagged valley for each shell. Each reaches "
        "the dashed sufficient bound at its inner edge, above the solid line of the converse.",
        {"L": Slider("Number of symbols L", [4, 6, 8, 10, 12, 16, 24], 8)},
        right=0.95,
    )


def widening(
    runs: Callable[[float], list[tuple[Floats, Floats, Floats]]],
    gain_of: Callable[[Floats, Floats], float],
) -> Explorer:
    """Widen the box by more or less; ``runs`` gives states, half-widths and controls."""

    def draw(ax: Axes, w: float) -> None:
        results = runs(w)
        gain = max(gain_of(states, controls) for states, _, controls in results)
        for states, _, controls in results:
            lost = gain_of(states, controls) > 100
            ax.plot(np.abs(states), color=RED if lost else BLUE, linewidth=1.3)
        ax.set(yscale="log", xlim=(0, 51), ylim=(1e-27, 1e16), xlabel="step t")
        ax.set_ylabel("|x|, from six edges")
        title = f"the largest gain of these six runs is {gain:.3f}"
        ax.set_title(title if gain < 100 else "the state has escaped its box")

    stops = [0, 1e-18, 1e-17, 1e-15, 1e-12, 1e-9, 1e-6, 1e-4, 1e-3, 1e-2, 3e-2, 0.1]
    return Explorer(
        draw,
        "The size of the state in six runs from the edges of the shells. With a widening just "
        "above the rounding error all six fall for ever; with less, some turn and diverge.",
        {"w": Slider("Widening w", stops, 1e-15)},
        left=0.11,
    )

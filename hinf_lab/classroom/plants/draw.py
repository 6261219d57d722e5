"""The figures of lesson 09."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from hinf_lab._inputs import Floats
from hinf_lab.classroom.pictures import figure
from hinf_lab.classroom.style import BLUE, GREY, INK, LOOK, PALE, RED, plain_ticks

#: The corners of the box with half-widths 1, as columns, in order round its edge.
SQUARE = np.array([[1, -1, -1, 1, 1], [1, 1, -1, -1, 1]])
#: ``design`` chooses adaptive boxes for every plant whose rates this lesson draws.
DESIGN = LOOK["AdaptiveBoxes"]


def outline(Phi: Floats, half: Floats) -> Floats:
    """The closed outline of the box |Φx| ≤ ``half``, as columns."""
    return np.linalg.solve(Phi, half[:, None] * SQUARE).astype(float)


@figure(
    "The tracker's first five boxes for a rotating plant. With fixed axes they are upright squares "
    "that grow slowly; with turning axes they spin by an eighth of a turn and shrink.",
    panels=2,
)
def turning(
    axes: Sequence[Axes],
    fixed: Sequence[tuple[Floats, Floats]],
    turned: Sequence[tuple[Floats, Floats]],
) -> None:
    """Two sequences of (Φ, half-widths), each drawn about the origin."""
    titles = ("fixed axes: the box grows", "turning axes: the box shrinks")
    for ax, boxes, title, colour in zip(axes, (fixed, turned), titles, (RED, BLUE), strict=True):
        ax.plot(*outline(*boxes[0]), color=INK, linestyle="--", label="first box")
        for box in boxes[1:-1]:
            ax.plot(*outline(*box), color=colour, linewidth=1.1)
        ax.plot(*outline(*boxes[-1]), color=colour, linewidth=3, label="last box")
        ax.set(xlim=(-1.9, 1.9), ylim=(-1.45, 1.9), aspect="equal", title=title)
        ax.set(xlabel="first state, from the centre", xticks=[-1, 0, 1], yticks=[-1, 0, 1])
        ax.legend(loc="upper center", ncols=2, borderaxespad=0)
        ax.grid(False)
    axes[0].set_ylabel("second state, from the centre")


@figure(
    "Left: the ball's position returns to zero almost as it does under the central controller. "
    "Right: the integers that crossed the channel, first scattered and later near the middle.",
    panels=2,
)
def closed_loop(
    axes: Sequence[Axes], dt: float, states: Floats, ideal: Floats, symbols: Sequence[int]
) -> None:
    """The first state of a run beside that of the central controller, and the run's symbols."""
    position, channel = axes
    times = dt * np.arange(len(states))
    position.plot(times, ideal[:, 0], color=GREY, linewidth=5, alpha=0.5, label="unlimited rate")
    position.plot(times, states[:, 0], color=DESIGN["color"], label="over the channel")
    position.set(xlabel="time (s)", ylabel="position of the ball")
    position.legend()
    channel.plot(times[: len(symbols)], symbols, "o", color=INK, markersize=4)
    channel.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    channel.set(xlabel="time (s)", ylabel="symbol sent")


@figure(
    "Bits a second against the sampling period for three plants, on logarithmic axes. Each "
    "design's rate falls steadily as the period grows, towards the converse and a flat floor.",
    panels=3,
)
def periods(axes: Sequence[Axes], sweeps: Mapping[str, Floats]) -> None:
    """Each sweep has rows of the period, and the floor, converse and design in bits a second."""
    for ax, (name, sweep) in zip(axes, sweeps.items(), strict=True):
        dt, floor, converse, design = sweep.T
        ax.fill_between(dt, converse, 1, color=PALE)
        ax.loglog(dt, design, **DESIGN, label="design")
        ax.plot(dt, converse, **LOOK["converse"], label="converse")
        ax.plot(dt, floor, **LOOK["limit"], label="stability")
        plain_ticks(ax.xaxis, [0.001, 0.01, 0.1, 1])
        plain_ticks(ax.yaxis, [1, 10, 100, 1000])
        ax.set(xlim=(dt[0] / 1.3, dt[-1] * 1.3), ylim=(1, 6000), title=name, xlabel="period (s)")
    axes[0].set_ylabel("rate (bits a second)")
    axes[-1].legend(loc="upper right")

"""The figures of lesson 03."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle

from hinf_lab._inputs import Floats
from hinf_lab.classroom.pictures import figure
from hinf_lab.classroom.style import BLUE, GREY, INK, PALE, RED, SKY
from hinf_lab.problem import Problem
from hinf_lab.quantizers.polar import PolarQuantizer
from hinf_lab.quantizers.sphere import SphereCover


def _sector(inner: float, outer: float, Theta: float) -> Floats:
    """The outline of a cell round the first axis, as a row of x and a row of y."""
    angles = np.linspace(-Theta, Theta, 40)
    arc = np.array([np.cos(angles), np.sin(angles)])
    return np.hstack([inner * arc, outer * arc[:, ::-1], inner * arc[:, :1]])


def _plane_grid(ax: Axes, problem: Problem, shells: int, directions: int) -> None:
    """The cells of the polar quantizer in the plane, with an outer one shaded."""
    edges = np.geomspace(problem.alpha, problem.beta, shells + 1)
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 120))
    spokes = np.exp(1j * np.pi * (2 * np.arange(directions) + 1) / directions)
    curves = [radius * circle for radius in edges] + [edges[[0, -1]] * spoke for spoke in spokes]
    lines = [np.c_[curve.real, curve.imag] for curve in curves]
    ax.add_collection(LineCollection(lines, color=GREY, linewidth=0.8))
    ax.fill(*_sector(edges[-2], edges[-1], np.pi / directions), color=SKY)
    limits = (-1.05 * problem.beta, 1.05 * problem.beta)
    ax.set(xlim=limits, ylim=limits, aspect="equal")
    ax.set_axis_off()


@figure(
    "Three polar quantizers with their points: logarithmic intervals on a line, rings cut into "
    "equal angles in the plane, and a cube's grid projected on to a sphere.",
    panels=3,
    height=3.4,
)
def grids(axes: Sequence[Axes], problem: Problem, shells: int, directions: int, cube: int) -> None:
    """The quantizer for d = 1 and 2, and one shell's directions for d = 3."""
    line, plane, space = axes

    def points(cover: SphereCover) -> Floats:
        polar = PolarQuantizer(problem.alpha, problem.T, shells, cover)
        return polar.point(np.arange(polar.size))

    edges = np.geomspace(problem.alpha, problem.beta, shells + 1)
    line.hlines([0, 0], [-edges[-1], edges[0]], [-edges[0], edges[-1]], color=GREY, linewidth=1)
    line.fill_between(edges[-2:], -0.15, 0.15, color=SKY)
    line.vlines(np.r_[edges, -edges], -0.2, 0.2, color=GREY, linewidth=1)
    line.plot(points(SphereCover(1, 2))[0], np.zeros(2 * shells), ".", color=INK, markersize=5)
    for place, name in (
        (-edges[-1], r"$-\beta$"),
        (edges[0], r"$\alpha$"),
        (edges[-1], r"$\beta$"),
    ):
        line.text(place, -0.3, name, ha="center", va="top")
    _plane_grid(plane, problem, shells, directions)
    plane.plot(*points(SphereCover(2, directions)), ".", color=INK, markersize=4)

    eye = np.array([0.8, 0.45, 0.4]) / np.linalg.norm([0.8, 0.45, 0.4])
    right = np.cross([0, 0, 1], eye) / np.hypot(*eye[:2])
    view = problem.beta * np.array([right, np.cross(eye, right), eye])

    def seen(x: Floats) -> Floats:
        projected = view @ (x / np.linalg.norm(x, axis=0))
        return np.where(projected[2] >= 0, projected[:2], np.nan)

    space.add_patch(Circle((0, 0), problem.beta, facecolor="white", edgecolor=GREY))
    along = np.linspace(-1, 1, 60)
    for side in (-1, 1):
        for tick in np.linspace(-1, 1, cube + 1):
            for curve in ([side, tick, along], [side, along, tick]):
                for k in range(3):
                    x = np.roll(np.broadcast_arrays(*curve), k, axis=0)
                    space.plot(*seen(x), color=GREY, linewidth=0.8)
    rim = np.concatenate([(along - 1j) * 1j**k for k in range(4)])  # of a face's middle cell
    space.fill(*seen(np.array([np.full(rim.size, cube), rim.real, rim.imag])), color=SKY)
    cover = SphereCover(3, cube)
    space.plot(*seen(cover.direction(np.arange(cover.size))), ".", color=INK, markersize=5)
    for ax, title in zip(axes, ("$d = 1$", "$d = 2$", "$d = 3$, one shell"), strict=True):
        ax.set(xlim=plane.get_xlim(), ylim=plane.get_ylim(), aspect="equal")
        ax.set_title(title, loc="center")
        ax.set_axis_off()


@figure(
    "A cell of the polar grid inside a circle that passes through its four corners. The "
    "reconstruction lies nearer the origin than the centre of the circle."
)
def ball(
    ax: Axes, inner: float, outer: float, Theta: float, point: float, centre: float, radius: float
) -> None:
    """One cell, its reconstruction, and the decoded ball."""
    ax.add_patch(Circle((centre, 0), radius, facecolor=PALE, edgecolor=INK, linewidth=1.5))
    ax.fill(*_sector(inner, outer, Theta), facecolor=SKY, edgecolor=BLUE, alpha=0.7)
    for corner in outer * np.exp(1j * Theta * np.array([-1, 1])):
        ax.plot([0, corner.real], [0, corner.imag], ":", color=GREY, linewidth=1.2)
    ax.plot(0, 0, "+", color=INK, markersize=12)
    ax.plot(point, 0, "o", color=RED)
    ax.plot(centre, 0, "s", color=INK)
    ax.annotate("", (centre + radius, 0), (centre, 0), arrowprops={"arrowstyle": "->"})
    labels = {0: "origin", point: r"$\hat x_s$", centre: "$c_s$", centre + radius / 2: "$r_s$"}
    for place, label in labels.items():
        ax.text(place, 0.12, label, ha="center", fontsize=15)
    ax.text(centre + 0.1, -0.6, "cell $C_s$", ha="center", fontsize=15)
    ax.text(centre + radius + 0.05, 0.7, "decoded ball", fontsize=15)
    ax.set(xlim=(-0.8, 5), ylim=(-1.05 * radius, 1.05 * radius), aspect="equal")
    ax.set_axis_off()

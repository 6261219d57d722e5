"""The explorers of lesson 09."""

import functools
import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from hinf_lab._inputs import Floats
from hinf_lab._linalg import spectral_radius
from hinf_lab.classroom.explorer import Explorer, Slider
from hinf_lab.classroom.plants.draw import DESIGN, outline
from hinf_lab.classroom.style import BLUE, GREY, INK, LOOK, PALE, RED, SKY, plain_ticks, say


def axes_of_the_box(plants: Mapping[str, Floats]) -> Explorer:
    """Turn a square box, and see how fast the tracker shrinks for each 2×2 matrix in ``plants``."""
    angles = range(91)

    def frame(degrees: float) -> Floats:
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        return np.array([[cos, sin], [-sin, cos]])

    def growth(plant: str, degrees: float) -> Floats:
        return np.abs(frame(degrees) @ plants[plant] @ frame(degrees).T)

    @functools.cache
    def radii(plant: str) -> Floats:
        return np.array([spectral_radius(growth(plant, angle)) for angle in angles])

    def draw(axes: Sequence[Axes], angle: int, plant: str, cells: int) -> None:
        plane, curve = axes
        Phi, cell, theta = frame(angle), np.ones(2) / cells, radii(plant) / cells
        plane.plot(*outline(Phi, np.ones(2)), color=GREY, linestyle="--", linewidth=1.5)
        plane.fill(*plants[plant] @ outline(Phi, cell), color=SKY)
        plane.plot(*outline(Phi, growth(plant, angle) @ cell), color=BLUE)
        plane.set(xlim=(-1.9, 1.9), ylim=(-1.6, 1.6), xticks=[-1, 0, 1], yticks=[-1, 0, 1])
        plane.set(aspect="equal", xlabel="first state", ylabel="second state")
        plane.set_title("dashed: this box; solid: the next")

        shrinks = theta[angle] < 1
        curve.axhspan(1, 1.25, color=PALE)
        curve.text(2, 1.17, "the box grows", style="italic", va="center")
        curve.plot(angles, theta, color=INK)
        curve.plot(
            angle, theta[angle], "o", color=BLUE if shrinks else RED, markersize=11, clip_on=False
        )
        curve.set(xlim=(0, 90), ylim=(0, 1.25), xticks=[0, 15, 30, 45, 60, 75, 90])
        curve.set(xlabel="angle of the axes (degrees)", ylabel="contraction factor θ")
        curve.set_title(
            f"θ = {theta[angle]:.2f}: " + ("it shrinks" if shrinks else "too few cells")
        )

    return Explorer(
        draw,
        "A square box, the slanted image of one of its cells, and the next box drawn round that "
        "image; beside them, the contraction factor against the angle of the box's axes.",
        {
            "angle": Slider("Angle of the axes (degrees)", range(0, 95, 5), 30),
            "plant": Slider("Plant", list(plants), next(iter(plants))),
            "cells": Slider("Cells on each axis", [2, 3, 4], 2),
        },
        panels=2,
    )


def fixed_target(periods: Sequence[float], least: Floats, rates: Mapping[int, Floats]) -> Explorer:
    """Choose a sampling period for a target gain.

    ``least`` holds γ₀ at each period. ``rates`` holds, for each target, the converse and the design
    in bits a second, in one row for each period; both are infinite if the target is out of reach.
    """
    milliseconds = [round(1000 * dt) for dt in periods]

    def draw(axes: Sequence[Axes], period: int, target: int) -> None:
        gains, link = axes
        k, (converse, design) = milliseconds.index(period), rates[target].T
        gains.fill_between(milliseconds, least, color=PALE)
        gains.plot(milliseconds, least, color=INK)
        gains.axhline(target, color=BLUE, linestyle="--")
        gains.text(1.1, target + 7, "target γ", color=BLUE)
        gains.set(ylim=(100, 320), ylabel="gain", title=f"least gain γ₀ = {least[k]:.0f}")
        link.plot(milliseconds, design, **DESIGN, label="design")
        link.plot(milliseconds, converse, **LOOK["converse"], label="converse")
        link.set(yscale="log", ylim=(30, 4000), ylabel="rate (bits a second)")
        link.legend(loc="upper right")
        plain_ticks(link.yaxis, [30, 100, 300, 1000, 3000])
        for ax in axes:
            ax.axvline(period, **LOOK["limit"])
            ax.set(xscale="log", xlim=(0.8, 1.25 * milliseconds[-1]), xlabel="sampling period (ms)")
            plain_ticks(ax.xaxis, [1, 3, 10, 30, 100])
        if math.isinf(design[k]):
            say(link, "γ₀ is above the target:\nno rate is enough")
        else:
            link.plot(period, design[k], "o", color=INK, markerfacecolor="none", markersize=16)
            link.set_title(f"{design[k] * periods[k]:.1f} bits a step, {design[k]:,.0f} a second")

    return Explorer(
        draw,
        "The magnetic ball's least gain rises with the sampling period and crosses a target. The "
        "bits a second that reach the target fall with the period, and end at that crossing.",
        {
            "period": Slider("Sampling period (ms)", milliseconds, milliseconds[len(periods) // 2]),
            "target": Slider("Target gain γ", list(rates), list(rates)[len(rates) // 2]),
        },
        panels=2,
        wspace=0.34,
    )

"""The paper's scheme: the polar logarithmic quantizer, then the tracker."""

import math
from contextlib import suppress

import numpy as np

from hinf_lab._inputs import Floats, Ints
from hinf_lab._linalg import largest_ratio
from hinf_lab.bounds import paper_tail
from hinf_lab.problem import Problem
from hinf_lab.quantizers.boxes import Tracker, paper_tracker, too_few, trackers
from hinf_lab.quantizers.polar import PolarQuantizer, fewest_symbols
from hinf_lab.schemes.tracked import Cells, TrackedScheme


class PolarLog(TrackedScheme):
    r"""The paper's scheme with ``L`` symbols, in any dimension. It stores no codebook.

    It picks the shells and directions with the least :math:`\delta_0`. If A is diagonalizable
    with real eigenvalues, the tracker is the paper's, with the cell counts that minimize
    :math:`\theta`. Otherwise, or with ``tuned=True``, it is the one with the least error bound
    among eigenvector and Schur axes.

    ``certified_gain`` is never above the paper's bound, and for a scalar plant it is the exact
    worst case as :math:`N \to \infty`.

    >>> scheme = PolarLog(Problem(4, 1, W=1, Q=0.1, Pi0=0.1, alpha=0.1, beta=2), 12)
    >>> scheme.shells, scheme.directions, round(scheme.certified_gain, 4)
    (6, 2, 0.7342)
    """

    certified_gain: float
    shells: int  #: the paper's :math:`N_r`
    directions: int  #: the paper's :math:`N_a`
    Theta: float  #: the proven covering angle of the directions, in radians
    delta0: float  #: the largest relative error at time zero
    theta: float  #: the factor by which the tracker's box shrinks each step

    def __init__(self, problem: Problem, L: int, *, tuned: bool = False) -> None:
        super().__init__(problem, L)
        self._tracker, tail = _choose_tracker(problem, self.L, tuned)
        self._polar = polar = PolarQuantizer.best(problem, self.L)
        self._first_size = polar.size
        self.shells, self.directions = polar.shells, polar.cover.size
        self.Theta, self.delta0, self.theta = polar.cover.radius, polar.delta, self._tracker.theta

        errors = polar.delta**2 * np.linalg.norm(problem.M, 2) + polar.ball_ratio**2 * tail
        cost = problem.P + errors * np.eye(problem.d)
        self.certified_gain = math.sqrt(largest_ratio(cost, problem.Pi0_inv))

    def _first_symbols(self, x: Floats) -> Ints:
        return self._polar.index(x)

    def _first_cells(self, symbols: Ints) -> Cells:
        estimate = self._polar.point(symbols)
        centre, radius = self._polar.ball(estimate)
        return Cells(estimate, centre, np.linalg.norm(self.Phi, axis=1)[:, None] * radius)

    def _rows(self) -> dict[str, object]:
        return super()._rows() | {
            "shells × directions": f"{self.shells:,} × {self.directions:,}",
            "relative error δ₀": self.delta0,
            "tracker cells": " × ".join(f"{count:,}" for count in self.counts),
            "contraction θ": self.theta,
        }


def _choose_tracker(problem: Problem, L: int, tuned: bool) -> tuple[Tracker, float]:
    """A sound tracker, and its bound on the later errors after a ball of radius 1."""
    options = []
    with suppress(ValueError):  # A breaks the paper's assumption
        paper = paper_tracker(problem, L)
        if paper.sound:
            options.append((paper, min(paper.ball_tail, paper_tail(paper))))
    if tuned or not options:
        options += [(tracker, tracker.ball_tail) for tracker in trackers(problem, L)[:1]]
    if not options:
        raise too_few(problem, L, fewest_symbols(problem.d))
    return min(options, key=lambda option: option[1])

"""The scheme that sends nothing, which is enough for a stable plant and a loose target."""

import math
import warnings
from contextlib import suppress

import numpy as np
import scipy.linalg

from hinf_lab._inputs import EPS, Floats, Ints
from hinf_lab._linalg import largest_ratio, spectral_radius
from hinf_lab.problem import Problem
from hinf_lab.schemes.base import MirroredScheme


class Silent(MirroredScheme):
    """One symbol, no information, and u = 0. Its certified gain is that of the open loop."""

    certified_gain: float

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, 1)
        A, W = problem.A, problem.W
        doubt = math.inf
        if spectral_radius(A) < 1:
            # The residual judges the result, so a warning about its accuracy would add nothing.
            with warnings.catch_warnings(action="ignore"), suppress(ValueError):
                cost = scipy.linalg.solve_discrete_lyapunov(A.T, W)
                cost = (cost + cost.T) / 2
                # If X - A'XA is at least (1 - doubt) W, the true cost is at most X / (1 - doubt).
                size = (np.abs(A.T) @ np.abs(cost) @ np.abs(A) + np.abs(cost)) * problem.d * EPS
                units = np.sqrt(np.diag(W))
                rounding = np.diag(units * (size @ (1 / units)))  # dominates any error of that size
                doubt = largest_ratio(A.T @ cost @ A + W - cost + 2 * rounding, W)
        if not doubt < 0.5:
            raise ValueError(
                "A is not stable, as far as float64 can tell, so one symbol is too few; use design"
            )
        self.certified_gain = math.sqrt(largest_ratio(cost, problem.Pi0_inv) / (1 - doubt))

    def _memory(self) -> "_Blank":
        return _Blank(self.problem.d)


class _Blank:
    size = 1

    def __init__(self, d: int) -> None:
        self._d = d

    def symbols(self, x: Floats) -> Ints:
        return np.zeros(x.shape[1], dtype=np.int64)

    def advance(self, symbols: Ints) -> Floats:
        return np.zeros((self._d, len(symbols)))

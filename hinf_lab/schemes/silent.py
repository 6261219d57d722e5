"""The scheme that sends nothing, which is enough for a stable plant and a loose target."""

import math

import numpy as np
import scipy.linalg

from hinf_lab._inputs import Floats, Ints
from hinf_lab._linalg import largest_ratio, spectral_radius
from hinf_lab.problem import Problem
from hinf_lab.schemes.base import MirroredScheme


class Silent(MirroredScheme):
    """One symbol, no information, and u = 0. Its certified gain is that of the open loop."""

    certified_gain: float

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, 1)
        # Nearer the unit circle, the Lyapunov equation loses the digits that a certificate needs.
        if spectral_radius(problem.A) > 1 - 1e-6:
            raise ValueError("A is not stable, so one symbol is too few; use design")
        cost = scipy.linalg.solve_discrete_lyapunov(problem.A.T, problem.W)
        self.certified_gain = math.sqrt(largest_ratio(cost, problem.Pi0_inv))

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

"""Bounds on the error cost and the error budget over a box of initial states.

The boxes are aligned with axes that diagonalize M and H_γ together. With x = Vz the budget is
Σ z_i² and the first error costs Σ m_i (z_i - ẑ_i)², so a box can be checked one axis at a time.
A batch of boxes is a pair of (d, n) arrays, ``low`` and ``high``, in the coordinates z.
"""

import numpy as np
import scipy.linalg

from hinf_lab._inputs import EPS, Floats
from hinf_lab._linalg import apply, quadratic
from hinf_lab.quantizers.boxes import Tracker

_TOKEN = 1e-6  # a price too small to matter to the count, and far above rounding


class Budget:
    """What the gain ``gamma`` allows at time zero, when ``tracker`` takes over afterwards."""

    def __init__(self, tracker: Tracker, gamma: float) -> None:
        self.problem = p = tracker.problem
        H = p.H(gamma)
        self.axes = V = _axes(p.M, H)
        self.inverse = np.linalg.inv(V)
        guard = 4 * p.d * EPS

        # The axes are only computed, so what is left off the diagonals is charged for.
        sizes = np.abs(V).T @ (gamma**2 * np.abs(p.Pi0_inv) + np.abs(p.P)) @ np.abs(V)
        doubt = np.abs(V.T @ H @ V - np.eye(p.d)) + guard * sizes
        #: x'Hx ≥ ``trust`` Σ z_i²
        self.trust = 1 - doubt.sum(axis=1).max()
        self.prices = (np.abs(V.T @ p.M @ V) + guard * np.abs(V).T @ np.abs(p.M) @ np.abs(V)).sum(1)
        self._slip = np.abs(self.inverse @ V - np.eye(p.d))
        self._slip += guard * np.abs(self.inverse) @ np.abs(V)

        #: takes the half-widths of a box to those of the tracker's box around it
        self.to_tracker = np.abs(tracker.frame.Phi @ V)
        self.tail = self.to_tracker.T @ tracker.tail @ self.to_tracker + _TOKEN * np.eye(p.d)

        self._inner, self._outer = p.alpha * (1 - 1e-12), p.beta * (1 + 1e-12)
        #: the least Σ z_i² on the annulus, and the largest |z_i|
        self.least = (self._inner / np.linalg.norm(V, 2)) ** 2
        self.reach = self._outer * np.linalg.norm(self.inverse, axis=1)

    def padded(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """Centres and half-widths that hold every state whose computed z falls in these boxes."""
        pad = apply(2 * self._slip, np.maximum(-low, high))
        return (low + high) / 2, (high - low) / 2 + pad

    def misses(self, low: Floats, high: Floats) -> np.ndarray:
        """Whether each box is proved to hold no point of the annulus."""
        V, (centre, half) = self.axes, self.padded(low, high)
        gram, x = V.T @ V, V @ centre
        most = (x * x).sum(0) + (half * (2 * np.abs(V.T @ x) + np.abs(gram) @ half)).sum(0)
        z = centre.copy()
        for _ in range(2):
            for i in range(len(z)):
                z[i] = np.clip(z[i] - gram[i] @ z / gram[i, i], low[i], high[i])
        normal = V @ z
        slope = V.T @ normal
        least = (slope * centre - np.abs(slope) * half).sum(0)
        return (most < self._inner**2) | (least > self._outer * np.linalg.norm(normal, axis=0))

    def slack(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """A lower bound on budget minus cost over each box, and the ẑ that earns it."""
        centre, half = self.padded(low, high)
        low, high = centre - half, centre + half
        later = quadratic(self.tail, half)
        prices = np.maximum(self.prices, self.trust)[:, None]
        point = np.clip((1 - self.trust / prices) * centre, low, high)
        ends = [self.trust * z**2 - prices * (z - point) ** 2 for z in (low, high)]
        joint = np.minimum(*ends).sum(0) - later
        apart = self.trust * self.least - self.prices @ half**2 - later
        return np.maximum(joint, apart), np.where(joint >= apart, point, centre)

    def cuts(self, low: Floats, high: Floats) -> tuple[np.ndarray, Floats]:
        """The axis along which to cut each box, and where."""
        d, n = low.shape
        box = np.arange(n)
        half = (high - low) / 2
        near = np.clip(0, low, high)
        left = np.maximum((near**2).sum(0), self.least) * self.trust
        total = self.prices + np.diag(self.tail)
        unit = 1 / np.sqrt(total)
        total = self.prices + self.tail @ unit / unit
        cost = total[:, None] * half**2
        ideal = np.empty_like(half)
        for k, axis in enumerate(np.argsort(cost, axis=0)):
            share = left / (d - k)
            ideal[axis, box] = np.sqrt(share / total[axis])
            left = left - np.minimum(share, cost[axis, box])
        needed = (half > ideal) | (cost == cost.max(0))
        axis = np.argmax(needed * np.maximum(total, 1)[:, None] * half**2, axis=0)
        low, high, half, ideal, near = (a[axis, box] for a in (low, high, half, ideal, near))
        far = np.where(high >= -low, high, low)
        parts = np.maximum(np.ceil(half / ideal), 2)
        one_sided = near + (far - near) * (parts // 2 / parts)
        peel = np.sign(far) * np.clip(ideal, np.abs(far) / 3, 0.9 * np.abs(far))
        return axis, np.where((low < 0) & (high > 0), peel, one_sided)


def _axes(M: Floats, H: Floats) -> Floats:
    """Columns v_i with v_i'Hv_j = δ_ij that diagonalize M, the dearest first."""
    d = len(H)
    white = scipy.linalg.solve_triangular(scipy.linalg.cholesky(H), np.eye(d))
    V = white @ np.linalg.eigh(white.T @ M @ white + _TOKEN * np.diag(np.arange(d)))[1][:, ::-1]
    return V * np.where(np.sqrt(np.arange(2, d + 2)) @ V < 0, -1, 1)

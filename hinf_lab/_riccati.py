"""The stabilizing solution of the discrete Riccati equation, refined and verified."""

import warnings
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import scipy.linalg

from hinf_lab._inputs import EPS, Floats
from hinf_lab._linalg import balancing, spectral_radius

_WORST_ERROR = 1e-8


class Solution(NamedTuple):
    """P, its feedback gain, and an estimate of P's relative error."""

    P: Floats
    K: Floats
    error: float


def solve(A: Floats, B: Floats, W: Floats, Q: Floats) -> Solution:
    """Solve P = A'PA + W - K'R_e K, or raise ``ValueError``.

    A solver can return a small residual for a solution that does not stabilize, so the residual,
    the definiteness of P and the closed loop are all checked.
    """
    # The checks judge the result, so warnings on the way to it would only be noise.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for start in (_direct_gain, _balanced_gain):
            with suppress(ValueError):  # includes LinAlgError
                solution = _refine(A, B, W, Q, start(A, B, W, Q))
                if _verified(A, B, W, Q, solution):
                    return solution
        mode = _hidden_mode(A, B)
    if mode is not None:
        raise ValueError(
            f"(A, B) is not stabilizable: no input reaches the mode with eigenvalue "
            f"{mode.real if abs(mode.imag) < 1e-6 else mode:.4g}. Check B, or add an actuator"
        )
    raise ValueError(
        "the Riccati equation for A, B, W and Q has no solution that float64 can verify: (A, B) is "
        "nearly unstabilizable or badly scaled, or the closed loop is too slow. Choose units in "
        "which the states have similar sizes, add an actuator, or change the sampling period"
    )


def _gain(A: Floats, B: Floats, Q: Floats, P: Floats) -> Floats:
    return np.linalg.solve(Q + B.T @ P @ B, B.T @ P @ A).astype(float)


def _direct_gain(A: Floats, B: Floats, W: Floats, Q: Floats) -> Floats:
    return _gain(A, B, Q, scipy.linalg.solve_discrete_are(A, B, W, Q))


def _balanced_gain(A: Floats, B: Floats, W: Floats, Q: Floats) -> Floats:
    """The gain for well-scaled units and weights: any stabilizing one can start Newton's method."""
    A, B, states, inputs = _balanced(A, B)
    return _direct_gain(A, B, np.eye(len(W)), np.eye(len(Q))) * states / inputs[:, None]


def _balanced(A: Floats, B: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The plant in units that even out A and B, with the factors for its states and inputs."""
    states = balancing(A)
    B = states[:, None] * B
    inputs = np.where(B.any(axis=0), np.abs(B).max(axis=0), 1)
    return states[:, None] * A / states, B / inputs, states, inputs


def _refine(A: Floats, B: Floats, W: Floats, Q: Floats, K: Floats) -> Solution:
    """Newton's method: price the present gain by a Lyapunov equation, then improve the gain.

    Each step solves for a correction, which also repairs the last step's error. Once rounding
    stops the corrections from shrinking, their size is the estimate of the error.
    """
    P, changes, units = np.zeros_like(A), [np.inf], balancing(A - B @ K)
    for _ in range(100):
        # Solved in units that give P a diagonal near 1, so that its small entries are right too.
        F, sizes = units[:, None] * (A - B @ K) / units, np.outer(units, units)
        step = scipy.linalg.solve_discrete_lyapunov(F.T, _residual(A, B, W, Q, P, K) / sizes)
        step = (step + step.T) / 2 * sizes
        P = P + step
        K, units = _gain(A, B, Q, P), 2 ** np.rint(np.log2(np.abs(np.diag(P))) / 2)
        changes.append(_relative(step, P))
        # One small correction can be luck, so an error that matters is judged by several.
        error = changes[-1] if changes[-1] < 1e-13 else max(changes[-4:])
        if error <= EPS or (changes[-2] <= changes[-1] and error < _WORST_ERROR):
            break
    # A slow closed loop sums each rounding error many times, also where the iterates agree.
    repeated = EPS / max(1 - spectral_radius(A - B @ K), EPS)
    return Solution(P, K, max(error, repeated))


def _residual(A: Floats, B: Floats, W: Floats, Q: Floats, P: Floats, K: Floats) -> Floats:
    F = A - B @ K
    return F.T @ P @ F - P + W + K.T @ Q @ K


def _relative(difference: Floats, P: Floats) -> float:
    """The size of ``difference`` in the units that give P a unit diagonal."""
    units = np.sqrt(np.abs(np.diag(P)))
    return float(np.abs(difference / units / units[:, None]).max())


def _verified(A: Floats, B: Floats, W: Floats, Q: Floats, solution: Solution) -> bool:
    P, K, error = solution
    np.linalg.cholesky(P)  # raises unless P is positive definite
    residual = _relative(_residual(A, B, W, Q, P, K), P)
    return residual <= _WORST_ERROR and error <= _WORST_ERROR and spectral_radius(A - B @ K) < 1


def _hidden_mode(A: Floats, B: Floats) -> complex | None:
    """The Hautus test: a mode on or outside the unit circle that B does not reach.

    It only explains a failure. A verified solution is the better proof of stabilizability.
    """
    A, B, _, _ = _balanced(A, B)
    modes, size = np.linalg.eigvals(A), max(1.0, float(np.abs(A).max()))
    for mode in modes:
        # Rounding scatters a repeated eigenvalue, but leaves the mean of the cluster in place.
        for value in (modes[np.abs(modes - mode) < 1e-3].mean(), mode):
            pencil = np.hstack([(A - value * np.eye(len(A))) / size, B])
            if abs(value) >= 1 - 1e-12 and scipy.linalg.svdvals(pencil)[-1] < 1e-13:
                return complex(value)
    return None

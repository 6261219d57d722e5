"""The stabilizing solution of the discrete Riccati equation, refined and verified."""

import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.linalg

from hinf_lab._inputs import EPS, Floats
from hinf_lab._linalg import spectral_radius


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
    _require_stabilizable(A, B)
    # The checks below judge the result, so warnings on the way to it would only be noise.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for inputs, state_weight, input_weight in _starting_problems(B, W, Q):
            try:
                start = scipy.linalg.solve_discrete_are(A, inputs, state_weight, input_weight)
                feedback = inputs @ _gain(A, inputs, input_weight, start)
                solution = _refine(A, B, W, Q, A - feedback)
                if _verified(A, B, W, Q, solution):
                    return solution
            except ValueError:  # includes LinAlgError
                continue
    raise ValueError(
        "the Riccati equation for A, B, W and Q has no solution that float64 can verify: (A, B) is "
        "nearly unstabilizable or badly scaled. Choose units in which the states have similar sizes"
    )


def _require_stabilizable(A: Floats, B: Floats) -> None:
    """The Hautus test: no mode on or outside the unit circle may be hidden from B."""
    size = max(1.0, float(np.linalg.norm(A, 2)))
    for mode in np.linalg.eigvals(A):
        if abs(mode) >= 1 - 1e-12:
            pencil = np.hstack([(A - mode * np.eye(len(A))) / size, _unit_columns(B)])
            if scipy.linalg.svdvals(pencil)[-1] < 1e-14:
                raise ValueError(
                    f"(A, B) is not stabilizable: no input reaches the mode with eigenvalue "
                    f"{mode.real if mode.imag == 0 else mode:.4g}. Check B, or add an actuator"
                )


def _unit_columns(B: Floats) -> Floats:
    sizes = np.abs(B).max(axis=0)
    return B / np.where(sizes > 0, sizes, 1)


def _starting_problems(B: Floats, W: Floats, Q: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
    """The real problem, then a well-scaled one: any stabilizing gain can start Newton's method."""
    yield B, W, Q
    yield _unit_columns(B), np.eye(len(W)), np.eye(len(Q))


def _gain(A: Floats, B: Floats, Q: Floats, P: Floats) -> Floats:
    return np.linalg.solve(Q + B.T @ P @ B, B.T @ P @ A)


def _refine(A: Floats, B: Floats, W: Floats, Q: Floats, closed_loop: Floats) -> Solution:
    """Newton's method: price the present gain by a Lyapunov equation, then improve the gain."""
    K = np.linalg.lstsq(B, A - closed_loop, rcond=None)[0]
    P, change = np.zeros_like(A), np.inf
    for _ in range(200):
        new = scipy.linalg.solve_discrete_lyapunov((A - B @ K).T, W + K.T @ Q @ K)
        new = (new + new.T) / 2
        before, change = change, float(np.abs(new - P).max() / np.abs(new).max())
        P, K = new, _gain(A, B, Q, new)
        if change <= EPS or before <= change < 1e-8:
            break
    return Solution(P, K, max(change, EPS))


def _verified(A: Floats, B: Floats, W: Floats, Q: Floats, solution: Solution) -> bool:
    P, K, error = solution
    F = A - B @ K
    residual = F.T @ P @ F + W + K.T @ Q @ K - P
    np.linalg.cholesky(P)  # raises unless P is positive definite
    small = np.abs(residual).max() <= 1e-9 * np.abs(P).max()
    return bool(small and error <= 1e-8 and spectral_radius(F) < 1)

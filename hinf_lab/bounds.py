"""What no scheme can do, and what the paper's theorem promises that one can."""

import math

import numpy as np

from hinf_lab import _inputs
from hinf_lab._linalg import largest_ratio
from hinf_lab._search import least_integer
from hinf_lab.problem import Problem, reachable_gain, require_problem
from hinf_lab.quantizers.boxes import Tracker, paper_tracker
from hinf_lab.quantizers.frames import eigen_frame
from hinf_lab.quantizers.polar import PolarQuantizer, fewest_symbols


def converse_rate(problem: Problem, gamma: float) -> float:
    r"""Return a number of bits a step below which no scheme guarantees the gain ``gamma``.

    It is the larger of the data-rate bound :math:`\sum_i [\log_2|\lambda_i(A)|]_+` and, if
    :math:`B_\gamma < 1`, of :math:`\log_2(T / \operatorname{artanh}\sqrt{B_\gamma})`. For a scalar
    plant that is the paper's combined converse; for a vector plant it is this course's ray
    converse. It is infinite for :math:`\gamma \le \gamma_0`.

    >>> problem = Problem(4, 1, W=1, Q=0.1, Pi0=0.1, alpha=0.1, beta=2)
    >>> round(converse_rate(problem, 0.8), 4)
    3.2032
    """
    require_problem(problem)
    budget = problem.B_gamma(gamma)
    if budget == 0:
        return math.inf
    floor = float(np.log2(_unstable_moduli(problem)).sum())
    if math.sqrt(budget) >= 1:
        return floor
    return max(floor, math.log2(problem.T / math.atanh(math.sqrt(budget))))


def converse_gain(problem: Problem, L: int) -> float:
    r"""Return a gain that every scheme with ``L`` symbols reaches or exceeds.

    On any line through the origin, one half-line has at most :math:`\lfloor L/2\rfloor` symbols,
    which leave a relative error of :math:`\delta = \tanh(T / (2\lfloor L/2\rfloor))`. The squared
    gain is therefore at least :math:`\lambda_{\max}(P + \delta^2 M, \Pi_0^{-1})`. It is infinite
    if ``L`` symbols cannot stabilize the plant.

    >>> problem = Problem(4, 1, W=1, Q=0.1, Pi0=0.1, alpha=0.1, beta=2)
    >>> round(converse_gain(problem, 12), 4), converse_gain(problem, 4)
    (0.6984, inf)
    """
    require_problem(problem)
    L = _inputs.alphabet(L)
    moduli = _unstable_moduli(problem)
    if moduli.size and moduli.prod() >= L:
        return math.inf
    delta = math.tanh(problem.T / (2 * (L // 2))) if L > 1 else 1.0
    return math.sqrt(largest_ratio(problem.P + delta**2 * problem.M, problem.Pi0_inv))


def achievable_alphabet(problem: Problem, gamma: float) -> int:
    r"""Return the least ``L`` that the paper's theorem certifies with our sphere covers.

    The theorem asks for :math:`\theta < 1` and

    .. math:: \delta_0^2 \lVert M\rVert \left[1 + \frac{d\lVert\Phi_A^{-1}\rVert^2\theta^2}
        {(1-\delta_0)^2(1-\theta^2)}\right] < \lambda_{\min}(H_\gamma).

    It assumes that A is diagonalizable with real eigenvalues; :func:`design` does not.

    >>> achievable_alphabet(Problem(4, 1, W=1, Q=0.1, Pi0=0.1, alpha=0.1, beta=2), 0.8)
    12
    """
    gamma = reachable_gain(problem, gamma)
    eigen_frame(problem.A)
    budget = np.linalg.eigvalsh(problem.H(gamma))[0]

    def certified(L: int) -> bool:
        polar, tracker = PolarQuantizer.best(problem, L), paper_tracker(problem, L)
        if tracker.theta >= 1 - 1e-12:  # an eigenvalue is known only to rounding
            return False
        first = polar.delta**2 * np.linalg.norm(problem.M, 2)
        return bool(first + polar.ball_ratio**2 * paper_tail(tracker) < budget)

    L = least_integer(certified, fewest_symbols(problem.d))
    if L is None:
        raise ValueError(
            f"gamma={gamma:.6g} needs more than 2**60 symbols by the paper's theorem; choose a "
            "larger gamma"
        )
    return L


def paper_tail(tracker: Tracker) -> float:
    """The paper's bound on Σ_{t≥1} e_t' M e_t after a ball of radius 1, for its own tracker."""
    problem, theta = tracker.problem, tracker.theta
    norms = np.linalg.norm(problem.M, 2) * np.linalg.norm(tracker.frame.Phi_inv, 2) ** 2
    return float(problem.d * norms * theta**2 / (1 - theta**2))


def _unstable_moduli(problem: Problem) -> _inputs.Floats:
    moduli = np.abs(np.linalg.eigvals(problem.A))
    return moduli[moduli >= 1]

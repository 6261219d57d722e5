"""Independent answers, written from the definitions and sharing no code with the library."""

import math
from fractions import Fraction
from itertools import pairwise

import mpmath
import numpy as np


def drive(scheme, x0, steps):
    """The gain of one run, with a float64 plant that the library never sees."""
    p, encoder, decoder = scheme.problem, scheme.encoder(), scheme.decoder()
    x = x0 = np.array(x0, dtype=float).reshape(p.d)
    terms = []
    for _ in range(steps):
        symbol = encoder.encode(x)
        assert type(symbol) is int and 0 <= symbol < scheme.L
        u = decoder.decode(symbol)
        terms += [x @ p.W @ x, u @ p.Q @ u]
        x = p.A @ x + p.B @ u
    return math.sqrt(math.fsum([*terms, x @ p.Pf @ x]) / (x0 @ np.linalg.solve(p.Pi0, x0)))


def with_neighbours(problem, edges):
    """Scalar edges with the floats on either side, as far as they lie in the initial set."""
    edges = np.asarray(edges, dtype=float)
    states = np.r_[np.nextafter(edges, -np.inf), edges, np.nextafter(edges, np.inf)]
    return states[(problem.alpha <= abs(states)) & (abs(states) <= problem.beta)]


def unit_vectors(d, n, seed=0):
    """Random directions, one in each row, and as many on the cube's edges, corners and faces."""
    random = np.random.default_rng(seed)
    lattice = random.integers(-1, 2, size=(n, d))
    vectors = np.r_[random.normal(size=(n, d)), lattice[lattice.any(axis=1)]]
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def annulus_states(problem, n, seed=0):
    """States on both rims and between them, one in each row, the critical line first."""
    root = np.linalg.cholesky(problem.Pi0)
    critical = root @ np.linalg.eigh(root.T @ problem.P @ root)[1][:, -1]
    directions = np.r_[[critical / np.linalg.norm(critical)], unit_vectors(problem.d, n, seed)]
    depth = np.random.default_rng(seed).uniform(size=(len(directions), 1))
    between = problem.alpha * (problem.beta / problem.alpha) ** depth
    return np.r_[problem.alpha * directions, problem.beta * directions, between * directions]


@mpmath.workdps(100)
def precise_gamma0(problem):
    """γ₀ from the doubling iteration for the Riccati equation, at 100 digits."""
    A, B, H, Q, Pi0 = (
        mpmath.matrix(getattr(problem, name).tolist()) for name in ("A", "B", "W", "Q", "Pi0")
    )
    G = B * Q**-1 * B.T
    while mpmath.mnorm(A) > 1e-40:
        inverse = (mpmath.eye(problem.d) + G * H) ** -1
        A, G, H = A * inverse * A, G + A * inverse * G * A.T, H + A.T * H * inverse * A
    root = mpmath.cholesky(Pi0)
    return float(mpmath.sqrt(max(mpmath.eigsy(root.T * H * root, eigvals_only=True))))


def first_cells(problem, L, kind):
    """The time-zero cells that meet [α, β], as exact (low, high, estimate)."""
    alpha, beta, n = Fraction(problem.alpha), Fraction(problem.beta), L // 2
    if kind == "log":
        edges = [alpha * Fraction(float(beta / alpha) ** (i / n)) for i in range(n)] + [beta]
    elif kind == "annulus":
        edges = [alpha + (beta - alpha) * i / n for i in range(n + 1)]
    else:
        edges = [beta * (Fraction(2 * i, L) - 1) for i in range(L + 1)]
    return [
        (low, high, 2 * low * high / (low + high) if kind == "log" else (low + high) / 2)
        for low, high in pairwise(edges)
        if high > alpha
    ]


def enumerated_worst_case(problem, L, N, kind):
    """The supremum of the gain, by visiting every sequence of symbols in rational arithmetic.

    The cost is summed as defined, with no Riccati identity. On the initial states that share all
    their symbols it is a x₀² + b x₀ + c with c ≥ 0, so over x₀² it is largest at an end.
    """
    A, B, K, W, Q, Pf = (
        Fraction(getattr(problem, name).item()) for name in ("A", "B", "K", "W", "Q", "Pf")
    )
    alpha = Fraction(problem.alpha)

    def worst(t, low, high, estimate, shift, a, b, c):
        """Here x_t = Aᵗ x₀ + shift, and x₀ lies between low and high."""
        u, slope = -K * estimate, A**t
        a, b, c = a + W * slope**2, b + 2 * W * slope * shift, c + W * shift**2 + Q * u**2
        slope, shift = A * slope, A * shift + B * u
        if t == N:
            ends = (max(low, alpha), high)
            return max(((a * x + b) * x + c + Pf * (slope * x + shift) ** 2) / x**2 for x in ends)
        edges = [low + (high - low) * i / L for i in range(L + 1)]
        return max(
            worst(t + 1, left, right, slope * (left + right) / 2 + shift, shift, a, b, c)
            for left, right in pairwise(edges)
            if right > alpha
        )

    ratio = max(worst(0, *cell, 0, 0, 0, 0) for cell in first_cells(problem, L, kind))
    return math.sqrt(ratio * Fraction(problem.Pi0.item()))


@mpmath.workdps(150)
def precise_run(problem, L, x0, N, tracker):
    """The gain and the controls of a scalar logarithmic scheme, at 150 digits and with no guard.

    ``tracker`` is "equal" for the paper's cells or "chebyshev", and ``x0`` is positive.
    """
    A, B, K, W, Q, Pf, Pi0 = (
        mpmath.mpf(getattr(problem, name).item()) for name in ("A", "B", "K", "W", "Q", "Pf", "Pi0")
    )
    x, alpha, n = mpmath.mpf(x0), mpmath.mpf(problem.alpha), L // 2
    ratio = mpmath.root(problem.beta / alpha, n)
    low = alpha * ratio ** min(int(mpmath.log(x / alpha, ratio)), n - 1)
    high = low * ratio
    estimate = 2 * low * high / (low + high)
    if tracker == "equal":
        cuts = [mpmath.mpf(2 * k) / L - 1 for k in range(L + 1)]
        points = [mpmath.mpf(2 * k + 1) / L - 1 for k in range(L)]
    else:
        eta = mpmath.pi / (2 * L)
        cuts = [-mpmath.cos(2 * k * eta) for k in range(L + 1)]
        points = [-mpmath.cos((2 * k + 1) * eta) / mpmath.cos(eta) for k in range(L)]
    cost, controls = 0, []
    for _ in range(N + 1):
        u = -K * estimate
        controls.append(float(u))
        cost += W * x**2 + Q * u**2
        x, centre, half = A * x + B * u, A * (low + high) / 2 + B * u, abs(A) * (high - low) / 2
        k = sum(x > centre + half * cut for cut in cuts[1:-1])
        low, high, estimate = (centre + half * y for y in (cuts[k], cuts[k + 1], points[k]))
    return float(mpmath.sqrt((cost + Pf * x**2) * Pi0) / x0), np.array(controls)

"""The converse and the paper's sufficient condition, against their definitions."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hinf_lab as hl
from tests.library.oracles import annulus_states, drive
from tests.library.plants import (
    ANNULUS,
    DOUBLE_INTEGRATOR,
    EXAMPLE,
    ROTATING,
    THREE_STATE,
    TWO_STATE,
    powers_of_ten,
    scalar_problems,
    vector_problems,
)


@given(scalar_problems(), powers_of_ten(-4, 1))
def test_integer_converse_counts_a_greedy_cover(p, epsilon):
    gamma = (1 + epsilon) * p.gamma0
    miss = math.sqrt((gamma**2 / p.Pi0.item() - p.P.item()) / p.M.item())
    points, reached = 1, p.alpha
    while miss < 1 and (reached := reached * (1 + miss) / (1 - miss)) <= p.beta:
        points += 1
    needed = max(2 * points if miss < 1 else 1, math.floor(abs(p.A.item())) + 1)
    assert hl.converse_gain(p, needed) < gamma
    assert needed == 1 or hl.converse_gain(p, needed - 1) >= gamma
    assert hl.converse_rate(p, gamma) <= math.log2(needed)


@given(scalar_problems(), powers_of_ten(-4, 1))
def test_scalar_achievable_alphabet_is_the_papers_condition(p, epsilon):
    gamma = (1 + epsilon) * p.gamma0
    budget = (gamma**2 / p.Pi0.item() - p.P.item()) / p.M.item()

    def holds(L):
        delta, theta = math.tanh(p.T / (L // 2 * 2)), abs(p.A.item()) / L
        return theta < 1 and delta**2 * (1 + theta**2 / (1 - delta) ** 2 / (1 - theta**2)) < budget

    L = hl.achievable_alphabet(p, gamma)
    assert type(L) is int and holds(L) and not any(map(holds, range(2, L)))
    assert hl.PolarLog(p, L).certified_gain < gamma


def test_ray_converse_is_the_scalar_converse_on_the_best_line():
    p, gamma = TWO_STATE.replace(Pi0=[[0.3, 0.1], [0.1, 0.2]]), 4.0
    angles = np.linspace(0, math.pi, 200_001)
    v = np.array([np.cos(angles), np.sin(angles)])
    P, M, size = ((v * (matrix @ v)).sum(axis=0) for matrix in (p.P, p.M, np.linalg.inv(p.Pi0)))
    budget = ((gamma**2 * size - P) / M).min()
    assert hl.converse_rate(p, gamma) == pytest.approx(math.log2(p.T / math.atanh(budget**0.5)))
    assert hl.converse_gain(p, 11) ** 2 == pytest.approx(
        ((P + math.tanh(p.T / 10) ** 2 * M) / size).max()
    )


@given(vector_problems(), st.integers(500, 5000))
def test_converse_rate_inverts_converse_gain(p, half):
    if p.M.max() > 1e-3 * p.P.max():
        gamma = hl.converse_gain(p, 2 * half)
        assert hl.converse_rate(p, gamma) == pytest.approx(math.log2(2 * half), abs=1e-3)


def test_both_limits_of_the_converse():
    assert hl.converse_rate(EXAMPLE, EXAMPLE.gamma0) == hl.converse_rate(EXAMPLE, 0.1) == math.inf
    near, nearer = (hl.converse_rate(EXAMPLE, (1 + e) * EXAMPLE.gamma0) for e in (2**-20, 2**-30))
    assert nearer - near == pytest.approx(5, abs=1e-4)
    assert hl.converse_rate(TWO_STATE, 1e6) == pytest.approx(math.log2(2.4))
    assert hl.converse_gain(EXAMPLE, 4) == math.inf > hl.converse_gain(EXAMPLE, 5)


def test_a_budget_of_one_or_more_leaves_the_data_rate_bound():
    assert EXAMPLE.B_gamma(3) > 1 and hl.converse_rate(EXAMPLE, 3) == 2
    stable = EXAMPLE.replace(A=0.5)
    assert stable.B_gamma(3) > 1 and hl.converse_rate(stable, 3) == 0


@pytest.mark.parametrize(("A", "B"), [(0, 1), (0.5, 0), ([[0, 1], [0, 0]], [0, 1])], ids=str)
def test_zero_feedback_needs_no_rate(A, B):
    p = hl.Problem(A, B, **ANNULUS)
    assert not p.K.any()
    assert hl.converse_rate(p, 1.001 * p.gamma0) == 0
    assert hl.converse_gain(p, 1) == hl.PolarLog(p, 4).certified_gain == pytest.approx(p.gamma0)


@pytest.mark.parametrize("p", [TWO_STATE, THREE_STATE], ids=["two states", "three states"])
def test_the_theorems_rate_has_slope_d_over_two(p):
    near, nearer = (hl.achievable_alphabet(p, (1 + e) * p.gamma0) for e in (2**-16, 2**-24))
    assert math.log2(nearer / near) / 8 == pytest.approx(p.d / 2, abs=0.01)


def test_three_states_just_above_gamma0():
    gamma = 1.00001 * THREE_STATE.gamma0
    scheme = hl.PolarLog(THREE_STATE, hl.achievable_alphabet(THREE_STATE, gamma))
    assert scheme.L > 10**9 and scheme.certified_gain < gamma
    assert len(pickle.dumps(scheme)) < 10_000  # no codebook
    states = annulus_states(THREE_STATE, 2000)
    assert hl.simulate(scheme, states, 60).gain.max() <= scheme.certified_gain
    assert THREE_STATE.gamma0 < drive(scheme, states[0], 1500) <= scheme.certified_gain


@pytest.mark.parametrize(
    ("p", "fault"),
    [(DOUBLE_INTEGRATOR, "is not diagonalizable"), (ROTATING, "has complex eigenvalues")],
    ids=["Jordan", "pair"],
)
def test_the_theorem_names_the_assumption_that_a_plant_breaks(p, fault):
    with pytest.raises(ValueError, match=f"A {fault}.*use design"):
        hl.achievable_alphabet(p, 2 * p.gamma0)


def test_the_theorem_takes_a_repeated_eigenvalue_that_rounding_has_split():
    for seed in range(30):
        S = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
        p = hl.Problem(S @ np.diag([2, 2, 0.5]) @ S.T, np.eye(3), **ANNULUS)
        assert hl.PolarLog(p, hl.achievable_alphabet(p, 2 * p.gamma0)).certified_gain < 2 * p.gamma0

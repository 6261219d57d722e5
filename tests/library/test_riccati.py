"""The Riccati solution, and the identity that it is used for."""

import control
import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st

import hinf_lab as hl
from tests.library.oracles import precise_gamma0
from tests.library.plants import (
    ANNULUS,
    CART_POLE,
    DOUBLE_INTEGRATOR,
    in_units,
    scalar_problems,
    seeds,
    vector_problems,
)


@given(vector_problems() | scalar_problems(), seeds, st.integers(0, 12))
def test_riccati_identity_for_any_inputs_and_terminal_weight(p, seed, N):
    random = np.random.default_rng(seed)
    root = random.normal(size=(p.d, random.integers(p.d + 1)))
    Pf, x = root @ root.T, random.normal(size=p.d)
    direct, completed = 0, x @ p.P @ x
    for u in random.normal(size=(N + 1, p.d_u)):
        direct += x @ p.W @ x + u @ p.Q @ u
        completed += (u + p.K @ x) @ p.Re @ (u + p.K @ x)
        x = p.A @ x + p.B @ u
    assert direct + x @ (Pf + p.P) @ x == pytest.approx(completed + x @ Pf @ x, rel=1e-9)


@given(vector_problems())
def test_parseval_form(p):
    points = np.exp(-2j * np.pi * np.arange(4096) / 4096)[:, None, None]
    response = np.linalg.inv(np.eye(p.d) - points * p.F)
    energy = (response.conj().mT @ (p.W + p.K.T @ p.Q @ p.K) @ response).mean(axis=0)
    assert np.abs(energy - p.P).max() <= 1e-8 * np.abs(p.P).max()


@given(vector_problems() | scalar_problems())
def test_P_and_K_agree_with_dlqr(p):
    K, P, _ = control.dlqr(p.A, p.B, p.W, p.Q)
    assert np.abs(P - p.P).max() <= 1e-7 * np.abs(P).max()
    assert np.abs(K - p.K).max() <= 1e-7 * np.abs(K).max() + 1e-12


@given(vector_problems(most_blocks=1))
def test_gamma0_is_as_accurate_as_the_certificates_assume(p):
    assert p.gamma0 == pytest.approx(
        precise_gamma0(p), rel=max(1e-13, 10 * p._riccati_error), abs=0
    )


@given(vector_problems(), seeds)
def test_units_of_the_states_do_not_matter(p, seed):
    units = 10 ** np.random.default_rng(seed).uniform(-7, 7, p.d)
    scaled = in_units(p, units)
    assert scaled.gamma0 == pytest.approx(p.gamma0, rel=1e-9)
    assert np.abs(scaled.K * units - p.K).max() <= 1e-8 * np.abs(p.K).max() + 1e-12


@pytest.mark.parametrize(
    "changes", [{"Q": 1e-14}, {"Q": 1e12}, {"W": 1e-10}, {"B": [5e-9, 1e-8]}], ids=str
)
def test_extreme_weights(changes):
    p = DOUBLE_INTEGRATOR.replace(**changes)
    assert p.gamma0 == pytest.approx(precise_gamma0(p), rel=1e-10)


def test_a_solver_that_returns_the_wrong_root_is_not_believed(monkeypatch):
    # For A = 2 and B = W = Q = 1, P = 2 - √5 also has no residual, but it does not stabilize.
    monkeypatch.setattr(scipy.linalg, "solve_discrete_are", lambda *_: np.array([[2 - 5**0.5]]))
    with pytest.raises(ValueError, match="no solution that float64 can verify"):
        hl.Problem(2, 1, **ANNULUS)


def test_a_rough_solution_is_refined(monkeypatch):
    monkeypatch.setattr(scipy.linalg, "solve_discrete_are", lambda *_: 1.3 * CART_POLE.P)
    assert CART_POLE.replace().gamma0 == pytest.approx(precise_gamma0(CART_POLE), rel=1e-12)


@given(seeds, st.sampled_from([1, -1, 1.001, 1.5]), st.booleans())
def test_a_hidden_unstable_mode_is_refused_in_any_coordinates(seed, mode, repeated):
    random = np.random.default_rng(seed)
    A = np.array([[0.5, 1, 1], [0, mode if repeated else 0.3, 1], [0, 0, mode]])
    S = np.linalg.qr(random.normal(size=(3, 3)))[0]
    with pytest.raises(ValueError, match=f"not stabilizable.*eigenvalue {mode}"):
        hl.Problem(S @ A @ S.T, S @ [1, 1, 0], **ANNULUS)


def test_a_hidden_stable_mode_is_accepted():
    p = hl.Problem(np.diag([2, 0.5]), [1, 0], **ANNULUS)
    assert np.diag(p.P) == pytest.approx([2 + 5**0.5, 4 / 3])


def test_a_loop_too_slow_for_float64_is_refused():
    with pytest.raises(ValueError, match="too slow"):
        hl.Problem(1 - 1e-11, 0, **ANNULUS)

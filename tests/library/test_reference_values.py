"""Values from the paper's formulas and from a closed loop run at 150 digits, to every digit."""

import math

import numpy as np
import pytest

import hinf_lab as hl
from tests.library.plants import (
    BATCH_REACTOR,
    CART_POLE,
    DOUBLE_INTEGRATOR,
    EXAMPLE,
    MAGNETIC_BALL,
    TWO_STATE,
)


def rounds_to(value, text):
    return f"{value:.{len(text.partition('.')[2])}f}" == text


def test_riccati_solution_of_the_example():
    assert rounds_to(EXAMPLE.P.item(), "2.539379695823")
    assert rounds_to(EXAMPLE.Re.item(), "2.639379695823")
    assert rounds_to(EXAMPLE.K.item(), "3.848449239557")
    assert rounds_to(EXAMPLE.M.item(), "39.09069543734")
    assert rounds_to(EXAMPLE.gamma0, "0.5039225829255")
    assert rounds_to(TWO_STATE.gamma0, "1.5734399151")


@pytest.mark.parametrize(
    ("L", "gain"),
    [(6, "1.0424529592"), (8, "0.8686994341"), (12, "0.6984155911"), (32, "0.5366546063")],
)
def test_converse_gain(L, gain):
    assert rounds_to(hl.converse_gain(EXAMPLE, L), gain)


@pytest.mark.parametrize(
    ("L", "gain"),
    [(6, "1.8397383833"), (8, "1.0767726963"), (12, "0.7341714839"), (32, "0.5372670258")],
)
def test_gain_of_the_papers_scheme(L, gain):
    scheme = hl.PolarLog(EXAMPLE, L)
    worst = hl.worst_case(scheme, 50)
    assert worst.exact and rounds_to(worst.gain, gain) and rounds_to(scheme.certified_gain, gain)


@pytest.mark.parametrize(
    ("span", "L", "gain"),
    [
        ("annulus", 6, "8.4150248505"),
        ("annulus", 12, "3.3583828947"),
        ("annulus", 32, "1.2860452093"),
        ("interval", 8, "3.30877323"),
        ("interval", 12, "1.52664048"),
        ("interval", 32, "1.11656506"),
    ],
)
def test_gain_of_the_uniform_scheme(span, L, gain):
    worst = hl.worst_case(hl.Uniform(EXAMPLE, L, span), 50)
    assert worst.exact and rounds_to(worst.gain, gain)


@pytest.mark.parametrize(
    ("gamma", "budget", "bits", "necessary", "sufficient"),
    [
        (1.1, "0.2445753", "2.4663847", 6, 8),
        (0.8, "0.0987606", "3.2032103", 10, 12),
        (0.51, "0.0015763", "6.2367520", 76, 76),
    ],
)
def test_rates_for_a_target(gamma, budget, bits, necessary, sufficient):
    assert rounds_to(EXAMPLE.B_gamma(gamma), budget)
    assert rounds_to(hl.converse_rate(EXAMPLE, gamma), bits)
    assert hl.converse_gain(EXAMPLE, necessary) < gamma <= hl.converse_gain(EXAMPLE, necessary - 1)
    assert hl.achievable_alphabet(EXAMPLE, gamma) == sufficient


@pytest.mark.parametrize(("ratio", "gain"), [(2, "0.51844339"), (100, "0.96969274")])
def test_ends_of_the_dynamic_range_sweep(ratio, gain):
    scheme = hl.PolarLog(EXAMPLE.replace(alpha=2 / ratio), 12)
    assert rounds_to(hl.worst_case(scheme, 50).gain, gain)


@pytest.mark.parametrize(
    ("epsilon", "converse", "theorem"),
    [(1e-2, "5.412", "11.00"), (1e-4, "8.739", "17.63"), (1e-6, "12.061", "24.27")],
)
def test_two_state_rates(epsilon, converse, theorem):
    gamma = (1 + epsilon) * TWO_STATE.gamma0
    assert rounds_to(hl.converse_rate(TWO_STATE, gamma), converse)
    assert rounds_to(math.log2(hl.achievable_alphabet(TWO_STATE, gamma)), theorem)


def test_converse_for_the_double_integrator():
    assert rounds_to(hl.converse_rate(DOUBLE_INTEGRATOR, 1.05 * DOUBLE_INTEGRATOR.gamma0), "3.6")


@pytest.mark.parametrize(
    ("problem", "eigenvalues"),
    [
        (BATCH_REACTOR, [1.22030, 1.00637, 0.60311, 0.42038]),
        (CART_POLE, [1.05723, 1, 0.99857, 0.94550]),
        (MAGNETIC_BALL, [1.36759, 0.73121, 0.36788]),
    ],
    ids=["batch reactor", "cart-pole", "magnetic ball"],
)
def test_eigenvalues_of_the_sampled_plants(problem, eigenvalues):
    assert np.sort(np.linalg.eigvals(problem.A))[::-1] == pytest.approx(eigenvalues, abs=5e-6)

"""The geometry at time zero, and the sharing of symbols, against exhaustive answers."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

import hinf_lab as hl
from hinf_lab.quantizers.allocation import allocate
from hinf_lab.quantizers.polar import PolarQuantizer
from hinf_lab.quantizers.sphere import SphereCover
from tests.library.oracles import annulus_states, unit_vectors
from tests.library.plants import powers_of_ten, seeds


def annulus(d, alpha, ratio):
    return hl.Problem(0.5 * np.eye(d), np.ones(d), alpha=alpha, beta=alpha * ratio)


@pytest.mark.parametrize(
    ("d", "m"),
    [
        (2, 3),
        (2, 17),
        (3, 1),
        (3, 2),
        (3, 3),
        (3, 4),
        (3, 15),
        (4, 1),
        (4, 2),
        (4, 5),
        (5, 1),
        (5, 2),
    ],
)
def test_covering_radius_against_the_convex_hull(d, m):
    cover = SphereCover(d, m)
    points = cover.direction(np.arange(cover.size))
    assert np.linalg.norm(points, axis=0) == pytest.approx(1)
    assert cover.index(points).tolist() == list(range(cover.size))
    # The deepest hole lies over the facet that is nearest to the origin.
    exact = math.acos(-ConvexHull(points.T).equations[:, -1].max())
    assert exact - 1e-12 <= cover.radius <= 1.5 * exact


@pytest.mark.parametrize(("d", "m"), [(3, 1), (3, 2), (3, 7), (4, 3), (4, 4), (5, 3)])
def test_every_corner_of_every_cell_is_within_the_radius(d, m):
    cover = SphereCover(d, m)
    ticks = np.linspace(-1, 1, m + 1)
    near = np.r_[ticks[1:] - 1e-12, ticks[:-1] + 1e-12]
    x = np.array([(1, *rest) for rest in itertools.product(near, repeat=d - 1)]).T
    for turned in (x, -np.roll(x, 1, axis=0)):
        cosines = (cover.direction(cover.index(turned)) * turned).sum(axis=0) / np.linalg.norm(
            x, axis=0
        )
        assert np.arccos(cosines).max() <= cover.radius + 1e-12


@given(st.integers(1, 7), st.integers(4, 60), powers_of_ten(-90, 90), powers_of_ten(0.01, 4), seeds)
def test_polar_error_bound_and_decoded_ball(d, bits, alpha, ratio, seed):
    p = annulus(d, alpha, ratio)
    polar = PolarQuantizer.best(p, 2**bits)
    directions = unit_vectors(d, 300, seed)
    shells = np.random.default_rng(seed).integers(polar.shells + 1, size=(len(directions), 1))
    x = np.r_[annulus_states(p, 300, seed), alpha * ratio ** (shells / polar.shells) * directions].T
    symbols, sizes = polar.index(x), np.linalg.norm(x, axis=0)
    assert 0 <= symbols.min() <= symbols.max() < polar.size <= 2**bits
    points, rounding = polar.point(symbols), 1e-14 * sizes
    centres, radii = polar.ball(points)
    assert np.all(np.linalg.norm(x - points, axis=0) <= polar.delta * sizes + rounding)
    assert np.all(np.linalg.norm(x - centres, axis=0) <= radii * (1 + 1e-14) + rounding)
    assert np.all(radii <= polar.ball_ratio * sizes * (1 + 1e-13))


def test_the_corners_of_a_polar_cell_reach_delta0():
    polar = PolarQuantizer.best(annulus(2, 0.1, 20), 100)
    point = polar.point(np.array([0]))[:, 0]
    for size in (0.1, 0.1 * 20 ** (1 / polar.shells)):
        corner = size * np.array(
            [math.cos(math.pi / polar.cover.m), math.sin(math.pi / polar.cover.m)]
        )
        assert np.linalg.norm(corner - point) == pytest.approx(polar.delta * size)


@given(st.integers(2, 5), powers_of_ten(1, 9), powers_of_ten(0.001, 8))
def test_split_between_shells_and_directions_against_brute_force(d, L, ratio):
    L = min(round(L), 3 * 10**6) if d == 2 else round(L)
    m = np.arange(3, L + 1) if d == 2 else np.arange(1, round(L ** (1 / (d - 1))) + 1)
    if d == 2:
        directions, angle = m, math.pi / m
    else:
        directions = 2 * d * m ** (d - 1)
        angle = np.where(m == 1, math.acos(d**-0.5), 2 * np.arctan(math.sqrt(d - 1) / (2 * m)))
    fits = (directions <= L) & (angle < math.pi / 2)
    h, angle = math.log(ratio) / (2 * (L // directions[fits])), angle[fits]
    least = np.hypot(np.sin(angle), np.tanh(h) * np.cos(angle)).min()
    assert PolarQuantizer.best(annulus(d, 1, ratio), L).delta == pytest.approx(least, rel=1e-10)


def splits(d, L):
    if d == 0:
        return [()]
    return [(n, *rest) for n in range(1, L + 1) for rest in splits(d - 1, L // n)]


rates = st.floats(0.01, 20) | st.sampled_from([0.0, 1.0, 2.0, 3.0])


@given(st.lists(rates, min_size=1, max_size=4), st.integers(1, 200))
def test_allocation_against_brute_force(rates, L):
    counts = allocate(rates, L)
    assert min(counts) >= 1 and math.prod(counts) <= L
    least = (np.array(rates) / splits(len(rates), L)).max(axis=1).min()
    assert (np.array(rates) / counts).max() == pytest.approx(least, rel=1e-12)


def test_allocation_approaches_the_continuous_optimum():
    rates, L = np.array([4, 1.5, 0.2]), 2**45
    theta = (rates / allocate(rates.tolist(), L)).max()
    assert theta == pytest.approx((rates.prod() / L) ** (1 / 3), rel=1e-3)

from math import acos, atanh, cos, floor, log2, pi, sqrt, tan

from tests.lessons.harness import assert_mistakes_are_recognized


def arc_middle(y, L):
    return cos((min(floor(acos(y) * L / pi), L - 1) + 0.5) * pi / L)


def unconditional(p, gamma):
    return 1 + log2(floor(p.T / (2 * atanh(sqrt(p.B_gamma(gamma))))) + 1)


def two_factors(p, gamma):
    rate = unconditional(p, gamma)
    return rate if abs(p.A.item()) * tan(pi / 2 ** (rate + 1)) <= 1 else -1


def test_mistakes_are_recognized():
    assert_mistakes_are_recognized(
        "07_closing_the_gap",
        [
            ("largest_slack", 0.5625, "at the reconstruction"),
            ("reconstruct", arc_middle, "factor"),
            ("with_midpoints", "c", "slack of zero"),
            ("extra_bits", pi / 2, "logarithm"),
            ("rate_cost", unconditional, "only where"),
            ("rate_cost", two_factors, "third factor"),
        ],
    )

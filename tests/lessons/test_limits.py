from math import log, log2, sqrt

import numpy as np

from tests.lessons.harness import assert_mistakes_are_recognized


def without_the_two(p, epsilon):
    return log2(p.T * sqrt(p.M.item() / (epsilon * p.P.item())))


def test_mistakes_are_recognized():
    assert_mistakes_are_recognized(
        "05_rate_limits",
        [
            ("bits_needed", lambda v, theta: sum(np.log2(abs(v) / theta)), "negative number"),
            ("bits_needed", lambda v, theta: sum(np.log(abs(v) / theta).clip(0)), "base 2"),
            ("period", 2, "alternation"),
            ("angle_over_depth", 1, "in the plane"),
            ("tighter_rate", 20 + 2 * log(100), "base 2"),
            ("rule_of_thumb", without_the_two, "γ²"),
        ],
    )

from math import log, sqrt, tanh

from tests.lessons.harness import assert_mistakes_are_recognized


def gain_for(p, points):
    return sqrt(p.Pi0.item() * (p.P.item() + p.M.item() * tanh(p.T / (2 * points)) ** 2))


def test_mistakes_are_recognized():
    assert_mistakes_are_recognized(
        "02_log_volume_converse",
        [
            ("next_point", lambda edge, budget: edge + edge * budget, "square"),
            ("extra_bits", log(4), "base 2"),
            ("least_gain", gain_for, "both signs"),
            ("least_gain", lambda p, L: gain_for(p, L / 2), "odd L"),
            ("corner", lambda p: tanh(p.T / abs(p.A.item())) ** 2, "budget at the corner"),
            ("without_hole", "b", "log volume"),
            ("lopsided", 6, "cross the origin"),
        ],
    )

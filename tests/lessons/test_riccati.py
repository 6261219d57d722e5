import numpy as np

from tests.lessons.harness import assert_mistakes_are_recognized


def roots(A, B, W, Q):
    return np.roots([B**2, Q - A**2 * Q - B**2 * W, -W * Q])


def test_mistakes_are_recognized():
    assert_mistakes_are_recognized(
        "01_riccati_identity",
        [
            ("scalar_riccati", lambda A, B, W, Q: roots(A, B, Q, W).max(), "swapped"),
            ("scalar_riccati", lambda *case: roots(*case).min(), "negative"),
            ("two_slips", 2.539, "cannot cancel"),
            ("two_slips", 2.547, "more than Q"),
            ("other_root", "a", "proof"),
            ("least_gain", lambda P, Pi0: np.linalg.eigvals(Pi0 @ P).max(), "square"),
            ("free_error", lambda K: K[0], "most expensive"),
            ("free_error", lambda K: [0, 0], "not zero"),
        ],
    )

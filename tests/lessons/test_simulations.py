from math import sqrt

import numpy as np
import pytest

import hinf_lab as hl
from hinf_lab.classroom import paper_example
from hinf_lab.classroom.simulations import _chart, _trial
from hinf_lab.schemes._fu_xie_screen import Screen
from tests.lessons.harness import assert_mistakes_are_recognized, execute, run

LESSON = "06_simulations"


def own_scheme():
    return run(LESSON)[1]["own_scheme"]


def solved(**changes):
    """The printed solution's class, with some of its methods replaced."""
    exercise = own_scheme()
    solution = execute(f"{exercise.solution}\nMyScheme", dict(exercise.names))
    return type("Changed", (solution,), changes)


def first_error_only(p, L):
    miss = (p.beta / p.alpha - 1) / L
    return sqrt(p.Pi0.item() * (p.P.item() + p.M.item() * miss**2))


def equal_cells(self, low, high, cells, t):
    return np.linspace(low, high, cells + 1)


def midpoint(self, low, high, t):
    return (low + high) / 2


def one_cell_too_wide(self, low, high, cells, t):
    return np.r_[low, np.linspace((low + high) / 2, high, cells)]


def larger_alphabet(self, problem, L):
    hl.Scheme.__init__(self, problem, 2 * L)


class Whispering(hl.Scheme):
    """Passes the state itself round the channel, in the order in which the decoders will ask."""

    def __init__(self, problem, L):
        super().__init__(problem, L)
        self.states = []

    def encoder(self):
        return self

    def decoder(self):
        self.states.clear()
        return self

    def encode(self, x):
        self.states.append(x)
        return 0

    def decode(self, symbol):
        return -self.problem.K @ self.states.pop(0)


def test_mistakes_are_recognized():
    assert_mistakes_are_recognized(
        LESSON,
        [
            ("uniform_gain", first_error_only, "first error only"),
            ("uniform_gain", lambda p, L: hl.Uniform(p, L).certified_gain ** 2, "square"),
            ("escape_point", 3.848 / 3, "g changes too"),
            ("least_screened", lambda p: Screen(p).fewest_levels(), "both signs"),
            ("conclusion", "a", "between the samples"),
            ("matching_alphabet", 71, "even number"),
            ("own_scheme", solved(cut=equal_cells, estimate=midpoint), "equal cells reach"),
            ("own_scheme", solved(cut=one_cell_too_wide), "does not settle"),
            ("own_scheme", solved(__init__=larger_alphabet), "keep to the alphabet"),
            ("own_scheme", solved(estimate=lambda *_: 1 / 0), "ZeroDivisionError"),
            ("own_scheme", solved()(paper_example(), 8), "class itself"),
            ("own_scheme", Whispering, "below the converse"),
        ],
    )


def test_the_solution_is_placed_on_the_figure_with_the_gain_that_it_claims():
    verdict = own_scheme().attempt(own_scheme().solution)
    assert "sampled gains 0.979," in verdict.message
    assert "below the paper's scheme at L = 8," in verdict.message
    assert '<img src="data:image/png;base64,' in verdict._repr_html_()


def test_a_poor_scheme_is_placed_too():
    verdict = own_scheme().check(solved(cut=one_cell_too_wide))
    assert verdict.status == "wrong" and "<img" in verdict._repr_html_()


@pytest.mark.parametrize("L", [16, 32])
def test_a_trial_finds_a_worst_case_that_lies_between_its_grid_points(L):
    scheme = hl.Uniform(paper_example(), L, span="interval")
    assert _trial.trial(scheme).gain.max() == pytest.approx(hl.worst_case(scheme, 50).gain, 1e-5)


@pytest.mark.parametrize("A", [0.5, 2, 7])
def test_the_explorers_curves_are_the_librarys_bounds(A):
    problem = paper_example().replace(A=A, Q=2)
    sizes, necessary, sufficient = _chart.bound_curves(problem)
    assert [hl.converse_rate(problem, gain) for gain in necessary] == pytest.approx(np.log2(sizes))
    # The sufficient bound is the scheme's gain at even L, so those gains bracket the curve.
    for L, promised in zip(sizes[110::5], sufficient[110::5], strict=True):
        fewer, more = (hl.PolarLog(problem, 2 * int(L / 2) + extra) for extra in (0, 2))
        assert more.certified_gain < promised < fewer.certified_gain

"""The vector scheme whose cells follow the budget. It is this course's result, not the paper's."""

import math

from hinf_lab import _inputs
from hinf_lab._inputs import Floats, Ints
from hinf_lab._linalg import apply
from hinf_lab._search import least_integer
from hinf_lab.problem import Problem, reachable_gain
from hinf_lab.quantizers.boxes import Tracker, too_few, trackers
from hinf_lab.quantizers.budget import Budget
from hinf_lab.quantizers.tree import BoxTree, grow
from hinf_lab.schemes.tracked import Cells, TrackedScheme

MAX_LEAVES = 2**18


class TooManyLeaves(ValueError):
    """:meth:`AdaptiveBoxes.for_gain` would have to store more boxes than ``max_leaves``."""


class AdaptiveBoxes(TrackedScheme):
    """Boxes that are as large as the budget allows at time zero, then the tracker."""

    certified_gain: float

    def __init__(self, tracker: Tracker, tree: BoxTree, gain: float) -> None:
        super().__init__(tracker.problem, max(tree.size, tracker.size))
        self._tracker, self._tree, self._first_size = tracker, tree, tree.size
        self.certified_gain = gain

    @classmethod
    def for_gain(
        cls, problem: Problem, gamma: float, *, max_leaves: int = MAX_LEAVES
    ) -> "AdaptiveBoxes":
        """Design a scheme whose ``certified_gain`` is below ``gamma``."""
        gamma = reachable_gain(problem, gamma)
        max_leaves = _inputs.whole_number("max_leaves", max_leaves, 1, 2**22)
        low = least_integer(lambda L: bool(trackers(problem, L)))
        if low is None:
            raise too_few(problem, 1)
        L = min(16 * max(low, max_leaves), _inputs.MAX_ALPHABET)
        best = cls._attempt(problem, gamma, L, max_leaves)
        if best is None:
            raise TooManyLeaves(
                f"gamma={gamma:.6g} needs more than max_leaves={max_leaves:,} boxes; raise "
                "max_leaves or gamma, or use PolarLog, which stores nothing"
            )
        low = max(low, best._tree.size)
        while 1.005 * low < best.L:
            L = math.isqrt(low * min(best.L - 1, 2 * low))
            found = cls._attempt(problem, gamma, L, min(best.L - 1, 2 * L, max_leaves))
            low = L + 1 if found is None or found.L > L else max(low, found._tree.size)
            best = found or best
        return best

    @classmethod
    def _attempt(cls, problem: Problem, gamma: float, L: int, most: int) -> "AdaptiveBoxes | None":
        for tracker in trackers(problem, L)[:1]:
            gamma = min(gamma, 1e8 * problem.gamma0)
            margin = 4 * gamma * (tracker.rounding + problem._riccati_error)
            gain = gamma - max(margin, 1e-3 * (gamma - problem.gamma0))
            if gain > problem.gamma0 and (tree := grow(Budget(tracker, gain), most)):
                return cls(tracker, tree, gain)
        return None

    def _first_symbols(self, x: Floats) -> Ints:
        return self._tree.index(x)

    def _first_cells(self, symbols: Ints) -> Cells:
        tree, budget = self._tree, self._tree.budget
        centre, half = budget.padded(tree.low[:, symbols], tree.high[:, symbols])
        estimate = apply(budget.axes, tree.point[:, symbols])
        return Cells(estimate, apply(budget.axes, centre), apply(budget.to_tracker, half))

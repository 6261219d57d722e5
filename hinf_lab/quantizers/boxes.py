"""The primitive quantizer and its tracker: a box that follows the state and shrinks around it.

In exact arithmetic the half-widths obey h⁺ = G D h, where G is the frame's growth and
D = diag(1 / L_i). In float64 a state on the rim of the box is pushed out by rounding, after which
the plant multiplies the miss for ever. So each step also widens the box by a bound on the rounding
errors of the plant and of the tracker itself.
"""

import math
from functools import cached_property

import numpy as np

from hinf_lab._inputs import EPS, Floats, Ints
from hinf_lab._linalg import apply, spectral_radius
from hinf_lab._search import least_integer
from hinf_lab.problem import Problem
from hinf_lab.quantizers.allocation import allocate
from hinf_lab.quantizers.frames import Frame, eigen_frame, frames

MAX_ROUNDING = 1e-8  # the most, relative to a certified gain, that rounding may add to it
_UNDERFLOW = 1e-290


class Tracker:
    """The fixed part of the tracker: axes, cell counts and the bounds that follow from them."""

    def __init__(self, problem: Problem, frame: Frame, counts: tuple[int, ...]) -> None:
        self.problem, self.frame, self.counts = problem, frame, counts
        self.size = math.prod(counts)
        self.cells = np.array(counts, dtype=float)
        #: the factor by which the box shrinks each step in the long run, the paper's θ
        self.theta = spectral_radius(frame.growth / self.cells)
        # Cell k of an axis has its midpoint at the position k * pitch + first.
        self.pitch, self.first = 2 / self.cells[:, None], 1 / self.cells[:, None] - 1

        self._forward = frame.bound(frame.Phi, rows=True, columns=False)
        self._back = frame.bound(frame.Phi_inv, rows=False, columns=True)
        self._price = frame.bound(
            frame.Phi_inv.T @ problem.M @ frame.Phi_inv, rows=True, columns=True
        )
        A, B, K = np.abs(problem.A), np.abs(problem.B), np.abs(problem.K)
        guard = 2 * (problem.d + problem.d_u + 2) * EPS
        self.leak = guard * (self._forward @ (A + B @ K) + frame.growth @ self._forward)
        # An inverse computed in float64 can miss by more than a product's rounding error.
        defect = frame.bound(frame.Phi @ frame.Phi_inv - np.eye(problem.d), rows=True, columns=True)
        self.leak += 2 * frame.growth @ defect @ self._forward
        self.step = frame.growth / self.cells + self.leak @ self._back
        self.floor = _UNDERFLOW * self._forward @ (1 + (A.sum(1) + B.sum(1)))[:, None]

    @cached_property
    def tail(self) -> Floats:
        """The matrix S with Σ_{t≥1} e_t' M e_t ≤ h' S h, if time zero leaves half-widths h.

        It sums the Lyapunov series of the non-negative matrix G D by repeated squaring. Nothing
        is subtracted, so even the small entries are accurate.
        """
        frame = self.frame
        total = self._price / np.outer(self.cells, self.cells)
        power = frame.growth / self.cells
        for _ in range(64):
            total, power = total + power.T @ total @ power, power @ power
            if power.max() < 1e-100:
                return frame.growth.T @ total @ frame.growth
        return np.full_like(total, np.inf)

    @cached_property
    def ball_tail(self) -> float:
        """The bound on Σ_{t≥1} e_t' M e_t if time zero leaves a ball of radius 1."""
        half = np.linalg.norm(self.frame.Phi, axis=1)
        return float(half @ self.tail @ half)

    @cached_property
    def rounding(self) -> float:
        """An estimate, on the high side, of the relative gain that the widening can add.

        Widening feeds |x̂| into a positive system, whose ℓ₂ gain is its gain at rest.
        """
        if spectral_radius(self.step) >= 1:
            return math.inf
        p = self.problem
        # The largest |x_i| whose stage cost under the central controller is 1.
        stage = p.W + p.K.T @ p.Q @ p.K
        units = np.sqrt(np.diag(stage))
        reach = np.sqrt(np.abs(np.diag(np.linalg.pinv(stage / np.outer(units, units), 0)))) / units
        half = np.abs(np.linalg.solve(np.eye(p.d) - self.step, self.leak @ reach))
        return float(np.sqrt(np.diag(self._price)) @ (half / self.cells))

    @property
    def sound(self) -> bool:
        """Whether the box shrinks, and float64 can back what is proved of it."""
        return self.rounding <= MAX_ROUNDING

    def enclose(self, centre: Floats, half: Floats, estimate: Floats) -> tuple[Floats, Floats]:
        """Carry a cell one step on, under the control -K ``estimate``.

        ``half`` holds its half-widths along the rows of Φ. They are padded first, because a
        quantizer may give a state to the cell next door by a few units in the last place.
        """
        p = self.problem
        size = np.abs(centre) + np.abs(estimate) + apply(self._back, half)
        half = half + (16 + 2 * p.T) * EPS * apply(self._forward, size)
        half = apply(self.frame.growth, half) + apply(self.leak, size) + self.floor
        return apply(p.A, centre) + apply(p.B, apply(-p.K, estimate)), half


class Support:
    """The boxes that hold a batch of states, from t = 1 on: ``centre`` and ``half`` are (d, n)."""

    def __init__(self, tracker: Tracker, centre: Floats, half: Floats) -> None:
        self.tracker, self.centre, self.half = tracker, centre, half
        self.Phi, self.Phi_inv = tracker.frame.Phi, tracker.frame.Phi_inv
        self._phases = [1 + 0j] * len(tracker.frame.pairs)
        self._rotated = not np.array_equal(self.Phi, np.eye(len(centre))) or bool(self._phases)
        self._turn()

    def position(self, x: Floats) -> Floats:
        """Where each column of ``x`` lies in its box, from -1 to 1 along each axis."""
        with np.errstate(over="ignore", invalid="ignore"):
            y = apply(self.Phi, x - self.centre) if self._rotated else x - self.centre
            y /= self.half
        if not (y.min() >= -1 and y.max() <= 1):
            raise ValueError(
                f"x has left the encoder's support: it is {np.abs(y).max():.6g} half-widths from "
                "the centre. The plant must follow the problem's A and B in float64, without "
                "noise, and apply every decoded control; each run needs a fresh encoder"
            )
        return y

    def symbols(self, x: Floats) -> Ints:
        """The cell that holds each column of ``x``."""
        y = self.position(x)
        y += 1
        # A hair under L_i / 2, so that the upper rim falls in the last cell.
        y *= self.tracker.cells[:, None] * (0.5 - EPS / 2)
        cells = y.astype(np.int32 if self.tracker.size < 2**31 else np.int64)  # 32 bits are quicker
        symbols = cells[0]
        for row, count in zip(cells[1:], self.tracker.counts[1:], strict=True):
            symbols = symbols * count + row
        return symbols

    def advance(self, symbols: Ints) -> Floats:
        """Return the midpoints of these cells, and move the boxes on to the next step."""
        tracker = self.tracker
        offset = np.empty_like(self.half)
        for i in range(len(offset) - 1, 0, -1):
            symbols, offset[i] = np.divmod(symbols, tracker.counts[i])
        offset[0] = symbols
        offset *= tracker.pitch
        offset += tracker.first
        offset *= self.half
        estimate = apply(self.Phi_inv, offset) if self._rotated else offset
        estimate += self.centre

        self.centre = apply(tracker.problem.F, estimate)
        self.half = apply(tracker.step, self.half)
        self.half += apply(tracker.leak, np.abs(estimate))
        self.half += tracker.floor
        self._turn()
        return estimate

    def _turn(self) -> None:
        """Rotate the axes of each complex pair along with its mode."""
        frame = self.tracker.frame
        if not frame.pairs:
            return
        self.Phi, self.Phi_inv = frame.Phi.copy(), frame.Phi_inv.copy()
        for k, i in enumerate(frame.pairs):
            phase = self._phases[k] * frame.turns[k]
            self._phases[k] = phase = phase / abs(phase)
            undo = np.array([[phase.real, phase.imag], [-phase.imag, phase.real]])
            self.Phi[i : i + 2] = apply(undo, frame.Phi[i : i + 2])
            self.Phi_inv[:, i : i + 2] = apply(undo, frame.Phi_inv[:, i : i + 2].T).T


def paper_tracker(problem: Problem, L: int) -> Tracker:
    """The paper's tracker: eigenvector axes, and the counts with the least θ."""
    frame = eigen_frame(problem.A)
    return Tracker(problem, frame, allocate(np.diag(frame.growth).tolist(), L))


def trackers(problem: Problem, L: int) -> list[Tracker]:
    """The sound trackers with at most ``L`` cells, the cheapest after a ball first."""
    found = []
    for frame in frames(problem.A):
        # Share the symbols by how fast each axis grows, or by what its first error costs.
        prices = np.sqrt(np.abs(np.diag(frame.Phi_inv.T @ problem.M @ frame.Phi_inv)))
        first = frame.growth @ np.linalg.norm(frame.Phi, axis=1)
        for rates in (np.diag(frame.growth), first, prices * first):
            tracker = Tracker(problem, frame, allocate(rates.tolist(), L))
            if tracker.sound:
                found.append(tracker)
    # Rounded, so that ties are broken by order and not by the last bit.
    return sorted(found, key=lambda tracker: float(f"{tracker.ball_tail:.9e}"))


def too_few(problem: Problem, L: int, least: int = 1) -> ValueError:
    """The error for an alphabet that gives no sound tracker, with one from ``least`` that does."""
    enough = least_integer(lambda count: bool(trackers(problem, count)), max(L + 1, least))
    if enough is None:
        return ValueError(
            "problem grows too fast for 2**60 symbols, or is too badly scaled for float64 to back "
            "a certificate; sample faster, or choose units in which the states have similar sizes"
        )
    return ValueError(
        f"L={L} is too few for the tracker to shrink faster than A and rounding stretch it; "
        f"use L={enough}"
    )

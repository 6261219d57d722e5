"""Coordinates in which a box around the state grows slowly."""

import math
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from hinf_lab._inputs import Floats
from hinf_lab._linalg import balancing

_WORST_CONDITION = 1e6  # beyond this, eigenvectors are too near parallel to serve as axes
_UNEVEN = 100  # states whose natural sizes differ by more than this get balanced Schur axes too


@dataclass(frozen=True, eq=False)
class Frame:
    """The coordinates z = Φx. Each index i in ``pairs`` makes axes i and i + 1 turn with A.

    With ``growth`` as G, a box with half-widths h is mapped by A into one with half-widths G h.
    """

    name: str
    Phi: Floats
    Phi_inv: Floats
    growth: Floats
    pairs: tuple[int, ...]
    turns: tuple[complex, ...]  #: each pair's rotation in one step, as a unit complex number

    def bound(self, matrix: Floats, *, rows: bool, columns: bool) -> Floats:
        """Bound ``|matrix|`` entrywise, however its frame-indexed rows or columns are turned."""
        return _bound(matrix, self.pairs if rows else (), self.pairs if columns else ())


def eigen_frame(A: Floats) -> Frame:
    """The paper's Φ_A, with unit rows; ``ValueError`` names the assumption that A breaks."""
    frame = _modal_frame(A)
    if frame is not None and not frame.pairs:
        return frame
    fault = (
        "has complex eigenvalues" if frame else "is not diagonalizable, as far as float64 can tell"
    )
    raise ValueError(
        f"A {fault}, but the paper's theorem assumes that A is diagonalizable with real "
        "eigenvalues; use design(problem, gamma), which takes any stabilizable plant"
    )


def frames(A: Floats) -> list[Frame]:
    """Every frame worth trying. One of them grows at exactly the eigenvalues' moduli, unless a
    complex pair is so near a Jordan block that its axes cannot be told apart."""
    modal = _modal_frame(A)
    found = [modal] if modal else []
    if len(A) > 1:
        found += _schur_frames("Schur", A, np.ones(len(A)))
        units = balancing(A)
        if units.max() > _UNEVEN * units.min():
            found += _schur_frames("balanced Schur", A, units)
    return found


def _modal_frame(A: Floats) -> Frame | None:
    """Axes along the left eigenvectors, or None if those are too near parallel."""
    values, vectors = np.linalg.eig(A.T)
    balanced = vectors / balancing(A)[:, None]
    balanced /= np.linalg.norm(balanced, axis=0)
    if min(np.linalg.cond(vectors), np.linalg.cond(balanced)) > _WORST_CONDITION:
        return None
    # LAPACK lists each conjugate pair together, with the positive imaginary part first.
    rows = np.where(values.imag < 0, -vectors.imag, vectors.real).T
    # Rounding can split a repeated real eigenvalue into a pair, whose rows are eigenvectors still.
    real = np.abs(values.imag) <= 1e-13 * np.abs(values).max()
    split = real & (values.imag != 0)
    rows[split] /= np.linalg.norm(rows[split], axis=1, keepdims=True)
    return _frame("eigenvectors", A, rows, tuple(np.flatnonzero(~real & (values.imag > 0))))


def _schur_frames(name: str, A: Floats, units: Floats) -> list[Frame]:
    """The real Schur axes of A in the coordinates ``units * x``: fixed, and turning if they can."""
    triangle, basis = scipy.linalg.schur(units[:, None] * A / units)
    Phi = basis.T * units
    # Stretching one axis turns the block [[a, b], [c, a]] into a multiple of a rotation.
    stretch, pairs = np.ones(len(A)), []
    for i in np.flatnonzero(np.diag(triangle, -1)):
        ratio = math.sqrt(abs(triangle[i, i + 1] / triangle[i + 1, i]))
        if 1 / _WORST_CONDITION < ratio < _WORST_CONDITION:
            stretch[i + 1] = ratio
            pairs.append(int(i))
    turning = [_frame(f"turning {name}", A, stretch[:, None] * Phi, tuple(pairs))] if pairs else []
    return [_frame(name, A, Phi, ()), *turning]


def _frame(name: str, A: Floats, Phi: Floats, pairs: tuple[int, ...]) -> Frame:
    Phi_inv = np.linalg.inv(Phi).astype(float)
    rest = Phi @ A @ Phi_inv
    moduli, turns = np.zeros(len(A)), []
    for i in pairs:
        block = rest[i : i + 2, i : i + 2]
        mode = complex(block[0, 0] + block[1, 1], block[1, 0] - block[0, 1]) / 2
        block -= [[mode.real, -mode.imag], [mode.imag, mode.real]]
        moduli[i : i + 2] = abs(mode)
        turns.append(mode / abs(mode))
    growth = np.diag(moduli) + _bound(rest, pairs, pairs)
    return Frame(name, Phi, Phi_inv, growth, tuple(map(int, pairs)), tuple(turns))


def _bound(matrix: Floats, row_pairs: tuple[int, ...], column_pairs: tuple[int, ...]) -> Floats:
    """No rotation makes an entry larger than the Euclidean norm of its block."""
    bound = np.abs(matrix)
    for i in row_pairs:
        bound[i : i + 2] = np.hypot(bound[i], bound[i + 1])
    for i in column_pairs:
        bound[:, i : i + 2] = np.hypot(bound[:, i], bound[:, i + 1])[:, None]
    return bound

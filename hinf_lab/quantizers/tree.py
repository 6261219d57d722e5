"""A tree of boxes over the annulus: drop a box, accept it, or cut it in two."""

from dataclasses import dataclass

import numpy as np

from hinf_lab._inputs import Floats, Ints
from hinf_lab._linalg import apply
from hinf_lab.quantizers.budget import Budget

_DROPPED, _FORK = -1, -2


@dataclass(frozen=True, eq=False)
class BoxTree:
    """The nodes, level by level from the root, and the leaves, one in each column."""

    budget: Budget
    symbol: Ints
    axis: Ints
    cut: Floats
    child: Ints
    low: Floats
    high: Floats
    point: Floats

    @property
    def size(self) -> int:
        """The number of leaves."""
        return self.low.shape[1]

    def index(self, x: Floats) -> Ints:
        """The leaf of each column of ``x``, found by walking down from the root."""
        z = apply(self.budget.inverse, x)
        node = np.zeros(x.shape[1], dtype=np.int64)
        walking = np.arange(x.shape[1])
        while (walking := walking[self.symbol[node[walking]] == _FORK]).size:
            at = node[walking]
            node[walking] = self.child[at] + (z[self.axis[at], walking] > self.cut[at])
        return self.symbol[node]


def grow(budget: Budget, most: int) -> BoxTree | None:
    """Cut boxes until each is dropped or certified; None if that takes over ``most`` leaves."""
    low, high = -budget.reach[:, None], budget.reach[:, None]
    levels, leaves, count = [], [], 0
    while low.size:
        kept = ~budget.misses(low, high)
        if count + kept.sum() > most:
            return None
        slack, point = budget.slack(low, high)
        leaf, fork = kept & (slack >= 0), kept & ~(slack >= 0)
        leaves.append((low[:, leaf], high[:, leaf], point[:, leaf]))
        symbol = np.where(fork, _FORK, _DROPPED)
        symbol[leaf] = count + np.arange(leaf.sum())
        count += leaf.sum()

        low, high = low[:, fork], high[:, fork]
        axis, cut = budget.cuts(low, high)
        levels.append((symbol, axis, cut))
        low, high = np.repeat(low, 2, axis=1), np.repeat(high, 2, axis=1)
        first = 2 * np.arange(len(cut))
        high[axis, first] = low[axis, first + 1] = cut

    symbol, axis, cut = map(np.concatenate, zip(*levels, strict=True))
    rank = np.maximum(np.cumsum(symbol == _FORK) - 1, 0)
    axis, cut = np.append(axis, 0)[rank], np.append(cut, 0)[rank]
    return BoxTree(
        budget, symbol, axis, cut, 2 * rank + 1, *map(np.hstack, zip(*leaves, strict=True))
    )

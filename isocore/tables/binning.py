"""Decides when a table is too large for an exact block estimator, and how finely to bin it."""

import math

import numpy as np
import pandas as pd

from isocore.estimators.limits import TooLarge

# A lattice with this many blocks is swept in well under a second.
BLOCK_BUDGET = 30_000_000
_EXACT_POINTS = 2_000
# With more axes, affordable bins are so coarse that they are a last resort.
_MOST_BINNED_AXES = 6


def distinct_values(X: np.ndarray) -> list[int]:
    """How many values each axis has."""
    return [len(pd.unique(axis)) for axis in X.T]


def affordable_bins(X: np.ndarray, budget: int = BLOCK_BUDGET) -> tuple[int, ...]:
    """The finest equal bins within the budget. An axis with few values leaves room for the rest."""
    counts = distinct_values(X)
    if _blocks([min(2, count) for count in counts]) > budget:
        raise TooLarge(
            f"{len(counts)} predictors are too many to bin, and this method cannot fit "
            f"{len(X):,} rows without bins. Use fewer predictors, or another method."
        )
    low, high = 2, max(2, *counts)
    while low < high:
        middle = (low + high + 1) // 2
        if _blocks([min(middle, count) for count in counts]) <= budget:
            low = middle
        else:
            high = middle - 1
    return tuple(min(low, count) for count in counts)


def needs_bins(X: np.ndarray, method: str, exact_points: int = _EXACT_POINTS) -> bool:
    """Whether `method` cannot run on these points as they are, or would be slow."""
    if X.shape[1] == 1 or method == "lse":
        return False
    if method == "nested":
        return True
    if X.shape[1] > _MOST_BINNED_AXES:
        return False
    return len(X) > exact_points and int((~pd.DataFrame(X).duplicated()).sum()) > exact_points


def _blocks(shape: list[int]) -> int:
    return math.prod(n * (n + 1) // 2 for n in shape)

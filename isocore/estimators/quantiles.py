"""The monotone fit with the least pinball loss, found exactly from least-squares fits.

For the quantile q, the lowest solution exceeds t just where the LSE of the 0/1 responses `y > t`
exceeds 1 - q. The highest solution does so where that LSE is at least 1 - q. So each is found by
bisection on the sorted responses, at all places at once.
"""

from functools import partial

import numpy as np

from isocore.arrays import Bools, Floats, Ints
from isocore.estimators.designs.base import Design
from isocore.kernels import threads

LEAST = 1e-6  # a quantile is at least this far from 0 and 1
_TIE = 1e-11  # an LSE within this share of its size from 1 - q counts as equal to it
_NANOSECONDS = 200  # at least, for each row in one round


def values(design: Design, quantile: float) -> Floats:
    """The midpoint of the lowest and the highest solution, which is a solution too."""
    sample = design.sample
    held = sample.weights() > 0
    levels, rank = np.unique(sample.y[held], return_inverse=True)
    # The two solutions at each row with data, as ranks among the distinct responses.
    ends = np.zeros((2, rank.size), np.int64)

    def halve(bit: int, first: int, step: int) -> None:
        for side in range(first, 2, step):
            ends[side] += _is_higher(design, held, rank, ends[side], bit, quantile)[side] << bit

    for done, bit in enumerate(reversed(range((len(levels) - 1).bit_length()))):
        if done:
            threads.interleaved(partial(halve, bit), 2, _NANOSECONDS * rank.size)
        else:  # both solutions start from the same LSE, which also builds the design's solver
            ends[:] = _is_higher(design, held, rank, ends[0], bit, quantile) << bit
    fitted = np.zeros(held.shape)
    fitted[held] = (levels[ends[0]] + levels[ends[1]]) / 2
    fitted = sample.restore(fitted)
    return fitted if held.all() else design.midpoint(fitted, None)


def _is_higher(
    design: Design, held: Bools, rank: Ints, low: Ints, bit: int, quantile: float
) -> Bools:
    """Whether each row's solution is in the upper half of its range [low, low + 2 ** (bit + 1)).

    The first row of the result is for the lowest solution, and the second for the highest.
    """
    # Adding 2 for each range below its own keeps the ranges apart, so one LSE halves all of them.
    ranges, y = low >> bit + 1, np.zeros(held.shape)
    offset = 2.0 * (np.cumsum(np.bincount(ranges) > 0) - 1)[ranges]
    y[held] = (rank >= low + (1 << bit)) + offset
    excess = design.least_squares(y)[held] - offset - (1 - quantile)
    margin = np.minimum(_TIE * (offset + 1), LEAST / 2)
    return np.array([excess > margin, excess > -margin])

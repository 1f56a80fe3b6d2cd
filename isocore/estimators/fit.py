"""The result of a fit."""

import math

from numpy.typing import ArrayLike

from isocore.estimators import intervals
from isocore.estimators.design import Block, Design
from isocore.kernels.base import Floats


class Fit:
    """A monotone fit, as `fit_lattice`, `fit_points` and `fit_graph` return it.

    Attributes
    ----------
    values : ndarray
        The estimate, as float64, in the shape and order of `y`.
    method : str
        The method that was asked for.
    corners : {"all", "observed"} or None
        Where the corners of blocks could lie. None for the LSE, which has none.
    bins : tuple of int or None
        The number of bins used on each axis, if bins were asked for.
    """

    def __init__(self, design: Design, method: str) -> None:
        self._design = design
        self.values = design.values(method)
        self.method = method
        self.corners = design.corners(method)
        self.bins = design.bins

    def __repr__(self) -> str:
        return f"<Fit method={self.method!r} shape={self.values.shape}>"

    def predict(self, X: ArrayLike) -> Floats:
        """The estimate at each row of `X`: coordinates, or 0-based index coordinates on a lattice.

        The block methods use the paper's formula. The LSE, the nested estimator and observed
        corners use the midpoint of the largest fitted value below and the smallest above.
        """
        return self._design.predict(self.method, X)

    def block(self, at: ArrayLike) -> Block:
        """The chosen block at one place: an index tuple, coordinates, or a vertex."""
        self._need_blocks()
        lower, upper, mean, weight = (
            row[0].tolist() for row in self._design.block(self.method, at)
        )
        if math.isnan(mean):
            raise ValueError(
                "at is a place without data, where this fit is a midpoint and has no block. "
                "Read its value from values or predict"
            )
        if isinstance(lower, list):
            lower, upper = tuple(lower), tuple(upper)
        return Block(lower, upper, mean, weight)

    def blocks(self) -> Block:
        """The chosen blocks at all design points. A place that has none gets the mean NaN."""
        self._need_blocks()
        return self._design.blocks(self.method)

    def interval(self, level: float = 0.95, sigma: float | None = None) -> tuple[Floats, Floats]:
        """Pointwise confidence intervals `(low, high)`, centred on the method "average".

        `sigma` is the noise level at weight 1, and is estimated if it is not given. Coverage is
        asymptotic, and is not promised at edges, jumps or flat parts.
        """
        return intervals.interval(self._design, level, sigma)

    def _need_blocks(self) -> None:
        if self.method in ("average", "lse"):
            raise ValueError(
                f"method={self.method!r} has no single block. Fit with method='maxmin' or 'minmax'"
            )


def sibling(fit: Fit, method: str) -> Fit:
    """Internal: another method on the same data, sharing all that has been computed."""
    return Fit(fit._design, method)

"""What a `Fit` asks of its design, in the user's own places and units."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from isocore.estimators.sample import Sample
from isocore.estimators.solver import Between, Chosen, SpatialSolver
from isocore.kernels.base import Floats


class Block(NamedTuple):
    """The places from `lower` to `upper`, inclusive, with the `mean` and `weight` of their data.

    Corners are 0-based indices on a lattice, coordinates for points, and vertices on a graph.
    From `Fit.blocks`, each field is an array whose leading axes are those of `y`.
    """

    lower: Any
    upper: Any
    mean: Any
    weight: Any


class Design(ABC):
    sample: Sample
    bins: tuple[int, ...] | None = None

    @abstractmethod
    def corners(self, method: str) -> str | None: ...

    @abstractmethod
    def values(self, method: str) -> Floats: ...

    @abstractmethod
    def predict(self, method: str, X: ArrayLike) -> Floats: ...

    @abstractmethod
    def block(self, method: str, at: ArrayLike) -> Block:
        """As arrays with one row."""

    @abstractmethod
    def blocks(self, method: str) -> Block: ...

    @abstractmethod
    def dimension(self) -> int:
        """The number of axes along which the design varies."""

    @abstractmethod
    def interval_weight(self) -> Floats:
        """The weight from max-min's lower corner to min-max's upper corner, standardised."""

    @abstractmethod
    def noise_level(self) -> float:
        """The estimated standard deviation at weight 1, standardised; NaN if there is none."""

    def _block(self, lower: Any, upper: Any, chosen: Chosen) -> Block:
        weight = chosen.weight * self.sample.weight_unit
        return Block(lower, upper, self.sample.restore(chosen.mean), weight)


def extend(solver: SpatialSolver, method: str, corners: str | None, places: Between) -> Floats:
    """The estimate at any places: the paper's formula where it applies, else the midpoint."""
    if len(places.floor) == 0:
        return np.empty(0)
    if corners != "all" or method == "nested":
        return solver.midpoint(solver.values(method), places)
    sides = ("maxmin", "minmax") if method == "average" else (method,)
    return np.mean([solver.formula(side, places, blocks=False).mean for side in sides], axis=0)

"""A lattice design. A falling axis is a reflected one."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isocore.estimators import checks, limits, noise
from isocore.estimators.chain import lattice_solver
from isocore.estimators.design import Block, Design, extend
from isocore.estimators.sample import Sample
from isocore.estimators.solver import Between, Chosen
from isocore.kernels.base import Floats

OTHERWISE = "a coarser lattice"


class Lattice(Design):
    def __init__(self, sample: Sample, rising: tuple[bool, ...], lse_solver: str) -> None:
        self.sample, self._rising, self._shape = sample, rising, sample.y.shape
        self._reflect = tuple([slice(None, None, 1 if up else -1) for up in rising])
        w = None if sample.w is None else sample.w[self._reflect]
        self._grid = lattice_solver(sample.y[self._reflect], w, lse_solver)

    def _cells(self, by_site: NDArray[Any]) -> NDArray[Any]:
        return by_site.reshape(self._shape + by_site.shape[1:])[self._reflect]

    def _reflected(self, low: NDArray[Any], high: NDArray[Any]) -> tuple[Any, Any]:
        top = np.array(self._shape) - 1
        return np.where(self._rising, low, top - high), np.where(self._rising, high, top - low)

    def corners(self, method: str) -> str | None:
        return None if method == "lse" else "all"

    def values(self, method: str) -> Floats:
        return self.sample.restore(self._cells(self._grid.values(method)))

    def predict(self, method: str, X: ArrayLike) -> Floats:
        x = np.clip(checks.coordinates("X", X, len(self._shape)), -0.5, np.array(self._shape) - 0.5)
        places = Between(
            *self._reflected(np.floor(x).astype(np.int64), np.ceil(x).astype(np.int64))
        )
        return self.sample.restore(extend(self._grid, method, self.corners(method), places))

    def block(self, method: str, at: ArrayLike) -> Block:
        index = checks.index(at, self._shape)[None]
        place = Between(*self._reflected(index, index))
        if method == "nested":
            site = np.ravel_multi_index(tuple(place.floor.T), self._shape)
            return self._translated(self._grid.blocks(method).take(site))
        return self._translated(self._grid.formula(method, place, blocks=True))

    def blocks(self, method: str) -> Block:
        return Block(*map(self._cells, self._translated(self._grid.blocks(method))))

    def _translated(self, chosen: Chosen) -> Block:
        return self._block(*self._reflected(chosen.lower, chosen.upper), chosen)

    def dimension(self) -> int:
        return len(limits.long_axes(self._shape))

    def interval_weight(self) -> Floats:
        limits.check_lattice(self._shape, "average", "exact", OTHERWISE, "an interval")
        lower, upper = self._grid.blocks("maxmin").lower, self._grid.blocks("minmax").upper
        return self._cells(self._grid.weight_between(lower, upper))

    def noise_level(self) -> float:
        return noise.on_lattice(self.sample.y, self.sample.weights())

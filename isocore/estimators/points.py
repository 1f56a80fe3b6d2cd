"""A design of scattered points: ranks them, merges ties, and picks the cheapest exact solver."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from isocore.estimators import axes, checks, limits, noise
from isocore.estimators.chain import lattice_solver
from isocore.estimators.design import Block, Design, extend
from isocore.estimators.sample import Sample
from isocore.estimators.scatter import Scatter
from isocore.estimators.solver import Between, Chosen, SpatialSolver
from isocore.kernels.base import Floats, Ints


class Points(Design):
    def __init__(
        self,
        X: Floats,
        sample: Sample,
        rising: tuple[bool, ...],
        lse_solver: str,
        corners: str,
        bins: tuple[int, ...] | None,
    ) -> None:
        self.sample, self._X, self._lse_solver = sample, X, lse_solver
        self._empty = np.empty(0, np.int64) if sample.w is None else np.flatnonzero(sample.w == 0)
        self._held: Any = sample.weights() > 0 if self._empty.size else slice(None)
        ranked = map(axes.rank, X[self._held].T, rising, bins or [None] * len(rising))
        self._axes, columns = map(list, zip(*ranked, strict=True))
        self._row_ranks = np.column_stack(columns)
        self._shape = tuple(axis.low.size for axis in self._axes)
        self.bins = None if bins is None else self._shape
        self._asked_corners = corners

    @cached_property
    def _distinct(self) -> tuple[Ints, Ints]:
        return axes.distinct(self._row_ranks)

    def _by_row(self, site: Ints) -> Ints:
        if not self._empty.size:
            return site
        out = np.full(len(self._X), -1)
        out[self._held] = site
        return out

    @cached_property
    def _grid(self) -> tuple[SpatialSolver, Ints]:
        site = self._by_row(np.ravel_multi_index(tuple(self._row_ranks.T), self._shape))
        y, w = (a.reshape(self._shape) for a in self.sample.pooled(site, math.prod(self._shape)))
        return lattice_solver(y, None if (w == 1).all() else w, self._lse_solver), site

    @cached_property
    def _scatter(self) -> tuple[SpatialSolver, Ints]:
        ranks, site = self._distinct[0], self._by_row(self._distinct[1])
        y, w = self.sample.pooled(site, len(ranks))
        return Scatter(ranks, y, w, self._lse_solver, observed=self._corners == "observed"), site

    @cached_property
    def _costs(self) -> tuple[float, float]:
        """With all corners: of the sweep and of the game. Infinite past a limit."""
        count, cells = len(self._distinct[0]), math.prod(self._shape)
        refused = limits.lattice_refusal(self._shape, "maxmin", "exact")
        game = limits.game_cost(self._shape, count, count)
        return (
            math.inf if refused else limits.sweep_cost(self._shape),
            math.inf if cells > limits.MAX_RANK_CELLS or game > limits.MAX_NANOSECONDS else game,
        )

    @cached_property
    def _corners(self) -> str:
        if self._asked_corners != "auto":
            return self._asked_corners
        if self.dimension() <= 1 or len(self._distinct[0]) > limits.MAX_GRAPH_VERTICES:
            return "all"
        small = math.prod(self._shape) <= limits.AUTO_RANK_CELLS
        return "all" if small and min(self._costs) <= limits.AUTO_NANOSECONDS else "observed"

    def _solver(self, method: str, purpose: str | None = None) -> tuple[SpatialSolver, Ints]:
        """The solver for this method, and each row's site in it (-1 without data)."""
        if self.dimension() <= 1 or method == "nested":
            limits.check_lattice(self._shape, method, self._lse_solver, "fewer bins")
            return self._grid
        count, advice = len(self._distinct[0]), "fewer bins" if self.bins else "bins"
        if method == "lse":
            plane = self.dimension() == 2 and self._lse_solver == "exact"
            scattered = plane or count <= limits.MAX_ORDER_POINTS
            gridded = not limits.lattice_refusal(self._shape, method, self._lse_solver)
            if gridded and (not scattered or math.prod(self._shape) <= 4 * count):
                return self._grid
            if scattered:
                return self._scatter
            reason = f"the limit is {limits.MAX_ORDER_POINTS:,}"
            advice += " or solver='exact'" if self.dimension() == 2 else ""
        elif self._corners == "observed":
            if count <= limits.MAX_GRAPH_VERTICES:
                return self._scatter
            reason = f"the limit with observed corners is {limits.MAX_GRAPH_VERTICES:,}"
        else:
            sweep, game = self._costs
            if min(sweep, game) < math.inf:
                return self._grid if sweep <= game else self._scatter
            reason = "all corners would take minutes or gigabytes"
            advice += " or corners='observed'" if count <= limits.MAX_GRAPH_VERTICES else ""
        if method != "lse" and not purpose:
            able = self.dimension() == 2 or count <= limits.MAX_ORDER_POINTS
            advice += " or method='lse'" if able else ""
        raise limits.TooLarge(
            f"X is too large for {purpose or f'method={method!r}'}, with {count:,} distinct points "
            f"in {self.dimension()} dimensions: {reason}. Use {advice}"
        )

    def corners(self, method: str) -> str | None:
        return None if method == "lse" else "all" if method == "nested" else self._corners

    def values(self, method: str) -> Floats:
        solver, site = self._solver(method)
        values = self.sample.restore(solver.values(method)[site])
        values[self._empty] = self.predict(method, self._X[self._empty])
        return values

    def predict(self, method: str, X: ArrayLike) -> Floats:
        x = checks.coordinates("X", X, len(self._axes))
        if len(x) == 0:
            return np.empty(0)
        solver, places = self._solver(method)[0], axes.between(self._axes, x)
        return self.sample.restore(extend(solver, method, self.corners(method), places))

    def _chosen_at(self, method: str, places: Between) -> Chosen:
        solver, site = self._solver(method)
        if self.corners(method) == "all" and method != "nested":
            return solver.formula(method, places, blocks=True)
        # These have a block only at a site with data.
        count, inside = len(places.floor), (places.floor == places.ceil).all(axis=1)
        floor, ceil = places.clipped(self._shape)
        key = axes.distinct(np.vstack([floor, self._row_ranks]))[1]
        known = np.full(key.max() + 1, -1)
        known[key[count:]] = site[self._held]
        found = np.where(inside, known[key[:count]], -1)
        chosen, none = solver.blocks(method).take(found), found < 0
        chosen.lower[none], chosen.upper[none] = ceil[none], floor[none]
        chosen.mean[none], chosen.weight[none] = np.nan, 0
        return chosen

    def _chosen(self, method: str) -> Chosen:
        solver, site = self._solver(method)
        chosen = solver.blocks(method).take(site)
        if self._empty.size:
            rest = self._chosen_at(method, axes.between(self._axes, self._X[self._empty]))
            for column, answers in zip(chosen, rest, strict=True):
                column[self._empty] = answers
        return chosen

    def _translated(self, chosen: Chosen, X: Floats) -> Block:
        spans = map(axes.Axis.span, self._axes, chosen.lower.T, chosen.upper.T)
        lower, upper = map(np.column_stack, zip(*spans, strict=True))
        # Between two ranks, a corner stands for any coordinate from there to the place itself.
        none = np.isnan(chosen.mean)[:, None]
        lower, upper = np.minimum(lower, X), np.maximum(upper, X)
        return self._block(np.where(none, X, lower), np.where(none, X, upper), chosen)

    def block(self, method: str, at: ArrayLike) -> Block:
        x = checks.coordinates("at", at, len(self._axes))
        if len(x) != 1:
            raise ValueError(f"at must be one place; got {len(x)}. Use blocks() for many")
        return self._translated(self._chosen_at(method, axes.between(self._axes, x)), x)

    def blocks(self, method: str) -> Block:
        return self._translated(self._chosen(method), self._X)

    def dimension(self) -> int:
        return len(limits.long_axes(self._shape))

    def interval_weight(self) -> Floats:
        solver = self._solver("average", "an interval")[0]
        low, high = self._chosen("maxmin"), self._chosen("minmax")
        return np.where(np.isnan(low.mean), 0, solver.weight_between(low.lower, high.upper))

    def noise_level(self) -> float:
        held = self._held
        return noise.at_points(self._X[held], self.sample.y[held], self.sample.weights()[held])

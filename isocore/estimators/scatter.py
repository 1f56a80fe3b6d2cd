"""Solvers for scattered points. Its sites are the distinct points, in lexicographic order."""

from functools import cached_property

import numpy as np

from isocore.estimators import limits
from isocore.estimators.game import Game
from isocore.estimators.order import Dag, Order
from isocore.estimators.solver import Between, Chosen, SpatialSolver, halfway
from isocore.kernels import order
from isocore.kernels.base import Floats, Ints
from isocore.kernels.plane import plane_largest_below, plane_lse


class Scatter(SpatialSolver):
    def __init__(
        self, ranks: Ints, y: Floats, w: Floats, lse_solver: str, *, observed: bool
    ) -> None:
        super().__init__(lse_solver)
        self.ranks, self.y, self.w, self.observed = ranks, y, w, observed
        self.shape = tuple(int(top) + 1 for top in ranks.max(axis=0))
        self._axes = sorted(limits.long_axes(self.shape))

    @cached_property
    def _game(self) -> Game:
        return Game(self.ranks, self.y, self.w, self.shape)

    @cached_property
    def _order(self) -> Order:
        dag = Dag.from_order(order.above_points(self.ranks))
        return Order(dag, self.y, self.w, self.lse_solver)

    def _estimate(self, method: str) -> Floats:
        if method == "lse" and len(self._axes) == 2 and self.lse_solver == "exact":
            rank = np.empty(self.y.size, np.int64)
            rank[np.argsort(self.ranks[:, self._axes[1]], kind="stable")] = np.arange(rank.size)
            return plane_lse(self.y.copy(), self.w.copy(), rank)
        if method == "lse" or self.observed:
            return self._order.values(method)
        return self.formula(method, Between(self.ranks, self.ranks), blocks=False).mean

    def _locate(self, method: str) -> Chosen:
        if self.observed:
            chosen = self._order.blocks(method)
            return chosen._replace(lower=self.ranks[chosen.lower], upper=self.ranks[chosen.upper])
        return self.formula(method, Between(self.ranks, self.ranks), blocks=True)

    def formula(self, method: str, places: Between, *, blocks: bool) -> Chosen:
        return self._game.play(method, places, blocks=blocks)

    def midpoint(self, values: Floats, places: Between) -> Floats:
        top = np.array(self.shape) - 1
        below = self._largest_below(self.ranks, values, places.floor)
        above = -self._largest_below(top - self.ranks[::-1], -values[::-1], top - places.ceil)
        return halfway(below, above, values)

    def _largest_below(self, ranks: Ints, values: Floats, places: Ints) -> Floats:
        if len(self._axes) != 2:
            best = np.argsort(-values)
            return order.first_below(ranks[best], values[best], places.copy())
        first, second = self._axes
        rows, out = np.argsort(places[:, first]), np.empty(len(places))
        ranks, plane = ranks[:, self._axes].copy(), places[rows][:, self._axes].copy()
        out[rows] = plane_largest_below(ranks, values.copy(), plane, self.shape[second])
        return np.where((places >= 0).all(axis=1), out, -np.inf)

    def weight_between(self, lower: Ints, upper: Ints) -> Floats:
        return order.weight_between(self.ranks, self.w, lower.copy(), upper.copy())

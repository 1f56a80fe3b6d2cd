"""One data set with every estimator on it, and what each chose at a place."""

import time
from contextlib import suppress
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from isocore import Block, Fit, fit_lattice
from isocore.estimators.fit import sibling
from isocore.kernels.base import Bools, Floats
from isocore.simulate import truths
from isocore.simulate.draw import draw, loss
from isocore.simulate.formula import FormulaError
from isocore.simulate.scenario import Scenario

SIDES = ("maxmin", "minmax")


class Selection(NamedTuple):
    """A place, in the coordinates on the screen: from 1 on a lattice, 0 to 1 otherwise."""

    at: tuple[float, ...]
    row: int | None  # None between the points of a random design
    truth: float  # NaN where a formula has no value
    lse: float
    blocks: dict[str, Block]
    level: Bools  # the design points in the LSE's level set; none between points


@cache
def _load_cvxpy() -> None:
    """So that the time shown is the solver's, not its import's."""
    fit_lattice([1, 0], method="lse", solver="cvxpy")


class Example:
    """Every array here has one row for each design point. Each is computed once, on demand."""

    def __init__(self, scenario: Scenario, solver: str) -> None:
        self.scenario, self.solver = scenario, solver
        self.data = data = draw(scenario, np.random.default_rng(scenario.seed))
        self.X = np.rint(scenario.grid() * scenario.sides) if data.X is None else data.X
        self._fits = {"maxmin": data.fit("maxmin")}
        self._blocks: dict[str, Block] = {}
        self._exact = data.fit("lse").values.ravel()  # its level sets need no tolerance
        if solver == "cvxpy":
            _load_cvxpy()
        start = time.perf_counter()
        self._fits["lse"] = data.fit("lse", solver)
        self.seconds = time.perf_counter() - start

    def fit(self, method: str) -> Fit:
        if method not in self._fits:
            target = method == "target"
            base = self._fits["maxmin"]
            self._fits[method] = (
                self.data.noiseless().fit("average") if target else sibling(base, method)
            )
        return self._fits[method]

    def values(self, name: str) -> Floats:
        """A method, or "truth", "data", "gap", or "target" (the average without noise)."""
        if name in ("truth", "data"):
            return (self.data.truth if name == "truth" else self.data.y).ravel()
        if name == "gap":
            return self._gap(self.values("maxmin"), self.values("minmax"))
        return self.fit(name).values.ravel()

    def surface(self, name: str, places: Floats) -> Floats:
        """The same between the points of a random design. The data has no value there."""
        if name == "gap":
            return self._gap(*(self.surface(side, places) for side in SIDES))
        if name == "data":
            return np.full(len(places), np.nan)
        if name == "truth":
            return truths.function(self.scenario).at(places)
        return self.fit(name).predict(places)

    def _gap(self, low: Floats, high: Floats) -> Floats:
        return np.where(np.abs(high - low) > self.round_off, high - low, 0.0)

    @cached_property
    def round_off(self) -> float:
        return 1e-11 * float(np.abs(self.data.y).max())

    def loss(self, method: str) -> float:
        return loss(self.values(method) - self.values("truth"))

    def blocks(self, method: str) -> Block:
        if method not in self._blocks:
            lower, upper, mean, weight = self.fit(method).blocks()
            shift = 0 if self.scenario.points else 1
            lower, upper = (corner.reshape(self.X.shape) + shift for corner in (lower, upper))
            self._blocks[method] = Block(lower, upper, mean.ravel(), weight.ravel())
        return self._blocks[method]

    @cached_property
    def intervals(self) -> tuple[Floats, Floats] | None:
        """None if there are too few points to estimate the noise level."""
        try:
            low, high = self.fit("maxmin").interval()
        except ValueError:
            return None
        return low.ravel(), high.ravel()

    def telling_place(self) -> tuple[float, ...]:
        """A design point with a wide gap and blocks that can be seen, away from the edges."""
        unit = (self.X - self.X.min(axis=0)) / np.maximum(np.ptp(self.X, axis=0), 1e-9)
        inward = np.minimum(unit, 1 - unit).min(axis=1).clip(0.01, 0.2)
        _, level, counts = np.unique(self._exact, return_inverse=True, return_counts=True)
        size = np.min([counts[level], *(self.blocks(side).weight for side in SIDES)], axis=0)
        score = (self.values("gap") + self.round_off + 1e-300) * inward * (size - 0.9)
        return tuple(self.X[score.argmax()].tolist())

    def select(self, at: tuple[float, ...], methods: tuple[str, ...] = SIDES) -> Selection:
        distance = np.abs(self.X - at).max(axis=1)
        row = int(distance.argmin())
        if distance[row] > 1e-6:  # a URL keeps six decimals
            lse, truth = float(self.surface("lse", np.array([at]))[0]), np.nan
            with suppress(FormulaError):
                truth = float(self.surface("truth", np.array([at]))[0])
            blocks = {method: self.fit(method).block(at) for method in methods}
            return Selection(at, None, truth, lse, blocks, np.zeros(len(self.X), bool))
        blocks = {m: Block(*(field[row].tolist() for field in self.blocks(m))) for m in methods}
        level = np.abs(self._exact - self._exact[row]) <= self.round_off
        truth, lse = (float(self.values(name)[row]) for name in ("truth", "lse"))
        return Selection(tuple(self.X[row].tolist()), row, truth, lse, blocks, level)

    def table(self, names: tuple[str, ...]) -> pd.DataFrame:
        axes = range(self.scenario.d)
        columns = {f"x{k + 1}": self.X[:, k] for k in axes} | {n: self.values(n) for n in names}
        for side in SIDES:
            lower, upper, _, weight = self.blocks(side)
            columns |= {f"{side}_lower{k + 1}": lower[:, k] for k in axes}
            columns |= {f"{side}_upper{k + 1}": upper[:, k] for k in axes}
            columns[f"{side}_points"] = weight
        return pd.DataFrame(columns)

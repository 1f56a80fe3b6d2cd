"""Prediction ranges beside monotone quantile boosting, and quantile fits beside HiGHS."""

from functools import partial
from statistics import geometric_mean

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.model_selection import KFold

from benchmarks import measure
from benchmarks.prediction_problems import Problem, reported
from isocore import fit_lattice, fit_points
from isocore.arrays import Floats
from isocore.simulate.draw import draw
from isocore.simulate.scenario import Scenario

LEVEL = 0.9


def ranges(problem: Problem) -> Floats:
    """Ours and boosting's two ends for each row, from the four folds that do not hold it."""
    _, X, y, increasing = problem
    ends = np.empty((2, 2, len(y)))
    for rest, new in KFold(5, shuffle=True, random_state=1225).split(X):
        fit = fit_points(X[rest], y[rest], increasing=increasing)
        ends[0][:, new] = fit.prediction_interval(LEVEL, at=X[new])
        for side, quantile in enumerate([(1 - LEVEL) / 2, (1 + LEVEL) / 2]):
            model = HistGradientBoostingRegressor(
                "quantile", quantile=quantile, monotonic_cst=np.where(increasing, 1, -1)
            )
            ends[1, side, new] = model.fit(X[rest], y[rest]).predict(X[new])
    return ends


def prediction_ranges() -> None:
    titles = "coverage", "boosting's", "interval score", "boosting's", "ratio"
    measure.header("problem", "predictors", *titles)
    rng, ratios = np.random.default_rng(1225), []
    X = rng.random((600, 2))
    skewed = Problem("log-normal", X, rng.lognormal(X @ [1, 2.5], 0.6), [True, True])
    for problem in [*reported(), skewed]:
        (low, high), y = ranges(problem).swapaxes(0, 1), problem.y
        miss = np.maximum(low - y, 0) + np.maximum(y - high, 0)
        covered, scores = (
            (miss == 0).mean(axis=1),
            (high - low + 2 / (1 - LEVEL) * miss).mean(axis=1),
        )
        ratios.append(scores[0] / scores[1])
        measure.row(
            problem.name,
            problem.X.shape[1],
            measure.target(
                f"range, {problem.name}", f"{covered[0]:.1%}", 0.88 <= covered[0] <= 0.93
            ),
            f"{covered[1]:.1%}",
            *(f"{score:#.4g}" for score in scores),
            f"{ratios[-1]:.3f}",
        )
    mean = geometric_mean(ratios)
    measure.row(
        "geometric mean", *[""] * 5, measure.target("interval score", f"{mean:.3f}", mean <= 1)
    )


def least_loss(y: Floats, quantile: float) -> float:
    """The least pinball loss on a 2-D lattice. The unknowns are each residual's two parts."""
    steps = [sparse.eye(n - 1, n) - sparse.eye(n - 1, n, k=1) for n in y.shape]
    rows, columns = map(sparse.eye, y.shape)
    order = sparse.vstack([sparse.kron(steps[0], columns), sparse.kron(rows, steps[1])])
    loss = np.repeat([quantile, 1 - quantile], y.size)
    return linprog(loss, sparse.hstack([-order, order]), -order @ y.ravel(), method="highs").fun


def quantile_fits() -> None:
    measure.header(
        "quantile on 100 × 100", "ours", "HiGHS", "ratio", "loss over the optimum, less 1"
    )
    y = draw(Scenario((100, 100)), np.random.default_rng(9))[2]
    for quantile in 0.5, 0.9:
        ours = partial(fit_lattice, y, method="quantile", quantile=quantile)
        times = measure.side_by_side(ours, partial(least_loss, y, quantile), rounds=1)
        residuals, ratio = y - ours().values, times[1] / times[0]
        loss = np.maximum(quantile * residuals, (quantile - 1) * residuals).sum()
        excess = loss / least_loss(y, quantile) - 1
        measure.row(
            quantile,
            *map(measure.duration, times),
            measure.target(f"speed of quantile {quantile}", f"{ratio:.0f}", ratio >= 10),
            measure.target(f"loss of quantile {quantile}", f"{excess:.0e}", abs(excess) < 1e-8),
        )


def main() -> None:
    prediction_ranges()
    quantile_fits()

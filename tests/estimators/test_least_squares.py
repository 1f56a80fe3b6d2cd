"""The exact LSE against cvxpy, and against the conditions for an optimum."""

import inputs
import naive
import numpy as np
import pytest
from scipy import optimize, sparse

import isocore
from isocore.estimators import limits


def problems(kind, rng):
    """A function that fits, the responses and weights, and the order among the responses."""
    if kind == "graph":
        edges, y, w = inputs.graph(rng, 90)
        return (
            lambda *a, **k: isocore.fit_graph(edges, *a, **k),
            y,
            w,
            naive.graph_order(edges, y.size),
        )
    d = int(kind[-1])
    if kind.startswith("lattice"):
        y, w, up = inputs.lattice(rng, d, {1: 80, 2: 14, 3: 6}[d])
        order = naive.point_order(naive.lattice_points(y.shape) * inputs.signs(up))
        return lambda *a, **k: isocore.fit_lattice(*a, increasing=up, **k), y, w, order
    X, y, w, up = inputs.points(rng, d, 150)
    order = naive.point_order(X * inputs.signs(up))
    return lambda *a, **k: isocore.fit_points(X, *a, increasing=up, **k), y, w, order


def assert_optimal(fitted, y, w, below):
    """Monotone, orthogonal to its residuals, and no upper set has a positive total residual."""
    a, b = np.nonzero(below & ~np.eye(y.size, dtype=bool))
    assert (fitted[a] <= fitted[b]).all()
    residual = w * np.nan_to_num(y - fitted)
    size = (w * np.abs(np.nan_to_num(y))).sum() + 1e-300
    assert abs(residual.sum()) <= 1e-12 * size
    assert abs(residual @ fitted) <= 1e-12 * size * np.abs(fitted).max()
    rows = np.arange(a.size)
    rising = sparse.coo_array(
        (np.r_[rows * 0 + 1, rows * 0 - 1], (np.r_[rows, rows], np.r_[a, b])), (a.size, y.size)
    )
    best = optimize.linprog(-residual, rising, np.zeros(a.size), bounds=(0, 1))
    assert -best.fun <= 1e-10 * size


@pytest.mark.filterwarnings("ignore:.*cvxpy")
@pytest.mark.parametrize(
    "kind", ["lattice1", "lattice2", "lattice3", "points2", "points4", "graph"]
)
def test_the_exact_lse_is_optimal_and_agrees_with_cvxpy_at_every_scale(kind):
    for seed in range(10):
        fit, y, w, below = problems(kind, np.random.default_rng(seed))
        scale = 10.0 ** [-12, 0, 12][seed % 3]
        exact, solved = (
            fit(y * scale, w, method="lse", solver=s).values / scale for s in ("exact", "cvxpy")
        )
        assert_optimal(exact.ravel(), y.ravel(), inputs.weights(y, w).ravel(), below)
        np.testing.assert_allclose(solved, exact, rtol=0, atol=1e-5 * np.nanmax(np.abs(y)))


@pytest.mark.filterwarnings("error")
def test_cvxpy_warns_exactly_where_it_is_off():
    x = np.indices((50, 20))[0] / 50
    noise = np.random.default_rng(0).normal(size=x.shape)
    for y in noise, 1000 * x + noise, 1.0 * (noise > 1 - 2 * x), 0 * x:
        isocore.fit_lattice(y, method="lse", solver="cvxpy")
    y = np.exp(20 * x) + noise
    with pytest.warns(limits.InexactFit, match="solver='exact'"):
        solved = isocore.fit_lattice(y, method="lse", solver="cvxpy").values
    exact = isocore.fit_lattice(y, method="lse").values
    assert np.abs(solved - exact).max() > 0.1
    assert limits.cvxpy_is_off(solved, exact, y)


def test_the_three_exact_solvers_agree_on_a_large_plane():
    rng = np.random.default_rng(0)
    y = rng.standard_t(2, (110, 90)) + np.indices((110, 90)).sum(axis=0) / 50
    X, site = naive.lattice_points(y.shape), np.arange(y.size).reshape(y.shape)
    edges = np.r_[np.c_[site[:-1].flat, site[1:].flat], np.c_[site[:, :-1].flat, site[:, 1:].flat]]
    expected = isocore.fit_lattice(y, method="lse").values.ravel()
    sheared = X + 1e-4 * X[:, ::-1]  # the same order, with no ties left
    for fit in (
        isocore.fit_graph(edges, y.ravel(), method="lse"),
        isocore.fit_points(sheared, y.ravel(), method="lse"),
    ):
        np.testing.assert_allclose(fit.values, expected, rtol=0, atol=1e-11)


@pytest.mark.parametrize("method", ["maxmin", "minmax", "average", "nested", "lse"])
def test_one_dimension_is_scipys_pava(method):
    rng = np.random.default_rng(0)
    y, w = rng.normal(size=5000) + np.linspace(0, 5, 5000), rng.lognormal(size=5000)
    expected = optimize.isotonic_regression(y, weights=w).x
    np.testing.assert_allclose(
        isocore.fit_lattice(y, w, method=method).values, expected, atol=1e-12
    )


@pytest.mark.parametrize("truth", ["rising", "flat", "falling", "wave"])
@pytest.mark.parametrize("kind", ["chain", "tree", "thin lattice", "days"])
def test_minimum_cuts_are_optimal_on_long_orders_with_weights_holes_and_ties(kind, truth):
    for seed in range(4):
        rng, n = np.random.default_rng(seed), 180
        t = np.arange(n) / n
        noise, w = inputs.responses(rng, n)
        y = noise + np.round(
            {"rising": 5 * t, "falling": -5 * t, "wave": 3 * np.sin(9 * t)}.get(truth, 0)
        )
        if kind in ("chain", "tree"):
            back = 1 if kind == "chain" else rng.integers(1, 5, n - 1)
            edges = np.c_[np.maximum(np.arange(1, n) - back, 0), np.arange(1, n)]
            fit, below = isocore.fit_graph(edges, y, w, method="lse"), naive.graph_order(edges, n)
        else:
            days = np.c_[np.arange(n), rng.integers(2, size=(n, 2))]
            X = days if kind == "days" else naive.lattice_points((45, 2, 2))
            fit, below = isocore.fit_points(X, y, w, method="lse"), naive.point_order(X)
        assert_optimal(fit.values, y, inputs.weights(y, w), below)


@pytest.mark.parametrize("seed", range(12))
def test_a_long_line_with_weights_holes_and_ties_is_scipys_pava(seed):
    noise, w = inputs.responses(np.random.default_rng(seed), 3000)
    y = noise + np.round(np.linspace(0, 3, 3000))
    held = inputs.held(y, w)
    expected = optimize.isotonic_regression(y[held], weights=inputs.weights(y, w)[held]).x
    np.testing.assert_allclose(isocore.fit_lattice(y, w).values[held], expected, atol=1e-12)
    rising = np.repeat(np.sort(y[held][:40]), 30)
    np.testing.assert_array_equal(isocore.fit_lattice(rising).values, rising)

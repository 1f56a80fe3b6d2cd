"""Every fast path against the slow definitions. These also run with the JIT off."""

import itertools

import inputs
import naive
import numba
import numpy as np
import pytest

import isocore

SEEDS = range(4 if numba.config.DISABLE_JIT else 25)
SIDES = ("maxmin", "minmax")
dimensions = pytest.mark.parametrize("d", [1, 2, 3, 4])


def close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-10, atol=1e-11)


def assert_optimal(block, x, data, method, sign, observed=False):
    """It holds x, has the mean and weight it claims, and is the largest block that is optimal."""
    X, y, w = data
    lower, upper = np.array(block.lower, float), np.array(block.upper, float)
    assert (lower <= x).all()
    assert (x <= upper).all()
    inside = ((lower <= X) & (upper >= X)).all(axis=1)
    close([block.mean, block.weight], [np.average(y[inside], weights=w[inside]), w[inside].sum()])
    flip = sign * (1 if method == "maxmin" else -1)  # so that the first mover is always Max
    X, x, y = X * flip, x * flip, y if method == "maxmin" else -y
    u, v = np.minimum(lower * flip, upper * flip), np.maximum(lower * flip, upper * flip)
    lowers, uppers = naive.corners(X, x, observed)
    means = naive.means_between(X, y, w, np.vstack([lowers, u]), np.vstack([uppers, v]))
    wins = np.where(np.isnan(means).all(1), -np.inf, np.nan_to_num(means, nan=np.inf).min(1))
    close([wins[-1], means[-1, -1]], wins.max())
    tied_u, tied_v = wins[:-1] > wins.max() - 1e-13, means[-1, :-1] < means[-1, -1] + 1e-13
    assert not ((lowers <= u).all(1) & (lowers < u).any(1) & tied_u).any()
    assert not ((uppers >= v).all(1) & (uppers > v).any(1) & tied_v).any()


@pytest.fixture
def path(request):
    with inputs.path(request.param):
        yield request.param


def row(blocks, index):
    return isocore.Block(*(field[index] for field in blocks))


@pytest.mark.parametrize("shape", [(2, 16), (25, 3), (2, 2, 19), (2, 67)])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("path", ["sweep", "windows"], indirect=True)
def test_rows_of_several_vector_tiles_follow_the_definition(shape, weighted, path):
    rng = np.random.default_rng(0)
    y, X = rng.normal(size=shape) + np.indices(shape).sum(axis=0) / 8, naive.lattice_points(shape)
    w = rng.integers(3, size=shape) if weighted else None
    for method in SIDES:
        fit = isocore.fit_lattice(y, w, method=method)
        close(fit.values.ravel(), naive.block_estimate(X, y, w, X, method))


@pytest.mark.parametrize(
    ("d", "path"),
    [*((d, "sweep") for d in range(1, 6)), (2, "windows"), (3, "windows")],
    indirect=["path"],
)
def test_lattice_values_predictions_and_blocks_follow_the_definition(d, path):
    for seed in SEEDS:
        rng = np.random.default_rng([d, seed])
        y, w, up = inputs.lattice(rng, d)
        X, sign = naive.lattice_points(y.shape), inputs.signs(up)
        places = rng.integers(-2, 2 * np.array(y.shape) + 1, (6, d)) / 2
        for method in (*SIDES, "average"):
            fit = isocore.fit_lattice(y, w, increasing=up, method=method)
            expected = naive.block_estimate(X * sign, y, w, np.vstack([X, places]) * sign, method)
            close(np.append(fit.values, fit.predict(places)), expected)
            if method in SIDES:
                cells = [tuple(rng.integers(0, y.shape).tolist()) for _ in range(6)]
                singles, blocks = [fit.block(at) for at in cells], fit.blocks()
                close(blocks.mean, fit.values)
                for at, block in zip(cells, singles, strict=True):
                    assert_optimal(block, np.array(at), naive.with_data(X, y, w), method, sign)
                    close(np.hstack(block), np.hstack(row(blocks, at)))


@pytest.mark.parametrize(
    ("d", "path"),
    [(1, "sweep"), (2, "windows"), *itertools.product(range(2, 6), ["sweep", "game", "branching"])],
    indirect=["path"],
)
def test_point_values_predictions_and_blocks_follow_the_definition(d, path):
    scattered = d == 1 or path in ("game", "branching")
    for seed in SEEDS if scattered else SEEDS[:3]:
        rng = np.random.default_rng([d, seed])
        X, y, w, up = inputs.points(rng, d, None if scattered else 6 if d < 5 else 3)
        places, sign = np.vstack([X, rng.random((5, d)) * 1.4 - 0.2]), inputs.signs(up)
        for method in SIDES:
            fit = isocore.fit_points(X, y, w, increasing=up, method=method)
            expected = naive.block_estimate(X * sign, y, w, places * sign, method)
            close(fit.values, expected[: len(X)])
            close(fit.predict(places), expected)
            blocks = fit.blocks()
            close(blocks.mean, fit.values)
            for i in range(max(len(places) - 9, 0), len(places)):
                block = fit.block(places[i])
                assert_optimal(block, places[i], naive.with_data(X, y, w), method, sign)
                if i < len(X):
                    close(np.hstack(block), np.hstack(row(blocks, i)))


@dimensions
def test_observed_corners_follow_the_definition(d):
    for seed in SEEDS:
        rng = np.random.default_rng([d, seed])
        X, y, w, up = inputs.points(rng, d, 30)
        sign, held = inputs.signs(up), inputs.held(y, w)
        places = np.vstack([X, rng.random((5, d)) * 1.4 - 0.2])
        for method in SIDES:
            fit = isocore.fit_points(X, y, w, increasing=up, method=method, corners="observed")
            fitted = naive.block_estimate(X * sign, y, w, X[held] * sign, method, observed=True)
            expected = naive.extended(X[held] * sign, fitted, places * sign)
            close(fit.values, expected[: len(X)])
            close(fit.predict(places), expected)
            blocks, data = fit.blocks(), naive.with_data(X, y, w)
            for i in np.flatnonzero(held):
                assert_optimal(row(blocks, i), X[i], data, method, sign, observed=True)
                close(np.hstack(fit.block(X[i])), np.hstack(row(blocks, i)))


@dimensions
def test_nested_follows_its_definition_and_lies_in_the_gap(d):
    for seed in SEEDS:
        y, w, up = inputs.lattice(np.random.default_rng([d, seed]), d, 6 if d == 2 else None)
        falling, held = tuple(np.flatnonzero(~np.array(up))), inputs.held(y, w)
        weights, X = inputs.weights(y, w), naive.lattice_points(y.shape) * inputs.signs(up)
        fit = isocore.fit_lattice(y, w, increasing=up, method="nested")
        expected = np.flip(naive.nested(np.flip(y, falling), np.flip(weights, falling)), falling)
        close(fit.values.ravel(), naive.extended(X[held.ravel()], expected[held], X))
        low, high = (isocore.fit_lattice(y, w, increasing=up, method=m).values for m in SIDES)
        assert ((low - 1e-11 <= fit.values) & (fit.values <= high + 1e-11))[held].all()
        blocks = fit.blocks()
        assert (np.isnan(blocks.mean) == ~held).all()
        for at in map(tuple, np.argwhere(held)):
            block = fit.block(at)
            assert all(a <= i <= b for a, i, b in zip(block.lower, at, block.upper, strict=True))
            cut = tuple(slice(a, b + 1) for a, b in zip(block.lower, block.upper, strict=True))
            close(np.average(np.nan_to_num(y[cut]), weights=weights[cut]), fit.values[at])
            close([block.mean, block.weight], [fit.values[at], weights[cut].sum()])


def test_graph_values_and_blocks_follow_the_definition():
    for seed in range(4 * len(SEEDS)):
        edges, y, w = inputs.graph(np.random.default_rng(seed))
        below, weights = naive.graph_order(edges, y.size), inputs.weights(y, w)
        held = (below & below.T) @ (weights > 0)
        games = {x: naive.order_game(below, y, weights, x) for x in np.flatnonzero(held)}
        for method in SIDES:
            fit = isocore.fit_graph(edges, y, w, method=method)
            fitted = np.array([naive.value(means, method) for means in games.values()])
            ends = zip(below.T[:, held], below[:, held], strict=True)
            close(fit.values, [naive.midpoint(fitted, under, over) for under, over in ends])
            assert (np.isnan(fit.blocks().mean) == ~held).all()
            for x, means in games.items():
                u, v, mean, weight = fit.block(x)
                assert below[u, x]
                assert below[x, v]
                i, j = below[:u, x].sum(), below[x, :v].sum()
                reply = means[i].min() if method == "maxmin" else means[:, j].max()
                close([mean, means[i, j], reply], fit.values[x])
                close(weight, weights[below[u] & below[:, v]].sum())


@dimensions
def test_lse_is_the_rational_solution_on_lattices_and_points(d):
    for seed in SEEDS:
        rng = np.random.default_rng([d, seed])
        y, w, up = inputs.lattice(rng, d, {1: 12, 2: 5, 3: 3, 4: 2}[d])
        cases = [(naive.lattice_points(y.shape), y, w, up), inputs.points(rng, d, 11)]
        for scattered, (X, y, w, up) in enumerate(cases):
            if scattered:
                fit = isocore.fit_points(X, y, w, increasing=up, method="lse")
            else:
                fit = isocore.fit_lattice(y, w, increasing=up, method="lse")
            sign, places = inputs.signs(up), np.vstack([X, rng.random((5, d)) * 3 - 1])
            points, *data = naive.with_data(X * sign, y, w)
            fitted = naive.exact_lse(naive.point_order(points), *data)
            expected = naive.extended(points, fitted, places * sign)
            close(fit.values.ravel(), expected[: len(X)])
            close(fit.predict(places), expected)


def test_lse_is_the_rational_solution_on_graphs():
    for seed in range(3 * len(SEEDS)):
        edges, y, w = inputs.graph(np.random.default_rng(seed), 11)
        below, held = naive.graph_order(edges, y.size), inputs.held(y, w)
        fitted = naive.exact_lse(below[held][:, held], y[held], inputs.weights(y, w)[held])
        ends = zip(below.T[:, held], below[:, held], strict=True)
        expected = [naive.midpoint(fitted, under, over) for under, over in ends]
        close(isocore.fit_graph(edges, y, w, method="lse").values, expected)

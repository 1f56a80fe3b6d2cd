import naive
import numpy as np
import pytest

import isocore
from isocore.estimators import intervals, noise


@pytest.mark.parametrize("scattered", [False, True])
def test_the_interval_is_the_average_give_or_take_c_sigma_over_root_n(scattered):
    rng = np.random.default_rng(0)
    y, w = rng.normal(size=(7, 6)), rng.random((7, 6)) * 50
    X = rng.random((42, 2)) if scattered else naive.lattice_points(y.shape)

    def fit(method):
        if scattered:
            return isocore.fit_points(X, y.ravel(), w.ravel(), method=method)
        return isocore.fit_lattice(y, w, method=method)

    lower, upper = fit("maxmin").blocks().lower, fit("minmax").blocks().upper
    inside = ((lower.reshape(-1, 1, 2) <= X) & (upper.reshape(-1, 1, 2) >= X)).all(axis=2)
    half = intervals.critical_value(0.9, 2) * 3 / np.sqrt(inside @ w.ravel())
    centre = fit("average").values.ravel()
    for method in ("average", "lse"):
        ends = np.reshape(fit(method).interval(0.9, sigma=3), (2, -1))
        np.testing.assert_allclose(ends, [centre - half, centre + half])


@pytest.mark.parametrize(
    ("shape", "replications"), [((100,), 1500), ((16, 16), 400), ((16,) * 3, 25)]
)
def test_intervals_cover_a_smooth_truth_in_the_interior(shape, replications):
    rng = np.random.default_rng(0)
    truth = (np.indices(shape).sum(axis=0) + len(shape)) ** (2 / 3)
    truth *= 10 / np.ptp(truth)
    middle, covered = tuple(slice(n // 4, n - n // 4) for n in shape), []
    for _ in range(replications):
        low, high = isocore.fit_lattice(truth + rng.normal(size=shape)).interval()
        covered.append(((low <= truth) & (truth <= high))[middle].mean())
    assert 0.93 <= np.mean(covered) <= 0.97


@pytest.mark.parametrize("design", ["lattice", "holes", "points", "repeats"])
def test_the_noise_level_at_weight_one_is_found_under_a_steep_trend(design):
    rng = np.random.default_rng(0)
    X = naive.lattice_points((60, 60))
    X = {"points": rng.random(X.shape) * [1, 1e4], "repeats": X // 6}.get(design, X)
    w = rng.uniform(0.2, 5, len(X))
    y = X @ [500, 7] + 2 * rng.normal(size=len(X)) / np.sqrt(w)
    w *= rng.random(len(X)) < (0.5 if design == "holes" else 1)
    if design in ("lattice", "holes"):
        found = noise.on_lattice(y.reshape(60, 60), w.reshape(60, 60))
    else:
        found = noise.at_points(X, y, w)
    assert found == pytest.approx(2, rel=0.07)


def test_an_estimated_interval_follows_the_scale_of_y_and_ignores_that_of_the_weights():
    y, w = np.random.default_rng(0).random((2, 9, 8))
    expected = np.array(isocore.fit_lattice(y, w).interval())
    for scale in (1e-200, 1e12, 1e280):
        np.testing.assert_allclose(
            isocore.fit_lattice(y * scale, w * 1e-9).interval(), expected * scale
        )


def test_the_interval_is_unbounded_where_the_block_between_the_corners_is_empty():
    low, high = isocore.fit_lattice([0, np.nan, 5]).interval(sigma=1)
    assert np.isfinite([low[0], high[2]]).all()
    assert (low[1], high[1]) == (-np.inf, np.inf)

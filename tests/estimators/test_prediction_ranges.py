import pickle

import numpy as np
import pytest

import isocore
from isocore.estimators.methods import MEAN_METHODS
from isocore.estimators.uncertainty import prediction


def skewed(rng, n, d=2):
    X = rng.random((n, d))
    return X, rng.lognormal(3 * X.mean(axis=1), 0.4)


@pytest.mark.parametrize("d", [1, 5])
def test_new_rows_fall_inside_at_the_quiet_end_and_at_the_noisy_one(d):
    rng = np.random.default_rng(0)
    fit, (X, y) = isocore.fit_points(*skewed(rng, 1000, d), method="lse"), skewed(rng, 6000, d)
    low, high = fit.prediction_interval(at=X)
    assert (np.mean(y < low), np.mean(y > high)) == pytest.approx((0.05, 0.05), abs=0.02)
    thirds = ((low <= y) & (y <= high))[np.argsort(X.sum(axis=1))].reshape(3, -1)
    np.testing.assert_allclose(thirds.mean(axis=1), 0.9, atol=0.04)


def test_each_group_gets_a_range_for_its_own_noise():
    rng = np.random.default_rng(0)
    X = np.column_stack([rng.random(1200), np.arange(1200) % 2])
    y = X[:, 0] + (1 + 4 * X[:, 1]) * rng.normal(size=1200)
    fit = isocore.fit_points(X, y, increasing=[True, None])
    widths = np.ptp(fit.prediction_interval(), axis=0).reshape(-1, 2).mean(axis=0)
    np.testing.assert_allclose(widths, 2 * 1.645 * np.array([1, 5]), rtol=0.15)


@pytest.mark.parametrize("method", MEAN_METHODS)
def test_a_lattices_range_has_its_shape_and_the_width_of_its_noise(method):
    rng = np.random.default_rng(0)
    y = np.indices((30, 20)).sum(axis=0) / 10 + rng.normal(size=(30, 20))
    y[3, 4] = np.nan
    low, high = isocore.fit_lattice(y, method=method).prediction_interval(0.8)
    assert low.shape == y.shape
    assert np.mean(high - low) == pytest.approx(2 * 1.28, rel=0.15)


def test_a_range_ignores_the_order_of_rows_and_the_scale_of_weights_and_is_calibrated_once(
    monkeypatch,
):
    X, y = skewed(np.random.default_rng(0), 60)
    fit = isocore.fit_points(X, y)
    expected = np.array(fit.prediction_interval())
    other = isocore.fit_points(X[::-1], y[::-1] * 1e200, np.full(60, 7))
    np.testing.assert_allclose(other.prediction_interval(at=X), expected * 1e200)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(fit)).prediction_interval(), expected)
    monkeypatch.delattr(prediction, "_cross_validate")
    np.testing.assert_allclose(fit.prediction_interval(at=X[:1]), expected[:, :1])


def test_few_rows_cover_or_are_refused_with_the_number_needed():
    rng, x, inside = np.random.default_rng(0), np.linspace(0, 1, 9), []
    for _ in range(150):
        y, new = 2 * x + rng.normal(size=(2, 9))
        low, high = isocore.fit_points(x, y).prediction_interval()
        inside.append((low <= new) & (new <= high))
    assert 0.88 <= np.mean(inside) <= 0.95
    with pytest.raises(ValueError, match="needs more than one row"):
        isocore.fit_points([1], [1]).prediction_interval()
    for n in 2, 8:
        with pytest.raises(ValueError, match=rf"level=0\.9 needs 9 or more rows.*got {n}"):
            isocore.fit_points(x[:n], x[:n]).prediction_interval()


def test_a_range_for_yes_or_no_stays_between_them():
    rng = np.random.default_rng(0)
    x, new = rng.random((2, 2000))
    fit = isocore.fit_points(x, rng.random(2000) < x**3)
    low, high = fit.prediction_interval(at=new)
    answers = rng.random(2000) < new**3
    assert ((low >= 0) & (low <= high) & (high <= 1)).all()
    assert np.mean((low <= answers) & (answers <= high)) >= 0.88


@pytest.mark.parametrize(("n", "window"), [(1, 1), (7, 1), (7, 7), (12, 4), (13, 4), (50, 21)])
def test_window_sums_are_the_plain_sums_even_after_a_huge_value(n, window):
    x = np.random.default_rng(n).random(n)
    x[n // 3] = 1e30
    plain = [sum(x[i : i + window]) for i in range(n - window + 1)]
    np.testing.assert_allclose(prediction.window_sums(x, window), plain, rtol=1e-13)

"""`IsotonicRegressor` behaves as scikit-learn expects."""

import pickle

import numpy as np
import pandas as pd
import pytest

pytest.importorskip("sklearn")

from sklearn.isotonic import IsotonicRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from isocore.sklearn import IsotonicRegressor

METHODS = ["average", "maxmin", "minmax", "nested", "lse"]


def plane(n=60):
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.random((n, 2)), columns=["a", "b"])
    return X, X["a"] - X["b"] + 0.1 * rng.standard_normal(n)


@pytest.mark.parametrize("method", ["average", "lse"])
def test_scikit_learn_s_own_checks_pass(method):
    check_estimator(IsotonicRegressor(method=method), on_skip=None)


@pytest.mark.parametrize("increasing", [True, False])
@pytest.mark.parametrize("method", METHODS)
def test_one_feature_gives_scikit_learn_s_fit_with_ties_and_weights(method, increasing):
    rng = np.random.default_rng(0)
    x, weights = rng.integers(0, 25, 80).astype(float), rng.uniform(0.1, 3, 80)
    y = (x if increasing else -x) / 8 + rng.standard_normal(80)
    ours = IsotonicRegressor(method=method, increasing=increasing).fit(x[:, None], y, weights)
    theirs = IsotonicRegression(increasing=increasing).fit(x, y, weights)
    np.testing.assert_allclose(ours.predict(x[:, None]), theirs.predict(x), atol=1e-12)


@pytest.mark.parametrize(
    "options",
    [{}, {"method": "lse"}, {"corners": "observed"}, {"bins": 4}, {"method": "nested", "bins": 4}],
    ids=str,
)
def test_predictions_are_finite_and_monotone_far_outside_the_data(options):
    X, y = plane()
    model = IsotonicRegressor(increasing=[True, False], **options).fit(X.to_numpy(), y)
    axis = [-1e300, -1, 0.3, 0.6, 2, 1e300]
    surface = model.predict([[a, b] for a in axis for b in axis]).reshape(6, 6)
    assert np.isfinite(surface).all()
    assert (np.diff(surface, axis=0) >= -1e-12).all()
    assert (np.diff(surface, axis=1) <= 1e-12).all()


def test_a_grid_search_over_a_pipeline_finds_the_directions_and_pickles():
    X, y = plane()
    grid = {"isotonicregressor__increasing": [True, (True, False), False]}
    search = GridSearchCV(make_pipeline(StandardScaler(), IsotonicRegressor()), grid, cv=3)
    search.fit(X, y)
    assert search.best_params_ == {"isotonicregressor__increasing": (True, False)}
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(search)).predict(X), search.predict(X))


def test_a_frame_with_its_columns_swapped_is_refused():
    X, y = plane()
    with pytest.raises(ValueError, match="feature names"):
        IsotonicRegressor().fit(X, y).predict(X[["b", "a"]])

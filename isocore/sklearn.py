"""Isotonic regression in any number of features, as a scikit-learn regressor."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from isocore import fit_points

try:
    from sklearn.base import BaseEstimator, RegressorMixin
    from sklearn.utils.validation import check_is_fitted, validate_data
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "isocore.sklearn needs scikit-learn: install the extra isocore[sklearn]", name=error.name
    ) from error

__all__ = ["IsotonicRegressor"]


class IsotonicRegressor(RegressorMixin, BaseEstimator):
    """A regressor whose prediction is monotone in every feature.

    Parameters
    ----------
    increasing : bool or sequence of bool, default=True
        Whether the response rises with the features: one value for all, or one for each.
    method : {"average", "maxmin", "minmax", "nested", "lse"}, default="average"
        The estimator. With more than one feature, "nested" needs `bins`.
    solver : {"exact", "cvxpy"}, default="exact"
        How "lse" is solved.
    corners : {"auto", "all", "observed"}, default="auto"
        Where a block's corners may lie. "auto" is "all" while that is affordable.
    bins : int or sequence of int, optional
        Quantile bins for each feature, which large samples need for the block methods.

    Attributes
    ----------
    fit_ : isocore.Fit
        The fit of the training points, with its blocks and intervals.
    n_features_in_ : int
    feature_names_in_ : ndarray of str
        Only if `X` had names.

    Examples
    --------
    >>> X = [[0, 0], [0, 1], [1, 0], [1, 1]]
    >>> model = IsotonicRegressor().fit(X, [1.0, 4.0, 2.0, 3.0])
    >>> model.predict([[0, 1], [9, 9]]).tolist()
    [3.5, 3.5]
    """

    def __init__(
        self,
        *,
        increasing: bool | Sequence[bool] = True,
        method: str = "average",
        solver: str = "exact",
        corners: str = "auto",
        bins: int | Sequence[int] | None = None,
    ) -> None:
        self.increasing = increasing
        self.method = method
        self.solver = solver
        self.corners = corners
        self.bins = bins

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit `y`, of shape (n,), on `X`, of shape (n, d). A weight of 2 is a repeated sample."""
        points, response = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        weights = None
        if sample_weight is not None:
            weights = np.asarray(sample_weight, dtype=np.float64)
            if weights.ndim == 0:
                weights = np.full(len(response), weights)
            if not weights.any():
                raise ValueError("sample_weight must hold a weight that is not zero")
        self.fit_ = fit_points(
            points,
            response,
            weights,
            increasing=self.increasing,
            method=self.method,
            solver=self.solver,
            corners=self.corners,
            bins=self.bins,
        )
        return self

    def predict(self, X: ArrayLike) -> np.ndarray:
        """The fit at `X`. It is finite everywhere, outside the training range too."""
        check_is_fitted(self)
        return self.fit_.predict(validate_data(self, X, dtype=np.float64, reset=False))

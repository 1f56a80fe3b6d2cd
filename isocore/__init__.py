"""Isotonic regression in several dimensions: block estimators and the least-squares estimator.

The names below and `isocore.sklearn.IsotonicRegressor` are public. All else is internal.
"""

from isocore.estimators.api import fit_graph, fit_lattice, fit_points
from isocore.estimators.fit import Block, Fit

__all__ = ["Block", "Fit", "fit_graph", "fit_lattice", "fit_points"]

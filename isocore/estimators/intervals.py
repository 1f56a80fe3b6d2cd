"""Pointwise confidence intervals, after Deng, Han and Zhang (2021).

The interval is `average(x) +- c sigma / sqrt(N)`, where N is the weight of the block from
max-min's lower corner to min-max's upper corner.
"""

import math

import numpy as np

from isocore.estimators import checks
from isocore.estimators.design import Design
from isocore.kernels.base import Floats

# Quantiles of |average - f| sqrt(N) / sigma, from `python -m benchmarks.critical_values`.
LEVELS = (0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.925, 0.95, 0.975, 0.99, 0.995, 0.999)
CRITICAL = {
    1: (0.1, 0.32, 0.59, 0.75, 0.95, 1.23, 1.42, 1.68, 1.86, 2.11, 2.53, 3.04, 3.42, 4.25),
    2: (0.09, 0.28, 0.5, 0.64, 0.81, 1.05, 1.21, 1.43, 1.59, 1.81, 2.18, 2.65, 3.0, 3.8),
    3: (0.08, 0.26, 0.47, 0.59, 0.75, 0.96, 1.1, 1.3, 1.43, 1.63, 1.94, 2.36, 2.66, 3.38),
}


def critical_value(level: float, d: int) -> float:
    # Against -log(1 - level) the quantiles are nearly straight, and they start from 0.
    knots = -np.log1p(-np.array([0, *LEVELS]))
    return float(np.interp(-math.log1p(-level), knots, [0, *CRITICAL[d]]))


def interval(design: Design, level: float, sigma: float | None) -> tuple[Floats, Floats]:
    d, sample = max(design.dimension(), 1), design.sample
    if d not in CRITICAL:
        raise ValueError(
            f"intervals have no known constant in {d} dimensions. Use at most three axes"
        )
    level = checks.number("level", level, 5e-324, LEVELS[-1], f"above 0 and at most {LEVELS[-1]}")
    if sigma is None:
        noise = design.noise_level() * sample.unit
        if math.isnan(noise):
            raise ValueError("sigma cannot be estimated from so few points; give it a value")
    else:
        sigma = checks.number("sigma", sigma, 0, 1e308, "a finite number that is not negative")
        noise = sigma / math.sqrt(sample.weight_unit)
    weight = design.interval_weight()
    half = np.full(weight.shape, np.inf)
    np.divide(critical_value(level, d) * noise, np.sqrt(weight), out=half, where=weight > 0)
    centre = design.values("average")
    return centre - half, centre + half

"""The band's coverage, width and time, and the false alarms and power of `violation`."""

from functools import partial

import numpy as np
from scipy.stats import binom

from benchmarks import measure
from benchmarks.uncertainty import SEED, Respond, Shape, covers, curved, draws, name, normal
from isocore import fit_lattice
from isocore.simulate.draw import draw
from isocore.simulate.scenario import Scenario

# Each has its replications.
DESIGNS: dict[Shape, int] = {
    (12,): 300,
    (400,): 300,
    (20, 12): 100,
    "300 in 2-D": 60,
    "300 in 5-D": 40,
}
SKEWED = "flat, log-normal"  # far outside the band's assumptions, and so without a target


def rare(title: str, events: list[bool]) -> str:
    """A count of events whose chance must be at most 5%, within Monte Carlo error."""
    held = sum(events) <= binom.ppf(0.99, len(events), 0.05)
    return measure.target(title, f"{sum(events)}", held)


def band_coverage() -> None:
    truths = {
        "flat": lambda X: np.full(len(X), 0.6),
        "smooth": lambda X: 0.05 + 0.9 * curved(X),
        "stepped": lambda X: 0.15 + 0.5 * (X[:, -1] > 0.55) + 0.25 * (X.min(axis=1) > 0.2),
    }
    kinds = [f"{truth}, {kind}" for kind in ("σ = 0.2", "5 trials") for truth in truths]
    measure.header("draws in which the band misses f", "draws", *kinds)
    for shape, count in DESIGNS.items():
        cells = []
        for family, trials in ("normal", 1), ("binomial", 5):
            for title, f in truths.items():
                respond = normal(f, lambda X: 0.2)
                if family == "binomial":
                    respond = partial(lambda f, rng, X: rng.binomial(5, f(X)) / 5, f)
                fits = draws(shape, count, respond, trials, "lse")
                missed = [not covers(fit.band(family=family), f(X)).all() for X, fit in fits]
                cells.append(rare(f"band, {name(shape)}, {title}, {family}", missed))
        measure.row(name(shape), count, *cells)


def band_costs() -> None:
    measure.header("the band", "")
    rng = np.random.default_rng(SEED)
    fits = [fit_lattice(draw(Scenario(), rng)[2]) for _ in range(30)]
    band, intervals = np.ptp([[fit.band(), fit.interval()] for fit in fits], axis=2).swapaxes(0, 1)
    for title, average in ("mean", np.mean), ("median", np.median):
        ratio = average(band) / average(intervals)
        cell = measure.target(f"{title} width of the band", f"{ratio:.2f}", ratio <= 2.4)
        measure.row(f"{title} width over the intervals', on Experiment I", cell)
    shapes: list[Shape] = [(100, 100), *(f"10,000 in {d}-D" for d in (1, 2, 3, 6))]
    for shape in shapes:
        ((_, fit),) = draws(shape, 1, normal(curved, lambda X: 0.2), method="lse")
        (took,) = measure.side_by_side(fit.band, rounds=3)
        cell = measure.target(f"time of the band, {name(shape)}", measure.duration(took), took < 1)
        measure.row(f"time for {name(shape)}", cell)


def violations() -> None:
    monotone: dict[str, Respond] = {
        "flat": normal(lambda X: np.zeros(len(X)), lambda X: 1),
        "only one axis acts": normal(lambda X: 3 * np.sqrt(X[:, 0]), lambda X: 1),
        "flat, σ from 0.2 to 4": normal(lambda X: np.zeros(len(X)), lambda X: 0.2 * 20 ** X[:, 0]),
        "flat, σ four times as large in a strip": normal(
            lambda X: np.zeros(len(X)), lambda X: 1 + 3 * (np.abs(X[:, 0] - 0.3) < 0.12)
        ),
        "Poisson on one axis": lambda rng, X: rng.poisson(0.2 + 15 * (X[:, 0] > 0.65)),
        SKEWED: lambda rng, X: rng.lognormal(size=len(X)),
    }
    measure.header("false alarms", "draws", *monotone)
    for shape, count in DESIGNS.items():
        cells: list[object] = []
        for title, respond in monotone.items():
            alarms = [bool(fit.violation()) for _, fit in draws(shape, count, respond, 1, "lse")]
            target = f"false alarms, {name(shape)}, {title}"
            cells.append(sum(alarms) if title == SKEWED else rare(target, alarms))
        measure.row(name(shape), count, *cells)
    measure.header("h sin(0.9 π a) + 2 b on 600 points, σ = 0.5", "found, of 20")
    for h in 8, 4, 2:
        hill = partial(lambda h, X: h * np.sin(0.9 * np.pi * X[:, 0]) + 2 * X[:, 1], h)
        fits = draws("600 in 2-D", 20, normal(hill, lambda X: 0.5), 1, "lse")
        found = sum(bool(fit.violation()) for _, fit in fits)
        measure.row(f"h = {h}", measure.target("the hill", f"{found}", h < 8 or found == 20))


def main() -> None:
    band_coverage()
    band_costs()
    violations()

"""How often 95% intervals cover the truth, with sigma estimated."""

from functools import partial

import numpy as np

from benchmarks import measure
from isocore import fit_lattice, fit_points
from isocore.simulate.draw import draw
from isocore.simulate.scenario import RANDOM_GRID, Scenario

# Each has its replications. The target is for the smooth lattices alone.
SMOOTH = {
    (100,): 4000,
    (1000,): 2000,
    (16, 16): 2000,
    (50, 20): 1000,
    (100, 100): 100,
    (16, 16, 16): 200,
    (24, 24, 24): 60,
}
HARDER = {
    "8 × 8 × 8": Scenario((8, 8, 8)),
    "50 × 20, σ = 0.1": Scenario(sigma=0.1),
    "50 × 20, heavy tails": Scenario(noise="heavy"),
    "50 × 20, constant": Scenario(truth="constant"),
    "50 × 20, 25 flat pieces": Scenario(truth="pieces"),
    "50 × 20, a diagonal step of 1": Scenario(truth="diagonal", range=1),
}
# Points, dimensions, bins and replications.
SCATTERED = [
    (200, 1, None, 2000),
    (100, 2, None, 1000),
    (400, 2, None, 200),
    (1000, 2, None, 30),
    (3000, 2, None, 20),
    (20_000, 2, 100, 30),
    (100, 3, None, 300),
    (1000, 3, None, 100),
    (5000, 3, 24, 50),
]


def report(
    name: str, scenario: Scenario, replications: int, bins: int | None = None, aimed: bool = False
) -> None:
    rng, covered, depth = np.random.default_rng(0), [], []
    for _ in range(replications):
        X, truth, y = draw(scenario, rng)
        fit = (fit_lattice if X is None else partial(fit_points, X, bins=bins))(y)
        low, high = fit.interval()
        covered.append(((low <= truth) & (truth <= high)).ravel())
        places = scenario.grid() - 0.5 / np.array(scenario.sides) if X is None else X
        depth.append(np.minimum(places, 1 - places).min(axis=1))
    held, inward = np.array(covered), np.array(depth)
    middle, overall = held[inward >= 0.25].mean(), held.mean()
    met = not aimed or 0.93 <= middle <= 0.97
    measure.row(
        name + ", observed corners" * (fit.corners == "observed"),
        measure.target(f"coverage, {name}", f"{middle:.1%}", met),
        f"{overall:.1%}",
        # With few replications, the lowest of many cells would be mostly chance.
        "" if scenario.points or replications < 1000 else f"{held.mean(axis=0).min():.0%}",
        f"{replications:,}",
    )


def main() -> None:
    measure.header("design", "middle half", "everywhere", "worst cell", "replications")
    for sides, replications in SMOOTH.items():
        report(measure.times(sides), Scenario(sides), replications, aimed=True)
    for name, scenario in HARDER.items():
        report(name, scenario, 1000)
    for n, d, bins, replications in SCATTERED:
        name = f"{n:,} points in {d}-D" + (f", {bins} bins" if bins else "")
        report(name, Scenario(RANDOM_GRID.get(d, (16,)), n), replications, bins)

"""How often 95% intervals cover the truth, with sigma estimated."""

import numpy as np

from benchmarks import measure
from isocore.simulate import runner
from isocore.simulate.scenario import Scenario
from isocore.simulate.study import Setting, Study
from isocore.simulate.truths import TRUTHS

# With their replications. The target is for these alone.
LATTICES = {
    (100,): 4000,
    (1000,): 2000,
    (16, 16): 2000,
    (50, 20): 1000,
    (100, 100): 100,
    (16, 16, 16): 200,
    (24, 24, 24): 60,
}
OTHERS = {
    Scenario((16,), 200): 2000,
    Scenario((16, 16), 100): 1000,
    Scenario((16, 16), 400): 300,
    Scenario((8, 8, 8), 100): 300,
    Scenario((8, 8, 8), 1000): 100,
    Scenario((8, 8, 8)): 1000,
    Scenario(truth="constant"): 1000,
    Scenario(truth="pieces"): 1000,
    Scenario(truth="diagonal"): 1000,
    Scenario(sigma=0.1): 1000,
}


def report(scenario: Scenario, replications: int, aimed: bool) -> None:
    study = Study((Setting(scenario, ("average",), coverage=True),), replications, seed=0)
    sums = runner.finish(study).tallies[0].sums
    covered, counted = (sums[name].reshape(scenario.sides) for name in ("covered", "counted"))
    middle = tuple(slice(n // 4, n - n // 4) for n in scenario.sides)
    edge = np.ones(scenario.sides, bool)
    edge[(slice(1, -1),) * scenario.d] = False
    inside, outside = (covered[part].sum() / counted[part].sum() for part in (middle, edge))
    name = f"{scenario.points:,} points in {scenario.d}-D" if scenario.points else None
    name = name or measure.times(scenario.sides)
    measure.row(
        name,
        TRUTHS[scenario.truth].label,
        f"{scenario.sigma:g}",
        measure.target(f"coverage, {name}", f"{inside:.1%}", not aimed or 0.93 <= inside <= 0.97),
        f"{outside:.1%}",
        "" if scenario.points else f"{covered.min() / replications:.0%}",
        f"{replications:,}",
    )


def main() -> None:
    measure.header("design", "truth", "σ", "middle half", "edge", "worst cell", "replications")
    for sides, replications in LATTICES.items():
        report(Scenario(sides), replications, aimed=True)
    for scenario, replications in OTHERS.items():
        report(scenario, replications, aimed=False)

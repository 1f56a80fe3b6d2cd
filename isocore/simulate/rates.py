"""The studies of the Rates page: what to simulate, and which rates to hold it against."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from isocore.simulate import theory
from isocore.simulate.results import Results, summarise
from isocore.simulate.scenario import RANDOM_GRID, Scenario
from isocore.simulate.study import Setting, Study

METHODS = ("lse", "maxmin", "average")
SIDES = {
    1: (32, 100, 320, 1000, 3200, 10_000),
    2: (8, 12, 20, 32, 48, 72),
    3: (4, 6, 8, 12, 16, 20),
}
POINTS = {2: (20, 40, 80, 160, 320), 3: (10, 20, 30, 45, 64)}
_POWER = {1: "", 2: "²", 3: "³"}
UNEQUAL = {2: (128, 8), 3: (48, 12, 3)}


class Choices(NamedTuple):
    """`base` gives the truth and the noise; its design is not used."""

    base: Scenario
    d: int = 2
    cuts: int = 2  # constant pieces along each axis
    uses: int = 1  # variables that matter
    q: float = 2.0


class Rate(NamedTuple):
    """A rate has no constant, so it is drawn through the series `anchor`, or just `below` it."""

    label: str
    values: tuple[float, ...]
    anchor: str
    below: bool = False


class Panel(NamedTuple):
    title: str
    x: tuple[float, ...]
    settings: tuple[Setting, ...]
    series: tuple[str, ...]  # the settings' columns to draw
    rates: tuple[Rate, ...]


class Plan(NamedTuple):
    says: str
    look: str
    caveat: str
    panels: tuple[Panel, ...]
    x_label: str = "n, the number of points"
    regimes: tuple[theory.Regime, ...] = ()

    def settings(self) -> tuple[Setting, ...]:
        return tuple(dict.fromkeys(s for panel in self.panels for s in panel.settings))

    def decades(self) -> float:
        return math.log10(self.panels[0].x[-1] / self.panels[0].x[0])

    def study(self, replications: int, seed: int) -> Study:
        return Study(self.settings(), replications, seed)


def _cubes(base: Scenario, d: int, multiple: int = 1) -> list[Scenario]:
    sides = sorted({math.ceil(side / multiple) * multiple for side in SIDES[d]})
    return [replace(base, sides=(side,) * d, points=0) for side in sides]


def _by_size(
    title: str,
    settings: Sequence[Setting],
    series: Sequence[str],
    *rates: tuple[str, Callable[[int], float], str],
) -> Panel:
    sizes = tuple(setting.scenario.n for setting in settings)
    drawn = tuple(Rate(label, tuple(map(rate, sizes)), anchor) for label, rate, anchor in rates)
    return Panel(title, sizes, tuple(settings), tuple(series), drawn)


def _worst_rate(d: int, anchor: str) -> tuple[str, Callable[[int], float], str]:
    label = {1: "1/∛n²", 2: "1/√n", 3: "1/∛n"}[d]
    return label, lambda n: n ** theory.worst_case_exponent(d), anchor


def worst_case(c: Choices) -> Plan:
    bases = {
        "The chosen truth": c.base,
        "Least favourable truths": replace(c.base, truth="hardest"),
    }
    rate = _worst_rate(c.d, "maxmin")
    caveats = {
        1: "In one dimension the estimators are one and the same, so their curves coincide.",
        2: "In two dimensions the upper bound has a further log n, which these sizes cannot tell "
        "from a constant.",
        3: "A smooth truth is easier than the worst case: it tends to the slope −2/5. The least "
        "favourable truths need a side well above range / noise to show their rate; with a range "
        "of 10, these sizes are too small.",
    }
    return Plan(
        f"For a given range of f, no estimator's worst risk falls faster than "
        f"{rate[0]}, and block estimators attain that (Proposition 1 and Theorem 3).",
        "On the least favourable truths the measured lines should run parallel to the rate; on an "
        "easier truth they may be steeper.",
        caveats[c.d],
        tuple(
            _by_size(title, [Setting(s, METHODS) for s in _cubes(base, c.d)], METHODS, rate)
            for title, base in bases.items()
        ),
    )


def adaptation(c: Choices) -> Plan:
    d, count = c.d, c.cuts**c.d
    block_rate, lse_rate = f"(K/n) log{_POWER[d]}(n/K)", "K/n" if d == 2 else "∛(K/n)²"
    steps = " + ".join(f"ceil({c.cuts} * x{k + 1} - 1e-9)" for k in range(d))
    height = c.base.range / max(1, d * (c.cuts - 1))
    base = replace(c.base, truth="formula", formula=f"{height} * ({steps})")
    panel = _by_size(
        f"K = {count} constant piece{'s' * (count > 1)}",
        [Setting(s, METHODS) for s in _cubes(base, d, c.cuts)],
        METHODS,
        (block_rate, lambda n: theory.block_adaptation(n, count, d), "maxmin"),
        (lse_rate, lambda n: theory.lse_adaptation(n, count, d), "lse"),
    )
    return Plan(
        f"If the truth is constant on K rectangles, the risk of a block estimator is at most "
        f"{block_rate}, while the LSE's bound is {lse_rate} times logarithms (Theorem 4).",
        "The block estimators should pull away from the LSE as n grows, most of all in three "
        "dimensions.",
        "At these sizes the logarithm is far from constant: it bends the block rate, which "
        "therefore looks no steeper than the LSE's. The limiting slope of −1 is out of reach.",
        (panel,),
    )


def selection(c: Choices) -> Plan:
    d, s = c.d, min(c.uses, c.d - 1)
    used = [f"x{k + 1}" for k in range(s)]
    base = replace(c.base, truth="formula", formula=f"{c.base.range / s} * ({' + '.join(used)})")
    ratio = max(c.base.range / c.base.sigma, 1e-3)
    panel = _by_size(
        f"Only {' and '.join(used)} of {d} variables matter{'s' * (s == 1)}",
        [Setting(scenario, METHODS, oracle=s) for scenario in _cubes(base, d)],
        (*METHODS, "oracle"),
        ("the oracle's minimax rate", lambda n: theory.oracle_selection(n, s, d, ratio), "oracle"),
    )
    return Plan(
        "A block estimator comes within logarithmic factors of an oracle that knows which "
        "variables matter and averages over the rest (Theorem 5).",
        "The block estimators should stay closer to the oracle than the LSE does.",
        f"The factor may be as large as log{_POWER[d - s]} n, and it still grows quickly at "
        "these sizes, so the lines are not yet parallel.",
        (panel,),
    )


def phase_transition(c: Choices) -> Plan:
    sides = UNEQUAL[c.d]
    ratios = tuple(np.geomspace(0.3 / math.prod(sides) ** 0.5, 16 * sides[0], 21).tolist())
    base = replace(c.base, sides=sides, points=0, truth="plane")
    settings = tuple(Setting(replace(base, range=r * base.sigma), METHODS, c.q) for r in ratios)
    bound = tuple(theory.lower_bound(sides, ratio, c.q) for ratio in ratios)
    edge = theory.edge_term(sides, c.q)
    drawn = (
        Rate("the lower bound", bound, "maxmin", below=True),
        Rate("with the edges' error (Theorem 3)", tuple(min(1, b + edge) for b in bound), "maxmin"),
    )
    title = f"A plane on {base.describe()}"
    return Plan(
        "As the range grows against the noise, the short axes stop helping one by one, and the "
        "minimax risk behaves as in a lower effective dimension s (Proposition 1).",
        "The risk should climb through the shaded regimes and level off at s = 0, where every "
        "point is its own block.",
        "The bound is for the worst truth and has no constants, so the measured bends are rounded "
        "and shifted to the right. At small ratios the error at the lattice's edges, which the "
        f"bound leaves out, is most of the risk. s = {c.d + 1} stands for a truth as good as "
        "constant.",
        (Panel(title, ratios, settings, METHODS, drawn),),
        "range / noise level",
        tuple(theory.regimes(sides, c.q)),
    )


def random_design(c: Choices) -> Plan:
    settings = [
        Setting(replace(c.base, sides=RANDOM_GRID[c.d], points=n), METHODS) for n in POINTS[c.d]
    ]
    integrated = [f"{method}:integrated" for method in METHODS]
    rate = _worst_rate(c.d, "maxmin:integrated")
    return Plan(
        f"With random points, the risk of a block estimator integrated over the whole cube is at "
        f"most {rate[0]}, with a further log n in two dimensions (Theorem 7).",
        "Between the points max-min alone leans high and pays for it, while the average stays "
        "close to the LSE and falls about as fast as the rate.",
        "With so few points the rate has not set in. Where the range is large, blocks hold only a "
        "point or two, which flattens the lines, and the empty corners of the cube steepen them.",
        (
            _by_size("Integrated over the cube", settings, integrated, rate),
            _by_size("At the design points", settings, METHODS, _worst_rate(c.d, "maxmin")),
        ),
    )


def misspecification(c: Choices) -> Plan:
    settings = [Setting(scenario, METHODS, target=True) for scenario in _cubes(c.base, c.d)]
    to_target = [f"{method}:target" for method in METHODS]
    rate = _worst_rate(c.d, "maxmin:target")
    return Plan(
        "If the truth is not monotone, every bound still holds for the distance to the target: "
        "the same estimator applied to the truth without noise (Theorem 9).",
        "The error to the truth should level off, while the error to the target keeps falling.",
        "The rate is a worst case. Where the target is flat it is easier, so steeper lines do not "
        "contradict it.",
        (
            _by_size("Error to the truth", settings, METHODS),
            _by_size("Error to the noiseless estimator", settings, to_target, rate),
        ),
    )


class Kind(NamedTuple):
    label: str
    plan: Callable[[Choices], Plan]
    dimensions: tuple[int, ...]


STUDIES = {
    "worst": Kind("Worst case", worst_case, (1, 2, 3)),
    "pieces": Kind("Constant pieces", adaptation, (2, 3)),
    "selection": Kind("Variable selection", selection, (2, 3)),
    "phase": Kind("Phase transition", phase_transition, (2, 3)),
    "random": Kind("Random design", random_design, (2, 3)),
    "misspecified": Kind("Misspecification", misspecification, (1, 2, 3)),
}


def risks(plan: Plan, results: Results) -> pd.DataFrame:
    """One row for each panel, series and x, with the risk and its standard error."""
    rows = []
    for panel in plan.panels:
        for x, setting in zip(panel.x, panel.settings, strict=True):
            losses = results.tallies[results.study.settings.index(setting)].losses
            for name in panel.series:
                found = summarise(losses[:, setting.columns().index(name)])
                rows.append((panel.title, name, x, found.mean, found.se, len(losses)))
    return pd.DataFrame(rows, columns=["panel", "series", "x", "risk", "se", "replications"])


def slope(x: Sequence[float], y: Sequence[float], se: Sequence[float] = ()) -> tuple[float, float]:
    """The least-squares slope of log y on log x, and its Monte Carlo standard error."""
    with np.errstate(all="ignore"):
        centred = np.log(x) - np.log(x).mean()
        pull = centred / (centred**2).sum()
        error = np.sqrt(((pull * np.divide(se, y)) ** 2).sum()) if len(se) else 0.0
        return float(pull @ np.log(y)), float(error)

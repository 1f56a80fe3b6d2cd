"""What a study has found so far, and summaries of it."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from isocore.kernels.base import Floats
from isocore.simulate.study import Study, Tally


class Mean(NamedTuple):
    """A mean over replications, with its standard error and 95% confidence interval."""

    mean: float
    sd: float
    se: float
    low: float
    high: float


def summarise(values: Floats) -> Mean:
    mean, sd = float(np.mean(values)), float(np.std(values, ddof=1))
    se = sd / len(values) ** 0.5
    half = float(special.stdtrit(len(values) - 1, 0.975)) * se
    return Mean(mean, sd, se, mean - half, mean + half)


def share_won(gain: Floats, scale: float) -> float:
    """The share of replications with a gain beyond round-off."""
    return float(np.mean(gain > 1e-9 * scale))


class Results(NamedTuple):
    """One tally for each setting. Later work never changes a `Results` already handed out."""

    study: Study
    tallies: tuple[Tally, ...]

    @property
    def fewest(self) -> int:
        """The replications that every setting has."""
        return min(len(tally.losses) for tally in self.tallies)

    @property
    def progress(self) -> float:
        done = sum(len(tally.losses) for tally in self.tallies)
        return done / (self.study.replications * len(self.tallies))

    def losses(self, index: int = 0) -> pd.DataFrame:
        columns = self.study.settings[index].columns()
        return pd.DataFrame(self.tallies[index].losses, columns=columns)

    def bias_and_variance(self, method: str) -> tuple[Floats, Floats]:
        (losses, sums), sides = self.tallies[0], self.study.settings[0].scenario.sides
        count = len(losses)
        bias = sums[method] / count
        variance = np.maximum(sums[f"{method}:squared"] - count * bias**2, 0) / (count - 1)
        return bias.reshape(sides), variance.reshape(sides)

    def coverage(self) -> tuple[Floats, Floats]:
        """In each cell of the grid: the intervals that covered the truth, and all intervals."""
        sums, sides = self.tallies[0].sums, self.study.settings[0].scenario.sides
        return sums["covered"].reshape(sides), sums["counted"].reshape(sides)

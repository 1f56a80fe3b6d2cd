"""What each method costs, and the most that it is asked to do.

Costs are rough nanoseconds on one core, from the shape alone. They are Python numbers, so that no
product overflows.
"""

import math
import warnings
from collections.abc import Sequence
from functools import lru_cache

from isocore.kernels.lanes import WIDTH

MAX_NANOSECONDS = 6e10
AUTO_NANOSECONDS = 4.2e9  # for corners="auto"
MAX_CELLS = 50_000_000  # of a lattice with one or two axes, for PAVA and the LSE
MAX_BLOCK_CELLS = 5_000_000  # of any other lattice, for the block methods
MAX_CLOSURE_VERTICES = 2_000_000
MAX_RANK_CELLS = 30_000_000  # for corners="all"
AUTO_RANK_CELLS = 5_000_000
MAX_GRAPH_VERTICES = 10_000  # for the block methods on graphs and with observed corners
MAX_ORDER_POINTS = 20_000  # for the LSE on scattered points in three or more dimensions
MAX_EDGES = 20_000_000
MAX_CVXPY_EDGES = 100_000
# Past these ratios of weights, the LSE may keep fewer than six digits.
SAFE_WEIGHT_RATIO = {"exact": 1e9, "cvxpy": 1e3}


class TooLarge(ValueError):
    """The work is past a stated limit."""


@lru_cache(maxsize=256)
def long_axes(shape: tuple[int, ...]) -> tuple[int, ...]:
    """The axes longer than 1, longest first, and lowest-numbered first among equals."""
    return tuple(sorted((k for k, n in enumerate(shape) if n > 1), key=lambda k: -shape[k]))


@lru_cache(maxsize=256)
def layout(shape: tuple[int, ...]) -> tuple[int, ...]:
    """The same axes in the order of the sweep and the game, which also breaks ties.

    A long last axis fills the vector lanes, but memory grows with its square. So the longest
    axis goes last only while it is short, and otherwise first.
    """
    axes = long_axes(shape)
    if len(axes) < 2:
        return axes
    longest, second, *middle = axes
    return (second, *middle, longest) if shape[longest] <= 64 else (longest, *middle, second)


def _pairs(sizes: Sequence[int]) -> int:
    return math.prod(n * (n + 1) // 2 for n in sizes)


def _finite(cost: int) -> float:
    return float(min(cost, 10**300))


@lru_cache(maxsize=256)
def sweep_cost(shape: tuple[int, ...]) -> float:
    *lead, n = [shape[axis] for axis in layout(shape)] or [1]
    tiles = -(-n // WIDTH)
    steps = tiles * n - WIDTH * tiles * (tiles - 1) // 2
    return _finite(_pairs(lead) * (steps + 4) * (len(lead) + 3))


@lru_cache(maxsize=256)
def nested_cost(shape: tuple[int, ...]) -> float:
    n, *others = sorted(shape, reverse=True)
    return _finite(10 * _pairs(others) * n)


def game_cost(shape: Sequence[int], points: int, places: int) -> float:
    return _finite(places * (math.prod(shape) * len(shape) // 4 + 20 * points))


def lattice_refusal(shape: tuple[int, ...], method: str, solver: str) -> str | None:
    """Why this lattice is too large for the method, or None if it is not."""
    cells, axes = math.prod(shape), len(long_axes(shape))
    if method == "lse" and solver == "cvxpy":
        edges = sum(cells - cells // n for n in shape)
        return cvxpy_refusal(edges)
    if axes <= 1 or method == "lse":
        most = MAX_CELLS if axes <= 2 else MAX_CLOSURE_VERTICES
        return f"the limit is {most:,} cells" if cells > most else None
    if cells > MAX_BLOCK_CELLS:
        return f"the limit is {MAX_BLOCK_CELLS:,} cells"
    cost = nested_cost(shape) if method == "nested" else sweep_cost(shape)
    return "it would take minutes or more" if cost > MAX_NANOSECONDS else None


def cvxpy_refusal(edges: int) -> str | None:
    if edges > MAX_CVXPY_EDGES:
        return f"solver='cvxpy' takes {MAX_CVXPY_EDGES:,} constraints, and this has {edges:,}"
    return None


def check_lattice(
    shape: tuple[int, ...], method: str, solver: str, otherwise: str, purpose: str | None = None
) -> None:
    """Refuse a lattice that is too large, naming the methods that would take it.

    If the method is needed for some other `purpose`, no other method will do.
    """
    reason = lattice_refusal(shape, method, solver)
    if reason is not None:
        ways = {"nested": "method='nested'", "lse": "method='lse' with solver='exact'"}
        able = [way for name, way in ways.items() if not lattice_refusal(shape, name, "exact")]
        size = " x ".join(map(str, shape))
        raise TooLarge(
            f"y is too large for {purpose or f'method={method!r}'} on a {size} lattice: {reason}. "
            f"Use {' or '.join(able) if able and not purpose else otherwise}"
        )


def warn_of_weights(ratio: float, solver: str) -> None:
    if ratio > SAFE_WEIGHT_RATIO[solver]:
        better = "solver='exact'" if solver == "cvxpy" else "the block methods"
        warnings.warn(
            f"weights differ by a factor of {ratio:.1e}. Past {SAFE_WEIGHT_RATIO[solver]:.0e}, "
            f"the LSE with solver={solver!r} may keep fewer than six digits at the lightest "
            f"points; prefer {better}",
            RuntimeWarning,
            stacklevel=4,
        )

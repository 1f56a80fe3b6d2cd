"""What every kernel shares: how it is compiled, its array types, and what counts as a tie."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Words = NDArray[np.uint64]

# Indexing with an unsigned integer spares numba's test for a negative one in a hot loop.
ix = np.uint64

# Stands for an array that a kernel can do without, such as equal weights.
NONE: Floats = np.empty(0)

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the result on disk, and release the GIL while running."""
    options = {"error_model": "numpy", "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(cache=True, nogil=True, **options)(function))


@kernel
def slack(mean: float, grain: float) -> float:
    """Means this close to `mean` are tied with it. `grain` is the least non-zero |y|."""
    return 1e-12 * (abs(mean) + grain)

"""What every kernel shares: how it is compiled, its array types, and what counts as a tie."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Words = NDArray[np.uint64]

# Indexing with an unsigned integer spares numba's test for a negative one in a hot loop.
ix = np.uint64

# numba compiles a function again for each integer literal that it is given, but not for `int64(1)`.
int64: Callable[[int], int] = cast(Any, np.int64)

# Stands for an array that a kernel can do without, such as equal weights.
NONE: Floats = np.empty(0)

_Function = TypeVar("_Function", bound=Callable[..., Any])


# numba's settings from the environment. It makes them at run time, so they have no types.
CONFIG: Any = numba.config
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the result on disk, and release the GIL while running."""
    return cast(_Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


def allocator(function: _Function) -> _Function:
    """A function that only kernels call, and that makes arrays."""
    options = {"no_cpython_wrapper": True, **_OPTIONS}
    return cast(_Function, numba.njit(**options)(function))


def inner(function: _Function) -> _Function:
    """A function that only kernels call, and that makes no arrays, so it counts no references."""
    options = {"no_cpython_wrapper": True, "_nrt": False, "forceinline": True, **_OPTIONS}
    return cast(_Function, numba.njit(**options)(function))


def as_written() -> None:
    """Ask LLVM not to unroll or vectorise the loops of the calling function.

    Most loops here are short, or already use `lanes`. Left alone, LLVM gives each a long preamble.
    """


if not CONFIG.DISABLE_JIT:

    @intrinsic
    def as_written(context):  # type: ignore[no-untyped-def]
        def generate(context: Any, builder: Any, *_: Any) -> Any:
            builder.function.attributes.add("optsize")
            return context.get_dummy_value()

        return numba.types.none(), generate


TIE = 1e-12


@inner
def slack(mean: float, grain: float) -> float:
    """Means this close to `mean` are tied with it. `grain` is the least non-zero |y|."""
    return TIE * (abs(mean) + grain)

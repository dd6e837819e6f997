"""Compiles loops over arrays. The only module that imports numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first call, keep the code on disk, and run without the GIL."""
    return cast(Function, numba.njit(cache=True, nogil=True)(function))


def vector_kernel(function: Function) -> Function:
    """A kernel whose sums may be regrouped and fused, so that they use vector instructions.

    The grouping is fixed at compile time, so results are still reproducible. Division follows
    IEEE rules instead of raising.
    """
    compiler = numba.njit(
        cache=True, nogil=True, fastmath={"reassoc", "contract"}, error_model="numpy"
    )
    return cast(Function, compiler(function))

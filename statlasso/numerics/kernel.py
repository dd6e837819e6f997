"""Compiles loops over arrays. The only module that imports numba."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

_VECTORIZING = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile on first call, keep the code on disk, and run without the GIL."""
    return cast(Function, _compiled(function, nogil=True))


def vector_kernel(function: Function) -> Function:
    """A kernel whose sums may be regrouped and fused, so that they use vector instructions.

    The grouping is fixed at compile time, so results are still reproducible. Division follows
    IEEE rules instead of raising.
    """
    return cast(Function, _compiled(function, nogil=True, **_VECTORIZING))


def brief_kernel(function: Function) -> Function:
    """A vector kernel that keeps the GIL, because it ends sooner than another thread wakes."""
    return cast(Function, _compiled(function, **_VECTORIZING))


def _population_count(context: Any, word: Any) -> Any:
    return numba.int64(word), lambda context, builder, signature, words: builder.ctpop(words[0])


# For use inside a kernel: the number of bits that are 1 in a uint64.
count_bits = cast(Callable[[Any], int], intrinsic(_population_count))


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    """numba keeps the code beside the source, or else in the user's cache folder."""
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither can be written to
        return numba.njit(**options)(function)


class _Announcer(event.Listener):
    """Explains the pause, once. Code that is loaded from the cache raises no event."""

    has_spoken = False

    def on_start(self, compilation: Any) -> None:
        is_ours = compilation.data["dispatcher"].py_func.__module__.startswith("statlasso.")
        if is_ours and not self.has_spoken:
            self.has_spoken = True
            print("(statlasso is compiling a solver; this happens only once)", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcer())  # type: ignore[no-untyped-call]

"""Runs independent tasks on several cores.

Callers cut work into pieces whose size does not depend on the number of threads, so results are
the same on any machine.
"""

import contextlib
import functools
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from threadpoolctl import ThreadpoolController

T = TypeVar("T")
R = TypeVar("R")

# Below this many arithmetic operations, waking a thread costs more than it saves.
_SMALLEST_SHARED_WORK = 1_000_000


class _Cancelled(Exception):
    """Ends a task whose sibling has failed or been interrupted."""


@dataclass(frozen=True)
class Workers:
    count: int = 1
    executor: Executor | None = None
    cancelled: threading.Event = field(default_factory=threading.Event)

    def map(self, task: Callable[[T], R], items: Iterable[T], work: float | None = None) -> list[R]:
        """The results, in order. `work` is a rough count of the operations in all tasks."""
        pending = list(enumerate(items))
        queue, results = iter(pending), {}

        def drain() -> None:
            for place, item in queue:
                if self.cancelled.is_set():
                    raise _Cancelled
                results[place] = task(item)

        is_small = len(pending) < 2 or (work is not None and work < _SMALLEST_SHARED_WORK)
        if self.executor is None or is_small:
            drain()
        else:
            # The calling thread takes part: it is already awake, and it alone sees Ctrl-C.
            others = [self.executor.submit(drain) for _ in range(min(self.count, len(pending)) - 1)]
            drain()
            for other in others:
                if not other.cancel():  # a thread that has not yet woken is not waited for
                    other.result()
        return [results[place] for place in range(len(pending))]

    def share(self, task: Callable[[Sequence[T]], None], items: Sequence[T], work: float) -> None:
        """Call `task` once in each thread, with its share of items that do not interact."""
        n_shares = min(self.count, len(items)) if work >= _SMALLEST_SHARED_WORK else 1
        self.map(task, [items[first::n_shares] for first in range(n_shares)])

    def alone(self) -> "Workers":
        """For use inside a task: one thread, which stops when these workers are cancelled."""
        return Workers(cancelled=self.cancelled)


@contextlib.contextmanager
def start_workers(count: int) -> Iterator[Workers]:
    """Threads of our own, with BLAS held to one each. Two kinds of thread fight over the cores."""
    with _blas().limit(limits=1), ThreadPoolExecutor(max(count - 1, 1)) as executor:
        workers = Workers(count, executor if count > 1 else None)
        try:
            yield workers
        finally:
            workers.cancelled.set()


@functools.cache
def _blas() -> "ThreadpoolController":
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def spans(length: int, step: int) -> list[slice]:
    """Consecutive slices that cover range(length)."""
    step = max(step, 1)
    return [slice(start, min(start + step, length)) for start in range(0, length, step)]

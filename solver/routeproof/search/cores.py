"""The cores of one solve. Nodes come first, then help within a node, then the heuristics."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_MOST_BORROWED = 7
"""The loops within a node are too short to share among more."""
_WORK_PER_THREAD = 0.002
"""With less to do, a further thread costs more than it saves."""


class Cores:
    """Only a count: the solving thread holds one core from the start."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._spare = count - 1
        self._changed = threading.Condition()

    def occupied(self) -> AbstractContextManager[None]:
        """For another thread, while it works. Whoever had borrowed the core soon gives it back."""
        return self._moved(-1)

    def lent(self) -> AbstractContextManager[None]:
        """For a thread that holds a core, while it waits."""
        return self._moved(1)

    @contextmanager
    def borrowed(self, most: int) -> Iterator[int]:
        """Takes up to `most` spare cores, and gives the number of threads to work with."""
        with self._changed:
            taken = max(0, min(most, _MOST_BORROWED, self._spare))
            self._spare -= taken
        try:
            yield 1 + taken
        finally:
            self._move(taken)

    def borrowed_for(self, work: float) -> AbstractContextManager[int]:
        """As many as a kernel with about this much to do can use."""
        return self.borrowed(int(min(work / _WORK_PER_THREAD, _MOST_BORROWED)))

    def wait_for_spare(self, seconds: float) -> bool:
        with self._changed:
            return self._changed.wait_for(lambda: self._spare > 0, seconds)

    def map(self, work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """In order. Calls may run in other threads, so they must not check the clock."""
        with self.borrowed(len(items) - 1) as threads:
            if threads == 1:
                return [work(item) for item in items]
            with ThreadPoolExecutor(threads) as pool:
                return list(pool.map(work, items))

    @contextmanager
    def _moved(self, change: int) -> Iterator[None]:
        self._move(change)
        try:
            yield
        finally:
            self._move(-change)

    def _move(self, change: int) -> None:
        with self._changed:
            self._spare += change
            if self._spare > 0:
                self._changed.notify_all()


def in_threads(work: Callable[[Item], None], items: Sequence[Item]) -> None:
    """The first item in this thread, and each of the others in one of its own."""
    with ThreadPoolExecutor(len(items)) as pool:
        others = [pool.submit(work, item) for item in items[1:]]
        work(items[0])
        for other in others:
            other.result()

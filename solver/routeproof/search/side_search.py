"""The search as a further thread sees it. Only the solving thread changes the real one."""

import contextlib
import threading
from collections.abc import Callable

from routeproof.arrays import Routes
from routeproof.search.clock import Stopped, StopSignal
from routeproof.search.state import Search


class SideSearch(Search):
    """Posts each better plan before anything can rely on it, and learns of others' at each check.

    So whoever reads a bound proved here, and then collects the post, holds a plan that fits it.
    """

    def __init__(self, main: Search) -> None:
        super().__init__(main.problem, main.clock.beside(StopSignal()))
        self.best, self.bound, self.cut_counts = main.best, main.bound, main.cut_counts
        self._main = main
        self._thread: threading.Thread | None = None
        self._error: BaseException | None = None
        self.clock.on_check.append(self._catch_up)

    def offer(self, routes: Routes) -> bool:
        if is_better := super().offer(routes):
            self._main.post(routes)
        return is_better

    def check(self) -> None:
        self.clock.check()

    def start(self, work: Callable[[], None]) -> None:
        """Does the work in a thread. If it fails, so does the solving thread's next check."""
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        try:
            self._thread.start()
        except RuntimeError as error:
            self._thread = None
            raise MemoryError from error
        self._main.clock.on_check.append(self._pass_on_error)

    def close(self) -> None:
        """Stops the thread and waits for it."""
        self.clock.stop.set()
        if self._thread:
            self._thread.join()
            self._main.clock.on_check.remove(self._pass_on_error)
        self._main.collect()

    def _run(self, work: Callable[[], None]) -> None:
        try:
            with contextlib.suppress(Stopped):
                work()
        except BaseException as error:
            self._error = error

    def _pass_on_error(self) -> None:
        if self._error:
            raise self._error

    def _catch_up(self) -> None:
        best, self.bound = self._main.best, self._main.bound
        if best and (self.best is None or best.objective < self.best.objective):
            self.best = best

"""The search as a further thread sees it. Only the solving thread changes the real one."""

import contextlib
import threading
from collections.abc import Callable
from functools import partial

from routeproof.model.problem import Plan
from routeproof.search.clock import Stopped, StopSignal
from routeproof.search.cores import in_threads, started
from routeproof.search.state import Search


class SideSearch(Search):
    """Posts each plan before anything can rely on it, and learns of others' at each check.

    So whoever reads a bound proved here, and then collects the post, holds a plan that fits it.
    """

    def __init__(self, main: Search) -> None:
        super().__init__(main.problem, main.clock.beside(StopSignal()))
        self.best, self.bound, self.cut_counts = main.best, main.bound, main.cut_counts
        self._main = main
        self._thread: threading.Thread | None = None
        self._error: BaseException | None = None
        self.clock.on_check.append(self._catch_up)

    def check(self) -> None:
        self.clock.check()

    def start(self, work: Callable[[], None]) -> bool:
        """Does the work in a thread, if one can be had. An error there is raised in the solving
        thread, at its next check.
        """
        self._thread = started(partial(self._run, work))
        if self._thread:
            self._main.clock.on_check.append(self._pass_on_error)
        return self._thread is not None

    def join(self) -> None:
        self.clock.stop.set()
        if self._thread:
            self._thread.join()
            self._main.clock.on_check.remove(self._pass_on_error)
            self._thread = None

    def close(self) -> None:
        """Ends the thread, and takes over its last plans or its error."""
        self.join()
        self._main.collect()
        self._pass_on_error()

    def _keep(self, plan: Plan) -> bool:
        self._main.post(plan)
        return super()._keep(plan)

    def _run(self, work: Callable[[], None]) -> None:
        try:
            with contextlib.suppress(Stopped):
                work()
        except BaseException as error:
            self._error = error

    def _pass_on_error(self) -> None:
        error, self._error = self._error, None
        if error:
            raise error

    def _catch_up(self) -> None:
        best, self.bound = self._main.best, self._main.bound
        if best and (self.best is None or best.objective < self.best.objective):
            self.best = best


def with_helpers(search: Search, count: int, work: Callable[[Search], None]) -> None:
    """Calls `work` here, and in up to `count` further threads. The calls share one list of tasks,
    and prove nothing.
    """
    helpers, before = [SideSearch(search) for _ in range(count)], search.clock.work

    def work_or_stop_all(own: Search) -> None:
        try:
            work(own)
        except BaseException:
            if own is search:
                for helper in helpers:
                    helper.clock.stop.set()
            raise

    in_threads(work_or_stop_all, [search, *helpers])
    search.clock.work += sum(helper.clock.work - before for helper in helpers)

"""One solve, from the problem to its result."""

import logging
import time
from dataclasses import replace
from typing import Any

from routeproof.arrays import Routes
from routeproof.diagnosis import explain, offer_to_leave_out, plain_obstacle
from routeproof.methods.running import offer_hints, run_method
from routeproof.model.instance import Instance
from routeproof.model.observer import Observer
from routeproof.model.options import Options
from routeproof.model.result import Result, Status, StoppedBy
from routeproof.preparing import initial_routes, prepare, refuse_wrong_method
from routeproof.problem.frame import has_frame
from routeproof.problem.problem import Problem
from routeproof.runtime.clock import Clock, Stopped, StopSignal
from routeproof.runtime.cores import Cores
from routeproof.tree.checkpoint import Checkpoint
from routeproof.tree.reporting import Reporter
from routeproof.tree.search import Search

_LP_GAVE_UP = (
    "The linear solver failed on part of the search. The bound is true, but a gap is left."
)
_FLEET_UNSETTLED = (
    "No plan with {0} vehicles was found, and it is not yet proved that {0} are too few. "
    "Give a larger number of vehicles, or more time."
)

log = logging.getLogger(__name__)


def solve(
    instance: Instance,
    options: Options | None = None,
    *,
    observer: Observer | None = None,
    stop: StopSignal | None = None,
    checkpoint: bytes | None = None,
    **values: Any,
) -> Result:
    """Plans routes and proves how good they are. Keywords override `options`.

    With a checkpoint, `time_limit` counts the time that was already used.
    """
    started = time.monotonic()
    problem = prepare(instance, Options.from_dict({**vars(options or Options()), **values}))
    saved = None if checkpoint is None else Checkpoint.from_bytes(checkpoint)
    clock = Clock(
        problem.options.time_limit,
        stop,
        memory_limit=problem.options.memory_limit,
        already_used=time.monotonic() - started + (saved.seconds if saved else 0),
        cores=Cores(problem.options.threads or 1),
    )
    if problem.options.risks or problem.options.replications:
        from routeproof.study.study import Study

        return Study(solve_problem, problem, clock, observer or Observer(), saved).run()
    return solve_problem(problem, clock, observer or Observer(), saved)


def solve_problem(
    problem: Problem, clock: Clock, observer: Observer, saved: Checkpoint | None = None
) -> Result:
    problem, initial, initial_objective = _with_initial_plan(problem)
    if not problem.options.locked_routes:
        return _search(problem, observer, initial, clock, saved, initial_objective)
    from routeproof.tree.around_locks import AroundLocks

    def search_rest(rest: Problem, watcher: Observer, hint: Routes | None) -> Result:
        refuse_wrong_method(rest)
        return _search(rest, watcher, hint, clock, saved)

    return AroundLocks(problem, observer, initial_objective).run(search_rest, initial, clock, saved)


def _search(
    problem: Problem,
    observer: Observer,
    initial: Routes | None,
    clock: Clock,
    saved: Checkpoint | None,
    initial_objective: float | None = None,
) -> Result:
    search = Search(problem, clock)
    search.progress.hints += [initial] if initial else []
    if saved:
        saved.resume(search)
    reporter = Reporter(search, observer, initial_objective)
    stopped_by = reason = None
    try:
        reason = _run(search)
    except Stopped as stopped:
        stopped_by = stopped.reason
    except MemoryError:
        stopped_by = StoppedBy.MEMORY
    result = reporter.result(stopped_by, has_ended=True)
    if result.status is Status.INFEASIBLE:
        result = replace(result, reason=reason or explain(problem, clock), seconds=clock.elapsed)
    elif result.status is not Status.OPTIMAL and stopped_by is None:
        result.warnings.append(_LP_GAVE_UP)
    elif (
        result.status is Status.UNKNOWN
        and search.options.vehicles == "min"
        and not has_frame(problem)
    ):
        result.warnings.append(_FLEET_UNSETTLED.format(search.problem.max_routes))
    elif result.status is Status.UNKNOWN and (offer := offer_to_leave_out(problem)):
        result.warnings.append(f"No plan that serves everyone was found so far. {offer}")
    log.info("Ended %s after %.2f s and %.2f work", result.status, clock.elapsed, clock.work)
    reporter.finish(result)
    return result


def _run(search: Search) -> str | None:
    """Searches to the end. Returns the reason, if it is plain that there is no plan."""
    problem, progress = search.problem, search.progress
    is_unframed = has_frame(problem) and progress.frame is None
    if not is_unframed and search.options.vehicles != "min":
        offer_hints(search)
    is_fresh = search.best is None and not progress.saved
    if is_fresh and (reason := plain_obstacle(problem, search.clock)):
        search.raise_bound(problem.ceiling)
        return reason
    if is_unframed:
        from routeproof.methods.framing import Framing

        if (frame := Framing(search).settle()) is None:
            return None
        search.enter(frame)
    run_method(search)
    return None


def _with_initial_plan(problem: Problem) -> tuple[Problem, Routes | None, float | None]:
    routes = initial_routes(problem)
    if routes is None:
        return problem, None, None
    faults = problem.faults(routes)
    if not faults:
        return problem, routes, problem.objective(routes)
    more = f" There are {len(faults) - 1} more faults." if len(faults) > 1 else ""
    warning = f"The initial routes are no plan, and serve only as a hint. {faults[0]}{more}"
    return replace(problem, warnings=(*problem.warnings, warning)), routes, None

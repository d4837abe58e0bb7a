"""How an edited plan stands beside a job's best one. A cost is set only against its like."""

from dataclasses import dataclass
from typing import Literal

from routeproof.model.costs import penalty_of
from routeproof.model.result import Result, Status
from routeproof.problem.frame import seeks_fleet
from routeproof.problem.locks import places_of_locks
from routeproof.problem.problem import Problem
from routeproof.runtime.tolerances import LIMIT_SLACK

Cause = Literal["breaks_rules", "other_stops", "other_fleet", "changes_locks"]


@dataclass(frozen=True)
class Comparison:
    best_objective: float
    lower_bound: float | None
    best_is_proved: bool
    """Under locks, among the plans that keep them."""
    comparable: bool
    """Whether the edit is one of the plans that the job chose among, and that its bound is for."""
    cause: Cause | None
    message: str | None
    above_best: float | None
    """Below 0 where the edit costs less. None where it serves other stops, at no stated price."""
    above_bound: float | None
    """Only where it is comparable."""


def compare(problem: Problem, edit: Result, best: Result) -> Comparison | None:
    """None while the job has no plan."""
    if best.objective is None:
        return None
    cause, message = _difference(problem, edit, best) or (None, None)
    above_best = above_bound = None
    if edit.objective is not None and cause != "other_stops":
        above_best = _above(edit.objective, best.objective)
        if cause is None and best.lower_bound is not None:
            above_bound = max(0.0, _above(edit.objective, best.lower_bound))
    return Comparison(
        best_objective=best.objective,
        lower_bound=best.lower_bound,
        best_is_proved=best.status is Status.OPTIMAL,
        comparable=cause is None,
        cause=cause,
        message=message,
        above_best=above_best,
        above_bound=above_bound,
    )


def _above(cost: float, other: float) -> float:
    """The same routes, summed in another order, cost the same."""
    return 0.0 if abs(cost - other) <= LIMIT_SLACK * other else cost - other


def _difference(problem: Problem, edit: Result, best: Result) -> tuple[Cause, str] | None:
    # Until a job has settled whom it serves, its bound is for the stops of its best plan.
    is_open = best.provisional and edit.unserved != best.unserved
    if is_open or _unpriced(problem, edit) != _unpriced(problem, best):
        more = len(edit.unserved) - len(best.unserved)
        stops = "other stops"
        if more:
            stops = f"{abs(more)} {'fewer' if more > 0 else 'more'} stop{'s' * (abs(more) > 1)}"
        message = f"This plan serves {stops} than the best one, so their costs do not compare."
        return "other_stops", message
    if edit.faults:
        return "breaks_rules", "This plan breaks a rule, so the proved limit does not hold for it."
    if None in places_of_locks(problem.options, edit.routes):
        return "changes_locks", (
            "This plan changes a locked route. The best plan and the proved limit hold only with "
            "the locked routes kept."
        )
    used, most = sum(bool(route.stops) for route in edit.routes), len(best.routes)
    # Under min+1 the best plan need not use the spare vehicle, and a result does not say.
    is_within = problem.options.vehicles == "min+1" and not (
        best.provisional or problem.options.use_all_vehicles
    )
    if seeks_fleet(problem) and (used > most or (used < most and not is_within)):
        return "other_fleet", (
            f"This plan uses {used} vehicle{'s' * (used != 1)} and the best one {most}. Few "
            "vehicles come before cost here, so their costs do not compare."
        )
    return None


def _unpriced(problem: Problem, result: Result) -> set[str]:
    """The stops left out that the objective does not charge for."""
    absent = set(result.unserved)
    return {
        stop.id
        for stop in problem.instance.customers
        if stop.id in absent and penalty_of(stop, problem.options) in (None, "auto")
    }

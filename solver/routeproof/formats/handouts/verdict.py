"""How good a plan is, in the words of the page."""

import math
from typing import NamedTuple

from routeproof.formats.handouts.figures import Figure, counted
from routeproof.formats.handouts.handout import Handout
from routeproof.model.doubts import reservation
from routeproof.model.result import Result, Status
from routeproof.wording import plain

_LOOSE = 0.05
"""From this gap on, a reader is told that it is only the worst case."""


class Goal(NamedTuple):
    measure: str
    better: str
    worse: str


_DISTANCE = Goal("Total distance", "no shorter plan exists", "longer")
_COST = Goal("Total cost", "no cheaper plan exists", "costlier")
_BY_TIME = Goal("Weighted waiting", "no plan delivers the loads sooner", "more weighted waiting")
_DRIVING = Goal("Total driving time", "no plan has less driving time", "more driving time")
_GOALS = {
    "cumulative": Goal("Total waiting", "no plan has less waiting", "more waiting"),
    "weighted": Goal("Fuel score", "no plan needs less fuel", "more fuel"),
    "relief": Goal("Relief score", "no plan meets the need better", "worse"),
}
_WHY_IT_ENDED = {
    "time_limit": "The time ran out.",
    "gap": "The search ended at the gap you asked for.",
    "node_limit": "The search reached its node limit.",
    "memory": "The search reached its memory limit.",
    "request": "The search was stopped.",
}


def goal_of(result: Result) -> Goal:
    options = result.options
    variant = options.get("variant", "closed")
    if variant != "relief" and (result.added_costs or options.get("fixed_cost")):
        return _COST
    if variant == "weighted" and options.get("weigh_by") != "distance":
        return _BY_TIME
    return _DRIVING if options.get("minimise") == "time" else _GOALS.get(variant, _DISTANCE)


def gap_of(result: Result) -> Figure | str | None:
    """Measured against the proved limit, and rounded up so that "at most" stays true."""
    if result.status is Status.OPTIMAL:
        return Figure(0, "%")
    if (excess := _excess(result)) is None:
        return None
    return "over 100%" if excess > 1 else _percent_at_most(excess)


def verdict(handout: Handout) -> tuple[str, str]:
    """One plain sentence, and a line that explains it."""
    result = handout.result
    if result.edited:
        return _edited(handout)
    if result.status is Status.INFEASIBLE:
        scope = f" {_locks(result)}".rstrip() + _but(result)
        return f"Impossible{scope}: no plan keeps every rule", plain(result.reason or "")
    why = _WHY_IT_ENDED.get(result.stopped_by or "", "")
    if not result.has_plan:
        return "No plan was found in the time given", why
    if result.status is Status.OPTIMAL:
        return _proved(result, has_fleet=bool(handout.instance.fleet))
    excess = _excess(result)
    caution = (
        "That is the worst case: the plan may be far better than that, and may already be the best."
    )
    is_loose = excess is not None and _LOOSE <= excess <= 1 and not _may_grow(result)
    return _quality(result) + _but(result), " ".join(filter(None, [caution * is_loose, why]))


def _excess(result: Result) -> float | None:
    if result.objective is None or result.lower_bound is None:
        return None
    return result.objective / result.lower_bound - 1 if result.lower_bound > 0 else math.inf


def _percent_at_most(share: float) -> Figure:
    percent = 100 * max(share, 1e-6)
    decimals = min(4, max(0, 1 - math.floor(math.log10(percent))))
    return Figure(math.ceil(percent * 10**decimals - 1e-9) / 10**decimals, "%", decimals)


def _uses_sample(result: Result) -> bool:
    return result.options.get("demand_model") in ("scenarios", "joint")


def _locks(result: Result) -> str:
    locked = result.locked_routes
    return f"with {counted(locked, 'route')} locked" if locked else ""


def _but(result: Result) -> str:
    doubted = reservation(result.warnings)
    return doubted and f", but {doubted}"


def _may_grow(result: Result) -> bool:
    coverage = result.coverage
    return bool(result.provisional or (coverage and coverage.left_out and not coverage.proved))


def _proved(result: Result, *, has_fleet: bool) -> tuple[str, str]:
    better, coverage, locks = goal_of(result).better, result.coverage, _locks(result)
    if coverage and coverage.priority_left_out:
        better = f"no plan serves more by priority, and for the same service {better}"
    elif coverage and coverage.left_out:
        better = f"no plan serves more, and for as many stops {better}"
    elif result.unserved:
        better += f"; this one leaves out {counted(len(result.unserved), 'stop')}"
    scopes = ["the rest"] * bool(locks) + ["the sample"] * _uses_sample(result)
    if result.reliability is not None and result.options.get("demand_model") == "mean":
        scopes.append("average demand")
    is_van_each = len(result.routes) > 1 and all(len(route.stops) == 1 for route in result.routes)
    if is_van_each and result.options.get("vehicles") in (None, "unlimited") and not has_fleet:
        scopes.append("unlimited vans")
    scope = f" for {', for '.join(scopes)}" if scopes else ""
    detail = "Every other plan that keeps your rules was ruled out or is no better."
    if locks:
        detail = "The proof holds for the other stops. Without the locks, a better plan may exist."
    if _uses_sample(result):
        detail = (
            "The proof holds for the sampled days of demand. Other days may favour another plan."
        )
    return f"Proved{scope}{_but(result)}: {', '.join(filter(None, [locks, better]))}", detail


def _quality(result: Result) -> str:
    coverage = result.coverage
    if coverage and coverage.left_out and not coverage.proved:
        missed = counted(len(result.unserved), "stop")
        return f"A plan that leaves out {missed} is ready, but more may fit"
    if result.provisional:
        return f"A plan with {counted(len(result.routes), 'van')} is ready, but fewer may be enough"
    if (excess := _excess(result)) is None or excess > 1:
        return "A plan is ready, but little is proved about it"
    words = [
        f"At most {_percent_at_most(excess)} {goal_of(result).worse} than the best possible",
        "for as many stops" * bool(coverage and coverage.left_out),
        "for the sample" * _uses_sample(result),
        _locks(result),
    ]
    return " ".join(filter(None, words))


def _edited(handout: Handout) -> tuple[str, str]:
    """No proof of the search is claimed for it."""
    result, found = handout.result, handout.shown.best_objective
    if handout.faults:
        sentence = f"Edited by hand: it breaks {counted(len(handout.faults), 'rule')}"
        return sentence, "Nothing is proved about a plan that breaks a rule."
    sentence = "Edited by hand: it keeps every rule" + _but(result)
    if found is None or result.objective is None:
        return sentence, ""
    best, own = (handout.figures.objective(v) for v in (found, result.objective))
    measure = goal_of(result).measure.lower()
    return sentence, f"Its {measure} is {own}, against {best} for the best plan found."

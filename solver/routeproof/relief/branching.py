"""Which question splits a node best."""

import math
from dataclasses import dataclass

import numpy as np

from routeproof.arrays import Floats, Mask, Routes
from routeproof.relief.columns import Columns
from routeproof.relief.decisions import Decision, Question, Restrictions
from routeproof.relief.master import Master, Solution
from routeproof.tolerances import INTEGRALITY

_MOST_PAIRS = 24
_CANDIDATES = {Question.LATE: 3, Question.PAIR: 5, Question.LEG: 3}
_FRACTIONAL = 100 * INTEGRALITY


@dataclass(frozen=True)
class _Candidate:
    decision: Decision
    barred: tuple[Mask, Mask]
    """The routes that a yes rules out, and those that a no does."""


def fractional_question(master: Master, solution: Solution, cutoff: float) -> Decision | None:
    """Scenarios and the number of routes go first. The others are tried on the LP as it stands."""
    layout, routes = master.layout, float(solution.values.sum())
    drops = solution.others[len(solution.others) - len(layout.scenarios) :]
    if places := _most_fractional(drops, 1):
        return Decision(Question.DROP, int(layout.scenarios[places[0][0]]))
    if _FRACTIONAL < routes % 1 < 1 - _FRACTIONAL and routes > layout.rules.min_routes:
        return Decision(Question.ROUTES, math.floor(routes))
    room = max(cutoff - solution.objective, 0.0)

    def score(candidate: _Candidate) -> float:
        gains = (master.objective_without(side) - solution.objective for side in candidate.barred)
        return math.prod(min(max(gain, 1e-6 * room), room) for gain in gains)

    candidates = _candidates(master.columns, solution.values, layout.rules)
    return max(candidates, key=score).decision if candidates else None


def open_question(master: Master, solution: Solution) -> Decision | None:
    """Anything still undecided, for a node whose LP has nothing fractional but leaves a gap."""
    rules = master.layout.rules
    if rules.undecided:
        dropped = dropped_by(master, solution)
        return Decision(Question.DROP, max(rules.undecided, key=lambda peak: peak in dropped))
    is_allowed = np.isfinite(rules.time[:, 1:])
    is_open = is_allowed & (is_allowed.sum(axis=0) > 1)
    if not is_open.any():
        return None
    flows = np.where(is_open, _flows(master.columns, solution.values)[:, 1:], -1)
    tail, head = np.unravel_index(flows.argmax(), flows.shape)
    return Decision(Question.LEG, int(tail), int(head) + 1)


def only_routes(rules: Restrictions) -> Routes:
    """All that is left where no customer has two ways in. They may be no plan."""
    legs = np.argwhere(np.isfinite(rules.time[:, 1:])).tolist()
    following = {tail: head + 1 for tail, head in legs if tail}
    routes = [[head + 1] for tail, head in legs if not tail]
    for route in routes:
        while route[-1] in following:
            route.append(following[route[-1]])
    return routes


def dropped_by(master: Master, solution: Solution) -> list[int]:
    """The scenarios that the LP is surest to drop, as many as may go."""
    layout = master.layout
    drops = solution.others[len(solution.others) - len(layout.scenarios) :]
    surest = np.argsort(-drops, kind="stable")[: round(drops.sum())]
    return [*layout.rules.dropped, *layout.scenarios[surest].tolist()]


def _candidates(columns: Columns, values: Floats, rules: Restrictions) -> list[_Candidate]:
    visits, found = columns.visits, []
    for (stop,) in _most_fractional(values @ columns.late, _CANDIDATES[Question.LATE]):
        if not rules.late[stop]:
            late = columns.late[:, stop]
            found.append(_Candidate(Decision(Question.LATE, stop), (visits[:, stop] & ~late, late)))
    if len(rules.together) + len(rules.apart) < _MOST_PAIRS:
        is_used = values > INTEGRALITY
        shared = np.triu(visits[is_used].T * values[is_used] @ visits[is_used], 1)
        shared[0] = 0
        for first, second in _most_fractional(shared, _CANDIDATES[Question.PAIR]):
            if (first, second) not in rules.together:
                sides = visits[:, first] != visits[:, second], visits[:, first] & visits[:, second]
                found.append(_Candidate(Decision(Question.PAIR, first, second), sides))
    flows = _flows(columns, values) * (np.isfinite(rules.time).sum(axis=0) > 1)
    flows[:, 0] = 0
    for tail, head in _most_fractional(flows, _CANDIDATES[Question.LEG]):
        drives = columns.following[:, tail] == head
        touches = visits[:, head] | (visits[:, tail] & (tail > 0))
        found.append(_Candidate(Decision(Question.LEG, tail, head), (touches & ~drives, drives)))
    return found


def _flows(columns: Columns, values: Floats) -> Floats:
    is_used = values > INTEGRALITY
    following = columns.following[is_used]
    routes, tails = np.nonzero(following >= 0)
    flows = np.zeros((following.shape[1],) * 2)
    np.add.at(flows, (tails, following[routes, tails]), values[is_used][routes])
    return flows


def _most_fractional(shares: Floats, count: int) -> list[list[int]]:
    places = np.argwhere((shares > _FRACTIONAL) & (shares < 1 - _FRACTIONAL))
    order = np.argsort(np.abs(shares[tuple(places.T)] - 0.5).round(6), kind="stable")
    return [list(place) for place in places[order[:count]].tolist()]

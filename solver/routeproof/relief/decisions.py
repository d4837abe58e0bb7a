"""What a node of the tree has decided, and the plans that this leaves."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from routeproof.arrays import Floats, Mask
from routeproof.relief.problem import ReliefProblem
from routeproof.tolerances import LIMIT_SLACK

# Each step down in a customer's level of demand takes three rows of the LP. Past these many in
# all, a customer's last step goes down to the least level that is left to it.
_MOST_STEPS = 125


class Question(StrEnum):
    LEG = "leg"
    """Is `second` reached straight from `first`?"""
    PAIR = "pair"
    """Do customers `first` and `second` share a route?"""
    LATE = "late"
    """Is customer `first` reached after its deadline?"""
    ROUTES = "routes"
    """Are there more than `first` routes?"""
    DROP = "drop"
    """Is scenario `first` dropped?"""


class Decision(NamedTuple):
    question: Question
    first: int
    second: int = 0
    answer: bool = True


class Restrictions:
    """A customer that is decided late gets nothing whenever it is reached. That admits more plans
    but underrates none, and it keeps an earlier arrival from ever being worse.
    """

    def __init__(self, problem: ReliefProblem, decisions: tuple[Decision, ...]) -> None:
        self.time: Floats = problem.time.copy()
        self.late: Mask = np.zeros(problem.size, dtype=bool)
        self.on_time: Mask = np.zeros(problem.size, dtype=bool)
        self.together: list[tuple[int, int]] = []
        self.apart: list[tuple[int, int]] = []
        self.dropped: list[int] = []
        self.kept: list[int] = []
        self.min_routes, self.max_routes = problem.min_routes, problem.max_routes
        for decision in decisions:
            self._apply(*decision)
        self._set_levels(problem)

    def _apply(self, question: Question, first: int, second: int, answer: bool) -> None:
        if question is Question.LEG:
            leg = self.time[first, second]
            if answer:
                self.time[:, second] = np.inf
                if first:
                    self.time[first, :] = np.inf
            self.time[first, second] = leg if answer else np.inf
        elif question is Question.PAIR:
            (self.together if answer else self.apart).append((first, second))
        elif question is Question.LATE:
            (self.late if answer else self.on_time)[first] = True
        elif question is Question.DROP:
            (self.dropped if answer else self.kept).append(first)
        elif answer:
            self.min_routes = max(self.min_routes, first + 1)
        else:
            self.max_routes = min(self.max_routes, first)

    def _set_levels(self, problem: ReliefProblem) -> None:
        needs = problem.needs
        places = needs.places(self.dropped)
        deepest = needs.deepest_places(self.dropped, self.kept)
        least = needs.at(deepest)
        can_fall = needs.at(places) > least
        last = min(needs.allowed, max(2, _MOST_STEPS // (problem.size - 1)))
        self.levels: Floats = np.maximum(needs.peaks[:, : last + 1], least[:, None])
        """A node's demand, by how many of its peaks are dropped. Never above the true figure."""
        self.levels[:, last] = least
        self.first_level = np.minimum(places, last)
        self.last_level = np.where(can_fall, np.minimum(deepest, last), self.first_level)
        tops = needs.scenarios[np.arange(problem.size), places]
        self.undecided: list[int] = tops[can_fall].tolist()
        """The scenario that each level rests on, where it may still fall."""
        self.stock = problem.stock * (1 + 2 * LIMIT_SLACK)
        self.shortfall = max(0.0, max(float(least.sum()), problem.least_demand) - self.stock)
        """So much is unmet whatever the routes."""

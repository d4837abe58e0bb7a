"""The interface of a cut family."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from routeproof.arrays import Floats, Ints
from routeproof.cuts.cut import Cut
from routeproof.model.problem import Problem
from routeproof.search.clock import Clock
from routeproof.tolerances import INTEGRALITY


@dataclass(frozen=True)
class Point:
    """The arcs in use in an LP solution. Each customer's arcs, in and out, add up to 2.

    Unless it is `directed`, an edge between customers may be listed in either direction, and only
    the sum of both means anything. Arcs at the depot always have their true direction; where
    routes are reversible, an edge there is split evenly between the two.
    """

    size: int
    tails: Ints
    heads: Ints
    values: Floats
    directed: bool = False

    @property
    def is_whole(self) -> bool:
        """Whether every arc is, or every edge where direction means nothing."""
        values = self.values
        if not self.directed:
            values = values[(self.tails != 0) & (self.heads != 0)]
        return bool(np.abs(values - np.rint(values)).max(initial=0) <= INTEGRALITY)


class CutFamily(ABC):
    """Finds inequalities that every plan keeps and a point breaks."""

    name: ClassVar[str]

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem = problem
        self.clock = clock

    @classmethod
    @abstractmethod
    def applies(cls, problem: Problem) -> bool:
        """Whether the family is valid for this problem, and could be of use."""

    @abstractmethod
    def separate(self, point: Point, most: int) -> list[Cut]:
        """At most `most` broken cuts, best first. Adds its effort to `clock.work`."""

"""Rounded capacity cuts that see a chance rule itself, not just its additive relaxation.

Routes enter a set of customers at least as often as it needs vehicles. Sets are grown greedily,
and the need of each is settled by trying the ways to share it out.
"""

from dataclasses import dataclass

from routeproof.cuts.cut import Cut, crossing_cut
from routeproof.cuts.family import CutFamily, Point
from routeproof.model.problem import Problem
from routeproof.native.chance import Candidates, Seeds
from routeproof.search.clock import Clock
from routeproof.uncertainty.conflicts import conflict_cuts
from routeproof.uncertainty.problem import ChanceProblem
from routeproof.uncertainty.scenarios import JointProblem

WORK_PER_STEP = 3e-10


@dataclass(frozen=True)
class ChanceParameters:
    starts_per_node: int = 3
    largest: int = 40
    """Larger sets are left to the general search."""
    noise: float = 0.4
    least_violation: float = 0.02
    overlap: float = 0.8
    """Of two sets that share more of their nodes than this, only the better is kept."""
    placements: int = 30_000
    """The longest search for one set."""
    steps: int = 30_000_000
    """Of all the searches in a round."""


class ChanceCuts(CutFamily):
    name = "capacity"
    parameters = ChanceParameters()
    problem: ChanceProblem

    def __init__(self, problem: Problem, clock: Clock) -> None:
        super().__init__(problem, clock)
        self._seeds = Seeds()

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return isinstance(problem, ChanceProblem)

    def separate(self, point: Point, most: int) -> list[Cut]:
        problem, tuning = self.problem, self.parameters
        candidates = Candidates(self.clock.remaining, self.clock.stop.flag)
        candidates.grow(
            point.size,
            point.tails,
            point.heads,
            point.values,
            starts=tuning.starts_per_node * point.size,
            largest=tuning.largest,
            noise=tuning.noise,
            seeds=self._seeds,
        )
        underserved = candidates.underserved(
            problem.packer,
            most,
            least_violation=tuning.least_violation,
            overlap=tuning.overlap,
            placements=problem.affordable(tuning.placements),
            steps=tuning.steps,
        )
        self.clock.work += candidates.steps * WORK_PER_STEP + 1e-4 * len(underserved)
        cuts = [
            crossing_cut(self.name, point.size, stops, problem.vehicles_needed(stops))
            for stops, _ in underserved
        ]
        if isinstance(problem, JointProblem) and len(cuts) < most:
            tight = candidates.entered_at_most(2 - tuning.least_violation)
            cuts += conflict_cuts(problem, tight, self.clock)[: most - len(cuts)]
        return cuts

"""An observer that keeps all that a solve tells it."""

from routeproof import Observer


class Recorder(Observer):
    wants_checkpoints = True

    def __init__(self):
        self.bounds, self.plans, self.checkpoints = [], [], []
        self.on_bounds, self.on_plan = self.bounds.append, self.plans.append
        self.on_checkpoint = self.checkpoints.append

    def assert_one_story(self, result):
        lowers = [bounds.lower for bounds in self.bounds if bounds.lower is not None]
        seconds = [bounds.seconds for bounds in self.bounds]
        costs = [plan.objective for plan in self.plans]
        assert (lowers, seconds) == (sorted(lowers), sorted(seconds))
        assert costs == sorted(set(costs), reverse=True)
        assert (lowers[-1], costs[-1]) == (result.lower_bound, result.objective)

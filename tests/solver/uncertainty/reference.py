"""Seeded jobs with uncertain demand, and their optima by exhaustion with no solver code."""

import math
import random
from dataclasses import replace
from functools import cache
from itertools import permutations
from statistics import NormalDist

from tests.support.jobs import random_job
from tests.support.small import random_instance, route_value

MODELS = ("quantile", "normal", "scenarios", "joint")
PATTERNS = ("independent", "together", "opposed", "certain", "spiky")


def with_uncertainty(instance, rng, pattern):
    count = rng.choice([1, 5, 12, 30, 30])
    common = [rng.gauss(0, 1) for _ in range(count)]

    def uncertain(stop):
        cv = 0 if pattern == "certain" else rng.choice([0, 0.1, 0.3, 0.3, 0.6])
        sign = rng.choice([-1, 1]) if pattern == "opposed" else 1
        scores = {
            "independent": [rng.gauss(0, 1) for _ in common],
            "spiky": [rng.choice([0] * 9 + [4]) for _ in common],
        }.get(pattern, [sign * score + rng.gauss(0, 0.1) for score in common])
        digits = 0 if isinstance(stop.demand, int) or stop.demand.is_integer() else 1
        scenarios = tuple(round(max(0, stop.demand * (1 + cv * s)), digits) for s in scores)
        return replace(stop, demand_sd=cv * stop.demand, scenarios=scenarios)

    room = 1 if pattern == "certain" else rng.choice([1, 1.3, 1.6])
    customers = tuple(map(uncertain, instance.customers))
    return replace(instance, customers=customers, capacity=instance.capacity * room)


def uncertain_job(seed, model, variants=("closed",), customers=(2, 7)):
    instance, options = random_job(seed, variants, customers)
    rng = random.Random(f"uncertain {seed}")
    instance = with_uncertainty(instance, rng, PATTERNS[seed % len(PATTERNS)])
    options |= {"demand_model": model, "risk": rng.choice([0.01, 0.1, 0.1, 0.2, 0.5])}
    return instance, options


def crowded_instance(seed, customers=7):
    """Independent demands, two or three to a vehicle, so that many routes are risky."""
    rng = random.Random(seed)
    stops = [
        replace(
            stop,
            demand=(mean := rng.randint(6, 14)),
            demand_sd=0.3 * mean,
            scenarios=tuple(max(0, round(rng.gauss(mean, 0.3 * mean))) for _ in range(20)),
        )
        for stop in random_instance(seed, customers).customers
    ]
    return replace(random_instance(seed, customers), customers=tuple(stops), capacity=31)


def lognormal(mean, sd):
    """The distribution of the logarithm."""
    variance = math.log(1 + (sd / mean) ** 2)
    return NormalDist(math.log(mean) - variance / 2, math.sqrt(variance))


class Rules:
    def __init__(self, instance, options):
        self.instance, self.options = instance, options
        self.model, self.risk = options["demand_model"], options["risk"]
        self.count = len(instance.customers[0].scenarios or ())
        self.allowed = math.floor(options.get("sample_risk", self.risk) * self.count + 1e-9)
        self.capacity = instance.capacity + 1e-9
        self.failures = cache(self._failures)

    def _failures(self, group):
        stops = [self.instance.stops[stop] for stop in group]
        loads = map(sum, zip(*(stop.scenarios for stop in stops), strict=True))
        return {scenario for scenario, load in enumerate(loads) if load > self.capacity}

    def _planned(self, stop):
        if not stop.demand_sd:
            return stop.demand
        return math.exp(lognormal(stop.demand, stop.demand_sd).inv_cdf(1 - self.risk))

    def holds(self, groups):
        if self.model == "joint":
            return len(set().union(*map(self.failures, groups))) <= self.allowed
        return all(map(self._holds_alone, groups))

    def _holds_alone(self, group):
        stops = [self.instance.stops[stop] for stop in group]
        if self.model == "scenarios":
            return len(self.failures(group)) <= self.allowed
        if self.model == "quantile":
            return sum(map(self._planned, stops)) <= self.capacity
        deviation = math.hypot(*(stop.demand_sd for stop in stops))
        margin = NormalDist().inv_cdf(1 - self.risk) * deviation
        return sum(stop.demand for stop in stops) + margin <= self.capacity

    def partitions(self, stops):
        """Every way to share these customers out that keeps the model's rule."""
        found = [()]
        for stop in stops:
            grown = (
                (*groups[:index], (*group, stop), *groups[index + 1 :])
                for groups in found
                for index, group in enumerate((*groups, ()))
            )
            found = [groups for groups in grown if self.holds(groups)]
        return found

    def optimum(self):
        roomy = replace(self.instance, capacity=1e9)

        @cache
        def cheapest(group):
            return min(route_value(roomy, self.options, order) for order in permutations(group))

        everyone = range(1, len(self.instance.stops))
        plans = [(len(groups), sum(map(cheapest, groups))) for groups in self.partitions(everyone)]
        plans = [plan for plan in plans if plan[1] < math.inf]
        vehicles = self.options.get("vehicles", "unlimited")
        if vehicles == "min":
            return min(plans)[1] if plans else None
        if vehicles != "unlimited":
            least = vehicles if self.options.get("use_all_vehicles") else 0
            plans = [plan for plan in plans if least <= plan[0] <= vehicles]
        return min((cost for _, cost in plans), default=None)

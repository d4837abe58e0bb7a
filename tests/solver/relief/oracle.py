"""Relief by exhaustion, from the rules alone, and seeded small jobs over all of them."""

import math
import random
from itertools import combinations, pairwise, permutations
from statistics import NormalDist

import numpy as np

from routeproof.model.instance import Instance, Stop


def random_job(seed, customers=(2, 7)):
    rng = random.Random(seed)
    count = max(rng.randint(*customers), rng.randint(*customers))
    unit = rng.choice([1, 1, 1, 0.1, 1000])
    stops = _customers(rng, count, unit)
    total = sum(stop.demand for stop in stops) or unit
    fleet = rng.randint(1, min(3, count))
    size = max(unit, round(total / unit / fleet * rng.choice([0.6, 1, 1, 1.2, 2])) * unit)
    vehicles = {"capacity": size, "vehicles": rng.choice([fleet, fleet, None])}
    if rng.random() < 0.4:
        vehicles = {"capacities": tuple(size * rng.choice([0.5, 1, 1.5]) for _ in range(fleet))}
    durations = None
    if rng.random() < 0.35:
        longest, closed = rng.choice([3, 70]), rng.choice([0, 0.2, 0.5])
        durations = [
            [None if rng.random() < closed else rng.randint(0, longest) for _ in range(count + 1)]
            for _ in range(count + 1)
        ]
    supply = rng.choice([None, None, 0.6 * total, 0.9 * total, 1.3 * total])
    depot = Stop("depot", x=50, y=50)
    instance = Instance(depot, stops, durations=durations, supply=supply, **vehicles)
    return instance, {
        "variant": "relief",
        "demand_model": rng.choice(["mean", "quantile", "joint", "joint"]),
        "risk": rng.choice([0.05, 0.2, 0.3, 0.5]),
        "arrival_weight": rng.choice([0.001, 0.001, 0.001, 0.2, 0, 1]),
        "fixed_cost": rng.choice([0, 0, 0, 0.05, 6]),
        "use_all_vehicles": rng.random() < 0.2,
        "max_route_length": rng.choice([None, None, None, 110, 170]),
        "travel_cv": rng.choice([0, 0, 0, 0.2]),
    }


def _customers(rng, count, unit):
    spread, shared = rng.choice([0, 0.3, 0.6]), rng.choice([0, 0, 0.9])
    horizon, service = rng.choice([60, 100, 200]), rng.choice([0, 0, 8])
    weather = [rng.gauss(0, 1) for _ in range(rng.choice([4, 7]))]
    customers = []
    for number in range(count):
        demand = rng.choice([0, *range(1, 30, 2)])
        factors = [shared * common + (1 - shared) * rng.gauss(0, 1) for common in weather]
        customers.append(
            Stop(
                f"c{number}",
                x=rng.randint(0, 10) * 10,
                y=rng.randint(0, 10) * 10,
                demand=demand * unit,
                demand_sd=spread * demand * unit,
                scenarios=tuple(round(demand * math.exp(spread * f)) * unit for f in factors),
                service_time=rng.randint(0, service),
                deadline=None if rng.random() < 0.15 else rng.randint(20, horizon),
            )
        )
    return tuple(customers)


def quantile(mean, sd, risk):
    if not sd:
        return mean
    sigma = math.sqrt(math.log1p((sd / mean) ** 2))
    return mean * math.exp(sigma * NormalDist().inv_cdf(1 - risk) - sigma**2 / 2)


class Oracle:
    def __init__(self, instance, options):
        self.instance, self.get = instance, options.get
        self.levels = np.array(self._levels(), dtype=float)
        """A row for each choice of scenarios, and a column per customer."""
        total = sum(customer.demand for customer in instance.customers)
        self.capacities = instance.capacities or [instance.capacity] * (
            instance.vehicles or max(1, math.ceil(total / instance.capacity - 1e-9))
        )
        self.supply = math.inf if instance.supply is None else instance.supply

    def _levels(self):
        customers, risk = self.instance.customers, self.get("risk", 0.05)
        if self.get("demand_model") == "quantile":
            return [[quantile(c.demand, c.demand_sd, risk) for c in customers]]
        if self.get("demand_model") != "joint":
            return [[c.demand for c in customers]]
        count = len(customers[0].scenarios)
        choices = combinations(range(count), count - int(risk * count + 1e-9))
        return [[max(c.scenarios[s] for s in kept) for c in customers] for kept in choices]

    def _leg(self, tail, head):
        a, b = self.instance.stops[tail], self.instance.stops[head]
        durations = self.instance.durations
        time = math.hypot(a.x - b.x, a.y - b.y) if durations is None else durations[tail, head]
        if time == math.inf:
            return time
        return a.service_time + quantile(time, self.get("travel_cv", 0) * time, 0.05)

    def drive(self, route):
        """The route's cost, infinite if it breaks a rule, and the stops that it reaches in time."""
        stops, clock, waiting, reached = self.instance.stops, 0, 0, []
        for tail, head in pairwise([0, *route]):
            clock += self._leg(tail, head)
            waiting += clock
            if stops[head].deadline is None or clock <= stops[head].deadline + 1e-9:
                reached.append(head)
        if clock + stops[route[-1]].service_time > (self.get("max_route_length") or 1e300) + 1e-9:
            return math.inf, ()
        cost = self.get("fixed_cost", 0) + self.get("arrival_weight", 0.001) * waiting
        return cost, tuple(sorted(reached))

    def unmet(self, reached):
        """With the best choice of scenarios, and the best of every way to assign the vehicles."""
        loads = np.array([self.levels[:, [s - 1 for s in stops]].sum(axis=1) for stops in reached])
        carried = [
            np.minimum(loads, np.array(sizes)[:, None]).sum(axis=0)
            for sizes in set(permutations(self.capacities, len(reached)))
        ]
        return max(0.0, (self.levels.sum(axis=1) - np.minimum(carried, self.supply)).min())

    def value(self, routes):
        costs, reached = zip(*map(self.drive, routes), strict=True)
        return sum(costs) + self.unmet(reached)

    def ways(self, group):
        """The cheapest order of these customers for each set that can be reached in time."""
        cheapest = {}
        for cost, reached in map(self.drive, permutations(group)):
            if cost < cheapest.get(reached, math.inf):
                cheapest[reached] = cost
        return cheapest

    def optimum(self):
        """None if there is no plan."""
        everyone = tuple(range(1, len(self.instance.stops)))
        groups = [g for size in everyone for g in combinations(everyone, size)]
        ways = {group: self.ways(group) for group in groups}
        fewest = len(self.capacities) if self.get("use_all_vehicles") else 1
        best = math.inf

        def extend(left, cost, reached):
            nonlocal best
            if not left and len(reached) >= fewest:
                best = min(best, cost + self.unmet(reached))
            elif left and len(reached) < len(self.capacities):
                for group in (g for g in groups if g[0] == min(left) and left.issuperset(g)):
                    for stops, more in ways[group].items():
                        if cost + more < best:
                            extend(left - set(group), cost + more, [*reached, stops])

        extend(set(everyone), 0, [])
        return None if best == math.inf else best

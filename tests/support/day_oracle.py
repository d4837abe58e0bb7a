"""What a plan for a day in native JSON costs, and the best one, with none of the solver's code.

A value is a pair: the stops left out under `penalty=auto`, then the objective. Times must be plain
numbers, places on a plane and demand certain.
"""

import math
from collections import Counter
from itertools import pairwise
from statistics import NormalDist

SLACK = 1e-7
NO_PLAN = (math.inf, math.inf)


def named(amount):
    return amount if isinstance(amount, dict) else {"": amount or 0}


def span(pair):
    opens, closes = pair or (None, None)
    return opens or 0, math.inf if closes is None else closes


class Day:
    def __init__(self, instance, options):
        self.settings = {"variant": "closed", "speed": 1, "travel_risk": 0.05} | instance | options
        self.variant = self.settings["variant"]
        self.depots = instance.get("depots") or [instance["depot"]]
        self.places = {stop["id"]: stop for stop in [*self.depots, *instance["customers"]]}
        self.order = {name: place for place, name in enumerate(self.places)}
        self.customers = [stop["id"] for stop in instance["customers"]]
        listed = instance.get("fleet") or [{"id": None, "count": "unlimited"}]
        self.fleet = {each["id"]: self._filled(each) for each in listed}
        self._legs = {}

    def _filled(self, given):
        first = self.depots[0]["id"]
        start = given.get("start", None if self.variant == "pickup" else first)
        end = {"closed": start or first, "weighted": start or first, "pickup": first}
        vehicle = self.settings | {"start": start, "end": end.get(self.variant), "count": 1} | given
        if vehicle["count"] == "unlimited":
            vehicle["count"] = len(self.customers)
        return vehicle

    def leg(self, kind, tail, head):
        """Its distance and its driving time, or None if it is forbidden."""
        if (kind, tail, head) not in self._legs:
            self._legs[kind, tail, head] = self._leg(self.fleet[kind], tail, head)
        return self._legs[kind, tail, head]

    def _leg(self, vehicle, tail, head):
        if tail is None or head is None:
            return 0, 0
        a, b = self.places[tail], self.places[head]
        distance, time, spread = (
            vehicle[name][self.order[tail]][self.order[head]] if name in vehicle else "unstated"
            for name in ("distances", "durations", "duration_sds")
        )
        if distance is None or time is None:
            return None
        if distance == "unstated":
            distance = math.dist((a["x"], a["y"]), (b["x"], b["y"]))
        if vehicle.get("rounding") == "nearest":
            distance = int(distance + 0.5)
        elif vehicle.get("rounding") == "tenths":
            distance = int(distance * 10 + SLACK) / 10
        time = distance / vehicle["speed"] if time == "unstated" else time
        spread = time * vehicle.get("travel_cv", 0) if spread == "unstated" else spread
        if time and spread:
            sigma = math.sqrt(math.log(1 + (spread / time) ** 2))
            score = NormalDist().inv_cdf(1 - vehicle["travel_risk"])
            time = math.exp(math.log(time) - sigma**2 / 2 + sigma * score)
        return distance, time / vehicle.get("speed_factor", 1)

    def timetable(self, stops, legs, departure):
        """The start of each service and the end, or None if a window is missed."""
        clock, starts = departure, []
        for stop, (_, time) in zip(stops, legs, strict=False):
            spans = map(span, stop.get("windows") or [None])
            possible = [max(clock + time, a) for a, b in spans if clock + time <= b + SLACK]
            if not possible:
                return None
            starts.append(min(possible))
            clock = starts[-1] + stop.get("service_time", 0)
        return starts, clock + legs[-1][1]

    def _least_duration(self, vehicle, stops, legs):
        """The best departure reaches some stop, with no wait, just as a window opens or closes."""
        earliest, latest = span(vehicle.get("shift"))
        departures, elapsed = [earliest], 0
        for stop, (_, time) in zip(stops, legs, strict=False):
            elapsed += time
            sides = (side for window in stop.get("windows") or () for side in span(window))
            departures += [side - elapsed for side in sides if earliest < side - elapsed < math.inf]
            elapsed += stop.get("service_time", 0)
        tables = ((at, self.timetable(stops, legs, at)) for at in departures)
        return min(table[1] - at for at, table in tables if table and table[1] <= latest + SLACK)

    def route(self, kind, names, departure=None):
        """Its cost and what it could deliver under relief, or None if it breaks a rule."""
        vehicle, stops = self.fleet[kind], [self.places[name] for name in names]
        legs = [
            self.leg(kind, *arc) for arc in pairwise([vehicle["start"], *names, vehicle["end"]])
        ]
        skills = set(vehicle.get("skills", ()))
        if None in legs or not all(skills >= set(stop.get("skills", ())) for stop in stops):
            return None
        earliest, latest = span(vehicle.get("shift"))
        table = self.timetable(stops, legs, earliest if departure is None else departure)
        if not table or table[1] > latest + SLACK or (departure or earliest) < earliest - SLACK:
            return None
        distance, driving = map(sum, zip(*legs, strict=True))
        used = {"max_distance": distance, "max_driving_time": driving, "max_stops": len(stops)}
        used["max_route_length"] = driving + sum(stop.get("service_time", 0) for stop in stops)
        if "max_duration" in vehicle and departure is None:
            used["max_duration"] = self._least_duration(vehicle, stops, legs)
        elif "max_duration" in vehicle:
            used["max_duration"] = table[1] - departure
        if any(amount > vehicle.get(name, math.inf) + SLACK for name, amount in used.items()):
            return None
        if self.variant != "relief" and not self._fits(vehicle, stops):
            return None
        return self._cost(vehicle, stops, legs, table[0])

    def _fits(self, vehicle, stops):
        return all(
            sum(named(stop.get("pickup")).get(name, 0) for stop in stops[:done])
            + sum(named(stop.get("demand")).get(name, 0) for stop in stops[done:])
            <= room + SLACK
            for name, room in named(vehicle["capacity"]).items()
            for done in range(len(stops) + 1)
        )

    def _cost(self, vehicle, stops, legs, starts):
        cost, wanted, distance = vehicle.get("fixed_cost", 0), 0, 0
        for stop, (length, _), start in zip(stops, legs, starts, strict=False):
            distance += length
            late = max(0, start - stop.get("deadline", math.inf))
            rate = stop.get("late_cost", vehicle.get("late_cost"))
            cost += late * (rate or 0)
            if self.variant == "relief":
                cost += vehicle.get("arrival_weight", 0.001) * start
                wanted += stop["demand"] * (late <= SLACK or rate is not None)
            elif self.variant == "cumulative":
                cost += start
            elif self.variant == "weighted":
                carried = distance if vehicle.get("weigh_by") == "distance" else start
                cost += sum(named(stop["demand"]).values()) * carried
        distance, driving = map(sum, zip(*legs, strict=True))
        if self.variant == "relief":
            return cost, min(wanted, vehicle["capacity"])
        if self.variant in ("cumulative", "weighted"):
            return cost + distance * vehicle.get("empty_weight", 0) * (
                self.variant == "weighted"
            ), 0
        rates = vehicle.get("distance_cost", 1), vehicle.get("time_cost", 0)
        return cost + rates[0] * distance + rates[1] * driving, 0

    def _total(self, served, cost, deliverable):
        left = [self.places[name] for name in self.customers if name not in served]
        penalties = [stop.get("penalty", self.settings.get("penalty")) for stop in left]
        if None in penalties:
            return NO_PLAN
        if self.variant == "relief":
            cost += sum(self.places[name]["demand"] for name in self.customers)
            cost -= min(deliverable, self.settings.get("supply", math.inf))
        return penalties.count("auto"), cost + sum(each for each in penalties if each != "auto")

    def _allows(self, routes):
        most = self.settings.get("vehicles", math.inf)
        return routes == most if self.settings.get("use_all_vehicles") else routes <= most

    def plan_value(self, plan):
        """Of pairs of a type and its stops."""
        served, counts = [name for _, names in plan for name in names], Counter(k for k, _ in plan)
        parts = [self.route(kind, names) for kind, names in plan]
        if (
            None in parts
            or len(set(served)) < len(served)
            or any(count > self.fleet[kind]["count"] for kind, count in counts.items())
            or not self._allows(len(plan))
        ):
            return NO_PLAN
        return self._total(set(served), *(sum(part[side] for part in parts) for side in (0, 1)))

    def value(self, result):
        """Of a result's plan, from its own departures. Asserts that it is told truly."""
        served = [name for route in result["routes"] for name in route["stops"]]
        assert sorted(served + result["unserved"]) == sorted(self.customers)
        counts = Counter(route["vehicle_type"] for route in result["routes"])
        assert all(count <= self.fleet[kind]["count"] for kind, count in counts.items())
        assert self._allows(len(result["routes"]))
        parts = []
        for route in result["routes"]:
            kind, names = route["vehicle_type"], route["stops"]
            parts.append(self.route(kind, names, route["departure"]))
            assert names and parts[-1], f"{route} breaks a rule"
            vehicle = self.fleet[kind]
            arcs = pairwise([vehicle["start"], *names, vehicle["end"]])
            legs, stops = [self.leg(kind, *arc) for arc in arcs], map(self.places.get, names)
            starts, end = self.timetable(list(stops), legs, route["departure"])
            told = [*route["service_starts"], route["end_time"]]
            assert math.dist([*starts, end], told) < 1e-4, f"{route} has the wrong times"
        return self._total(set(served), *(sum(part[side] for part in parts) for side in (0, 1)))

    def best_routes(self, kind):
        """By set of stops: each outcome that no other order beats, with an order that has it."""
        found = {}

        def grow(names):
            for name in self.customers:
                if name not in names:
                    longer = (*names, name)
                    if outcome := self.route(kind, longer):
                        _keep(found.setdefault(frozenset(longer), {}), outcome, longer)
                    stops = [self.places[each] for each in longer]
                    if self.variant == "relief" or self._fits(self.fleet[kind], stops):
                        grow(longer)

        grow(())
        return found

    def best_plans(self, locked=()):
        """Values in rising order, each with a plan of (type, stops). The first is the optimum.

        Every plan holds the `locked` routes.
        """
        served = frozenset(name for _, names in locked for name in names)
        parts = [self.route(*route) for route in locked]
        outcome = tuple(sum(part[side] for part in parts) for side in (0, 1))
        states = {(served, len(locked)): {outcome: tuple(locked)}}
        for kind, vehicle in self.fleet.items():
            routes, newest = self.best_routes(kind), states
            for _ in range(vehicle["count"] - sum(own == kind for own, _ in locked)):
                newest = _with_one_more(newest, kind, routes)
                for key, outcomes in newest.items():
                    kept = states[key] = dict(states.get(key, {}))
                    for outcome, plan in outcomes.items():
                        _keep(kept, outcome, plan)
        plans = [
            (self._total(served, *outcome), plan)
            for (served, count), outcomes in states.items()
            for outcome, plan in outcomes.items()
            if self._allows(count)
        ]
        return sorted((each for each in plans if each[0] != NO_PLAN), key=lambda each: each[0])


def _with_one_more(states, kind, routes):
    longer = {}
    for (served, count), outcomes in states.items():
        for stops, orders in routes.items():
            if not served & stops:
                kept = longer.setdefault((served | stops, count + 1), {})
                for (cost, load), plan in outcomes.items():
                    for (more, carried), order in orders.items():
                        _keep(kept, (cost + more, load + carried), (*plan, (kind, order)))
    return longer


def _keep(front, outcome, witness):
    """Lower costs and larger deliveries are better."""
    if not any(cost <= outcome[0] and load >= outcome[1] for cost, load in front):
        for beaten in [each for each in front if outcome[0] <= each[0] and outcome[1] >= each[1]]:
            del front[beaten]
        front[outcome] = witness


def assert_optimal(result, instance, options, plans=None):
    """`result` is in plain JSON values."""
    day = Day(instance, options)
    plans = day.best_plans() if plans is None else plans
    if not plans:
        assert result["status"] == "infeasible" and result["reason"]
        return
    left_out, optimum = plans[0][0]
    assert result["status"] == "optimal", f"{result['status']}, but the optimum is {optimum}"
    value, tolerance = day.value(result), 2e-6 * max(1, optimum)
    assert value[0] == left_out, f"{value[0]} are left out, but {left_out} would do"
    assert abs(result["objective"] - value[1]) <= tolerance, (result["objective"], value)
    assert abs(value[1] - optimum) <= tolerance, f"{value[1]}, but the optimum is {optimum}"
    assert optimum - 2 * tolerance <= result["lower_bound"] <= optimum + tolerance

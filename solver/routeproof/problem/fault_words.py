"""Broken rules in a dispatcher's words: with clock times and units, and no names of options."""

import math
from collections.abc import Callable

from routeproof.model.costs import added_costs, pays_rates
from routeproof.model.speed import units_in_force
from routeproof.model.units import clock_text, convert
from routeproof.model.windows import clock_or_number
from routeproof.problem.problem import Problem
from routeproof.rules.fault import breach_of

_TIME_LIMITS = {
    "max_route_length": "takes {} of driving and service",
    "max_driving_time": "drives for {}",
    "max_duration": "lasts {}",
}


class FaultWords:
    def __init__(self, problem: Problem, distance_unit: str | None = None) -> None:
        """Without a `distance_unit`, miles stay miles and the rest is km."""
        self._problem = problem
        units = units_in_force(problem.instance, problem.options)
        self._time_unit, self._load_unit = units["time_unit"], units["load_unit"]
        self._distance_unit = own = units["distance_unit"]
        self._shown_unit = own and (distance_unit or ("mi" if own == "mi" else "km"))

    def sentence(self, fault: str) -> str:
        """Of one of a plan's faults. It does not name the route, and is shown beside it."""
        breach = breach_of(fault)
        if breach.rule == "missing":
            return f"{breach.stop} is on no route, and must be served."
        if breach.rule == "repeated":
            return f"{breach.stop} is visited more than once."
        if breach.route is None:
            return f"Some vehicle {self.clause(fault)}." if breach.rule == "risk" else str(fault)
        clause = self.clause(fault).removeprefix(f"Route {breach.route + 1} ")
        return f"{clause[0].upper()}{clause[1:]}" + "." * (not fault.endswith(clause))

    def clause(self, fault: str) -> str:
        """Of a route's fault, worded to follow a vehicle's name."""
        breach = breach_of(fault)
        rule, stop, subject = breach.rule, breach.stop, breach.subject
        if rule == "no_road":
            return f"has no road {subject}"
        if rule == "skills":
            return f"lacks {subject}, which {stop} needs"
        if breach.amount is None or breach.limit is None:
            return str(fault)
        amount, limit = float(breach.amount), float(breach.limit)
        if rule in ("window", "shift"):
            at, closes = self._moments(amount, limit)
            late = self._lateness(amount, limit)
            if rule == "shift":
                return f"finishes at {at}, {late} after the shift ends at {closes}"
            return f"reaches {stop} at {at}, {late} after its {subject} closes at {closes}"
        if rule == "risk":
            chance, accepted = figure(100 * amount), figure(100 * limit)
            return f"runs short on {chance}% of days, where {accepted}% is accepted"
        if rule in ("capacity", "pickup", "margin"):
            unit = subject or self._load_unit or ""
            load, over, most = _over(amount, limit, lambda x: f"{figure(x)} {unit}".strip())
            verb = "needs room for" if rule == "margin" else "carries"
            when = {"pickup": f" after {stop}", "margin": " in case demand is high"}.get(rule, "")
            return f"{verb} {load}{when}, {over} over its capacity of {most}"
        if rule == "max_stops":
            return f"has {amount:.0f} stop{'s' * (amount != 1)}, where the limit is {limit:.0f}"
        if rule == "max_distance":
            return "drives {}, {} over its limit of {}".format(*_over(amount, limit, self._length))
        if rule in _TIME_LIMITS:
            words = _TIME_LIMITS[rule] + ", {} over its limit of {}"
            return words.format(*_over(amount, limit, self._duration))
        return str(fault)

    def cost(self, amount: float) -> str:
        """In the unit of what the goal counts, unless the vehicles' rates make that money."""
        instance, options = self._problem.instance, self._problem.options
        if options.minimise == "time" or options.variant == "cumulative":
            return self._duration(amount)
        is_length = pays_rates(options) and "rates" not in (added_costs(instance, options) or ())
        return self._length(amount) if is_length else figure(amount)

    def _length(self, distance: float) -> str:
        shown = convert(distance, self._distance_unit, self._shown_unit)
        return f"{figure(shown)} {self._shown_unit or ''}".strip()

    def _duration(self, time: float) -> str:
        if not self._time_unit:
            return figure(time)
        seconds = convert(time, self._time_unit, "s")
        if seconds < 59.5:
            return f"{math.ceil(seconds)} s"
        hours, minutes = divmod(round(seconds / 60), 60)
        return " ".join([f"{hours} h"] * bool(hours) + [f"{minutes} min"] * bool(minutes))

    def _lateness(self, late: float, limit: float) -> str:
        """The difference of the two times as they are shown."""
        unit = self._time_unit
        if isinstance(clock_or_number(late, unit), str):
            at, closes = (round(convert(time, unit, "s")) for time in (late, limit))
            if at - closes >= 60:
                return self._duration(convert(at // 60 - closes // 60, "min", unit))
        return self._duration(late - limit)

    def _moments(self, late: float, limit: float) -> tuple[str, str]:
        """Cut to the minute, as on the sheets, unless the two would then look alike."""
        unit = self._time_unit
        if not isinstance(clock_or_number(late, unit), str):
            return figure(late), figure(limit)
        seconds = [convert(time, unit, "s") for time in (late, limit)]
        if round(seconds[0]) - round(seconds[1]) < 60:
            return clock_text(math.ceil(seconds[0]), "s"), clock_text(seconds[1], "s")
        at, closes = (clock_text(round(time) // 60, "min") for time in seconds)
        return at, closes


def _over(amount: float, limit: float, shown: Callable[[float], str]) -> tuple[str, str, str]:
    return shown(amount), shown(amount - limit), shown(limit)


def figure(value: float) -> str:
    """Two decimals, and more for what would otherwise show as 0."""
    decimals = 1 - math.floor(math.log10(value)) if 0 < value < 0.1 else 2
    return f"{value:,.{min(decimals, 12)}f}".rstrip("0").removesuffix(".")

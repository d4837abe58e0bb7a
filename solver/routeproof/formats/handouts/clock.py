"""A route's times as a driver reads them."""

from collections.abc import Iterable, Iterator

from routeproof.formats.handouts.figures import Figure, Figures
from routeproof.formats.itinerary import Itinerary
from routeproof.formats.plan_tables import PlanTables
from routeproof.formats.presentation import departure_seconds
from routeproof.model.units import convert
from routeproof.model.windows import Window, clock_or_number, joined_windows, span_of

_MORNING_HOUR = 6


class RouteClock:
    """A plan counts from midnight. A route that no shift or window holds back leaves later."""

    def __init__(
        self, plan: PlanTables, route: Itinerary, figures: Figures, leaves_at: str
    ) -> None:
        self._route, self._figures = route, figures
        self._unit = unit = plan.result.time_unit
        self._keeps_hours = plan.has_hours or _has_deadlines_of_day(plan)
        opens, closes = route.vehicles.shift or plan.instance.shift or (None, None)
        has_deadlines = any(visit.stop.deadline is not None for visit in route.customers)
        self.is_timed = bool(unit or plan.has_hours or has_deadlines)
        """With nothing said about time, arrivals are only the distance driven so far."""
        self.is_free = bool(unit and opens is None and not route.departure + route.report.waiting)
        """Whether the time of leaving is the dispatcher's to set."""
        self.is_on_clock = isinstance(clock_or_number(route.departure, unit), str)
        self.delay = 0.0
        if self.is_free:
            wanted = convert(departure_seconds(leaves_at), "s", unit)
            slack = _slacks(route, (opens, closes)) if self._keeps_hours else ()
            self.delay = max(0.0, min([wanted, *slack]))

    def at(self, time: float) -> str | None:
        """When something happens on the route."""
        return self._text(time + self.delay) if self.is_timed else None

    def length(self, time: float) -> Figure | None:
        return self._figures.duration(time) if self.is_timed else None

    def whole_length(self) -> Figure | None:
        """Agrees with the route's clock times, whose seconds are cut off."""
        times = self._route.departure, self._route.end_time
        if self._unit and self.is_on_clock:
            start, end = (self._minute(time + self.delay) for time in times)
            if end > start:
                return self.length(convert(float(end - start), "min", self._unit))
        return self.length(times[1] - times[0])

    def windows(self, windows: Iterable[Window] | None) -> str | None:
        texts = []
        for window in sorted(windows or (), key=span_of):
            opens, closes = (None if side is None else self._text(side) for side in window)
            if opens and closes and not self._unit:
                texts.append(f"{opens.partition(' ')[0]} to {closes}")
            elif opens and closes:
                texts.append(f"{opens} to {closes}")
            elif opens or closes:
                texts.append(f"from {opens}" if opens else f"until {closes}")
        return ", ".join(texts) or None

    def deadline(self, time: float | None) -> str | None:
        """A time of day stays where it is. Any other counts from the departure."""
        if time is None:
            return None
        if self._keeps_hours or not self._unit:
            return self._text(time)
        return f"{self._text(time + self.delay)} ({self._figures.duration(time)} after leaving)"

    def _minute(self, time: float) -> int:
        """Seconds are cut off, so that nobody is told to leave late."""
        return round(convert(float(time), self._unit, "s")) // 60

    def _text(self, time: float) -> str:
        if not self._unit:
            return str(self._figures.duration(time))
        if not self.is_on_clock:
            # Such as seconds since 1970, in a time zone that we do not know.
            since = time - self._route.departure
            side = "before" if since < 0 else "after"
            return f"{self._figures.duration(abs(since))} {side} leaving" if since else "the start"
        days, minutes = divmod(self._minute(time), 24 * 60)
        if (days, minutes) == (1, 0):
            return "24:00"
        day = "" if not days else " next day" if days == 1 else f" on day {days + 1:,}"
        return f"{minutes // 60:02}:{minutes % 60:02}{day}"


def _has_deadlines_of_day(plan: PlanTables) -> bool:
    """10:30 and 630 minutes are the same number. A time of day is the stricter reading."""
    deadlines = [stop.deadline for stop in plan.instance.customers if stop.deadline is not None]
    unit = plan.result.time_unit
    return bool(unit and deadlines) and convert(float(min(deadlines)), unit, "h") >= _MORNING_HOUR


def _slacks(route: Itinerary, shift: Window) -> Iterator[float]:
    """By how much the whole route can be put off, for each time that it has to keep."""
    yield span_of(shift)[1] - route.end_time
    for visit in route.customers:
        start = visit.service_start
        spans = joined_windows(visit.stop.windows)
        yield next((closes - start for opens, closes in spans if opens <= start <= closes), 0.0)
        if visit.stop.deadline is not None:
            yield visit.stop.deadline - start

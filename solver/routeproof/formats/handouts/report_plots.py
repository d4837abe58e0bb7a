"""The Plotly figures of the HTML report."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from html import escape
from typing import Any

from routeproof.formats.handouts.figures import NO_UNIT
from routeproof.formats.handouts.handout import Handout
from routeproof.formats.handouts.verdict import goal_of
from routeproof.formats.itinerary import Itinerary
from routeproof.model.amounts import amount_of
from routeproof.model.instance import Stop
from routeproof.model.units import convert

Figure = dict[str, Any]

_COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"),
    *("#56b4e9", "#7a4fb3", "#8a6d00", "#b2182b", "#4d6a6d"),
)
_RISK_OF = {"joint": "the whole plan", "quantile": "each stop"}
_INK = "#1c2430"
_WARNING = "#b2182b"


def colour(route: Itinerary) -> str:
    return _COLOURS[(route.number - 1) % len(_COLOURS)]


def plots(handout: Handout) -> dict[str, Figure]:
    """The figures that there is data for, by their titles."""
    plan, instance, routes = handout.plan, handout.instance, handout.plan.routes
    figures = {}
    if instance.depot.x is not None or instance.depot.lat is not None:
        figures["Map"] = _map(handout)
    if len(handout.shown.bounds) > 1 and not handout.result.edited:
        figures["Progress"] = _bounds(handout)
    if routes:
        for name in plan.load_names:
            figures[f"Loads ({name})" if name else "Loads"] = _loads(handout, name)
    if routes and handout.clock(routes[0]).is_timed:
        figures["Arrivals"] = _arrivals(handout)
    if handout.result.sweep:
        figures["What safety costs"] = _sweep(handout)
    return figures


def _figure(data: list[dict[str, Any]], x: str, y: str, **layout: Any) -> Figure:
    frame = {"margin": {"l": 60, "r": 10, "t": 10, "b": 45}, "hovermode": "closest", "height": 340}
    for axis, title in (("xaxis", x), ("yaxis", y)):
        layout[axis] = {"title": {"text": title}, "zeroline": False, **layout.get(axis, {})}
    return {
        "data": data,
        "layout": {**frame, "font": {"family": "system-ui, sans-serif"}, **layout},
    }


def _labels(stops: Sequence[Stop]) -> dict[str, Any]:
    # Plotly renders some tags in a label, and expands %{...} in a template, but not in this text.
    return {"hovertext": [escape(stop.id, quote=False) for stop in stops], "hoverinfo": "text+name"}


def _points(stops: Sequence[Stop]) -> dict[str, Any]:
    x = [stop.x if stop.lon is None else stop.lon for stop in stops]
    y = [stop.y if stop.lat is None else stop.lat for stop in stops]
    return {"x": x, "y": y, **_labels(stops)}


def _trace(handout: Handout, route: Itinerary) -> dict[str, Any]:
    return {
        "name": escape(handout.title(route), quote=False),
        "mode": "lines+markers",
        "line": {"color": colour(route)},
    }


def _lines(handout: Handout, route: Itinerary) -> list[dict[str, Any]]:
    """Along the roads where there are any, with an arrow on each leg."""
    arrow = {"symbol": "arrow", "angleref": "previous", "size": 11, "standoff": 4}
    trace = {**_trace(handout, route), "marker": arrow, "legendgroup": route.number}
    if not (legs := handout.shown.legs_of(route.number)):
        return [trace | _points([visit.stop for visit in route.visits])]

    def through(points: list[Sequence[float]], **more: Any) -> dict[str, Any]:
        x, y = [lon for _, lon in points], [lat for lat, _ in points]
        return trace | {"x": x, "y": y, "hoverinfo": "skip", **more}

    # An arrow takes its direction from the point before it, which has no size.
    halfway = [leg[len(leg) // 2 + step] for leg in legs for step in (-1, 0)]
    arrows = arrow | {"size": [0, 11] * len(legs), "color": colour(route), "standoff": 0}
    return [
        through([point for leg in legs for point in leg], mode="lines"),
        through(halfway, mode="markers", marker=arrows, showlegend=False),
    ]


def _map(handout: Handout) -> Figure:
    plan, instance = handout.plan, handout.instance
    data = [line for route in plan.routes for line in _lines(handout, route)]
    dots = {"mode": "markers", "name": "Stop", "showlegend": False}
    data.append({**_points(instance.customers), **dots, "marker": {"color": _INK, "size": 6}})
    if plan.left_out:
        cross = {"color": _WARNING, "symbol": "x", "size": 11}
        data.append({**_points(plan.left_out), "mode": "markers", "name": "Left out"})
        data[-1]["marker"] = cross
    square = {"color": _INK, "symbol": "square", "size": 13}
    data.append({**_points(instance.depots), "mode": "markers", "name": "Depot", "marker": square})
    lat = instance.depot.lat
    stretch = 1 if lat is None else 1 / max(0.05, math.cos(math.radians(lat)))
    axes = ("x", "y") if lat is None else ("Longitude", "Latitude")
    return _figure(data, *axes, height=560, yaxis={"scaleanchor": "x", "scaleratio": stretch})


def _bounds(handout: Handout) -> Figure:
    bounds = handout.shown.bounds
    seconds = [point.seconds for point in bounds]
    lines = {
        "Best plan found": [b.upper for b in bounds],
        "Proved limit": [b.lower for b in bounds],
    }
    data = [
        {
            "x": seconds,
            "y": _objectives(handout, values),
            "name": name,
            "mode": "lines",
            "line": {"shape": "hv"},
        }
        for name, values in lines.items()
    ]
    return _figure(data, "Seconds", _measure(handout))


def _loads(handout: Handout, name: str) -> Figure:
    plan, routes = handout.plan, handout.plan.routes
    numbers = [route.number for route in routes]
    carried = [
        route.fullest[name] if plan.has_pickups else amount_of(route.report.load, name)
        for route in routes
    ]
    rooms = [route.capacity.get(name) for route in routes]
    colours = {"color": [colour(route) for route in routes]}
    data: list[Figure] = [{"type": "bar", "x": numbers, "y": carried, "marker": colours}]
    limit = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": rooms[0], "y1": rooms[0]}
    limit |= {"line": {"dash": "dash", "width": 1}, "label": {"text": "Capacity"}}
    are_alike = len(set(rooms)) == 1
    if not are_alike:
        data[0]["showlegend"] = False
        tick = {"symbol": "line-ew", "size": 22, "line": {"width": 2, "color": _INK}}
        data.append({"x": numbers, "y": rooms, "name": "Capacity", "mode": "markers"})
        data[1]["marker"] = tick
    top = 1.12 * max(amount or 0 for amount in (*rooms, *carried))
    axes = {"xaxis": {"type": "category"}, "yaxis": {"range": [0, top or 1]}}
    figure = "Fullest" if plan.has_pickups else "Load"
    title = f"{figure} ({escape(name, quote=False)})" if name else plan.result.labelled(figure)
    return _figure(data, "Route", title, shapes=[limit] if are_alike and rooms[0] else [], **axes)


def _arrivals(handout: Handout) -> Figure:
    routes, unit = handout.plan.routes, handout.result.time_unit
    clocks = [handout.clock(route) for route in routes]
    on_clock = all(clock.is_on_clock for clock in clocks)
    data = []
    for route, clock in zip(routes, clocks, strict=True):
        times = [visit.arrival + clock.delay for visit in route.visits]
        data.append(
            {
                "x": [_as_date(convert(float(t), unit, "s")) for t in times] if on_clock else times,
                "y": [route.number] * len(route.visits),
                **_labels([visit.stop for visit in route.visits]),
                **_trace(handout, route),
            }
        )
    layout = {
        "xaxis": {"type": "date", "tickformat": "%H:%M"} if on_clock else {},
        "yaxis": {"type": "category", "autorange": "reversed"},
        "height": min(900, 120 + 24 * len(routes)),
    }
    title = "Time of day" if on_clock else f"Time ({unit or NO_UNIT})"
    return _figure(data, title, "Route", showlegend=False, **layout)


def _as_date(seconds: float) -> str:
    """A date axis picks round times of day itself. It would move a number by the time zone."""
    return str(datetime(2000, 1, 1) + timedelta(seconds=round(seconds)))


def _objectives(handout: Handout, values: Sequence[float | None]) -> list[float | None]:
    return [None if value is None else handout.figures.objective(value).value for value in values]


def _measure(handout: Handout) -> str:
    measure, unit = goal_of(handout.result).measure, handout.figures.objective(0).unit
    return f"{measure} ({unit})" if unit else measure


def _sweep(handout: Handout) -> Figure:
    # Several risks often lead to one plan, and then share its label.
    risks: dict[tuple[float, float], list[str]] = {}
    for point in handout.result.sweep or ():
        holds = point.fresh_reliability.estimate if point.fresh_reliability else point.reliability
        if point.objective is not None and holds is not None:
            spot = (round(holds, 6), round(point.objective, 6))
            risks.setdefault(spot, []).append(
                "average demand" if point.risk is None else f"{100 * point.risk:g}% risk"
            )
    trace = {
        "x": [reliability for reliability, _ in risks],
        "y": _objectives(handout, [objective for _, objective in risks]),
        "text": [", ".join(names) for names in risks.values()],
        "cliponaxis": False,
        "mode": "markers+text",
        "textposition": "top center",
    }
    whose = _RISK_OF.get(handout.result.options.get("demand_model", ""), "each van")
    title = f"Reliability of the whole plan. Each risk is for {whose}."
    return _figure([trace], title, _measure(handout), xaxis={"tickformat": ".0%"})

"""The Plotly figures of the HTML report."""

import math
from collections.abc import Sequence
from html import escape
from typing import Any

from routeproof.formats.itinerary import Itinerary
from routeproof.formats.plan_tables import PlanTables
from routeproof.model.amounts import amount_of
from routeproof.model.instance import Stop
from routeproof.model.observer import Bounds
from routeproof.model.result import Result

Figure = dict[str, Any]

_COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"),
    *("#56b4e9", "#7a4fb3", "#8a6d00", "#b2182b", "#4d6a6d"),
)
_INK = "#1c2430"
_WARNING = "#b2182b"


def colour(route: Itinerary) -> str:
    return _COLOURS[(route.number - 1) % len(_COLOURS)]


def title_of(route: Itinerary) -> str:
    kind = route.report.vehicle_type
    return f"Route {route.number}" + (f": {kind}" if kind else "")


def plots(plan: PlanTables, bounds: Sequence[Bounds]) -> dict[str, Figure]:
    """The figures that there is data for, by their titles."""
    instance, result, routes = plan.instance, plan.result, plan.routes
    figures = {}
    if instance.depot.x is not None or instance.depot.lat is not None:
        figures["Map"] = _map(plan)
    if len(bounds) > 1:
        figures["Bounds"] = _bounds(bounds, result)
    if routes:
        for name in plan.load_names:
            figures[f"Loads ({name})" if name else "Loads"] = _loads(plan, name)
        figures["Arrivals"] = _arrivals(routes, result)
    if result.sweep:
        figures["Cost against reliability, by risk"] = _sweep(result)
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


def _trace(route: Itinerary) -> dict[str, Any]:
    return {
        "name": escape(title_of(route), quote=False),
        "mode": "lines+markers",
        "line": {"color": colour(route)},
    }


def _map(plan: PlanTables) -> Figure:
    instance, routes = plan.instance, plan.routes
    arrow = {"symbol": "arrow", "angleref": "previous", "size": 11, "standoff": 4}
    data = [
        {**_points([visit.stop for visit in route.visits]), **_trace(route), "marker": arrow}
        for route in routes
    ]
    dots = {"mode": "markers", "name": "Customer", "showlegend": False}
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


def _bounds(bounds: Sequence[Bounds], result: Result) -> Figure:
    seconds = [point.seconds for point in bounds]
    lines = {"Best plan": [b.upper for b in bounds], "Lower bound": [b.lower for b in bounds]}
    data = [
        {"x": seconds, "y": values, "name": name, "mode": "lines", "line": {"shape": "hv"}}
        for name, values in lines.items()
    ]
    return _figure(data, "Seconds", result.labelled("Objective"))


def _loads(plan: PlanTables, name: str) -> Figure:
    routes = plan.routes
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


def _arrivals(routes: list[Itinerary], result: Result) -> Figure:
    data = [
        {
            "x": [visit.arrival for visit in route.visits],
            "y": [route.number] * len(route.visits),
            **_labels([visit.stop for visit in route.visits]),
            **_trace(route),
        }
        for route in routes
    ]
    rows = {"type": "category", "autorange": "reversed"}
    height = min(900, 120 + 24 * len(routes))
    return _figure(
        data, result.labelled("Time"), "Route", showlegend=False, yaxis=rows, height=height
    )


def _sweep(result: Result) -> Figure:
    # Several risks often lead to one plan, and then share its label.
    risks: dict[tuple[float, float], list[str]] = {}
    for point in result.sweep or ():
        if point.objective is not None and point.reliability is not None:
            spot = (round(point.reliability, 6), round(point.objective, 6))
            risks.setdefault(spot, []).append("mean" if point.risk is None else f"{point.risk:g}")
    trace = {
        "x": [reliability for reliability, _ in risks],
        "y": [objective for _, objective in risks],
        "text": [", ".join(names) for names in risks.values()],
        "cliponaxis": False,
        "mode": "markers+text",
        "textposition": "top center",
    }
    return _figure(
        [trace], "Reliability", result.labelled("Objective"), xaxis={"tickformat": ".0%"}
    )

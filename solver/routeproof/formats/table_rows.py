"""An instance's stops, vehicles and matrices as the rows of tables."""

import math
from collections.abc import Sequence

import numpy as np

from routeproof.arrays import Floats
from routeproof.formats.csv_writing import Rows, Value
from routeproof.formats.details import TEXT_ONLY, DetailColumns
from routeproof.formats.differences import customers_with_defaults
from routeproof.model.amounts import UNNAMED, Quantity, by_name
from routeproof.model.fleet import LIMITS, Usual, Vehicles
from routeproof.model.instance import Instance
from routeproof.model.units import clock_text, clock_time
from routeproof.model.windows import Window, clock_or_number

Columns = dict[str, list[Value]]

_OWN_HEADINGS = ("capacity", "x", "y", "lat", "lon", "service_time", "demand_sd", "deadline")
_AS_NUMBERS = " (number)"
"""After a heading, this keeps 8 from being read as 08:00."""


def stop_rows(
    instance: Instance, prefix: str, *, has_vehicles: bool, has_scenarios: bool = True
) -> Rows:
    """`prefix` goes before each detail's heading. `has_vehicles` adds capacity and shift."""
    depots, time = len(instance.depots), instance.time_unit
    stops = (*instance.depots, *customers_with_defaults(instance))

    def column(name: str) -> list[Value]:
        return [getattr(stop, name) for stop in stops]

    shift = (instance.shift,) if instance.shift and has_vehicles else None
    windows = _hours(
        "time windows", [*[shift] * depots, *(c.windows for c in stops[depots:])], time
    )
    is_an_hour = any(c.windows or c.late_cost is not None for c in stops) or shift
    deadline = "deadline" + (_AS_NUMBERS if is_an_hour and time in (None, "h") else _in(time))
    has_service = time or any(stop.service_time for stop in stops)
    capacity = instance.capacity if has_vehicles else None
    columns: Columns = {
        "id": column("id"),
        "type": ["depot" if node < depots else "customer" for node in range(len(stops))],
        **{axis + _in(instance.distance_unit): column(axis) for axis in ("x", "y")},
        **{axis: column(axis) for axis in ("lat", "lon")},
        **_loads(instance, "demand", [stop.demand for stop in stops], 0.0),
        **_loads(instance, "pickup", [stop.pickup for stop in stops]),
        "service_time" + _in(time): column("service_time") if has_service else [],
        "demand_sd" + _in(instance.load_unit): column("demand_sd"),
        deadline: column("deadline"),
        "late_cost": column("late_cost"),
        **_loads(instance, "capacity", [capacity, *[None] * (len(stops) - 1)]),
        **windows,
        "skills": [", ".join(stop.skills) or None for stop in stops],
        "penalty": column("penalty"),
        "priority points": column("priority"),
    }
    for k in range(len(instance.customers[0].scenarios or ()) * has_scenarios):
        columns[f"scenario {k + 1}"] = [s.scenarios[k] if s.scenarios else None for s in stops]
    header, *rows = _rows(columns)
    details = DetailColumns(instance, [*map(str, header), "demand", *_OWN_HEADINGS])
    header += [prefix + heading for heading in details.headings]
    return [header, *([*row, *details.texts(stop)] for row, stop in zip(rows, stops, strict=True))]


def vehicle_rows(instance: Instance, fleet: Sequence[Vehicles]) -> Rows:
    columns: Columns = {
        "vehicle": [vehicles.id or "Vehicle" for vehicles in fleet],
        "count": [vehicles.count for vehicles in fleet],
        **_loads(instance, "capacity", [vehicles.capacity for vehicles in fleet]),
        "start depot": [_end(vehicles.start) for vehicles in fleet],
        "end depot": [_end(vehicles.end) for vehicles in fleet],
        **_hours("shift", [v.shift and (v.shift,) for v in fleet], instance.time_unit),
        "skills": [", ".join(vehicles.skills) or None for vehicles in fleet],
        "speed (km/h)": [instance.speed_kmh] * len(fleet),
    }
    usual = {
        "distance_cost": 1,
        "time_cost": 0,
        "speed_factor": 1,
        "fixed_cost": None,
        "profile": None,
    }
    for name in (*usual, *LIMITS):
        is_time = name in ("max_route_length", "max_driving_time", "max_duration")
        if any(getattr(vehicles, name) != usual.get(name) for vehicles in fleet):
            heading = name + _in(instance.time_unit if is_time else None)
            columns[heading] = [getattr(vehicles, name) for vehicles in fleet]
    for heading in dict.fromkeys(heading for each in fleet for heading, _ in each.details):
        columns[TEXT_ONLY + heading] = [dict(each.details).get(heading) for each in fleet]
    return _rows(columns)


def matrix_rows(instance: Instance, matrix: Floats) -> Rows:
    ids = [stop.id for stop in instance.stops]
    legs = ([leg if math.isfinite(leg) else "no route" for leg in row] for row in matrix.tolist())
    return [[None, *ids], *([name, *row] for name, row in zip(ids, legs, strict=True))]


def _rows(columns: Columns) -> Rows:
    used = {head: cells for head, cells in columns.items() if any(c is not None for c in cells)}
    return [list(used), *map(list, zip(*used.values(), strict=True))]


def _in(unit: str | None) -> str:
    return f" ({unit})" if unit else ""


def _end(depot: str | Usual | None) -> str | None:
    return None if isinstance(depot, Usual) else depot or "none"


def _loads(
    instance: Instance, field: str, amounts: Sequence[Quantity | None], blank: float | None = None
) -> Columns:
    return {
        field + (_in(instance.load_unit) if name == UNNAMED else f".{name}"): [
            by_name(amount).get(name, blank) for amount in amounts
        ]
        for name in instance.load_names
    }


def _hours(heading: str, cells: Sequence[Sequence[Window] | None], unit: str | None) -> Columns:
    """Clock times, where every one of them is exact."""
    times = {
        side for windows in cells for pair in windows or () for side in pair if side is not None
    }
    clocks = [clock_or_number(time, unit) for time in times]
    is_clock = all(
        isinstance(text, str) and clock_time(text, unit or "") == time
        for text, time in zip(clocks, times, strict=True)
    )

    def written(time: float) -> str:
        if is_clock:
            return clock_text(time, unit or "")
        return np.format_float_positional(time, trim="-")

    def text(opens: float | None, closes: float | None) -> str:
        if closes is None:
            return f"from {written(opens or 0.0)}"
        return f"{written(opens or 0.0)}-{written(closes)}"

    texts: list[Value] = [", ".join(text(*pair) for pair in each or ()) or None for each in cells]
    return {heading + _AS_NUMBERS * (not is_clock): texts}

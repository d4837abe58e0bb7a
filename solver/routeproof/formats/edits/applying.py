"""Applies edits in two steps, since road tables depend on the positions and settle the units."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from routeproof.errors import InputError, together
from routeproof.formats.doubtful_positions import position_warnings
from routeproof.formats.edits import typed
from routeproof.formats.edits.document import Edits
from routeproof.formats.edits.fleet import typed_fleet, with_figures, with_shift
from routeproof.formats.edits.stops import Row, edited_rows, uncovered, with_hours, with_service
from routeproof.formats.reading import Reading
from routeproof.model.fleet import VehicleError, Vehicles
from routeproof.model.instance import Instance
from routeproof.model.matrices import MATRICES
from routeproof.model.road_use import without_roads
from routeproof.model.validation import StopError


def edited(reading: Reading, edits: Edits, add_roads: Callable[[Reading], Reading]) -> Reading:
    """`add_roads` gives road tables to a reading that lacks them."""
    instance, own = reading.instance, without_roads(reading.instance)
    faults: list[InputError] = []
    rows = edited_rows(instance, edits.stops, faults)
    holders = (own, *(own.fleet or ()))
    if any(getattr(holder, name) is not None for holder in holders for name in MATRICES):
        faults += uncovered(rows)
    is_same = [row.stop.id for row in rows if not row.has_moved] == [s.id for s in instance.stops]
    if edits.fleet is not None or not is_same or len(rows) != len(instance.stops):
        # The record stays, so that a job is refused if the tables cannot be fetched again.
        instance = own if own is instance else replace(own, roads=instance.roads)
    changes = _stops(rows) | _vehicles(instance, rows, edits, faults)
    if faults:
        _times(instance, rows, edits, faults, dry_run=True)
        raise together(faults)
    changes |= _legs_kept(instance, rows, {}) | {"warnings": _warnings_that_hold(instance, rows)}
    reshaped = _built(instance, changes, rows, edits)
    if any(row.has_moved for row in rows):
        doubts = position_warnings(reshaped, is_surely_plane=True)
        reshaped = replace(reshaped, warnings=(*reshaped.warnings, *doubts))
    reading = add_roads(replace(reading, instance=reshaped))
    changes = _times(reading.instance, rows, edits, faults)
    if faults:
        raise together(faults)
    stated = {row.stop.id for row in rows if row.edit and "service_time" in row.edit.values}
    return reading.changed_to(_built(reading.instance, changes, rows, edits), stated)


def _stops(rows: list[Row]) -> dict[str, Any]:
    depots = [row.stop for row in rows if row.is_depot]
    return {
        "depot": next(iter(depots), None),
        "other_depots": tuple(depots[1:]),
        "customers": tuple(row.stop for row in rows if not row.is_depot),
    }


def _vehicles(
    instance: Instance, rows: list[Row], edits: Edits, faults: list[InputError]
) -> dict[str, Any]:
    if edits.fleet is None:
        names: dict[Any, str] = {
            instance.stops[row.origin].id: row.stop.id
            for row in rows
            if row.is_depot and row.origin is not None
        }
        fleet = [
            replace(
                each, start=names.get(each.start, each.start), end=names.get(each.end, each.end)
            )
            for each in instance.fleet or ()
        ]
        return {"fleet": _with_legs_kept(fleet, rows)}
    spellings = typed.Spellings(row.stop.skills for row in rows)
    fleet = typed_fleet(instance, edits.fleet, spellings, faults)
    if not fleet and any(getattr(v, m) is not None for v in instance.fleet or () for m in MATRICES):
        cause = "The file's vehicles have matrices of their own, so they cannot all be removed."
        faults.append(InputError(cause, field="edits.fleet"))
    gone = dict.fromkeys(("capacities", "vehicle_ids", "vroom"))
    return {**gone, "fleet": _with_legs_kept(fleet, rows)}


def _with_legs_kept(fleet: list[Vehicles], rows: list[Row]) -> tuple[Vehicles, ...] | None:
    cut: dict[int, Any] = {}
    return tuple(replace(each, **_legs_kept(each, rows, cut)) for each in fleet) or None


def _legs_kept(holder: Instance | Vehicles, rows: list[Row], cut: dict[int, Any]) -> dict[str, Any]:
    """The matrices without the stops that are removed. Types that share one go on sharing it."""
    kept = [row.origin for row in rows if row.origin is not None]
    matrices = {name: own for name in MATRICES if (own := getattr(holder, name)) is not None}
    for matrix in matrices.values():
        if id(matrix) not in cut:
            cut[id(matrix)] = matrix[np.ix_(kept, kept)]
    return {name: cut[id(matrix)] for name, matrix in matrices.items()}


def _warnings_that_hold(instance: Instance, rows: list[Row]) -> tuple[str, ...]:
    """A doubt about a position goes when its stops have moved or gone."""
    stayed = {row.origin for row in rows if not row.has_moved}
    gone = [f"{stop.id!r:.60}" for place, stop in enumerate(instance.stops) if place not in stayed]
    doubts = position_warnings(instance, is_surely_plane=True)
    is_renewed = any(row.has_moved for row in rows)
    stale = {each for each in doubts if is_renewed or any(name in each for name in gone)}
    return tuple(warning for warning in instance.warnings if warning not in stale)


def _times(
    instance: Instance,
    rows: list[Row],
    edits: Edits,
    faults: list[InputError],
    *,
    dry_run: bool = False,
) -> dict[str, Any]:
    clock = typed.Clock(instance)
    stops = [row.stop for row in rows] if dry_run else instance.stops
    rows = [
        replace(row, stop=with_hours(stop, row.edit, clock, faults))
        for row, stop in zip(rows, stops, strict=True)
    ]
    changes: dict[str, Any] = {}
    if edits.fleet:
        fleet = [Vehicles("")] * len(edits.fleet) if dry_run else instance.fleet or ()
        pairs = zip(fleet, edits.fleet, strict=True)
        timed = [(with_shift(each, edit, clock, faults), edit) for each, edit in pairs]
        changes["fleet"] = [with_figures(v, e, instance, clock.unit, faults) for v, e in timed]
    for row in rows:
        row.stop = with_service(row.stop, row.edit, clock.unit, faults)
    if clock.unit != instance.time_unit:
        changes["time_unit"] = clock.unit
        if instance.max_route_length or any(s.service_time or s.deadline for s in stops):
            remark = "The file's times have no unit, and are taken as minutes beside clock times."
            changes["warnings"] = (*instance.warnings, remark)
    return changes | _stops(rows)


def _built(instance: Instance, changes: dict[str, Any], rows: list[Row], edits: Edits) -> Instance:
    try:
        return replace(instance, **changes)
    except InputError as error:
        raise together(_placed(part, rows, edits) for part in error.each()) from None


def _placed(error: InputError, rows: list[Row], edits: Edits) -> InputError:
    if isinstance(error, VehicleError) and edits.fleet:
        return edits.fleet[error.place].fault(str(error.field).partition(".")[2], error.cause)
    if isinstance(error, StopError) and (edit := rows[error.node].edit):
        name = "position" if error.name in ("x", "y", "lat", "lon") else error.name
        return edit.fault(name, error.cause)
    return error

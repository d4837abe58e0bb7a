"""Vehicle types as they are typed into a table."""

from dataclasses import replace
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.edits import typed
from routeproof.formats.edits.document import TYPE_FIGURES, Edit
from routeproof.model.amounts import UNNAMED, by_name
from routeproof.model.fleet import Vehicles
from routeproof.model.instance import Instance
from routeproof.model.loads import load_fault
from routeproof.model.matrices import MATRICES
from routeproof.model.option_kinds import Number
from routeproof.model.speed import stated_distance_unit
from routeproof.model.units import convert
from routeproof.model.windows import Window, checked_window

_AS_GIVEN = ("count", "start", "end", "profile", "details")
_TIMES = ("max_route_length", "max_driving_time", "max_duration")


def typed_fleet(
    instance: Instance, edits: list[Edit], spellings: typed.Spellings, faults: list[InputError]
) -> list[Vehicles]:
    """Without their hours, costs and limits. `instance` has only the user's own matrices."""
    before = {vehicles.id: vehicles for vehicles in instance.fleet or ()}
    needs_matrices = any(
        getattr(instance, name) is None and getattr(vehicles, name) is not None
        for vehicles in before.values()
        for name in ("distances", "durations")
    )
    fleet = []
    for edit in edits:
        given = edit.values
        values = {name: given[name] for name in _AS_GIVEN if name in given}
        if like := before.get(given.get("like", "")):
            values |= {name: getattr(like, name) for name in MATRICES}
        elif needs_matrices:
            cause = "the file gives each of its vehicles a matrix, and this one has none."
            faults.append(edit.fault("id", cause))
        with edit.checking(faults):
            values["capacity"] = typed.amounts("capacity", given.get("capacity"), None, instance)
        with edit.checking(faults, "skills"):
            values["skills"] = spellings.skills(given.get("skills"))
        fleet.append(Vehicles(given.get("id", ""), **values))
    # The instance would refuse this too, but blame the first stop that has the load.
    capacities = [instance.capacity, *(vehicles.capacity for vehicles in fleet)]
    if fleet and not faults and (fault := load_fault(instance.customers, capacities)):
        stop = instance.customers[fault[0]]
        stated = {load for capacity in capacities for load in by_name(capacity)}
        for load in by_name(getattr(stop, fault[1])).keys() - stated - {UNNAMED}:
            cause = f"say how much {load:.60} at least one of the vehicles carries."
            faults.append(edits[0].fault(f"capacity.{load}", cause))
    return fleet


def with_shift(
    vehicles: Vehicles, edit: Edit, clock: typed.Clock, faults: list[InputError]
) -> Vehicles:
    with edit.checking(faults, "shift"):
        return replace(vehicles, shift=_shift(edit.values.get("shift"), clock))
    return vehicles


def _shift(given: Any, clock: typed.Clock) -> Window | None:
    if isinstance(given, list):
        sides = checked_window("shift", given, None, [])
        opens, closes = (side and convert(side, "min", clock.unit) for side in sides)
        return opens, closes
    if len(spans := clock.windows(given or "") or ()) > 1:
        raise InputError("a shift is one span of hours.")
    return next(iter(spans), None)


def with_figures(
    vehicles: Vehicles,
    edit: Edit,
    instance: Instance,
    time_unit: str | None,
    faults: list[InputError],
) -> Vehicles:
    """From minutes and kilometres to the instance's units. A rate converts the other way."""
    length = stated_distance_unit(instance)
    units = {
        **dict.fromkeys(_TIMES, ("min", time_unit)),
        "time_cost": (time_unit, "min"),
        "max_distance": ("km", length),
        "distance_cost": (length, "km"),
    }
    values: dict[str, Any] = {}
    for name in (name for name in TYPE_FIGURES if edit.values.get(name) is not None):
        with edit.checking(faults, name):
            figure = Number(at_least=0).checked(name, edit.values[name])
            values[name] = convert(float(figure), *units[name]) if name in units else figure
    return replace(vehicles, **values)

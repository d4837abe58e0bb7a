"""Numbers and lists as the reasons for "infeasible" put them."""

import math
import re

from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof.model.speed import units_in_force
from routeproof.model.units import convert

_MOST_NAMES = 5
_UNIT_FIELDS = {"capacity": "load_unit", "max_distance": "distance_unit", "max_stops": ""}
_USUAL_UNITS = {"s": "min", "m": "km"}


def at_least(value: float) -> str:
    """Rounded up, so that a user who types it in is not a hair short."""
    if float(short := f"{value:.12g}") >= value * (1 - 1e-13) and len(short) <= 10:
        return short
    unit = 10.0 ** (math.floor(math.log10(value)) - 5)
    return f"{math.ceil(value / unit) * unit:.12g}"


def measured(figure: str, field: str, instance: Instance, options: Options) -> str:
    """A value of a capacity or a limit with its unit, and in minutes or km where it is in less."""
    unit = units_in_force(instance, options).get(_UNIT_FIELDS.get(field, "time_unit"))
    if field != "capacity" and (usual := _USUAL_UNITS.get(unit or "")):
        tenths = math.ceil(10 * convert(float(figure), unit, usual) - 1e-9)
        return f"{figure} {unit} ({tenths / 10:.12g} {usual})"
    is_named = field == "capacity" and instance.load_names[0]
    return f"{figure} {unit}" if unit and not is_named else figure


def vehicles(count: int) -> str:
    return "1 vehicle" if count == 1 else f"{count} vehicles"


def customers(instance: Instance, stops: list[int]) -> str:
    names = [instance.customers[stop - 1].id for stop in stops]
    return f"customer{'s' * (len(stops) > 1)} {some(names)}"


def some(names: list[str]) -> str:
    """The first few, and the number of the rest."""
    rest = len(names) - _MOST_NAMES
    return listed([*names[:_MOST_NAMES], f"{rest} more"] if rest > 0 else names)


def rule_names(names: list[str]) -> str:
    """One rule's name may be a list itself."""
    return listed([part for name in names for part in re.split(" and (?=the )", name)])


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))

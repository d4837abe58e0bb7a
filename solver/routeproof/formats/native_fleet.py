"""Fields that are no vehicle type's, and yet would change its routes if they were read."""

import re
from collections.abc import Collection
from dataclasses import fields
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.json_values import snake_case
from routeproof.formats.unsupported import cannot_honour
from routeproof.model.fleet import Vehicles
from routeproof.model.instance import Stop
from routeproof.model.options import OPTION_KINDS
from routeproof.model.validation import DEFAULTS

TYPE_FIELDS = tuple(field.name for field in fields(Vehicles))

_MEANT_IF_NUMBERS = {
    "count": r"(n|num|number|no|max)(_of)?_(vehicles|trucks|vans|available)|n|num|qty|quantity"
    r"|number|amount|available|vehicles|trucks|vans|units|size",
    "capacity": r"payload|max_(load|weight|volume)|load|weight|volume|pallets|kg",
    "speed_factor": r"(\w+_)?speed(_\w+)?",
    "fixed_cost, distance_cost or time_cost": r"(\w+_)?(costs?|price|rate|fee|wage)(_\w+)?"
    r"|per_(km|mile|hour)",
    "max_stops": r"max_(tasks|jobs|customers|visits|orders)|stops",
    "max_driving_time": r"max_(travel|drive)_time",
    "max_distance": r"range(_\w+)?",
}
_MEANT = {
    "start or end, with a depot's id": r"(start_|end_|home_)?(depot|location|position|lat|lon|lng"
    r"|latitude|longitude|x|y)(_id)?|home|base|origin|destination|return_to(_\w+)?|round_?trip",
    "shift": r"(time_)?windows?|(working_)?hours|shifts|availability",
    "skills": r"equipment|features|capabilities",
    "profile": r"(travel|transport|routing|road|osrm)_(mode|profile)",
}
_NAMES = ("name", "label", "description", "driver")
"""A vehicle may well be called after its depot, or a driver's home after the driver."""

_ELSEWHERE = {
    **dict.fromkeys(OPTION_KINDS, "a solve's options"),
    **dict.fromkeys(DEFAULTS, "the instance"),
    **dict.fromkeys((field.name for field in fields(Stop)), "each customer"),
}


def misplaced_in_type(
    name: str, value: Any, path: str, depots: Collection[str]
) -> InputError | None:
    plain, place = snake_case(name), f"{path}.{name!s:.60}"
    if plain in TYPE_FIELDS or value is None or value in ([], {}, ""):
        return None
    is_text = isinstance(value, str) and not re.fullmatch(r"\d{1,6}([.,]\d+)?|unlimited", value)
    for meant, pattern in (_MEANT if is_text else _MEANT_IF_NUMBERS | _MEANT).items():
        if re.fullmatch(pattern, plain):
            return InputError(f"{place} is not a known field. Did you mean {meant}?", field=place)
    if isinstance(value, str) and value in depots and plain not in _NAMES:
        cause = f"{place} is not a known field, and names a depot. Did you mean start or end?"
        return InputError(cause, field=place)
    if plain.startswith("min_") and value != 0:
        return InputError(cannot_honour("lower limits", place), field=place)
    if plain in _ELSEWHERE:
        cause = f"{place} is a field of {_ELSEWHERE[plain]}, not of a vehicle type."
        return InputError(cause, field=place)
    return None

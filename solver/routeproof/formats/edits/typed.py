"""What is typed into a cell, read as the same cell of a spreadsheet would be."""

from collections.abc import Iterable
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.draft import Place
from routeproof.formats.tables.hours import WINDOW_FIELDS, Hours
from routeproof.formats.tables.positions import pair_in
from routeproof.formats.tables.skills import listed_skills, skill_key
from routeproof.formats.tables.table import Rows, Table
from routeproof.model.amounts import UNNAMED, Quantity, by_name, checked_quantity
from routeproof.model.instance import Instance, Stop
from routeproof.model.texts import checked_skills
from routeproof.model.windows import Window


def position(given: Any, like: Stop) -> dict[str, Any]:
    """In the kind of coordinates that the stop `like` has."""
    if not isinstance(given, str) or (pair := pair_in(given)) is None:
        example = "12.5, 40" if like.lat is None else "47.14, 9.52"
        raise InputError(f"give its position as two numbers, such as {example}.")
    if like.lat is not None:
        return {"lat": pair.first, "lon": pair.second}
    x, y = pair[1::-1] if pair.is_named else pair[:2]
    return {"x": x, "y": y}


def amounts(name: str, given: Any, before: Quantity | None, instance: Instance) -> Quantity | None:
    """Named amounts replace only the loads that they name. "" names a plain load."""
    typed = by_name(given)
    known = set(instance.load_names)
    if name != "capacity" and (strangers := sorted(typed.keys() - known)):
        raise InputError(f"the stops have no load called {strangers[0]!r:.60}.", field=name)
    kept = {load: amount for load, amount in by_name(before).items() if load in known}
    found = {load: amount for load, amount in {**kept, **typed}.items() if amount is not None}
    quantity = found[UNNAMED] if found.keys() == {UNNAMED} else found
    return checked_quantity(name, quantity) if found else None


class Spellings:
    """Skills match exactly, so one that is typed takes the spelling that is already in use."""

    def __init__(self, holders: Iterable[Iterable[str]]) -> None:
        self._exact = set().union(*holders)
        self._known = {skill_key(skill): skill for skill in sorted(self._exact)}

    def skills(self, given: Any) -> tuple[str, ...]:
        names = checked_skills(listed_skills(given) if isinstance(given, str) else given)
        return checked_skills(
            [n if n in self._exact else self._known.setdefault(skill_key(n), n) for n in names]
        )


class Clock:
    """Reads hours. The first clock time gives the unit to an instance that has none."""

    def __init__(self, instance: Instance) -> None:
        self.unit: str | None = instance.time_unit
        has_times = instance.has_hours or instance.has_durations
        self._is_plain = has_times and self.unit is None

    def windows(self, text: Any) -> tuple[Window, ...] | None:
        if not isinstance(text, str):
            raise InputError("give the hours as text, such as 08:00-12:00.")
        heading, place = "Hours (number)" if self._is_plain else "Hours", Place("")
        rows: Rows = [(place, [text.strip()])]
        table = Table([heading], rows, place, columns={"windows": [0]})
        try:
            hours = Hours(table, rows, WINDOW_FIELDS, self.unit, is_plane=False)
            windows = hours.windows(rows[0][1])
        except InputError:
            raise InputError(
                f"{text!r:.60} cannot be read as hours. Write them as in 08:00-12:00, "
                "from 14:00 or until 12:00."
            ) from None
        if self._is_plain and hours.unit:
            raise InputError(
                "the file's times have no unit, so a clock time cannot be compared with them. "
                "Type plain numbers, or say which unit they have (--time-unit)."
            )
        self.unit = hours.unit
        return windows

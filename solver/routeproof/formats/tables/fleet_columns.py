"""Settles which column of a table of vehicles holds what."""

import re
from collections.abc import Mapping
from typing import Any

from routeproof.formats.details import TEXT_ONLY
from routeproof.formats.json_values import ignored_warning
from routeproof.formats.tables.amounts import share_of_amounts, split_unit
from routeproof.formats.tables.columns import apply_choices
from routeproof.formats.tables.headings import NAMED_LOAD, is_money, meaning
from routeproof.formats.tables.hours import SHIFT_FIELDS
from routeproof.formats.tables.loads import load_in
from routeproof.formats.tables.positions import pair_in
from routeproof.formats.tables.rates import unit_in
from routeproof.formats.tables.rule_columns import cannot_read, holds_times
from routeproof.formats.tables.sheet import Cell, text_of
from routeproof.formats.tables.skills import holds_ticks, names_skills, tick
from routeproof.formats.tables.table import Table
from routeproof.formats.tables.vocabulary import is_term, mentions, plain, words_besides
from routeproof.formats.tables.window_columns import Cells, side_named
from routeproof.model.fleet import LIMITS
from routeproof.model.roads import PROFILES, profile_named
from routeproof.model.units import unit_named

COSTS = ("fixed_cost", "distance_cost", "time_cost")
NUMBERS = ("capacity", *COSTS, "speed", "speed_factor", *LIMITS)
AXES_AT = {
    end: tuple(f"{end}_{axis}" for axis in ("lat", "lon", "x", "y")) for end in ("start", "end")
}
FIELDS = (
    *("id", "count", "available", "start", "end", "returns", *AXES_AT["start"], *AXES_AT["end"]),
    *(*SHIFT_FIELDS, "skills", "profile", *NUMBERS),
)
_MAY_HAVE_SEVERAL = ("capacity", "skills")
_BY_CELLS = ("start", "end", "shift", "available", "returns", "id")
"""Even under its own name, such a column may hold something else."""
_RATE_UNIT = re.compile(r"(.*\d.*?) ?((?:km ?)?/ ?[a-z]+\.?|kmh|kph|mph)", re.IGNORECASE)
_MODE = re.compile(
    r"\b(mode|profile?|profilo|perfil|roads|travels|transport|verkehrsmittel)\b", re.I
)
_NAMES = ("vehicle", "plate", "name", "id", "type", "code", "other_code", "number", "recipient")


def recognised(cells: list[Cell]) -> int:
    """How many of a row's cells read like the headings of a table of vehicles."""
    texts = [
        cell for cell in cells[:200] if isinstance(cell, str) and not re.search(r"\b\d\d", cell)
    ]
    concepts = ("vehicle", "name", "id", "type", "count", "capacity", "shift", "skills", "home")
    found = {
        plain(text)
        for text in texts
        if len(text) < 60
        and not (mentions(text, "vehicle") and re.search(r"\d", text))
        and (mentions(text, *concepts, "leaves", "money", "speed", "most") or load_in(text).kind)
    }
    return len(found)


def assign_fleet_columns(table: Table, chosen: Mapping[str, Any]) -> None:
    table.ignored |= {i for i, name in enumerate(table.header) if name.startswith(TEXT_ONLY)}
    apply_choices(table, chosen, FIELDS)
    _move_rate_units_up(table)
    found: dict[str, list[int]] = {}
    for index in table.unused_columns():
        if table.texts(index) and (name := _field(table, index)) and name not in chosen:
            found.setdefault(name, []).append(index)
    if names := found.pop("id", []):
        table.columns["id"] = [max(names, key=lambda index: _worth_as_id(table, index))]
    _settle_counts(table, found)
    for name, columns in found.items():
        if len(columns) > 1 and name not in _MAY_HAVE_SEVERAL:
            options = " or ".join(repr(table.header[index]) for index in columns[:8])
            raise table.header_place.error(
                f"{name} is ambiguous: it could be {options}. Choose one "
                f"(--column fleet.{name}=HEADING)."
            )
        table.columns[name] = columns
    for index in table.unused_columns():
        _refuse_if_unbuilt(table, index)


def _move_rate_units_up(table: Table) -> None:
    """From cells such as "0,45 €/km" or "30 mph" to their heading, if they all say the same."""
    for index in range(len(table.header)):
        found = [_RATE_UNIT.fullmatch(text[:60]) for text in table.texts(index)]
        units = {each[2].lower() if each else "" for each in found}
        if len(units) == 1 and (unit := units.pop()):
            table.header[index] += f" ({unit})"
            for _, cells in table.rows:
                if each := _RATE_UNIT.fullmatch(text_of(cells[index])):
                    cells[index] = each[1]


def _worth_as_id(table: Table, index: int) -> tuple[bool, int, bool]:
    texts = table.texts(index)
    return (
        mentions(table.header[index], *_NAMES),
        len(set(texts)),
        not all(text.isdigit() for text in texts),
    )


def _settle_counts(table: Table, found: dict[str, list[int]]) -> None:
    """A column headed Number either counts the vehicles or numbers them."""
    for index in found.pop("number", []):
        texts = table.texts(index)
        is_serial = len(texts) > 1 and texts == [str(row + 1) for row in range(len(texts))]
        is_label = is_serial or index == 0 or any(len(text) > 2 for text in texts)
        if is_label or "count" in found or "count" in table.columns:
            if table.columns.setdefault("id", [index]) != [index]:
                table.ignored.add(index)
            what = "a label. If it counts them, choose it (--column fleet.count=HEADING)"
        else:
            found["count"] = [index]
            what = "their count. If it is not, choose none (--column fleet.count=)"
        if "count" not in found or found["count"] == [index]:
            table.warnings.append(
                f"The vehicles' column {table.header[index]!r} is taken as {what}."
            )


def _field(table: Table, index: int) -> str:
    heading, texts = table.header[index], table.texts(index)
    if meaning(heading) == ("demand", 0):
        raise table.header_place.error(f"column {heading!r} belongs in a table of stops.")
    if mentions(heading, "most") and unit_in(heading, "distance") and not _is_cost(heading):
        return _figure_field(heading, texts) or "max_distance" * ("length" in heading.lower())
    if (
        exact := plain(re.sub(r"\(.*\)", "", heading)).replace(" ", "_")
    ) in FIELDS and exact not in _BY_CELLS:
        return exact
    if _MODE.search(heading) and any(profile_named(t) in PROFILES for t in texts):
        return "profile"
    if NAMED_LOAD.fullmatch(heading):
        return "capacity"
    if mentions(heading, "break", "trips", "history") and not _is_cost(heading):
        return ""
    if axis := _axis(heading):
        return axis
    if name := _hours_field(table, index):
        return name
    said = [text for text in texts if not is_term(text, "unlimited")]
    figures = sum(bool(re.match(r"[-.]?\d", text_of(split_unit(t, "fixed_cost")[0]))) for t in said)
    if (not said or 2 * figures > len(said)) and (name := _figure_field(heading, texts)):
        return name
    return _word_field(table, index)


def _is_cost(heading: str) -> bool:
    return is_money(heading) or mentions(heading, "rate")


def _end_named(heading: str) -> str:
    return "end" if mentions(heading, "returns") and not mentions(heading, "leaves") else "start"


def _axis(heading: str) -> str:
    known = ("home", "leaves", "returns", "qualifier", "vehicle", "address")
    rest = " ".join(words_besides(heading, *known))
    axis = next((axis for axis in ("lat", "lon", "x", "y") if is_term(rest, axis)), "")
    return axis and f"{_end_named(heading)}_{axis}"


def _hours_field(table: Table, index: int) -> str:
    heading, cells = table.header[index], Cells(table, index)
    if not cells.are_times or _is_cost(heading) or mentions(heading, "driving", "other_figure"):
        return ""
    is_timely = mentions(heading, "shift", "hours", "duration", "window", "available")
    if not cells.are_lone:
        is_shift = is_timely or (cells.show_a_clock and not mentions(heading, "other_hours"))
        return "shift" if is_shift else ""
    if mentions(heading, "most", "home", "distance", "lat", "lon") and not cells.show_a_clock:
        return ""
    side = side_named(heading) if not mentions(heading, "most") else None
    side = side or (1 if mentions(heading, "leaves") else 2 if mentions(heading, "returns") else 0)
    # Under a bare Start, 1 and 2 are depots, and 6 and 14 are hours.
    return (
        SHIFT_FIELDS[side] if side and (cells.show_a_clock or is_timely or cells.fit_a_day) else ""
    )


def _figure_field(heading: str, texts: list[str]) -> str:
    def says(*concepts: str) -> bool:
        return mentions(heading, *concepts)

    is_distance = says("distance") or unit_in(heading, "distance") in ("km", "mi")
    is_time = says("duration", "hours", "shift") or unit_in(heading, "time")
    if says("other_figure") or re.search(r"\b100\b|100 ?km", heading):
        return ""
    if _is_cost(heading) or (says("fixed") and not words_besides(heading, "fixed")):
        if is_distance:
            return "distance_cost"
        if is_time and not says("fixed", "shift"):
            return "time_cost"
        rest = words_besides(heading, "money", "rate", "vehicle", "per", "total", "shift")
        return "fixed_cost" if says("fixed") or not rest else ""
    if says("speed", "factor"):
        return "speed_factor" if says("factor") else "" if says("most") else "speed"
    if says("driving") and not is_distance:
        return "max_driving_time"
    rest = words_besides(heading, "distance", "stops", "fixed", "per", "driving", "number", "count")
    is_limit = says("most") or all(unit_named(word, "distance") or len(word) < 3 for word in rest)
    if says("distance") or (is_distance and says("most", "fixed", "per", "driving")):
        return "max_distance" * is_limit
    if says("stops") and not is_time:
        return "max_stops" * is_limit
    if is_time and (says("most", "shift") or is_term(heading, "duration", "hours")):
        return "" if says("stop", "stops", "unit") or _is_service(heading) else "max_duration"
    if not words_besides(heading, "count", "number", "vehicle", "qualifier", "type", "most"):
        is_plural = re.search(r"(s|ge|en|li)\b", heading.lower())
        if says("count") or (says("number", "vehicle") and is_plural):
            return "count"
        if says("number") and not says("vehicle", "type") and all(map(str.isdigit, texts)):
            return "number"
    load = load_in(heading)
    is_load = load.kind or says("capacity") or (meaning(heading) or ("",))[0] == "demand"
    if is_load or (says("most", "load") and not load.words):
        return "capacity" if share_of_amounts(texts, "demand") > 0 else ""
    return ""


def _is_service(heading: str) -> bool:
    return (meaning(heading) or ("",))[0] == "service_time"


def _word_field(table: Table, index: int) -> str:
    heading, texts = table.header[index], table.texts(index)
    others = words_besides(heading, "available", "vehicle", "needs", "qualifier", "today")
    if mentions(heading, "available") and not others:
        return "available"
    is_name = mentions(heading, *_NAMES) and not words_besides(heading, *_NAMES, "qualifier")
    names_depots = _is_place(heading) and not mentions(heading, "comes_back")
    if holds_ticks(table, index) and not (names_depots or is_name):
        return "returns" if mentions(heading, "returns") else ""
    is_list = mentions(heading, "features", "equipment") and not mentions(heading, "type")
    if names_skills(heading) or (is_list and not is_term(heading, "vehicle")):
        return "" if mentions(heading, "vehicle") and not names_skills(heading) else "skills"
    if _is_place(heading):
        is_address = mentions(heading, "address", "other_address", "town", "other_town")
        return "" if is_address and not all(map(pair_in, texts)) else _end_named(heading)
    return "id" if is_name or is_term(heading, "features") or index == 0 else ""


def _is_place(heading: str) -> bool:
    places = ("home", "leaves", "returns", "position", "stop", "address")
    rest = words_besides(
        heading, *places, "qualifier", "vehicle", "id", "name", "lat", "lon", "cell_at"
    )
    return mentions(heading, *places) and not rest


def _refuse_if_unbuilt(table: Table, index: int) -> None:
    heading = table.header[index]
    texts = [text for text in table.texts(index) if tick(text) is not False and text != "0:00"]
    rule = ""
    if mentions(heading, "break"):
        rule = "drivers' breaks"
    elif mentions(heading, "trips") and mentions(heading, "most", "per") and set(texts) != {"1"}:
        rule = "several trips a vehicle" * any(text.isdigit() for text in texts)
    elif mentions(heading, "shift") and not _is_cost(heading):
        rule = "shifts that give no hours" * (holds_times(texts) or is_term(heading, "shift"))
    if rule and texts:
        raise table.header_place.error(
            f"{cannot_read(rule, f'column {heading!r}')} To go on without it, ignore the column "
            "(--column fleet.ignore=HEADING)."
        )


def unused_warnings(table: Table, skills: set[int]) -> list[str]:
    """Any figure about a vehicle may be a limit. `skills` are the columns that serve as such."""
    unused = [index for index in table.unused_columns() if index not in skills]
    doubtful = [
        index
        for index in unused
        if share_of_amounts(table.texts(index), "demand") > 0.5
        or holds_times(table.texts(index))
        or mentions(table.header[index], "most", "home", "capacity", "money", "shift", "speed")
    ]
    warnings = [
        f"The vehicles' column {table.header[index]!r} may be a rule. The plan does not obey it."
        for index in doubtful[:20]
    ]
    others = [table.header[index] for index in unused if index not in doubtful]
    return warnings + ignored_warning("columns of the vehicles", others)

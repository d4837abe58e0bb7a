"""From the rows of a table to stops."""

import math
import re
from dataclasses import replace
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.draft import Draft, Place, TableChoices, TableError
from routeproof.formats.json_values import ignored_warning
from routeproof.formats.tables.columns import Rows, Table, unused_columns
from routeproof.formats.tables.depot import find_depot
from routeproof.formats.tables.headings import plain
from routeproof.formats.tables.numbers import NumberStyle, degrees, marks_shown, readings, style_of
from routeproof.formats.tables.sheet import Cell, filled, text_of
from routeproof.formats.unsupported import cannot_honour
from routeproof.model.instance import Stop
from routeproof.model.limits import MAX_SCENARIOS, MAX_VALUES
from routeproof.model.validation import check_customer_count

_POSITION = ("x", "y", "lat", "lon")
_NUMBERS = (*_POSITION, "demand", "service_time", "demand_sd", "deadline")
_TOTAL = re.compile(
    r"\b((sub|grand )?totals?|totale|totaal|sum|suma|somme|(zwischen|gesamt)?summe|gesamt"
    r"|average|mean|count)\b"
)
_UNIT_ROW = re.compile(r"|units?|text|string|einheit(en)?")
_BLANKS = ("", "-", "\u2013", "\u2014")


def stops_draft(format: str, table: Table, choices: TableChoices) -> Draft:
    """For a table whose columns are assigned."""
    try:
        return _draft(format, table, choices)
    except InputError as error:
        raise TableError(str(error), table.layout(), field=error.field, line=error.line) from None


def _draft(format: str, table: Table, choices: TableChoices) -> Draft:
    warnings = ignored_warning("columns", [table.header[i] for i in unused_columns(table)])
    warnings += _figures_above_the_header(table)
    rows = _rows_of_stops(table, warnings)
    check_customer_count(len(rows) - 1)
    styles = _number_styles(table, rows, choices.decimal, warnings)
    places = [place for place, _ in rows]
    stops = [_stop(table, styles, n, place, cells) for n, (place, cells) in enumerate(rows, 1)]
    depot = find_depot(table, rows, stops, choices.depot, warnings)
    stops[depot] = replace(stops[depot], id=stops[depot].id or "depot")
    if "demand" not in table.columns:
        warnings.append("There is no column of demand, so the mean of the scenarios is taken.")
    for row, (place, cells) in enumerate(rows):
        if row != depot and table.cell(cells, "demand") in _BLANKS and not stops[row].scenarios:
            raise place.error(f"the demand of {stops[row].id!r:.60} is missing.", "demand")
    values = _capacity(table, rows, styles)
    return Draft(format, stops, depot, places, values, warnings, table.layout())


def _figures_above_the_header(table: Table) -> list[str]:
    head, top = table.sheet.head if table.sheet else [], table.header_place.line or 0
    above = [row.number for row in head if row.number < top and any(map(readings, row.cells))]
    listed = ", ".join(map(str, above))
    return [f"These rows above the header hold numbers, and are not used: {listed}."] * bool(above)


def _rows_of_stops(table: Table, warnings: list[str]) -> Rows:
    """Leaves out totals, and the notes below the table."""
    rows = list(table.rows)
    skipped = [rows.pop(0)[0]] if rows and _is_units(table, rows[0][1]) else []
    while len(rows) > 1 and _is_note(table, rows):
        skipped.append(rows.pop()[0])
    kept: Rows = []
    demands: list[float] = []
    for place, cells in rows:
        if _is_total(table, cells, demands):
            skipped.append(place)
        else:
            kept.append((place, cells))
            demands.append(next(iter(readings(table.cell(cells, "demand")).values()), 0.0))
    if skipped:
        numbers = ", ".join(str(line) for line in sorted(p.line or 0 for p in skipped)[:20])
        warnings.append(f"These rows are totals, units or notes, not stops: {numbers}.")
    return kept


def _is_units(table: Table, cells: list[Cell]) -> bool:
    numbers = filled([table.cell(cells, name) for name in _NUMBERS])
    has_digit = any(re.search(r"^\W*\d", text_of(cell)) for cell in numbers)
    worded = any(cell not in _BLANKS for cell in numbers) or table.cell(cells, "id") == ""
    is_named = _UNIT_ROW.fullmatch(plain(text_of(table.cell(cells, "id")))) is None
    return table.sheet is not None and worded and not has_digit and not is_named


def _is_note(table: Table, rows: Rows) -> bool:
    """Whether the last row is a note. A short name right below the stops is a stop left blank."""
    (above, above_cells), (place, cells) = rows[-2:]
    text = filled(cells)
    if table.sheet is None or len(text) != 1 or readings(text[0]):
        return False
    is_set_off = place.line != (above.line or 0) + 1 or len(filled(above_cells)) < 3
    is_name = table.cell(cells, "id") != "" and 1 <= len(re.findall(r"\w+", str(text[0]))) <= 2
    return is_set_off or not is_name


def _is_total(table: Table, cells: list[Cell], demands_above: list[float]) -> bool:
    """A customer may well be called Total, so the name alone does not decide."""
    if table.sheet is None:
        return False
    labels = [plain(cell) for cell in cells[:50] if isinstance(cell, str) and not readings(cell)]
    labelled = any(_TOTAL.search(label) for label in labels)
    has_positions = any(name in table.columns for name in _POSITION)
    placed = any(table.cell(cells, name) not in _BLANKS for name in _POSITION)
    only_label = any(_TOTAL.fullmatch(label) for label in labels)
    if only_label and has_positions and not placed:
        return True
    if not (only_label if placed else labelled or not any(labels)) or len(demands_above) < 3:
        return False
    if not labelled and table.cell(cells, "id") != "":
        return False
    demand, total = table.cell(cells, "demand"), sum(demands_above)
    if {"average", "mean"} & set(labels):
        return True
    adds_up = total > 0 and any(math.isclose(value, total) for value in readings(demand).values())
    return adds_up or (not placed and str(demand).startswith("="))


def _number_styles(
    table: Table, rows: Rows, chosen: str | None, warnings: list[str]
) -> dict[str, NumberStyle]:
    names = [name for name in (*_NUMBERS, "scenarios", "capacity") if name in table.columns]
    shown = {name: marks_shown(_cells(table, rows, name)) for name in names}
    for name in {"lat", "lon"} & shown.keys():
        angles = [cell for cell in _cells(table, rows, name) if isinstance(cell, str)]
        shown[name] = {mark for mark in ".," if any(mark in angle for angle in angles)}
    anywhere = set().union(*shown.values())
    separator = table.sheet.separator if table.sheet else ","
    styles = {name: style_of(shown[name], anywhere, separator, chosen) for name in names}
    for name in names:
        if chosen or shown[name] or name in ("lat", "lon") or not (mark := styles[name].mark):
            continue
        grouped = (c for c in _cells(table, rows, name) if {".": ",", ",": "."}[mark] in text_of(c))
        if isinstance(cell := next(grouped, None), str) and mark in (found := readings(cell)):
            warnings.append(f"In {name}, {cell} is read as {found[mark]:.12g}.")
    return styles


def _cells(table: Table, rows: Rows, name: str) -> list[Cell]:
    found: list[Cell] = []
    for place, cells in rows:
        found += (own := _field_cells(table, cells, name))
        if len(own) > MAX_SCENARIOS or len(found) > MAX_VALUES:
            raise place.error(
                f"the scenarios are past the limit of {MAX_SCENARIOS:,} for a customer, "
                f"or {MAX_VALUES:,} in all."
            )
    return found


def _field_cells(table: Table, cells: list[Cell], name: str) -> list[Cell]:
    found = [cells[index] for index in table.columns.get(name, ())]
    if name == "scenarios" and len(found) == 1 and isinstance(found[0], str):
        listed = found[0].strip("[]")
        bracketed = listed != found[0] or listed.count(",") > 1 + len(re.findall(r"[;| ]", listed))
        return list(re.split(r"[,;|\s]+" if bracketed else r",\s+|[;|\s]+", listed.strip()))
    return found


def _stop(
    table: Table, styles: dict[str, NumberStyle], number: int, place: Place, cells: list[Cell]
) -> Stop:
    values: dict[str, Any] = {}
    try:
        for name in _NUMBERS:
            if (cell := table.cell(cells, name)) not in _BLANKS:
                read = degrees if name in ("lat", "lon") else styles[name].number
                values[name] = read(cell, name)
        if filled(scenarios := _field_cells(table, cells, "scenarios")):
            values["scenarios"] = tuple(
                styles["scenarios"].number(c, "scenarios") for c in scenarios
            )
            values.setdefault("demand", max(0.0, sum(values["scenarios"]) / len(scenarios)))
    except InputError as error:
        raise place.error(str(error), error.field) from None
    return Stop(
        text_of(table.cell(cells, "id")) if "id" in table.columns else str(number), **values
    )


def _capacity(table: Table, rows: Rows, styles: dict[str, NumberStyle]) -> dict[str, Any]:
    capacity = None
    for place, cells in rows:
        if (cell := table.cell(cells, "capacity")) not in _BLANKS:
            try:
                value = styles["capacity"].number(cell, "capacity")
            except InputError as error:
                raise place.error(str(error), error.field) from None
            if value and capacity not in (None, value):
                refusal = cannot_honour("mixed capacities", f"{capacity:.12g} and {value:.12g}")
                raise place.error(f"{refusal} If these are not the vehicles', ignore the column.")
            capacity = value or capacity
    return {"capacity": capacity}

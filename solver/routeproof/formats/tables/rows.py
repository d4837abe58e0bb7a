"""Which rows of a table are stops, and which are totals, units or notes."""

import math
import re

from routeproof.formats.tables.amounts import split_unit
from routeproof.formats.tables.numbers import readings
from routeproof.formats.tables.position_columns import AXES
from routeproof.formats.tables.sheet import Cell, filled, listed, text_of
from routeproof.formats.tables.table import BLANKS, Rows, Table
from routeproof.formats.tables.vocabulary import is_term, mentions, plain

NUMBERS = (*AXES, "demand", "service_time", "demand_sd", "deadline")
"""The fields of a stop that hold one number."""

_UNIT_ROW = re.compile(r"|units?|text|string|einheit(en)?")


def figures_above_the_header(table: Table) -> list[str]:
    head, top = table.sheet.head if table.sheet else [], table.header_place.line or 0
    above = [row.number for row in head if row.number < top and any(map(readings, row.cells))]
    warning = f"These rows above the header hold numbers, and are not used: {listed(above, 100)}."
    return [warning] * bool(above)


def rows_of_stops(table: Table) -> Rows:
    """Leaves out totals, and the notes below the table."""
    rows = list(table.rows)
    skipped = []
    if rows and _is_units(table, rows[0][1]):
        place, cells = rows.pop(0)
        skipped.append(place)
        table.units = dict(enumerate(map(text_of, cells)))
    while len(rows) > 1 and _is_note(table, rows):
        skipped.append(rows.pop()[0])
    kept: Rows = []
    sums = dict.fromkeys(("demand", *AXES), 0.0)
    for place, cells in rows:
        if _is_total(table, cells, sums if len(kept) > 2 else {}):
            skipped.append(place)
        else:
            kept.append((place, cells))
            for name in sums.keys() & table.columns:
                sums[name] += next(iter(_values(table.cell(cells, name))), 0.0)
    if skipped:
        numbers = ", ".join(str(line) for line in sorted(p.line or 0 for p in skipped)[:20])
        table.warnings.append(f"These rows are totals, units or notes, not stops: {numbers}.")
    return kept


def _is_units(table: Table, cells: list[Cell]) -> bool:
    numbers = filled([table.cell(cells, name) for name in NUMBERS])
    has_digit = any(re.search(r"^\W*\d", text_of(cell)) for cell in numbers)
    worded = any(cell not in BLANKS for cell in numbers) or table.cell(cells, "id") == ""
    is_named = _UNIT_ROW.fullmatch(plain(text_of(table.cell(cells, "id")))) is None
    return table.sheet is not None and worded and not has_digit and not is_named


def _is_note(table: Table, rows: Rows) -> bool:
    """Whether the last row is a note. A short name right below the stops is a stop left blank."""
    (above, above_cells), (place, cells) = rows[-2:]
    text = filled(cells)
    if table.sheet is None or len(text) != 1 or readings(text[0]):
        return False
    if len(table.header) == 1:
        return False  # A list of addresses.
    is_set_off = place.line != (above.line or 0) + 1 or len(filled(above_cells)) < 3
    is_name = table.cell(cells, "id") != "" and 1 <= len(re.findall(r"\w+", str(text[0]))) <= 2
    return is_set_off or not is_name


def _is_total(table: Table, cells: list[Cell], sums_above: dict[str, float]) -> bool:
    """A customer may well be called Total, so the name alone does not decide."""
    if table.sheet is None:
        return False
    has_positions = any(name in table.columns for name in AXES)
    placed = any(table.cell(cells, name) not in BLANKS for name in AXES)
    # Further along the row of a place, Average is a rating.
    naming = [*filled(cells)[:1], table.cell(cells, "id")] if placed else cells[:50]
    labels = [plain(cell) for cell in naming if isinstance(cell, str) and not _values(cell)]
    only_label = any(is_term(label, "total", "average") for label in labels)
    if only_label and has_positions and not placed:
        return True
    if not sums_above or (placed and not only_label):
        return False
    labelled = any(mentions(label, "total", "average") for label in labels)
    if not labelled and (any(labels) or table.cell(cells, "id") != ""):
        return False
    if any(is_term(label, "average") for label in labels):
        return True
    for name, total in sums_above.items():
        if total and any(math.isclose(value, total) for value in _values(table.cell(cells, name))):
            return True
    return not placed and str(table.cell(cells, "demand")).startswith("=")


def _values(cell: Cell) -> list[float]:
    return list(readings(split_unit(cell, "demand")[0]).values())

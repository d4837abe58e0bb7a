"""Rows that the user has retyped or left out, so that one bad cell does not need a new file."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.tables.sheet import Cell, Row, Sheet, listed

_MOST_COLUMNS = 16_384
"""Of a workbook."""


def mended(sheet: Sheet, given: Mapping[str, Any]) -> tuple[Sheet, list[str]]:
    """`given` has each row by its number: None, or new texts by the place of their column."""
    changes = {_number(row): _cells(cells) for row, cells in given.items()}
    if missing := changes.keys() - {row.number for row in sheet.rows()}:
        raise InputError(f"There is no row {min(missing)} to mend.", field="rows")

    def rows() -> Iterator[Row]:
        for number, cells in sheet.rows():
            if (texts := changes.get(number, {})) is None:
                continue
            if texts:
                cells = cells + [""] * (max(texts) + 1 - len(cells))
                cells = [texts.get(place, cell) for place, cell in enumerate(cells)]
            if any(cell != "" for cell in cells):
                yield Row(number, cells)

    if not (result := replace(sheet, rows=rows)).head:
        raise InputError("Every row is left out.", field="rows")
    fates = {
        "left out, as you asked": sorted(row for row in changes if changes[row] is None),
        "read as you retyped them": sorted(row for row in changes if changes[row]),
    }
    return result, [f"These rows are {fate}: {listed(n, 50)}." for fate, n in fates.items() if n]


def _number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 9):
        raise _malformed()
    return int(text)


def _cells(given: Any) -> dict[int, Cell] | None:
    if given is None:
        return None
    if not isinstance(given, Mapping) or not all(isinstance(t, str) for t in given.values()):
        raise _malformed()
    cells: dict[int, Cell] = {_number(place): text.strip() for place, text in given.items()}
    if max(cells, default=0) >= _MOST_COLUMNS:
        raise _malformed()
    return cells


def _malformed() -> InputError:
    return InputError(
        'rows must be a JSON object like {"7": {"3": "12"}, "9": null}.', field="rows"
    )

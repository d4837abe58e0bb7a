"""What the two forms of a matrix share: labels that stand for stops, and cells that hold legs."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.formats.tables.headings import plain
from routeproof.formats.tables.numbers import NumberStyle, marks_shown, readings, style_of
from routeproof.formats.tables.sheet import Cell, Sheet, column_name, text_of
from routeproof.model.option_kinds import LARGEST_NUMBER

_FORBIDDEN = {"null", "none", "-", "x", "n/a", "\u2013", "\u2014"}
_KINDS = {
    "durations": re.compile(
        r"\b(durations?|times?|minutes|seconds|hours|(fahr)?zeit(en)?|dauer)\b"
    ),
    "distances": re.compile(r"\b(dist|distan\w+|km|miles|met(er|re)s|costs?|entfernung\w*)\b"),
}
_CELLS_FOR_STYLE = 100_000


def kind_named(name: str) -> str | None:
    """Whether a sheet's or a column's name speaks of distances or of durations."""
    return next((kind for kind, words in _KINDS.items() if words.search(plain(name))), None)


def is_leg(cell: Cell) -> bool:
    return cell == "" or bool(readings(cell)) or str(cell).lower() in _FORBIDDEN


@dataclass
class LegSheet:
    """A sheet to be read against the stops' ids, which are in the order of their own file."""

    sheet: Sheet
    ids: list[str]
    depot: int
    decimal: str | None
    warnings: list[str]

    @cached_property
    def _nodes(self) -> dict[str, int]:
        exact = {stop_id.strip(): node for node, stop_id in enumerate(self.ids)}
        loose = {_loosely(stop_id): node for stop_id, node in exact.items()}
        return (loose if len(loose) == len(exact) else {}) | exact

    def node(self, label: Cell) -> int | None:
        text = text_of(label)
        return self._nodes[text] if text in self._nodes else self._nodes.get(_loosely(text))

    def style(self, cells: Iterable[Cell]) -> NumberStyle:
        marks = set() if self.decimal else marks_shown(islice(cells, _CELLS_FOR_STYLE))
        return style_of(marks, set(), self.sheet.separator, self.decimal)

    def leg(self, cell: Cell, style: NumberStyle, kind: str, row: int, column: int) -> float:
        """NaN for a blank, and `inf` for a leg that is marked as forbidden."""
        if cell == "" or str(cell).lower() in _FORBIDDEN:
            return np.inf if cell else np.nan
        try:
            if not 0 <= (value := style.number(cell, "the value")) <= LARGEST_NUMBER:
                raise InputError(f"the value must be from 0 to {LARGEST_NUMBER:g}, not {value:g}.")
        except InputError as error:
            field = "decimal" if error.field == "decimal" else kind
            raise self.sheet.place(row).error(f"in {column_name(column)}, {error}", field) from None
        return value

    def without_blanks(self, kind: str, matrix: Floats) -> Floats:
        np.fill_diagonal(matrix, 0)
        if (blank := np.isnan(matrix)).any():
            tail, head = (self.ids[node] for node in np.argwhere(blank)[0])
            self.warnings.append(
                f"Legs with no {kind[:-1]} are forbidden: {blank.sum():,} in all, "
                f"such as {tail!r} to {head!r}."
            )
        return np.where(blank, np.inf, matrix)


def _loosely(label: str) -> str:
    """A spreadsheet turns the label 007 into 7, and people vary the case."""
    return (label.lstrip("0") or "0") if label.isdigit() else label.casefold()

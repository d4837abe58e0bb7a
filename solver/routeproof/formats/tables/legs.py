"""What the two forms of a matrix share: labels that stand for stops, and cells that hold legs."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.formats.labels import Labels
from routeproof.formats.tables.headings import plain
from routeproof.formats.tables.numbers import NumberStyle, marks_shown, readings, style_of
from routeproof.formats.tables.sheet import Cell, Sheet, column_name, text_of
from routeproof.model.option_kinds import LARGEST_NUMBER

_NO_NUMBER = {"": np.nan, "n/a": np.nan, "na": np.nan} | dict.fromkeys(
    ("null", "none", "-", "x", "\u2013", "\u2014"), np.inf
)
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
    return bool(readings(cell)) or str(cell).lower() in _NO_NUMBER


@dataclass
class LegSheet:
    """A sheet to be read against the stops' ids, which are in the order of their own file."""

    sheet: Sheet
    ids: list[str]
    depot: int
    decimal: str | None
    warnings: list[str]

    @cached_property
    def _labels(self) -> Labels:
        return Labels(self.ids)

    def node(self, label: Cell) -> int | None:
        return self._labels.node(text_of(label))

    def style(self, cells: Iterable[Cell]) -> NumberStyle:
        marks = set() if self.decimal else marks_shown(islice(cells, _CELLS_FOR_STYLE))
        return style_of(marks, set(), self.sheet.separator, self.decimal)

    def leg(self, cell: Cell, style: NumberStyle, kind: str, row: int, column: int) -> float:
        """NaN for a blank, and `inf` for a leg that is marked as forbidden."""
        if (word := str(cell).lower()) in _NO_NUMBER:
            return _NO_NUMBER[word]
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

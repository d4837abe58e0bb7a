"""Fills a worksheet from top to bottom, so that every text fits its cell and the page."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Any

from routeproof.formats.handouts.figures import DURATION, Figure
from routeproof.formats.handouts.tables import Cell, Table

_WIDEST = 26
"""In characters. A longer text is wrapped."""
_LEAST_TEXT_WIDTH = 90
_WIDEST_UPRIGHT = 110
_LINE_POINTS = 15
_TALLEST_POINTS = 409
_A4 = 9


class Looks:
    """A workbook's formats, each made once."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[str, Any] = {}

    def __call__(self, **look: Any) -> Any:
        if (key := repr(look)) not in self._made:
            self._made[key] = self._workbook.add_format({"valign": "top", **look})
        return self._made[key]


class Worksheet:
    """Rows get their heights from us: Excel does not fit merged cells, nor any as it opens."""

    def __init__(self, sheet: Any, looks: Looks, table: Table, printed: int | None = None) -> None:
        """The `table` sets the widths. Only its first `printed` columns go on paper."""
        self._sheet, self._looks, self._table = sheet, looks, table
        columns = zip(table.headings, *table.rows, strict=True)
        self._widths = [_width(heading, cells) for heading, *cells in columns]
        self._printed = len(self._widths) if printed is None else printed
        if (spare := _LEAST_TEXT_WIDTH - sum(self._widths[: self._printed])) > 0:
            if self._printed < 2:
                self._widths, self._printed = [0, 0], 2
            for column in range(self._printed):
                self._widths[column] += spare // self._printed
        for column, width in enumerate(self._widths):
            sheet.set_column(column, column, width)
        self._row = 0

    def text(self, text: str, size: int = 11, **look: Any) -> None:
        """A line across the page."""
        if text:
            self._span(0, self._printed - 1, text, font_size=size, **look)
            room = sum(self._widths[: self._printed]) * 11 / size
            self._end_row(_lines(text, room) * size / 11)

    def fact(self, name: str, cell: Cell) -> None:
        first = next(
            (at for at in range(1, self._printed) if sum(self._widths[:at]) >= 20),
            self._printed - 1,
        )
        self._span(0, first - 1, name, bold=True)
        self._span(first, self._printed - 1, cell, align="left")
        self._end_row(_lines(name, sum(self._widths[:first])))

    def skip(self) -> None:
        self._row += 1

    def table(self, *, stays_in_view: bool) -> None:
        table, top = self._table, self._row
        if not table.headings:
            return
        columns = list(zip(*table.rows, strict=True))
        sides = ["center" if _is_of_figures(each) else "left" for each in columns]
        heading = {"bold": True, "bottom": 1, "bg_color": "#EEF2F1"}
        line = {"bottom": 1, "bottom_color": "#D0D5D8"}
        for cells in (list[Cell](table.headings), *table.rows):
            look = heading if self._row == top else line
            for column, (cell, side) in enumerate(zip(cells, sides, strict=True)):
                self._write(column, cell, align=side, **look)
            pairs = zip(cells, self._widths, strict=True)
            self._end_row(max(_lines(str(cell or ""), width - 1) for cell, width in pairs))
        if stays_in_view:
            self._sheet.freeze_panes(top + 1, 0)
            self._sheet.repeat_rows(top)

    def set_up_printing(self) -> None:
        sheet = self._sheet
        sheet.hide_gridlines(2)
        if sum(self._widths[: self._printed]) > _WIDEST_UPRIGHT:
            sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.7)
        sheet.print_area(0, 0, max(0, self._row - 1), self._printed - 1)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")

    def _span(self, first: int, last: int, cell: Cell, **look: Any) -> None:
        if last > first:
            self._sheet.merge_range(self._row, first, self._row, last, "", self._looks())
        self._write(first, cell, **look)

    def _write(self, column: int, cell: Cell, **look: Any) -> None:
        if isinstance(cell, Figure):
            value, digits = _number(cell)
            self._sheet.write_number(
                self._row, column, value, self._looks(num_format=digits, **look)
            )
        elif cell:
            # write() would make formulas and links of some names, and "@" keeps 007 when edited.
            kind = "@" if len(cell) <= 255 else "General"
            text = self._looks(text_wrap=True, num_format=kind, **look)
            self._sheet.write_string(self._row, column, cell, text)
        else:
            self._sheet.write_blank(self._row, column, None, self._looks(**look))

    def _end_row(self, lines: float) -> None:
        self._sheet.set_row(self._row, min(_TALLEST_POINTS, _LINE_POINTS * lines + 3))
        self._row += 1


def _is_of_figures(cells: Sequence[Cell]) -> bool:
    """Clock times count too."""
    return all(isinstance(c, Figure) or re.fullmatch(r"\d\d:\d\d", c) for c in cells if c)


def _number(figure: Figure) -> tuple[float, str]:
    """The cell's value, and the format that shows it as the figure's text."""
    value, unit, _ = figure
    if unit == DURATION:
        digits = (
            '[s]" s"' if 0 < value < 60 else '[m]" min"' if value < 3600 else '[h]" h "mm" min"'
        )
        return value / 86400, digits
    decimals = len(str(figure._replace(unit=None)).partition(".")[2])
    digits = "#,##0" + ("." + "0" * decimals if decimals else "")
    if unit == "%":
        return value / 100, f"{digits}%"
    # A load's name is the user's text, which a quotation mark would let out of the format.
    name = "".join(filter(str.isprintable, (unit or "")[:40])).replace('"', "'")
    return value, f'{digits}" {name}"' if name else digits


def _length(text: str) -> float:
    """In widths of a digit."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide + 0.3 * sum(map(str.isupper, text))


def _width(heading: str, cells: list[Cell]) -> int:
    """A heading may wrap between its words."""
    texts = [line for cell in cells for line in str(cell or "")[:500].splitlines()]
    longest = max(map(_length, [*texts, *heading.split()]), default=0)
    return min(_WIDEST, math.ceil(longest)) + 2


def _lines(text: str, width: float) -> int:
    lines = 0
    for line in text[:4000].splitlines():
        letters = max(1, int(width * len(line) / (_length(line) or 1)))
        lines += len(textwrap.wrap(line, letters)) or 1
    return max(1, lines)

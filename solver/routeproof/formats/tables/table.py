"""A sheet as a table: its header, and the rows below it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NoReturn

from routeproof.errors import InputError, together
from routeproof.formats.draft import ColumnError, Place, TableChoices, TableLayout
from routeproof.formats.tables.headings import FIELDS, Recogniser, meaning, recognised
from routeproof.formats.tables.loads import Load
from routeproof.formats.tables.numbers import readings
from routeproof.formats.tables.sheet import Cell, Row, Sheet, column_name, filled, listed, text_of
from routeproof.formats.tables.vocabulary import mentions, plain
from routeproof.model.instance import Stop
from routeproof.model.limits import MAX_CUSTOMERS, MAX_ORDER_LINES, MAX_ROWS, MAX_VALUES

BLANKS = ("", "-", "\u2013", "\u2014")

Question = tuple[str, Mapping[str, list[str]]]
"""A cause, and for each field in question the headings that could hold it."""

Rows = list[tuple[Place, list[Cell]]]


SEVERAL = " + "
"""Between the headings of a field that has several columns."""


@dataclass(frozen=True)
class FleetHints:
    """What a table of vehicles tells about the table of stops."""

    capacities: tuple[Load, ...] = ()
    skills: frozenset[str] = frozenset()
    """As `skill_key` gives them."""
    depots: frozenset[str] = frozenset()
    """The plain names of the places where vehicles start or end."""
    first_home: Stop | None = None
    """Set where every vehicle starts at a position of its own."""


@dataclass
class Table:
    """A header with unique names, and the rows below it, each as wide as the header."""

    header: list[str]
    rows: Rows
    header_place: Place
    sheet: Sheet | None = None
    sheets: list[str] = field(default_factory=list)
    columns: dict[str, list[int]] = field(default_factory=dict)
    """The columns taken for each field."""
    ignored: set[int] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    faults: list[InputError] = field(default_factory=list)
    """What is wrong in single rows. Reading goes on, so that all can be listed."""
    positions: dict[Place, dict[str, Any]] = field(default_factory=dict)
    """Of rows whose position is in no column, as in GeoJSON."""
    units: dict[int, str] = field(default_factory=dict)
    """What a row of units below the header says of each column."""
    depot_position: tuple[Cell, Cell] | None = None
    """A latitude and longitude that every row repeats."""
    fleet: FleetHints = FleetHints()
    names_by_address: bool = False
    """Not where a matrix may be labelled with the cells of the column of ids."""
    loads: dict[str, Load] = field(default_factory=dict)
    """By the names that the instance gives them."""
    load_of: dict[int, str] = field(default_factory=dict)
    """For each column of demands, pick-ups or capacities."""

    def layout(self) -> TableLayout:
        taken = sorted(self.columns.items(), key=lambda item: (*FIELDS, item[0]).index(item[0]))
        return TableLayout(
            header=self.header,
            sample=[[text_of(cell)[:200] for cell in cells] for _, cells in self.rows[:8]],
            columns={
                name: " to ".join(self.header[i] for i in sorted({found[0], found[-1]}))
                if name == "scenarios"
                else SEVERAL.join(self.header[i] for i in found)
                for name, found in taken
            },
            sheet=self.sheet.name if self.sheet else None,
            sheets=self.sheets,
            header_row=self.header_place.line,
        )

    def cell(self, cells: list[Cell], name: str) -> Cell:
        return cells[self.columns[name][0]] if name in self.columns else ""

    def heading(self, name: str) -> str:
        return self.header[self.columns[name][0]] if name in self.columns else ""

    def texts(self, index: int) -> list[str]:
        """The column's cells that hold anything."""
        return [text_of(cells[index]) for _, cells in self.rows if cells[index] not in BLANKS]

    def unused_columns(self) -> list[int]:
        taken = self.ignored | {index for found in self.columns.values() for index in found}
        return [
            index
            for index in range(len(self.header))
            if index not in taken and any(cells[index] != "" for _, cells in self.rows)
        ]

    def columns_listed(self) -> str:
        return f"The columns are {listed(self.header, 20)}."

    def ask(self, *questions: Question) -> NoReturn:
        place, layout = self.header_place, self.layout()
        errors = [
            ColumnError(f"{place.text}: {cause}", layout, offers, line=place.line)
            for cause, offers in questions
        ]
        candidates: dict[str, list[str]] = {}
        for _, offers in questions:
            for name, headings in offers.items():
                candidates.setdefault(name, []).extend(headings)
        all_of_them = together(errors)
        error = ColumnError(str(all_of_them), layout, candidates, line=place.line)
        error.parts = all_of_them.parts
        raise error


def find_header(
    sheet: Sheet, chosen: Mapping[str, Any], known: Recogniser = recognised
) -> Row | None:
    """The first row that names the most fields. None where the data start without a header."""
    named = {plain(heading) for heading in chosen.values() if isinstance(heading, str)}

    def score(row: Row) -> int:
        cells = [cell for cell in row.cells[:200] if not meaning(cell)]
        return known(row.cells) + len(named & {plain(text_of(cell)) for cell in cells})

    best = max(sheet.head, key=score)
    if score(best) > 1:
        return best
    widths = Counter(len(filled(row.cells)) for row in sheet.head[::-1])
    usual = widths.most_common(1)[0][0]
    first = next(row for row in sheet.head if len(filled(row.cells)) >= usual)
    return None if any(map(readings, first.cells[:200])) else first


def table_of(sheet: Sheet, choices: TableChoices, known: Recogniser = recognised) -> Table:
    top = find_header(sheet, choices.columns, known)
    width = len(top.cells) if top else max(len(row.cells) for row in sheet.head)
    header = unique_names(top.cells if top else [""] * width)
    table = Table(header, [], sheet.place((top or sheet.head[0]).number), sheet)
    skips_hidden = choices.hidden_rows == "skip" or (sheet.is_filtered and not choices.hidden_rows)
    naming = [i for i, name in enumerate(header) if _names_the_row(name)] * bool(sheet.hidden_rows)
    hidden = []
    for count, (number, cells) in enumerate(sheet.rows()):
        place = sheet.place(number)
        if count > MAX_ROWS or count * width > MAX_VALUES:
            raise place.error(
                f"the table is past the limit of {MAX_ROWS:,} rows or {MAX_VALUES:,} cells."
            )
        is_remark = str(cells[0]).startswith("#") and not any(map(readings, cells[1:200]))
        if is_remark or (top and (number <= top.number or cells == top.cells)):
            continue
        row = cells[:width] + [""] * (width - len(cells))
        if number in sheet.hidden_rows and not _is_depot([row[i] for i in naming], choices.depot):
            hidden.append(number)
            if skips_hidden:
                continue
        if filled(cells[width:]):
            cause = (
                f"there are {len(cells)} cells, but the header has {width}. A name or a number "
                "with the separator in it needs quotation marks."
            )
            table.faults.append(place.error(cause))
        else:
            table.rows.append((place, row))
        if len(table.rows) + len(table.faults) > MAX_ORDER_LINES:
            raise place.error(
                f"the table goes on past the limit of {MAX_CUSTOMERS:,} customers, "
                f"in {MAX_ORDER_LINES:,} rows."
            )
    if hidden:
        fate, other = ("left out", "keep") if skips_hidden else ("read like the others", "skip")
        table.warnings.append(
            f"{len(hidden)} of the rows are hidden{' by a filter' * sheet.is_filtered}, and are "
            f"{fate}: {listed(hidden)}. To {other} hidden rows, say so (--hidden-rows {other})."
        )
    return table


def with_header_on_top(sheet: Sheet, known: Recogniser = recognised) -> Sheet:
    """One depot or vehicle is often written as a form: a label, and its value beside it."""
    pairs = [cells for row in sheet.head if len(cells := filled(row.cells)) == 2]
    labels, values = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    if known(labels) <= max(1, *(known(row.cells) for row in sheet.head)):
        return sheet
    return replace(sheet, rows=partial(iter, [Row(1, labels), Row(2, values)]))


def _names_the_row(heading: str) -> bool:
    found = meaning(heading)
    return found is not None and (found[0] == "id" or found == ("type", 1))


def _is_depot(names: list[Cell], chosen: str | None) -> bool:
    """A filter on a day or a driver hides the depot too, which has neither."""
    texts = [text_of(name) for name in names]
    return chosen in texts or any(len(t.split()) < 3 and mentions(t, "depot") for t in texts)


def unique_names(cells: list[Cell]) -> list[str]:
    names = [" ".join(text_of(cell).split())[:200] for cell in cells]
    names = ["".join(filter(str.isprintable, name)) for name in names]
    counts = Counter(names)
    return [
        (f"{name} ({column_name(index)})" if counts[name] > 1 else name)
        if name
        else column_name(index)
        for index, name in enumerate(names)
    ]

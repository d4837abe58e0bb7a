"""Finds a table's header, and settles which column holds what."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NoReturn

from routeproof.errors import InputError
from routeproof.formats.draft import ColumnError, Place, TableLayout
from routeproof.formats.tables.headings import FIELDS, meaning, plain, recognised
from routeproof.formats.tables.numbers import readings
from routeproof.formats.tables.sheet import Cell, Row, Sheet, column_name, filled, text_of
from routeproof.formats.unsupported import cannot_honour, unsupported_feature
from routeproof.model.limits import MAX_CUSTOMERS, MAX_ROWS, MAX_VALUES

_PAIRS = (("x", "y"), ("lat", "lon"))
_BOUNDARY = re.compile(r"\b(start|end|from|to|until|after|before|von|bis)\b")
_CLOCK = re.compile(r"\d\d?:\d\d")
_CLOCK_SPAN = re.compile(r"\d\d?:\d\d ?([ap]m)? ?(-|\u2013|to) ?\d\d?:\d\d", re.IGNORECASE)
_BOTH_AXES = re.compile(r"lat(itude)? ?(lng|lon|long|longitude)")
_NOTHING = ("", "0", "no", "none", "false", "n a")


Rows = list[tuple[Place, list[Cell]]]


@dataclass
class Table:
    """A header with unique names, and the rows below it, each as wide as the header."""

    header: list[str]
    rows: Rows
    header_place: Place
    sheet: Sheet | None = None
    sheets: list[str] = field(default_factory=list)
    columns: dict[str, list[int]] = field(default_factory=dict)
    """The columns taken for each field. Only scenarios has more than one."""
    ignored: set[int] = field(default_factory=set)

    def layout(self) -> TableLayout:
        taken = {name: self.columns[name] for name in FIELDS if name in self.columns}
        return TableLayout(
            header=self.header,
            sample=[[text_of(cell)[:200] for cell in cells] for _, cells in self.rows[:8]],
            columns={
                name: " to ".join(self.header[i] for i in sorted({found[0], found[-1]}))
                for name, found in taken.items()
            },
            sheet=self.sheet.name if self.sheet else None,
            sheets=self.sheets,
            header_row=self.header_place.line,
        )

    def cell(self, cells: list[Cell], name: str) -> Cell:
        return cells[self.columns[name][0]] if name in self.columns else ""

    def ask(self, cause: str, candidates: Mapping[str, list[str]]) -> NoReturn:
        place = self.header_place
        raise ColumnError(f"{place.text}: {cause}", self.layout(), candidates, line=place.line)


def find_header(sheet: Sheet, chosen: Mapping[str, Any]) -> Row | None:
    """The first row that names the most fields. None where the data start without a header."""
    named = {plain(heading) for heading in chosen.values() if isinstance(heading, str)}

    def score(row: Row) -> int:
        cells = [cell for cell in row.cells[:200] if not meaning(cell)]
        return recognised(row.cells) + len(named & {plain(text_of(cell)) for cell in cells})

    best = max(sheet.head, key=score)
    if score(best) > 1:
        return best
    widths = Counter(len(filled(row.cells)) for row in sheet.head[::-1])
    usual = widths.most_common(1)[0][0]
    first = next(row for row in sheet.head if len(filled(row.cells)) >= usual)
    return None if any(map(readings, first.cells[:200])) else first


def table_of(sheet: Sheet, chosen: Mapping[str, Any]) -> Table:
    top = find_header(sheet, chosen)
    width = len(top.cells) if top else max(len(row.cells) for row in sheet.head)
    header = unique_names(top.cells if top else [""] * width)
    rows = []
    for count, (number, cells) in enumerate(sheet.rows()):
        place = sheet.place(number)
        if count > MAX_ROWS or count * width > MAX_VALUES:
            raise place.error(
                f"the table is past the limit of {MAX_ROWS:,} rows or {MAX_VALUES:,} cells."
            )
        is_remark = str(cells[0]).startswith("#") and not any(map(readings, cells[1:200]))
        if is_remark or (top and (number <= top.number or cells == top.cells)):
            continue
        if filled(cells[width:]):
            raise place.error(
                f"there are {len(cells)} cells, but the header has {width}. A name or a number "
                "with the separator in it needs quotation marks."
            )
        rows.append((place, cells[:width] + [""] * (width - len(cells))))
        if len(rows) > 2 * MAX_CUSTOMERS:
            raise place.error(f"the table goes on past the limit of {MAX_CUSTOMERS:,} customers.")
    table = Table(header, rows, sheet.place((top or sheet.head[0]).number), sheet)
    _split_positions(table)
    return table


def _split_positions(table: Table) -> None:
    """A column of pairs, as maps copy them, becomes two columns at the table's end."""
    paired = [i for i, heading in enumerate(table.header) if _BOTH_AXES.fullmatch(plain(heading))]
    if len(paired) == 1 and not any(
        meaning(name) in (("lat", 0), ("lon", 0)) for name in table.header
    ):
        table.ignored.add(paired[0])
        table.header += [f"{axis} ({column_name(paired[0])})" for axis in ("lat", "lon")]
        for _, cells in table.rows:
            pair = text_of(cells[paired[0]]).strip("()")
            gap = next((gap for gap in (";", ", ", " ") if gap in pair), ",")
            cells += [part.strip() for part in pair.partition(gap)[::2]]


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


def assign_columns(
    table: Table, chosen: Mapping[str, Any], fields: tuple[str, ...] = FIELDS
) -> None:
    """Fills `table.columns`: the user's choices, then the one best heading for each other field."""
    _apply_choices(table, chosen, fields)
    taken = table.ignored | {index for found in table.columns.values() for index in found}
    ranked: dict[str, dict[int, list[int]]] = {}
    for index, heading in enumerate(table.header):
        found = None if index in taken else meaning(heading)
        if found and not _is_namesake(table, index, *found):
            ranked.setdefault(found[0], {}).setdefault(found[1], []).append(index)
    for pair, other in (_PAIRS, _PAIRS[::-1]):
        if any(chosen.get(name) for name in pair) or any(chosen.get(n, 1) is None for n in other):
            for name in other:
                ranked.pop(name, None)
    open_questions = {}
    for name in fields:
        if name in ranked and name not in chosen:
            best = ranked[name][min(ranked[name])]
            if len(best) == 1 or name == "scenarios":
                table.columns[name] = best
            else:
                open_questions[name] = [table.header[index] for index in best]
    _refuse_unsupported(table)
    for name, headings in open_questions.items():
        listed = " or ".join(repr(heading) for heading in headings[:8])
        table.ask(f"{name} is ambiguous: it could be {listed}. Choose one.", open_questions)
    _require_columns(table)


def _is_namesake(table: Table, index: int, name: str, rank: int) -> bool:
    """Whether a column only sounds like a field, as Service does over Express and Standard."""
    cells = (text_of(cells[index]) for _, cells in table.rows)
    is_optional = rank > 0 and name in ("service_time", "demand_sd", "deadline")
    return is_optional and not any(re.search(r"[\d#]", cell) for cell in cells)


def unused_columns(table: Table) -> list[int]:
    taken = table.ignored | {index for found in table.columns.values() for index in found}
    return [
        index
        for index in range(len(table.header))
        if index not in taken and any(cells[index] != "" for _, cells in table.rows)
    ]


def _apply_choices(table: Table, chosen: Mapping[str, Any], fields: tuple[str, ...]) -> None:
    for name, given in chosen.items():
        if name not in (*fields, "ignore"):
            known = ", ".join(fields)
            raise InputError(
                f"There is no field {name!r:.40}. These exist: {known}.", field="columns"
            )
        several = isinstance(given, list | tuple) and name in ("ignore", "scenarios")
        headings = given if several else [given] * (given not in (None, ""))
        found = [index for heading in headings for index in _located(table, name, str(heading))]
        if name == "ignore":
            table.ignored.update(found)
        elif found:
            table.columns[name] = found
    uses = Counter(index for found in table.columns.values() for index in found)
    for index in (index for index, count in uses.items() if count > 1):
        names = [name for name, found in table.columns.items() if index in found]
        cause = f"{table.header[index]!r} is chosen twice, for {' and '.join(names)}."
        table.ask(cause, dict.fromkeys(names, table.header))


def _located(table: Table, name: str, heading: str) -> list[int]:
    if heading in table.header:
        return [table.header.index(heading)]
    first, to, last = heading.partition(" to ")
    if name == "scenarios" and to and first in table.header and last in table.header:
        span = range(table.header.index(first), table.header.index(last) + 1)
        known = [index for index in span if meaning(table.header[index]) == ("scenarios", 0)]
        return known or list(span)
    wanted = plain(heading)
    found = [index for index, own in enumerate(table.header) if plain(own) == wanted]
    letters = (wanted, f"column {wanted}")
    found = found or [i for i in range(len(table.header)) if column_name(i).lower() in letters]
    if len(found) != 1:
        table.ask(
            f"no one column is headed {heading!r:.60}. {_listed(table)}", {name: table.header}
        )
    return found


def _listed(table: Table) -> str:
    more = ", ..." * (len(table.header) > 20)
    return f"The columns are {', '.join(f'{h!r:.40}' for h in table.header[:20])}{more}."


def _refuse_unsupported(table: Table) -> None:
    for index in unused_columns(table):
        heading = table.header[index]
        texts = [text_of(cells[index]) for _, cells in table.rows]
        window = _CLOCK if _BOUNDARY.search(plain(heading)) else _CLOCK_SPAN
        feature = "time windows" if any(map(window.match, texts)) else unsupported_feature(heading)
        if feature and any(plain(text) not in _NOTHING for text in texts):
            refusal = cannot_honour(feature, f"column {heading!r}")
            table.ask(f"{refusal} To go on without it, ignore the column.", {"ignore": [heading]})


def _require_columns(table: Table) -> None:
    missing = [] if table.columns.keys() & {"demand", "scenarios"} else ["demand"]
    pairs = [pair for pair in _PAIRS if table.columns.keys() & set(pair)]
    if len(pairs) > 1:
        names = [name for pair in pairs for name in pair if name in table.columns]
        candidates = {name: [table.header[table.columns[name][0]]] for name in names}
        table.ask("the position is ambiguous: choose x and y, or lat and lon.", candidates)
    missing += [name for pair in pairs for name in pair if name not in table.columns]
    if missing:
        spare = [table.header[index] for index in unused_columns(table)]
        cause = f"no column was found for {' or '.join(missing)}. {_listed(table)}"
        table.ask(cause, dict.fromkeys(missing, spare))

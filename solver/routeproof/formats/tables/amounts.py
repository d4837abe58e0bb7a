"""The columns of numbers in a table of stops: their decimal marks, and their units."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from routeproof.errors import InputError
from routeproof.formats.tables.headings import unit_of_word, unit_stated
from routeproof.formats.tables.numbers import NumberStyle, marks_shown, readings, style_of
from routeproof.formats.tables.positions import degrees
from routeproof.formats.tables.sheet import Cell, text_of
from routeproof.formats.tables.table import BLANKS, Rows, Table
from routeproof.formats.tables.vocabulary import is_term
from routeproof.model.limits import MAX_SCENARIOS, MAX_VALUES
from routeproof.model.units import clock_time, convert, convertible

# The first field of each that states a unit sets the unit in force.
_MEASURED = {
    "load_unit": ("demand", "scenarios", "pickup", "demand_sd", "capacity"),
    "time_unit": ("service_time", "deadline"),
    "distance_unit": ("x", "y"),
}
_MEASURE_OF = {name: measure for measure, names in _MEASURED.items() for name in names}
_COSTS = ("penalty", "late_cost", "fixed_cost", "distance_cost", "time_cost")
_DURATIONS = ("service_time", "max_route_length", "max_driving_time", "max_duration")
_OF_STOPS = ("lat", "lon", *_MEASURE_OF, "penalty", "late_cost")
_WITH_UNIT = re.compile(r"([-+.,\d][-+.,\d\s'\u2019]*?)\s?([^\W\d_]{1,20}[3³]?\.?)")
_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹]|EUR|USD|GBP|CHF|IDR|Rp\.?)"
_MONEY = re.compile(rf"{_CURRENCY} ?([-\d][.,\d ]*)|([-\d][.,\d ]*?) ?{_CURRENCY}")
_RUPIAH = re.compile(r"Rp\.? ?\d+\.\d{3}")
"""Has no thousandths, whatever mark the table's positions use."""
_DURATION = re.compile(r"\d\d?(:| ?h ?)\d\d(:\d\d)?")
_OTHER_MARK = {".": ",", ",": "."}


def looks_like_money(texts: list[str]) -> bool:
    return 2 * sum(bool(_MONEY.fullmatch(text[:60])) for text in texts) > len(texts)


def split_unit(cell: Cell, name: str) -> tuple[Cell, str | None]:
    """The number in a cell such as "12 kg" or "0:15", and its unit."""
    if not isinstance(cell, str) or len(cell) > 60 or cell.isdigit() or name in ("lat", "lon"):
        return cell, None
    text = text_of(cell)
    is_clock = name == "deadline" and re.search(r":|[ap]m", text.lower())
    if is_clock or (name in _DURATIONS and _DURATION.fullmatch(text)):
        minutes = clock_time(text, "min")
        return (cell, None) if minutes is None else (minutes, "min")
    if name in (*_MEASURED["load_unit"], *_COSTS) and (money := _MONEY.fullmatch(text)):
        return money[1] or money[2], None
    if (found := _WITH_UNIT.fullmatch(text)) and readings(found[1]):
        word = found[2].rstrip(".")
        is_own_word = name == "demand" and len(word) > 2 and word.isalpha()
        if unit := unit_of_word(word, name) or (word.lower() if is_own_word else None):
            return found[1], unit
    return cell, None


def share_of_amounts(texts: list[str], name: str) -> float:
    amounts = sum(bool(readings(split_unit(text, name)[0])) for text in texts)
    return amounts / max(len(texts), 1)


def scenario_cells(table: Table, cells: list[Cell]) -> list[Cell]:
    found = [cells[index] for index in table.columns.get("scenarios", ())]
    if len(found) == 1 and isinstance(found[0], str):
        items = found[0].strip("[]")
        bracketed = items != found[0] or items.count(",") > 1 + len(re.findall(r"[;| ]", items))
        return list(re.split(r"[,;|\s]+" if bracketed else r",\s+|[;|\s]+", items.strip()))
    return found


@dataclass
class _Column:
    name: str
    numbers: list[Cell]
    unit: str | None
    """Of a cell that states none."""
    takes_units: bool = True
    wanted: str | None = None
    """The unit that its numbers are converted to."""
    style: NumberStyle = NumberStyle(None)  # noqa: RUF009 (it is frozen)


class Amounts:
    """Reads the cells of one table. `units` holds the units in force, as an instance names them."""

    def __init__(
        self,
        table: Table,
        rows: Rows,
        decimal: str | None,
        names: Sequence[str] = _OF_STOPS,
        service_unit: str | None = None,
    ) -> None:
        """`service_unit` is the user's word on service times that state none."""
        self._table = table
        _join_unit_column(table, rows)
        self._columns = {
            index: self._column(rows, name, index)
            for name in names
            for index in table.columns.get(name, [])[: 1 if name == "scenarios" else None]
        }
        self._settle_styles(decimal)
        service = [column for column in self._columns.values() if column.name == "service_time"]
        for column in service:
            column.unit = column.unit or service_unit
        self.has_bare_service = any(column.unit is None for column in service)
        self.units: dict[str, str] = {}
        alike: dict[tuple[str, str], list[_Column]] = {}
        for index, column in self._columns.items():
            measure = _MEASURE_OF.get(column.name, column.name)
            alike.setdefault((measure, table.load_of.get(index, "")), []).append(column)
        for (measure, load), columns in alike.items():
            unit = next(filter(None, (column.unit for column in columns)), None)
            for column in columns:
                column.wanted = unit
            if unit and not load and measure in _MEASURED:
                self.units[measure] = unit

    def unit(self, index: int) -> str | None:
        return self._columns[index].wanted

    def number(self, cell: Cell, name: str, index: int | None = None) -> float:
        """`index` tells the column of a field that has several."""
        if name in ("lat", "lon"):
            return degrees(cell, name)
        column = self._columns[self._table.columns[name][0] if index is None else index]
        bare, unit = (cell, None) if name == "scenarios" else split_unit(cell, name)
        if unit and not column.takes_units:
            cause = f"{name} {cell!r} has a unit, and most of its column has none."
            raise InputError(f"{cause} State the unit in the heading.", field=name)
        value = column.style.number(bare, name)
        unit, wanted = unit or column.unit, column.wanted
        if unit is None or wanted is None or value == 0 or unit.rstrip("s") == wanted.rstrip("s"):
            return value
        if convertible(unit, wanted):
            return convert(value, unit, wanted)
        if name == "capacity" and "pieces" in (unit, wanted):
            return value
        raise InputError(f"{name} is in {unit} here, but the loads are in {wanted}.", field=name)

    def _column(self, rows: Rows, name: str, index: int) -> _Column:
        cells: list[Cell] = []
        for place, row in rows:
            cells += (
                own := scenario_cells(self._table, row) if name == "scenarios" else [row[index]]
            )
            if len(own) > MAX_SCENARIOS or len(cells) > MAX_VALUES:
                raise place.error(
                    f"the scenarios are past the limit of {MAX_SCENARIOS:,} for a customer, "
                    f"or {MAX_VALUES:,} in all."
                )
        heading = self._table.header[index]
        stated = unit_stated(heading, name) or unit_stated(self._table.units.get(index, ""), name)
        if name == "scenarios":
            return _Column(name, cells, stated)
        split = [split_unit(cell, name) for cell in cells if cell not in BLANKS]
        numbers = [number for number, _ in split]
        self._check_clock_form(heading, cells)
        units = Counter(unit for _, unit in split if unit)
        if stated or not units:
            return _Column(name, numbers, stated)
        bare = sum(not unit and any(readings(number).values()) for number, unit in split)
        if bare >= units.total():
            return _Column(name, numbers, None, takes_units=False)
        unit = units.most_common(1)[0][0]
        if bare or len({own.rstrip("s") for own in units}) > 1:
            self._table.warnings.append(
                f"The cells of {heading!r} do not all state the same unit. All are counted in "
                f"{unit}, and so are limits given as options."
            )
        return _Column(name, numbers, unit)

    def _check_clock_form(self, heading: str, cells: list[Cell]) -> None:
        if heading != self._table.heading("service_time") or "hh" in heading.lower():
            return
        for text in [t for t in map(text_of, cells) if re.fullmatch(r"\d\d?:\d\d", t)][-1:]:
            if "mm:ss" in heading.lower():
                cause = f"write the times in {heading!r} as h:mm:ss, or as numbers."
                raise self._table.header_place.error(cause, "service_time")
            self._table.warnings.append(f"In service_time, {text} is read as hours and minutes.")

    def _settle_styles(self, chosen: str | None) -> None:
        shown = {index: marks_shown(column.numbers) for index, column in self._columns.items()}
        for index, column in self._columns.items():
            if column.name in ("lat", "lon"):
                angles = [cell for cell in column.numbers if isinstance(cell, str)]
                shown[index] = {mark for mark in ".," if any(mark in angle for angle in angles)}
            elif column.name in _COSTS and _RUPIAH.search(" ".join(self._table.texts(index)[:9])):
                shown[index] = shown[index] or {","}
        anywhere = set().union(*shown.values())
        separator = self._table.sheet.separator if self._table.sheet else ","
        for index, column in self._columns.items():
            column.style = style_of(shown[index], anywhere, separator, chosen)
            if not (chosen or shown[index] or column.name in ("lat", "lon")):
                self._doubt_borrowed_mark(column.name, column)

    def _doubt_borrowed_mark(self, name: str, column: _Column) -> None:
        """Positions come from a map and loads from a ledger, so their marks may well differ."""
        if not (mark := column.style.mark):
            return
        texts = [cell for cell in column.numbers if isinstance(cell, str)]
        either = [text for text in texts if ("." in text or "," in text) and mark in readings(text)]
        as_decimals = [text for text in either if mark in text]
        if as_decimals and name in ("x", "y"):
            either = [text for text in either if mark not in text]
        elif as_decimals and self._are_likelier_thousands(as_decimals, column.numbers, mark):
            column.style = NumberStyle(None)
            return
        for text in either[:1]:
            self._table.warnings.append(
                f"In {name}, {text} is read as {readings(text)[mark]:.12g}. If that is wrong, "
                f"choose the decimal mark (--decimal {_OTHER_MARK[mark]})."
            )

    def _are_likelier_thousands(self, doubtful: list[str], cells: list[Cell], mark: str) -> bool:
        values = (readings(cell).get(mark) for cell in cells if mark not in text_of(cell))
        if not (wholes := [abs(value) for value in values if value]):
            return False
        # A program that pads 1.35 to 1.350 would have written 2 as 2.000.
        if any(text.endswith("0") for text in doubtful):
            return True
        # Where a point sets thousands apart, commas seldom separate cells.
        if mark == "." and (self._table.sheet is None or self._table.sheet.separator == ","):
            return False
        small = median(abs(readings(text)[mark]) for text in doubtful)
        return median(wholes) ** 2 > 1000 * small**2


def _join_unit_column(table: Table, rows: Rows) -> None:
    """Order lines often hold the quantity in one column and its unit in the next."""
    for index in table.unused_columns() if len(table.columns.get("demand", ())) == 1 else ():
        texts = table.texts(index) if is_term(table.header[index], "unit") else []
        if any(unit_of_word(text, "demand") for text in texts):
            table.ignored.add(index)
            demand = table.columns["demand"][0]
            for _, cells in rows:
                if readings(cells[demand]) and cells[index] not in BLANKS:
                    cells[demand] = f"{_unambiguous(cells[demand])} {text_of(cells[index])}"
            return


def _unambiguous(cell: Cell) -> str:
    """A workbook's 1.125 must not come back as text that could be 1125."""
    return text_of(cell) if isinstance(cell, str) or cell % 1 == 0 else f"{cell:.12f}"

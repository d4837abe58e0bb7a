"""A table of vehicles, with a row for each vehicle or type, before it meets the stops."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from routeproof.errors import InputError, together
from routeproof.formats.draft import ColumnError, Place, TableChoices, is_for_vehicles
from routeproof.formats.tables.fleet_columns import AXES_AT, assign_fleet_columns, recognised
from routeproof.formats.tables.load_columns import load_of_column
from routeproof.formats.tables.loads import Load
from routeproof.formats.tables.numbers import readings
from routeproof.formats.tables.positions import degrees, pair_in
from routeproof.formats.tables.sheet import Cell, Sheet, filled, listed, text_of
from routeproof.formats.tables.skills import holds_ticks, listed_skills, skill_key
from routeproof.formats.tables.table import (
    BLANKS,
    FleetHints,
    Rows,
    Table,
    table_of,
    with_header_on_top,
)
from routeproof.formats.tables.vocabulary import is_term, mentions, plain
from routeproof.model.instance import Stop
from routeproof.model.limits import MAX_FLEET
from routeproof.model.units import Measure, unit_named


@dataclass
class VehicleTable:
    table: Table
    name: str | None
    """Of its sheet, where that is in the workbook of the stops."""

    @property
    def has_rules(self) -> bool:
        """Unlike a list of the drivers' telephone numbers."""
        return bool(self.table.columns.keys() - {"id", "available"}) and bool(self.table.rows)

    @cached_property
    def capacities(self) -> dict[int, Load]:
        columns = self.table.columns.get("capacity", ())
        return {index: load_of_column(self.table, index) for index in columns}

    @cached_property
    def ticked(self) -> list[int]:
        """Columns of yes and no, which are skills if a stop needs them."""
        return [i for i in self.table.unused_columns() if holds_ticks(self.table, i)]

    @cached_property
    def naming(self) -> list[int]:
        """Columns by which a stop may ask for a vehicle: its id, its type, its driver."""
        table = self.table
        others = (
            i
            for i in table.unused_columns()
            if mentions(table.header[i], "vehicle", "type", "plate", "name", "features")
        )
        return [*table.columns.get("id", ()), *others]

    @cached_property
    def hints(self) -> FleetHints:
        table = self.table
        own = table.columns.get("skills", [])
        skills = [table.header[i] for i in (*self.ticked, *own) if holds_ticks(table, i)]
        lists = (text for index in (*own, *self.naming) for text in table.texts(index))
        skills += [name for text in lists for name in listed_skills(text)]
        ends = [index for name in AXES_AT for index in table.columns.get(name, ())]
        with about_vehicles(self.name):
            homes = [self.position(place, cells, "start") for place, cells in table.rows]
        first = homes[0] if homes and all(homes) else None
        return FleetHints(
            tuple(self.capacities.values()),
            frozenset(map(skill_key, skills)),
            frozenset(plain(text) for index in ends for text in table.texts(index)),
            first and replace(first, id=self.place_name(table.rows[0][1], "start")),
        )

    def label(self, cells: list[Cell]) -> str:
        return text_of(self.table.cell(cells, "id")) or "Vehicle"

    def place_name(self, cells: list[Cell], end: str) -> str:
        """For a start or an end that is given by its position."""
        own = text_of(self.table.cell(cells, end))
        return own if own not in BLANKS and not pair_in(own) else f"{self.label(cells)} {end}"

    def position(self, place: Place, cells: list[Cell], end: str) -> Stop | None:
        """A pair in one cell is taken for a latitude and a longitude, until the stops are known."""
        values: dict[str, float] = {}
        for name in AXES_AT[end]:
            axis, cell = name.partition("_")[2], self.table.cell(cells, name)
            if cell in BLANKS:
                continue
            try:
                values[axis] = degrees(cell, axis)
            except InputError as error:
                raise place.error(f"in column {self.table.heading(name)!r}, {error}") from None
        text = text_of(self.table.cell(cells, end))
        if not values and (pair := pair_in(text)) and (not readings(text)):
            is_reversed = re.search(r"\b(lon|lng|long)\w* lat", plain(self.table.heading(end)))
            lat, lon = pair[1::-1] if is_reversed and not pair.is_named else pair[:2]
            values = {"lat": lat, "lon": lon}
        if values and values.keys() not in ({"lat", "lon"}, {"x", "y"}):
            raise place.error(f"the {end} has only one of its two coordinates.")
        get = values.get
        return Stop("", get("x"), get("y"), get("lat"), get("lon")) if values else None


@contextmanager
def about_vehicles(sheet: str | None) -> Iterator[None]:
    """A row of a sheet says where it is. That of a second file does not."""
    try:
        yield
    except InputError as error:
        lead = "In the table of vehicles: " * (sheet is None)
        raise together(
            InputError(
                f"{lead}{part}",
                field="decimal" if part.field == "decimal" else "fleet",
                line=part.line,
            )
            for part in ([error] if isinstance(error, ColumnError) else error.each())
        ) from None


def vehicle_table(sheet: Sheet, choices: TableChoices, *, is_apart: bool = False) -> VehicleTable:
    name = None if is_apart else sheet.name
    with about_vehicles(name):
        table = unassigned_table(sheet, choices)
        assign_fleet_columns(table, choices_for_vehicles(choices))
    return VehicleTable(table, name)


def choices_for_vehicles(choices: TableChoices) -> dict[str, Any]:
    return {
        key.removeprefix("fleet."): given
        for key, given in choices.columns.items()
        if is_for_vehicles(key) and key != "fleet"
    }


def unassigned_table(sheet: Sheet, choices: TableChoices) -> Table:
    own = TableChoices(choices_for_vehicles(choices), hidden_rows=choices.hidden_rows)
    table = table_of(with_header_on_top(sheet, recognised), own, recognised)
    table.rows = _rows_of_vehicles(table)
    if len(table.rows) > MAX_FLEET:
        raise InputError(f"There are more rows than the limit of {MAX_FLEET:,}.")
    return table


def sheets_for_vehicles(sheets: list[Sheet], choices: TableChoices) -> list[Sheet]:
    """Those of a file of vehicles that are chosen, or else named for vehicles, or else all."""
    visible = _visible(sheets)
    wanted = plain(str(choices.columns.get("fleet") or ""))
    named = [
        sheet
        for sheet in visible
        if (plain(sheet.name or "") == wanted if wanted else mentions(sheet.name or "", "vehicle"))
    ]
    return named or visible


def _visible(sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if not sheet.hidden] or sheets


def fleet_file(sheets: list[Sheet], choices: TableChoices) -> VehicleTable:
    """From a file of its own."""
    if len(named := sheets_for_vehicles(sheets, choices)) > 1:
        raise InputError(
            f"Several sheets could hold the vehicles: {listed([sheet.name for sheet in named])}. "
            "Choose one (--column fleet=SHEET).",
            field="fleet",
        )
    vehicles = vehicle_table(named[0], choices, is_apart=True)
    table = vehicles.table
    if not table.rows or not (vehicles.has_rules or recognised(list(table.header))):
        raise InputError(
            "The table of vehicles needs a row for each vehicle or type, below headings such as "
            f"vehicle, count and capacity. {table.columns_listed()}",
            field="fleet",
        )
    if others := [sheet.name for sheet in _visible(sheets) if sheet is not named[0]]:
        table.warnings.append(f"These sheets beside the vehicles are not used: {listed(others)}.")
    return vehicles


def _rows_of_vehicles(table: Table) -> Rows:
    """Leaves out totals, a row of units, and the notes below the table."""
    kept: Rows = []
    skipped = []
    usual = min((n for _, cells in table.rows if (n := len(filled(cells))) > 1), default=1)
    for place, cells in table.rows:
        first, *rest = filled(cells)
        above = (kept[-1][0] if kept else table.header_place).line or 0
        is_set_off = bool(kept) and (place.line != above + 1 or len(text_of(first).split()) > 3)
        # Among rows that say more, a lone name is a note or the title of a group.
        is_note = not rest and (
            usual > 2 or (usual > 1 and is_set_off) or not plain(text_of(first))
        )
        is_total = mentions(text_of(first), "total", "average") and len(text_of(first).split()) < 4
        is_units = not kept and _is_units(cells)
        if is_units:
            table.header = [
                f"{h} ({c})" if _is_unit(c) else h for h, c in zip(table.header, cells, strict=True)
            ]
        if is_note or is_units or (kept and (is_total or _is_sum(kept, cells))):
            skipped.append(place.line)
        else:
            kept.append((place, cells))
    if skipped:
        table.warnings.append(
            f"These rows are totals, units or notes, not vehicles: {listed(skipped)}."
        )
    return kept


def _is_unit(cell: Cell) -> bool:
    bare = text_of(cell).strip("()[]")
    measures: tuple[Measure, ...] = ("load", "time", "distance")
    return any(unit_named(bare, measure) for measure in measures) or is_term(bare, "speed")


def _is_units(cells: list[Cell]) -> bool:
    has_number = any(readings(cell) or re.match(r"\d", text_of(cell)) for cell in cells)
    return not has_number and (cells[0] == "" or any(map(_is_unit, cells[1:])))


def _is_sum(above: Rows, cells: list[Cell]) -> bool:
    """A row with no name, below rows that have one, whose first figure adds theirs up."""
    if len(above) < 2 or cells[0] != "" or not all(map(readings, filled(cells))):
        return False
    index = next(index for index, cell in enumerate(cells) if cell != "")
    total = sum(min(readings(row[index]).values(), default=0.0) for _, row in above)
    return any(math.isclose(total, value) for value in readings(cells[index]).values())

"""From the rows of a table to stops, one for each row."""

from dataclasses import dataclass, replace
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.contacts import address_of
from routeproof.formats.details import TEXT_ONLY
from routeproof.formats.draft import Place
from routeproof.formats.tables.address_columns import address_columns
from routeproof.formats.tables.amounts import Amounts, scenario_cells
from routeproof.formats.tables.position_columns import AXES
from routeproof.formats.tables.sheet import Cell, filled, text_of
from routeproof.formats.tables.stop_rules import StopRules
from routeproof.formats.tables.table import BLANKS, Rows, Table
from routeproof.model.amounts import UNNAMED, Quantity, by_name
from routeproof.model.instance import Stop


@dataclass(eq=False)
class Entry:
    """A stop, and the row that it came from."""

    stop: Stop
    place: Place
    cells: list[Cell]

    @property
    def position(self) -> str:
        """The same text for the same position, or else address, and none with neither."""
        axes = [getattr(self.stop, axis) for axis in AXES]
        return address_of(self.stop) if axes == [None] * 4 else repr(axes)

    @property
    def has_load(self) -> bool:
        return any(any(by_name(load).values()) for load in (self.stop.demand, self.stop.pickup))


def entries_of(table: Table, rows: Rows, amounts: Amounts, rules: StopRules) -> list[Entry]:
    """A cell that cannot be read is added to `table.faults`, and 1 stands in for it."""
    texts = (i for i in table.ignored if table.header[i].startswith(TEXT_ONLY))
    addresses = address_columns(table)
    also = [*_type_as_detail(table), *_priority_as_detail(table), *addresses]
    kept = sorted({*table.unused_columns(), *texts, *also})
    entries = []
    # A street or a town alone is a poor name, and several stops would share it.
    is_named_by_address = table.names_by_address and table.columns.get("id", [-1])[0] in addresses
    named = [(index, _detail_heading(table, index)) for index in kept]
    for number, (place, cells) in enumerate(rows, 1):
        values = _numbers(table, amounts, place, cells) | table.positions.get(place, {})
        try:
            rules.add(cells, values)
        except InputError as error:
            table.faults.append(place.error(str(error), error.field))
        name = text_of(table.cell(cells, "id")) if "id" in table.columns else str(number)
        details = tuple((heading, text_of(cells[i])) for i, heading in named if cells[i] != "")
        stop = Stop(name, **values, details=details)
        if is_named_by_address and (address := address_of(stop)):
            stop = replace(stop, id=address)
        entries.append(Entry(stop, place, cells))
    return entries


def _detail_heading(table: Table, index: int) -> str:
    heading = table.header[index]
    bare = heading.removeprefix(TEXT_ONLY)
    return heading if bare in table.header else bare


def _priority_as_detail(table: Table) -> list[int]:
    """The drivers know their own words for it, and not its points."""
    return [i for i in table.columns.get("priority", []) if "points" not in table.header[i]]


def _type_as_detail(table: Table) -> list[int]:
    """A type such as Bakery says more than whether the row is the depot."""
    found = table.columns.get("type", [])
    return [index for index in found if len({text.lower() for text in table.texts(index)}) > 2]


def _numbers(table: Table, amounts: Amounts, place: Place, cells: list[Cell]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name in (*AXES, "demand", "pickup", "service_time", "demand_sd", "scenarios"):
        try:
            if name == "scenarios" and filled(found := scenario_cells(table, cells)):
                values[name] = tuple(amounts.number(cell, name) for cell in found)
                values.setdefault("demand", max(0.0, sum(values[name]) / len(found)))
            elif (
                name != "scenarios" and (given := quantity(table, amounts, cells, name)) is not None
            ):
                values[name] = given
        except InputError as error:
            table.faults.append(place.error(str(error), error.field))
            values["demand" if name == "scenarios" else name] = 1.0
    return values


def quantity(table: Table, amounts: Amounts, cells: list[Cell], name: str) -> Quantity | None:
    """One number, or an amount for each named load."""
    found = {}
    for index in (index for index in table.columns.get(name, ()) if cells[index] not in BLANKS):
        load = table.load_of.get(index, UNNAMED)
        try:
            found[load] = amounts.number(cells[index], name, index)
        except InputError as error:
            where = f"in column {table.header[index]!r}, " * (load != UNNAMED)
            raise InputError(f"{where}{error}", field=error.field) from None
    return found.get(UNNAMED, found or None)

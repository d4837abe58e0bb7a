"""A workbook's sheets of depots and of vehicles."""

from dataclasses import replace

from routeproof.errors import InputError, together
from routeproof.formats.draft import TableChoices
from routeproof.formats.tables.address_columns import address_columns, name_house_numbers
from routeproof.formats.tables.amounts import Amounts
from routeproof.formats.tables.columns import assign_columns
from routeproof.formats.tables.entries import Entry, entries_of
from routeproof.formats.tables.fleet_table import VehicleTable, vehicle_table
from routeproof.formats.tables.headings import meaning
from routeproof.formats.tables.hours import WINDOW_FIELDS
from routeproof.formats.tables.legs import kind_named
from routeproof.formats.tables.position_columns import AXES
from routeproof.formats.tables.rows import rows_of_stops
from routeproof.formats.tables.rule_columns import column_warnings
from routeproof.formats.tables.sheet import Sheet, filled, listed, text_of
from routeproof.formats.tables.stop_rules import StopRules
from routeproof.formats.tables.table import Table, table_of, with_header_on_top
from routeproof.formats.tables.vocabulary import is_term, mentions, plain


def is_of_depots(sheet: Sheet) -> bool:
    """By its name or its headings. A long sheet called "Depot North" lists that depot's stops."""
    name = sheet.name or ""
    is_short = len(sheet.head) < 12
    first, *others = map(text_of, filled(sheet.head[0].cells))
    if is_short and is_term(first, "depot") and others and all(map(_says_where, others)):
        return True
    return is_term(name, "depots") or (mentions(name, "depot", "depots", "start") and is_short)


def _says_where(heading: str) -> bool:
    return mentions(
        heading, *AXES, "position", "address", "other_address", "hours", "opens", "closes"
    )


def is_of_vehicles(sheet: Sheet) -> bool:
    return mentions(sheet.name or "", "vehicle") and not kind_named(sheet.name or "")


def depots_on(sheet: Sheet, choices: TableChoices, stops: Table) -> list[Entry]:
    """Its rows, if it holds positions or addresses. Their hours are in minutes."""
    table, axes = table_of(with_header_on_top(sheet), TableChoices()), stops.columns.keys()
    # Both sheets are read alike, though one row cannot show that X and Y are degrees.
    named = {found[0]: name for name in table.header if (found := meaning(name))}
    if "lat" in axes and "lat" not in named and named.keys() >= {"x", "y"}:
        chosen = {"lon": named["x"], "lat": named["y"], "demand": None}
    else:
        chosen = {"demand": None}
    if "id" not in named and is_term(table.header[0], "depot", "depots"):
        chosen["id"] = table.header[0]
    name_house_numbers(table)
    assign_columns(table, chosen, ("id", "demand", *AXES, *WINDOW_FIELDS))
    is_by_address = address_columns(table) and ("lat" in axes or address_columns(stops))
    if not (table.columns.keys() & set(AXES) or is_by_address):
        return []
    rows = rows_of_stops(table)
    amounts = Amounts(table, rows, choices.decimal)
    entries = entries_of(table, rows, amounts, StopRules(table, rows, amounts, "min"))
    doubts = [warning for warning in column_warnings(table) if "looks like" in warning]
    hours = table.warnings if table.columns.keys() & set(WINDOW_FIELDS) else []
    stops.warnings += [f"On sheet {sheet.name!r}: {warning}" for warning in doubts + hours]
    if table.faults:
        raise together(table.faults)
    name = None if "id" in table.columns else "Depot"
    return [Entry(replace(e.stop, id=name or e.stop.id), e.place, []) for e in entries]


def vehicles_among(
    sheets: list[Sheet], choices: TableChoices
) -> tuple[VehicleTable | None, list[str]]:
    """The one sheet that says more of the vehicles than their names, and warnings of the rest."""
    found = None
    if "fleet" in choices.columns and choices.vehicles is None:
        if wanted := choices.columns["fleet"]:
            named = [sheet for sheet in sheets if plain(sheet.name or "") == plain(str(wanted))]
            if not named:
                raise InputError(f"No sheet {wanted!r:.60} holds anything.", field="columns")
            found = vehicle_table(named[0], choices)
    elif choices.vehicles is None:
        tables = [vehicle_table(sheet, choices) for sheet in sheets if is_of_vehicles(sheet)]
        if len(tables := [table for table in tables if table.has_rules]) > 1:
            raise InputError(
                f"Several sheets describe vehicles: {listed([table.name for table in tables])}. "
                "Join them, or choose one (--column fleet=SHEET).",
                field="columns",
            )
        found = next(iter(tables), None)
    warnings = [
        f"The vehicles come from sheet {sheet.name!r}."
        if found and found.name == sheet.name
        else f"Sheet {sheet.name!r} lists vehicles, and is not used."
        for sheet in sheets
        if is_of_vehicles(sheet)
    ]
    return found or choices.vehicles, warnings

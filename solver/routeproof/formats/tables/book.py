"""An instance from a table: its sheet of stops, and the matrices on its other sheets."""

from dataclasses import replace

from routeproof.errors import InputError
from routeproof.formats.contacts import kind_of
from routeproof.formats.draft import Draft, TableChoices, TableError, TableLayout, in_table
from routeproof.formats.json_values import ignored_warning
from routeproof.formats.tables.address_columns import address_columns, name_house_numbers
from routeproof.formats.tables.columns import assign_columns
from routeproof.formats.tables.headings import meaning, recognised
from routeproof.formats.tables.leg_list import list_header
from routeproof.formats.tables.legs import LegSheet, kind_named
from routeproof.formats.tables.matrix import holds_matrix, sheet_matrices
from routeproof.formats.tables.mending import mended
from routeproof.formats.tables.numbers import readings
from routeproof.formats.tables.position_columns import require_positions
from routeproof.formats.tables.positions import pair_in
from routeproof.formats.tables.sheet import Sheet, filled
from routeproof.formats.tables.side_sheets import (
    depots_on,
    is_of_depots,
    is_of_vehicles,
    vehicles_among,
)
from routeproof.formats.tables.stops import stops_draft
from routeproof.formats.tables.table import find_header, table_of
from routeproof.formats.tables.vocabulary import plain
from routeproof.formats.tables.workbook import sheets_of
from routeproof.formats.unsupported import cannot_honour, unsupported_feature


def table_draft(content: bytes | str, choices: TableChoices) -> Draft:
    sheets = sheets_of(content)
    sheet = _sheet_of_stops(sheets, choices)
    is_prose = sheet.separator == " " and not any(recognised(row.cells) > 1 for row in sheet.head)
    has_numbers = any(readings(cell) for row in sheet.head for cell in row.cells[:200])
    is_narrow = max(len(filled(row.cells)) for row in sheet.head) < 2
    if (is_prose and not has_numbers) or (is_narrow and not _has_addresses(sheet, choices)):
        raise sheet.place(sheet.head[0].number).error(
            "this is no instance in a known format: TSPLIB, JSON, GeoJSON, VROOM, or a table "
            "with columns such as id, x, y and demand."
        )
    retyped, changes = mended(sheet, choices.rows) if choices.rows else (sheet, [])
    table = table_of(retyped, choices)
    table.warnings += changes
    table.sheets = [sheet.name for sheet in sheets if sheet.name]
    others = [other for other in sheets if other is not sheet and not other.hidden]
    # Beside "Truck 1", a sheet "Truck 2" holds more stops.
    lists = [s for s in others if not (is_of_vehicles(sheet) and _could_hold_stops(s, choices))]
    vehicles, remarks = vehicles_among(lists, choices)
    choices = replace(choices, vehicles=vehicles)
    table.fleet = vehicles.hints if vehicles else table.fleet
    table.warnings += remarks
    used = vehicles.name if vehicles else None
    others = [s for s in others if not (s in lists and (is_of_vehicles(s) or s.name == used))]
    if not choices.has_matrix:
        name_house_numbers(table)
    assign_columns(table, choices.columns)
    has_addresses = bool(address_columns(table))
    table.names_by_address = not (choices.has_matrix or any(not is_of_depots(s) for s in others))
    depots = []
    try:
        for other in list(others):
            if is_of_depots(other) and (found := depots_on(other, choices, table)):
                depots += found
                others.remove(other)
    except InputError as error:
        raise in_table(error, table.layout()) from None
    if not (may_have_matrix := choices.has_matrix or has_addresses or bool(others)):
        require_positions(table)
    format = "csv" if isinstance(content, str) else "workbook"
    draft = stops_draft(format, table, replace(choices, has_matrix=may_have_matrix), depots)
    if others:
        _add_other_sheets(draft, others, choices)
        has_matrix = choices.has_matrix or draft.values.keys() & {"distances", "durations"}
        if not (has_matrix or has_addresses):
            require_positions(table)
    return draft


def _sheet_of_stops(sheets: list[Sheet], choices: TableChoices) -> Sheet:
    if choices.sheet is not None and sheets[0].name is not None:
        wanted = str(choices.sheet)
        named = [sheet for sheet in sheets if sheet.name == wanted]
        named = named or [sheet for sheet in sheets if plain(sheet.name or "") == plain(wanted)]
        if not named:
            raise _sheet_question(
                f"No sheet {wanted!r:.60} holds anything. There are", sheets, sheets
            )
        return named[0]
    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    fitting = [sheet for sheet in visible if _could_hold_stops(sheet, choices)]
    main = [sheet for sheet in visible if not (is_of_depots(sheet) or is_of_vehicles(sheet))]
    if not any(sheet in main for sheet in fitting):
        fitting += [sheet for sheet in main if _has_addresses(sheet, choices)]
    if any(sheet in main for sheet in fitting):
        fitting = [sheet for sheet in fitting if sheet in main]
    if len(fitting) > 1:
        raise _sheet_question("Several sheets could hold the stops:", fitting, sheets)
    others = [sheet for sheet in visible if not kind_named(sheet.name or "")] or visible
    return (fitting or [max(others, key=lambda s: max(recognised(r.cells) for r in s.head))])[0]


def _could_hold_stops(sheet: Sheet, choices: TableChoices) -> bool:
    header = find_header(sheet, choices.columns)
    fields = {found[0] for cell in (header.cells if header else ()) if (found := meaning(cell))}
    placed = fields >= {"x", "y"} or fields >= {"lat", "lon"}
    if header and len(sheet.head) > 1:
        pairs = [pair_in(cell) for cell in sheet.head[-1].cells[:200]]
        placed = placed or any(pair and pair.first % 1 and pair.second % 1 for pair in pairs)
    return (placed or fields >= {"id", "demand"}) and not list_header(sheet)


def _has_addresses(sheet: Sheet, choices: TableChoices) -> bool:
    header = find_header(sheet, choices.columns)
    return header is not None and "street" in (kind_of(str(cell)) for cell in header.cells[:200])


def _sheet_question(cause: str, offered: list[Sheet], sheets: list[Sheet]) -> TableError:
    names = ", ".join(repr(sheet.name) for sheet in offered[:20])
    layout = TableLayout([], [], {}, sheets=[sheet.name or "" for sheet in sheets])
    return TableError(f"{cause} {names}. Choose the sheet.", layout, field="sheet", line=None)


def _add_other_sheets(draft: Draft, sheets: list[Sheet], choices: TableChoices) -> None:
    ids = draft.ids()
    unused = []
    sources: dict[str, str] = {}
    for sheet in sheets:
        name = sheet.name or ""
        if feature := unsupported_feature(name):
            raise InputError(cannot_honour(feature, f"sheet {name!r}"))
        source = LegSheet(sheet, ids, draft.depot_out_of_place, choices.decimal, draft.warnings)
        kind = kind_named(name)
        named_as_one = (kind or "matrix" in plain(name)) and len(filled(sheet.head[-1].cells)) > 1
        if _could_hold_stops(sheet, choices) or not (named_as_one or holds_matrix(source)):
            unused.append(name)
            continue
        kind = kind or kind_named(str(filled(sheet.head[0].cells)[0])) or "distances"
        for found, matrix in sheet_matrices(source, kind).items():
            if found in sources:
                raise InputError(
                    f"Sheets {sources[found]!r} and {name!r} could both hold the {found}. "
                    "Keep one, or name them Distances and Durations."
                )
            sources[found], draft.values[found] = name, matrix
            draft.matrix_units[found] = source.units.get(found)
            draft.warnings.append(f"The {found} come from sheet {name!r}.")
    draft.warnings += ignored_warning("sheets", unused)

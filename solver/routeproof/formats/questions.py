"""What a page needs in order to ask about a file: its bad rows, and its table of vehicles."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.draft import TableChoices, TableError
from routeproof.formats.reading import text_unless_workbook
from routeproof.formats.tables import fleet_columns
from routeproof.formats.tables.fleet_table import (
    choices_for_vehicles,
    sheets_for_vehicles,
    unassigned_table,
)
from routeproof.formats.tables.sheet import text_of
from routeproof.formats.tables.side_sheets import is_of_vehicles
from routeproof.formats.tables.vocabulary import plain
from routeproof.formats.tables.workbook import sheets_of

_WIDEST_ROW = 100
_ANSWERING_FLAG = re.compile(r"--column (fleet(?:\.\w+)?)=")


def faulty_rows(data: bytes, encoding: str | None, error: TableError) -> list[dict[str, Any]]:
    """The rows of stops that the error names, with their cells as the file has them."""
    lines = {part.line for part in error.each()} - {None, error.table.header_row}
    if not lines:
        return []
    text, _ = text_unless_workbook(data, encoding)
    sheets = sheets_of(data if text is None else text)
    found = []
    for sheet in (sheet for sheet in sheets if sheet.name == error.table.sheet):
        for number, cells in (row for row in sheet.rows() if row.number in lines):
            opening = (f"{sheet.place(number).text}:", f"{sheet.place(number).text} (")
            if any(str(part).startswith(opening) for part in error.each()):
                found.append({"line": number, "cells": list(map(text_of, cells[:_WIDEST_ROW]))})
    return found


def vehicle_layout(
    data: bytes,
    encoding: str | None,
    columns: Mapping[str, Any],
    error: InputError | None,
    *,
    is_apart: bool,
) -> dict[str, Any] | None:
    """As far as it can be understood. `is_apart` for a file of its own, not the stops' workbook."""
    choices = TableChoices(columns)
    try:
        text, _ = text_unless_workbook(data, encoding)
        sheets = sheets_of(data if text is None else text, fleet_columns.recognised)
        if is_apart:
            sheets = sheets_for_vehicles(sheets, choices)
        elif wanted := plain(str(columns.get("fleet") or "")):
            sheets = [sheet for sheet in sheets if plain(sheet.name or "") == wanted]
        else:
            sheets = [sheet for sheet in sheets if is_of_vehicles(sheet) and not sheet.hidden]
        if not sheets:
            return None
        table = unassigned_table(sheets[0], choices)
    except InputError:
        return None
    with suppress(InputError):
        fleet_columns.assign_fleet_columns(table, choices_for_vehicles(choices))
    names = [sheet.name or "" for sheet in sheets]
    layout = asdict(table.layout())
    return {**layout, "candidates": _answers(error, table.header, names) if error else {}}


def _answers(error: InputError, header: list[str], sheets: list[str]) -> dict[str, list[str]]:
    """A refusal that a choice can answer quotes the headings, and ends with the flag to give."""
    answers: dict[str, list[str]] = {}
    for message in map(str, error.each()):
        for name in _ANSWERING_FLAG.findall(message):
            offers = sheets if name == "fleet" else header
            quoted = [offer for offer in offers if f"{offer!r:.40}" in message]
            answers[name] = list(dict.fromkeys([*answers.get(name, ()), *quoted]))
    return answers

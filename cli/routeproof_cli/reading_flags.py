"""The instance file that a command takes, and the flags that say how to read it."""

import argparse
import re
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from routeproof.errors import InputError, together
from routeproof.formats import MAX_BYTES, ColumnError, Reading, read_bytes
from routeproof.formats.addresses.matches import AddressError
from routeproof.formats.reading import file_bytes
from routeproof.model.units import UNIT_FIELDS
from routeproof_cli.addresses import ADVICE, add_address_flags, address_choices
from routeproof_cli.map_flag import add_map_flag, roads_of
from routeproof_examples.town.own_roads import on_built_in_roads

_ANSWERS = {
    "sheet": "--sheet NAME",
    "depot": "--depot ID or --depot LAT,LON",
    "decimal": "--decimal . or --decimal ,",
    "encoding": "--encoding NAME",
    "hidden_rows": "--hidden-rows keep or --hidden-rows skip",
}


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="The instance: .vrp, JSON, CSV, a workbook, GeoJSON or a VROOM request. - is stdin.",
    )
    group = parser.add_argument_group("reading the file")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="FIELD=HEADING",
        help="Take this column for a field, as in demand=Pallets. FIELD= takes none, and "
        "ignore=HEADING leaves a column out. Join several headings with ' + '. May be repeated.",
    )
    group.add_argument(
        "--fleet",
        type=Path,
        metavar="FILE",
        help="A table with a row for each vehicle or type. Choose its columns as in "
        "--column fleet.count=HEADING.",
    )
    group.add_argument("--sheet", metavar="NAME", help="The workbook's sheet of stops.")
    group.add_argument(
        "--depot",
        metavar="ID|LAT,LON",
        help="The table's row that is the depot, or the depot's position or address.",
    )
    add_address_flags(group)
    # Before Python 3.14, argparse takes the position -33.9,151.2 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    group.add_argument(
        "--hidden-rows",
        choices=("keep", "skip"),
        help="A workbook's hidden rows. Default: skip where a filter hides rows, else keep.",
    )
    group.add_argument("--decimal", metavar=".|,", help="The table's decimal mark.")
    group.add_argument("--encoding", metavar="NAME", help="The text's encoding, such as cp1250.")
    for measure, units in (("time", "s|min|h"), ("distance", "m|km|mi"), ("load", "UNIT")):
        meaning = f"The unit of the file's {measure}s, and of options that are {measure}s."
        group.add_argument(f"--{measure}-unit", metavar=units, help=meaning)
    for name in ("distances", "durations"):
        group.add_argument(
            f"--{name}",
            type=Path,
            metavar="FILE",
            help=f"A matrix of {name}: a table, JSON, or a routing service's saved reply.",
        )
    add_map_flag(group)


def input_paths(arguments: argparse.Namespace) -> tuple[Path | None, ...]:
    return arguments.file, arguments.distances, arguments.durations, arguments.fleet, arguments.map


def read_instance(arguments: argparse.Namespace, **overrides: Any) -> Reading:
    for name in ("distances", "durations", "fleet"):
        if path := getattr(arguments, name):
            overrides[name] = file_bytes(path)
    piped = str(arguments.file) == "-"
    data = sys.stdin.buffer.read(MAX_BYTES + 1) if piped else file_bytes(arguments.file)
    columns = _columns(arguments.column)
    with roads_of(arguments) as roads, naming(arguments.file):
        reading = read_bytes(
            data,
            "" if piped else arguments.file.name,
            columns=columns,
            **address_choices(arguments),
            **{name: getattr(arguments, name) for name in (*_ANSWERS, *UNIT_FIELDS)},
            **overrides,
        )
        is_straight = bool(getattr(arguments, "straight_lines", False))
        return on_built_in_roads(reading.on_roads(roads, or_none=is_straight))


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts the file's name before an error, and the flag that answers it after."""
    try:
        yield
    except InputError as error:
        parts = [InputError(f"{path}: {part}{_answer(part)}") for part in error.each()]
        if isinstance(error, AddressError):
            parts[-1] = InputError(f"{parts[-1]} {ADVICE}")
        raise together(parts) from None


def _answer(error: InputError) -> str:
    flag = _ANSWERS.get(error.field or "") if "Choose" in str(error) else None
    if isinstance(error, ColumnError):
        flag = " ".join(
            f"--column {field}={shlex.quote(offers[0]) if field == 'ignore' else 'HEADING'}"
            for field, offers in error.candidates.items()
        )
        flag += " or --column demand=" * ("or none" in str(error))
    return f" Use {flag}" if flag else ""


def _columns(choices: list[str]) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for choice in choices:
        field, equals, heading = choice.partition("=")
        if not equals:
            raise InputError(f"--column takes FIELD=HEADING, such as demand=Pallets, not {choice}.")
        if field in ("ignore", "fleet.ignore"):
            columns.setdefault(field, []).append(heading)
        else:
            columns[field] = heading or None
    return columns


def columns_taken(reading: Reading) -> list[str]:
    if reading.table is None:
        return []
    taken = ", ".join(f"{field} = {heading}" for field, heading in reading.table.columns.items())
    sheet = f" of sheet {reading.table.sheet}" if len(reading.table.sheets) > 1 else ""
    vehicles = ", ".join(f"{field} = {h}" for field, h in reading.table.vehicle_columns.items())
    return [
        f"Columns{sheet}: {taken}.",
        *[f"Columns of the vehicles: {vehicles}."] * bool(vehicles),
    ]

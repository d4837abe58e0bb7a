"""The one way in for instance files. The content decides the format, not the name."""

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any

from routeproof.errors import InputError
from routeproof.formats.addresses.matches import Locate
from routeproof.formats.cordeau import cordeau_draft, looks_like_cordeau
from routeproof.formats.doubtful_positions import with_position_warnings
from routeproof.formats.draft import Draft, TableChoices, TableLayout, is_for_vehicles
from routeproof.formats.golden import golden_draft, looks_like_golden
from routeproof.formats.json_values import load_json, looks_like_json
from routeproof.formats.matrix_doubts import with_doubts
from routeproof.formats.matrix_units import in_one_unit
from routeproof.formats.solomon import looks_like_solomon, solomon_draft
from routeproof.formats.text import decode
from routeproof.formats.tsplib import looks_like_tsplib, tsplib_draft
from routeproof.model.doubts import doubted_unit, with_service_doubt
from routeproof.model.instance import Instance
from routeproof.model.limits import MAX_BYTES, MAX_ID_LENGTH
from routeproof.model.road_use import have_stops_moved, types_lacking_roads
from routeproof.model.units import UNIT_FIELDS
from routeproof.model.validation import DEFAULTS

if TYPE_CHECKING:
    from routeproof.formats.roads.network import RoadNetwork

_OVERRIDES = ("name", "capacities", *DEFAULTS, *UNIT_FIELDS)
_BENCHMARKS = {
    "solomon": (looks_like_solomon, solomon_draft),
    "vrp": (looks_like_tsplib, tsplib_draft),
    "golden": (looks_like_golden, golden_draft),
    "cordeau": (looks_like_cordeau, cordeau_draft),
}
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Reading:
    """An instance, the format it was found in and, for a table, how that was understood."""

    instance: Instance
    format: str
    table: TableLayout | None = None
    keeps_time_unit: bool = True
    """False where the unit only came from a column, and gives way to that of road durations."""
    wants_roads: bool = True
    guessed_service_unit: str | None = None
    """The one that service times were read in, where nobody stated it."""

    @property
    def lacks_roads(self) -> bool:
        """Whether the stops have latitudes, and no matrix or one that was fetched for others."""
        instance = self.instance
        return (
            self.wants_roads
            and instance.depot.lat is not None
            and (have_stops_moved(instance) or bool(types_lacking_roads(instance)))
        )

    def changed_to(self, instance: Instance, stated: Collection[str] = ()) -> "Reading":
        """With this instance, and any doubt about a unit of time that was guessed for it.

        The stops whose ids are in `stated` have service times that were typed with a unit.
        """
        guess = self.guessed_service_unit or doubted_unit(self.instance)
        if self.instance.time_unit is None:
            guess = instance.time_unit
        if guess:
            instance = with_service_doubt(instance, guess, stated)
        return replace(self, instance=instance, guessed_service_unit=guess)

    def with_roads(self, osrm_url: str) -> "Reading":
        from routeproof.formats.roads.osrm_roads import OsrmRoads

        with OsrmRoads(osrm_url) as roads:
            return self.on_roads(roads)

    def on_roads(self, roads: "RoadNetwork | None", *, or_none: bool = False) -> "Reading":
        """With the matrices that it lacks, from these roads or from its own built-in ones.

        `or_none` is for a job on straight lines. It takes the roads where it can, so that its
        numbers count in the same units as those of any other job on these stops.
        """
        if not self.lacks_roads:
            return self
        from routeproof.formats.roads.fetching import with_roads
        from routeproof.formats.roads.network import network_for

        if (network := network_for(self.instance, roads)) is None:
            return self
        try:
            instance = with_roads(self.instance, network, keep_time_unit=self.keeps_time_unit)
        except InputError as error:
            if or_none and str(error.field).endswith(("roads", "profile")):
                return self
            raise
        return self.changed_to(instance)


def read(path: str | os.PathLike[str], **overrides: Any) -> Instance:
    """The instance in a file. Takes what `read_bytes` takes, and paths for matrices and `fleet`.

    `map` is the path of an OpenStreetMap file. Where none of it, `osrm_url` and `roads` is given,
    the environment's ROUTEPROOF_MAP and ROUTEPROOF_OSRM_URL count.
    """
    return read_file(path, **overrides).instance


def read_file(path: str | os.PathLike[str], **overrides: Any) -> Reading:
    """Like `read`, and tells how the file was understood."""
    for name in ("distances", "durations", "fleet"):
        if isinstance(overrides.get(name), str | os.PathLike):
            overrides[name] = file_bytes(overrides[name])
    data, name = file_bytes(path), Path(path).name
    if not overrides.keys() & {"osrm_url", "map", "roads"}:
        overrides["osrm_url"] = os.environ.get("ROUTEPROOF_OSRM_URL")
        overrides["map"] = os.environ.get("ROUTEPROOF_MAP")
    if not (map_file := overrides.pop("map", None)):
        return read_bytes(data, name, **overrides)
    from routeproof.formats.roads.osrm_roads import OsrmRoads

    with OsrmRoads(overrides.pop("osrm_url", None), map_file) as roads:
        return read_bytes(data, name, **{"roads": roads, **overrides})


def read_bytes(
    data: bytes,
    filename: str = "",
    *,
    columns: Mapping[str, Any] | None = None,
    sheet: str | None = None,
    depot: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    hidden_rows: str | None = None,
    rows: Mapping[str, Any] | None = None,
    distances: Any = None,
    durations: Any = None,
    fleet: bytes | None = None,
    osrm_url: str | None = None,
    roads: "RoadNetwork | None" = None,
    positions: Mapping[str, Any] | None = None,
    locate: Locate | None = None,
    **overrides: Any,
) -> Reading:
    """The instance in a file's content. This never opens a path or reads the environment.

    For tables: `columns` maps fields to headings (None for "no such column"), `sheet` names the
    sheet of stops, `depot` is the depot's id or position, `decimal` is "." or ",", and
    `hidden_rows` is "keep" or "skip". `rows` retypes cells, or leaves rows out, as in
    {"7": {"3": "12"}, "9": None}. For any format: `fleet` is the bytes of a table of vehicles.
    `distances` and `durations` are the bytes of a matrix file, or a matrix with the depots first.
    With `osrm_url` or `roads`, stops with latitudes and no matrix get road distances. `overrides`
    replace the file's name, its `capacities`, or its default for an option such as `capacity`.
    `time_unit`, `distance_unit` and `load_unit` name the units of its numbers.

    Stops with only an address take their [lat, lon] from `positions`, by address or id, and else
    from `locate`. An `AddressError` tells which of those are in doubt.
    """
    for name in overrides.keys() - set(_OVERRIDES):
        raise InputError(f"{name} is not a field of an instance that can be set.", field=name)
    has_matrix = distances is not None or durations is not None
    choices = TableChoices(
        columns or {}, sheet, depot, decimal, hidden_rows, has_matrix, None, overrides, rows or {}
    )
    if fleet is not None:
        choices = _with_fleet_file(choices, fleet, encoding)
    draft = _draft(data, choices, encoding)
    if draft.table is None:
        columns = {name: own for name, own in choices.columns.items() if not is_for_vehicles(name)}
        answers = {"columns": columns, "sheet": sheet, "depot": depot, "rows": rows}
        for name, value in answers.items():
            if value:
                raise InputError(f"{name} is for tables, and this is {draft.format}.", field=name)
    stem = "".join(filter(str.isprintable, PureWindowsPath(filename).stem))
    draft.values.setdefault("name", stem[:MAX_ID_LENGTH])
    draft.state_units(overrides)
    draft.has_bare_service |= not draft.values.get("time_unit")
    draft.values |= {name: value for name, value in overrides.items() if value is not None}
    if choices.vehicles and draft.table is None:
        from routeproof.formats.tables.fleet_joining import add_fleet

        add_fleet(draft, choices.vehicles, choices)
    if has_matrix:
        from routeproof.formats.matrices import add_matrices

        draft.values.pop("roads", None)
        add_matrices(draft, distances, durations, decimal=decimal, encoding=encoding)
    if positions or any(s.details and s.lat is None and s.x is None for s in draft.stops):
        from routeproof.formats.addresses.placing import place_stops

        place_stops(draft, positions, locate)
    keeps_time_unit = draft.format not in ("csv", "workbook") or bool(overrides.get("time_unit"))
    as_read = draft.instance()
    instance = in_one_unit(as_read, draft.matrix_units, keep_time_unit=keeps_time_unit)
    # Benchmarks are made up, and some are odd on purpose.
    if draft.format not in _BENCHMARKS:
        instance = with_position_warnings(instance, is_surely_plane="x" in choices.columns)
    guess = as_read.time_unit if draft.has_bare_service else None
    reading = Reading(
        as_read, draft.format, draft.table, keeps_time_unit, guessed_service_unit=guess
    ).changed_to(with_doubts(instance))
    return reading.with_roads(osrm_url) if osrm_url else reading.on_roads(roads)


def file_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            check_size(os.fstat(file.fileno()).st_size)
            # A pipe has no size, so the read is bounded too.
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_BYTES // 2**20} MiB.")


def text_unless_workbook(data: bytes, encoding: str | None) -> tuple[str | None, list[str]]:
    check_size(len(data))
    if data.startswith((_ZIP, _OLE)):
        return None, []
    text, warnings = decode(data, encoding)
    if not text or text.isspace():
        raise InputError("The file is empty.")
    if re.match(r"\s*+(<[?!]|<html|<table|%PDF)", text, re.IGNORECASE):
        raise InputError("The file is XML, HTML or PDF. Save its table as CSV or xlsx.")
    return text, warnings


def _with_fleet_file(choices: TableChoices, data: bytes, encoding: str | None) -> TableChoices:
    from routeproof.formats.tables.fleet_columns import recognised
    from routeproof.formats.tables.fleet_table import about_vehicles, fleet_file
    from routeproof.formats.tables.workbook import sheets_of

    if not isinstance(data, bytes):
        raise InputError("fleet must be a table of vehicles: its path or its bytes.", field="fleet")
    with about_vehicles(None):
        text, warnings = text_unless_workbook(data, encoding)
        if text is not None and looks_like_json(text):
            raise InputError("The file is JSON. Give CSV or a workbook.")
        sheets = sheets_of(data if text is None else text, recognised)
    vehicles = fleet_file(sheets, choices)
    vehicles.table.warnings += [f"In the table of vehicles: {warning}" for warning in warnings]
    return replace(choices, vehicles=vehicles)


def _draft(data: bytes, choices: TableChoices, encoding: str | None) -> Draft:
    text, warnings = text_unless_workbook(data, encoding)
    if text is not None and looks_like_json(text):
        draft = _json_draft(load_json(text), choices)
    elif text is not None and (readers := [r for fits, r in _BENCHMARKS.values() if fits(text)]):
        draft = readers[0](text)
    else:
        from routeproof.formats.tables.book import table_draft

        draft = table_draft(data if text is None else text, choices)
    draft.warnings += warnings
    return draft


def _json_draft(document: Any, choices: TableChoices) -> Draft:
    if not isinstance(document, dict):
        raise InputError("The JSON must be an object with a depot and customers, not a list.")
    if "features" in document:
        from routeproof.formats.geojson import geojson_draft

        return geojson_draft(document, choices)
    if document.keys() & {"jobs", "shipments"} and "customers" not in document:
        from routeproof.formats.vroom import vroom_draft

        return vroom_draft(document)
    from routeproof.formats.native import native_draft

    return native_draft(document, has_matrix=choices.has_matrix)

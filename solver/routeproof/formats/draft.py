"""What a reader found, before matrices from other files are added and the whole is checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from routeproof.errors import InputError, together
from routeproof.model.fleet import VehicleError
from routeproof.model.instance import Instance, Stop
from routeproof.model.matrices import MATRICES
from routeproof.model.units import UNIT_FIELDS, checked_unit
from routeproof.model.validation import (
    NO_POSITION,
    StopError,
    check_degrees,
    checked_stop,
    id_text,
)

if TYPE_CHECKING:
    from routeproof.formats.tables.fleet_table import VehicleTable

NEGATIVE_LOAD = " A negative load probably means a pick-up. Give those as a pickup of their own."


@dataclass(frozen=True)
class Place:
    """Where a stop stands in its file: "Row 7", "Line 12" or a path such as "jobs[3]"."""

    text: str
    line: int | None = None

    def error(self, cause: str, name: str | None = None) -> InputError:
        path = name if self.line else ".".join(filter(None, (self.text, name)))
        return InputError(f"{self.text}: {cause}", field=path, line=self.line)


def at_line(line: int) -> Place:
    return Place(f"Line {line}", line)


@dataclass(frozen=True)
class TableLayout:
    """How a table was understood. `columns` maps each field to the heading taken for it."""

    header: list[str]
    sample: list[list[str]]
    columns: dict[str, str]
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)
    header_row: int | None = None
    vehicle_columns: dict[str, str] = field(default_factory=dict)
    """The same as `columns`, for a table of vehicles."""


@dataclass(frozen=True)
class TableChoices:
    """The user's answers to what a table can leave open."""

    columns: Mapping[str, Any] = field(default_factory=dict)
    sheet: str | None = None
    depot: str | None = None
    decimal: str | None = None
    hidden_rows: str | None = None
    has_matrix: bool = False
    """Whether a matrix comes with the table, so that the stops need no positions."""
    vehicles: "VehicleTable | None" = None
    overrides: Mapping[str, Any] = field(default_factory=dict)
    """The instance's fields that the caller sets."""
    rows: Mapping[str, Any] = field(default_factory=dict)
    """Rows of stops that are retyped or left out."""

    @property
    def time_unit(self) -> str | None:
        return checked_unit("time_unit", self.overrides.get("time_unit"))

    def __post_init__(self) -> None:
        if self.hidden_rows not in (None, "keep", "skip"):
            raise InputError("hidden_rows must be keep or skip.", field="hidden_rows")
        if self.decimal not in (None, ".", ","):
            raise InputError("decimal must be a point or a comma.", field="decimal")
        if not isinstance(self.columns, Mapping):
            raise InputError("columns must map fields to headings.", field="columns")


def is_for_vehicles(choice: object) -> bool:
    """Among `columns`, fleet names the sheet of vehicles, and fleet.count one of its columns."""
    return str(choice).partition(".")[0] == "fleet"


class TableError(InputError):
    """Something is wrong in a table. `table` tells how it was understood up to that point."""

    def __init__(
        self, message: str, table: TableLayout, *, field: str | None, line: int | None
    ) -> None:
        super().__init__(message, field=field, line=line)
        self.table = table


class ColumnError(TableError):
    """A table's columns are missing or ambiguous. Read it again with `columns` set.

    `candidates` maps each field in question to the headings that could hold it.
    """

    def __init__(
        self,
        message: str,
        table: TableLayout,
        candidates: Mapping[str, list[str]],
        *,
        line: int | None = None,
    ) -> None:
        super().__init__(message, table, field="columns", line=line)
        self.header = table.header
        self.candidates = dict(candidates)


def in_table(error: InputError, table: TableLayout) -> TableError:
    if isinstance(error, TableError):
        return error
    located = TableError(str(error), table, field=error.field, line=error.line)
    located.parts = error.parts
    return located


@dataclass
class Draft:
    """`stops` and the matrices in `values` are in the file's order; `depot` points into them."""

    format: str
    stops: list[Stop]
    depot: int = 0
    places: list[Place] | None = None
    values: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    table: TableLayout | None = None
    matrix_units: dict[str, str | None] = field(default_factory=dict)
    """For each matrix from another file or sheet, the unit that it states."""
    other_depots: list[int] = field(default_factory=list)
    fleet_places: list[Place] | None = None
    """Where each vehicle type of `values` stands in the file."""
    has_bare_service: bool = False
    """Whether service times state no unit, and so take that of the other times."""

    @property
    def depots(self) -> list[int]:
        return [self.depot, *self.other_depots]

    @property
    def depot_first(self) -> list[int]:
        depots = self.depots
        return [*depots, *sorted(set(range(len(self.stops))) - set(depots))]

    @property
    def depot_out_of_place(self) -> int:
        """The first that does not lead the stops, or 0. It leaves a matrix's order in doubt."""
        return next((at or 1 for place, at in enumerate(self.depots) if at != place), 0)

    def add_depot(self, depot: Stop, place: Place) -> None:
        """After the other depots. The draft must have no matrix yet."""
        at = max(self.depots) + 1
        self.stops.insert(at, depot)
        self.other_depots.append(at)
        if self.places is not None:
            self.places.insert(at, place)

    def state_units(self, given: Mapping[str, Any]) -> None:
        """Names the units of numbers that state none. It is refused where they state another."""
        for name in UNIT_FIELDS:
            if unit := checked_unit(name, given.get(name)):
                if (own := checked_unit(name, self.values.get(name))) not in (None, unit):
                    message = f"{name} is {unit}, but the file's own numbers are in {own}."
                    raise InputError(f"{message} Leave {name} out.", field=name)
                self.values[name] = unit

    def ids(self) -> list[str]:
        """In the file's order. Faults in the stops come out here, before a matrix is blamed."""
        no_legs = {"distances": np.zeros((len(self.stops),) * 2)}
        replace(self, values={**no_legs, "time_unit": self.values.get("time_unit")}).instance()
        return [id_text(stop.id) for stop in self.stops]

    def instance(self) -> Instance:
        order = self.depot_first
        values = dict(self.values)
        for name in MATRICES:
            if order != sorted(order) and values.get(name) is not None:
                values[name] = values[name][np.ix_(order, order)]
        depot, *customers = (self.stops[i] for i in order)
        values["other_depots"] = tuple(customers[: len(self.other_depots)])
        del customers[: len(self.other_depots)]
        try:
            return Instance(depot, tuple(customers), warnings=tuple(self.warnings), **values)
        except StopError as error:
            has_matrix = any(values.get(name) is not None for name in ("distances", "durations"))
            has_matrix |= any(
                v.distances is not None or v.durations is not None
                for v in values.get("fleet") or ()
            )
            faults = self._faults(needs_positions=not has_matrix)
            faults.setdefault(error.node, error)
            whole = together(self._placed(faults[node]) for node in sorted(faults))
            raise (in_table(whole, self.table) if self.table else whole) from None
        except InputError as error:
            parts = error.parts or [error]
            if not self.fleet_places or not all(isinstance(p, VehicleError) for p in parts):
                raise
            raise together(map(self._placed_vehicle, parts)) from None

    def _placed_vehicle(self, error: InputError) -> InputError:
        assert self.fleet_places and isinstance(error, VehicleError)
        place = self.fleet_places[error.place]
        path = error.field if place.line else place.text
        return InputError(f"{place.text}{error.label}: {error.cause}", field=path, line=place.line)

    def stop_faults(self, *, needs_positions: bool) -> list[InputError]:
        """What is wrong with each stop. An instance stops at the first."""
        return list(map(self._placed, self._faults(needs_positions=needs_positions).values()))

    def _faults(self, *, needs_positions: bool) -> dict[int, StopError]:
        faults = {}
        seen: set[str] = set()
        time_unit = checked_unit("time_unit", self.values.get("time_unit"))
        for node, index in enumerate(self.depot_first):
            given = self.stops[index]
            try:
                stop = checked_stop(given, time_unit)
                if stop.id in seen:
                    raise InputError(f"duplicate id {stop.id!r:.60}. Ids are unique.", field="id")
                seen.add(stop.id)
                check_degrees([stop])
                if needs_positions and stop.x is None and stop.lat is None:
                    on_globe = any(other.lat is not None for other in self.stops)
                    raise InputError(NO_POSITION, field="lat" if on_globe else "x")
            except InputError as error:
                name = (error.field or "id").removeprefix("depot.")
                cause = error.cause if isinstance(error, StopError) else str(error)
                if name == "demand" and isinstance(given.demand, int | float) and given.demand < 0:
                    cause += NEGATIVE_LOAD
                faults[node] = StopError(node, given.id, name, cause, len(self.depots))
        return faults

    def _placed(self, error: StopError) -> InputError:
        if self.places is None:
            return error
        place = self.places[self.depot_first[error.node]]
        path = error.field if place.line else place.text
        return InputError(f"{place.text}{error.label}: {error.cause}", field=path, line=place.line)

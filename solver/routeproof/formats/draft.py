"""What a reader found, before matrices from other files are added and the whole is checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from routeproof.errors import InputError
from routeproof.model.instance import Instance, Stop
from routeproof.model.validation import StopError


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


class ColumnError(InputError):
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
        super().__init__(message, field="columns", line=line)
        self.table = table
        self.header = table.header
        self.candidates = dict(candidates)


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

    @property
    def depot_first(self) -> list[int]:
        return [self.depot, *(i for i in range(len(self.stops)) if i != self.depot)]

    def instance(self) -> Instance:
        order = self.depot_first
        values = dict(self.values)
        for name in ("distances", "durations"):
            if self.depot and values.get(name) is not None:
                values[name] = values[name][np.ix_(order, order)]
        depot, *customers = (self.stops[i] for i in order)
        try:
            return Instance(depot, tuple(customers), warnings=tuple(self.warnings), **values)
        except StopError as error:
            if self.places is None:
                raise
            place = self.places[order[error.node]]
            raise InputError(
                f"{place.text}{error.label}: {error.cause}",
                field=error.field if place.line else place.text,
                line=place.line,
            ) from None

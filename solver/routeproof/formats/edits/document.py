"""The shape of the edits, and errors that point into them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.json_values import as_list, as_object, load_json
from routeproof.model.fleet import LIMITS
from routeproof.model.limits import MAX_CUSTOMERS, MAX_DEPOTS, MAX_FLEET

STOP_FIELDS = (
    *("stop", "remove", "depot", "id", "position", "demand", "pickup"),
    *("windows", "service_time", "skills", "details"),
)
TYPE_FIGURES = ("fixed_cost", "distance_cost", "time_cost", "speed_factor", *LIMITS)
TYPE_FIELDS = (
    *("like", "id", "count", "capacity", "start", "end", "shift", "skills", "profile", "details"),
    *TYPE_FIGURES,
)


@dataclass(frozen=True)
class Edit:
    """Of one stop or vehicle type."""

    path: str
    values: dict[str, Any]

    def fault(self, name: str, cause: str) -> InputError:
        called = self.values.get("id") or self.values.get("stop")
        subject = f"{called!r:.60}" if called else "A row with no name"
        return InputError(f"{subject}: {cause}", field=f"{self.path}.{name}")

    @contextmanager
    def checking(self, faults: list[InputError], name: str | None = None) -> Iterator[None]:
        """Notes an error and goes on, so that every wrong cell can be marked at once."""
        try:
            yield
        except InputError as error:
            faults.append(self.fault(name or error.field or "id", str(error)))


@dataclass(frozen=True)
class Edits:
    stops: list[Edit]
    fleet: list[Edit] | None
    """In place of the instance's vehicles. Empty is one plain kind, and None changes nothing."""


def read_edits(text: str) -> Edits:
    try:
        document = as_object(load_json(text), "edits")
    except InputError:
        raise InputError("edits must be a JSON object.", field="edits") from None
    _check_names(document, ("stops", "fleet"), "edits")
    # Every stop may be removed, and as many added.
    stops = _edits(document, "stops", STOP_FIELDS, 2 * (MAX_CUSTOMERS + MAX_DEPOTS))
    has_fleet = document.get("fleet") is not None
    return Edits(stops, _edits(document, "fleet", TYPE_FIELDS, MAX_FLEET) if has_fleet else None)


def _edits(document: dict[str, Any], name: str, known: tuple[str, ...], most: int) -> list[Edit]:
    path = f"edits.{name}"
    if len(items := as_list(document.get(name, []), path)) > most:
        raise InputError(f"{path} is longer than the limit of {most:,}.", field=path)
    edits = []
    for place, item in enumerate(items):
        edit = Edit(f"{path}[{place}]", as_object(item, f"{path}[{place}]"))
        _check_names(edit.values, known, edit.path)
        for key, kind in (("stop", str), ("like", str), ("remove", bool), ("depot", bool)):
            if not isinstance(edit.values.get(key, kind()), kind):
                wanted = "an id as text" if kind is str else "true or false"
                raise InputError(f"{edit.path}.{key} must be {wanted}.", field=f"{edit.path}.{key}")
        edits.append(edit)
    return edits


def _check_names(values: dict[str, Any], known: tuple[str, ...], path: str) -> None:
    for name in (name for name in values if name not in known):
        cause = f"{name!r:.60} is not a field of {path}: {', '.join(known)}."
        raise InputError(cause, field=path)

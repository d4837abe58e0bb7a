"""The kinds of value that an option can take. Each checks a value and describes itself."""

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, Protocol

from routeproof.errors import InputError
from routeproof.model.result import RouteReport
from routeproof.model.texts import checked_text

LARGEST_NUMBER = 1e15
"""Beyond this, a double no longer holds every whole number with room to add them."""
_OF_A_RESULT = {each.name for each in fields(RouteReport)}
"""Its JSON has no vehicle_type where there is no fleet."""


class Kind(Protocol):
    def checked(self, name: str, value: Any) -> Any:
        """The value in its normal form, or an InputError."""

    def schema(self) -> dict[str, Any]:
        """The JSON Schema of the values that pass."""


def _refusal(name: str, wanted: str, value: Any) -> InputError:
    return InputError(f"{name} must be {wanted}, not {value!r:.60}.", field=name)


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


@dataclass(frozen=True)
class Number:
    above: float | None = None
    at_least: float = 0
    at_most: float = LARGEST_NUMBER

    def checked(self, name: str, value: Any) -> float:
        in_range = _is_number(value) and self.at_least <= value <= self.at_most
        if in_range and (self.above is None or value > self.above):
            return float(value)
        floor = f"of at least {self.at_least:g}" if self.above is None else f"above {self.above:g}"
        raise _refusal(name, f"a number {floor} and at most {self.at_most:g}", value)

    def schema(self) -> dict[str, Any]:
        floor = (
            {"minimum": self.at_least} if self.above is None else {"exclusiveMinimum": self.above}
        )
        return {"type": "number", **floor, "maximum": self.at_most}


@dataclass(frozen=True)
class NumberOr:
    number: Number
    word: str

    def checked(self, name: str, value: Any) -> float | str:
        if not isinstance(value, str):
            return self.number.checked(name, value)
        if value != self.word:
            raise _refusal(name, f"a number or {self.word}", value)
        return value

    def schema(self) -> dict[str, Any]:
        return {"anyOf": [self.number.schema(), Choice((self.word,)).schema()]}


@dataclass(frozen=True)
class Whole:
    at_least: int
    at_most: int
    words: tuple[str, ...] = ()

    def checked(self, name: str, value: Any) -> int | str:
        if isinstance(value, str) and value in self.words:
            return value
        if _is_number(value) and self.at_least <= value <= self.at_most and value == int(value):
            return int(value)
        wanted = [f"a whole number from {self.at_least} to {self.at_most}", *self.words]
        raise _refusal(name, " or ".join(wanted), value)

    def schema(self) -> dict[str, Any]:
        whole = {"type": "integer", "minimum": self.at_least, "maximum": self.at_most}
        return {"anyOf": [whole, Choice(self.words).schema()]} if self.words else whole


@dataclass(frozen=True)
class Choice:
    words: tuple[str, ...]

    def checked(self, name: str, value: Any) -> str:
        if isinstance(value, str) and value in self.words:
            return value
        raise _refusal(name, f"one of {', '.join(self.words)}", value)

    def schema(self) -> dict[str, Any]:
        return {"type": "string", "enum": list(self.words)}


@dataclass(frozen=True)
class Flag:
    def checked(self, name: str, value: Any) -> bool:
        if isinstance(value, bool):
            return value
        raise _refusal(name, "true or false", value)

    def schema(self) -> dict[str, Any]:
        return {"type": "boolean"}


@dataclass(frozen=True)
class Text:
    """An id. A number is taken as its text."""

    def checked(self, name: str, value: Any) -> str:
        if isinstance(value, str) or _is_number(value):
            return str(value)
        raise _refusal(name, "made of customers' ids", value)

    def schema(self) -> dict[str, Any]:
        return {"type": ["string", "number"]}


@dataclass(frozen=True)
class ListOf:
    item: Kind
    longest: int = 100_000
    empty_word: str | None = None

    def checked(self, name: str, value: Any) -> tuple[Any, ...]:
        if isinstance(value, str) and value == self.empty_word:
            return ()
        if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
            wanted = f"a list or {self.empty_word}" if self.empty_word else "a list"
            raise _refusal(name, wanted, value)
        items = tuple(value)
        if len(items) > self.longest:
            raise InputError(f"{name} may hold at most {self.longest} values.", field=name)
        return tuple(self.item.checked(name, item) for item in items)

    def schema(self) -> dict[str, Any]:
        array = {"type": "array", "items": self.item.schema(), "maxItems": self.longest}
        return {"anyOf": [array, Choice((self.empty_word,)).schema()]} if self.empty_word else array


@dataclass(frozen=True)
class GivenRoute:
    """Stops' ids, which may begin and end with a depot's. Without a type, the best is chosen."""

    stops: tuple[str, ...]
    vehicle_type: str | None = None


@dataclass(frozen=True)
class RouteKind:
    """A list of ids, or `stops` with a `vehicle_type`. A result's route is taken as it is."""

    def checked(self, name: str, value: Any) -> GivenRoute:
        given = vars(value) if is_dataclass(value) else value
        if not isinstance(given, Mapping):
            given = {"stops": value}
        elif "stops" not in given:
            raise _refusal(name, "made of lists of ids, or of objects with stops", value)
        # A misspelt vehicle_type would silently put the route on another vehicle.
        own = _OF_A_RESULT if "arrivals" in given else {"stops"}
        if "vehicle_type" not in given and (others := given.keys() - own):
            message = f"A route in {name} has {min(map(str, others))!r:.60}, but no vehicle_type."
            raise InputError(message, field=name)
        kind = given.get("vehicle_type")
        if not (kind is None or isinstance(kind, str) or _is_number(kind)):
            raise _refusal(name, "made of routes whose vehicle_type is an id", kind)
        stops = ListOf(Text()).checked(name, given["stops"])
        try:
            for text in (*stops, str(kind)):
                checked_text("an id", text)
        except InputError as error:
            raise InputError(f"In {name}, {error}", field=name) from None
        return GivenRoute(stops, None if kind is None else str(kind))

    def schema(self) -> dict[str, Any]:
        stops, kind = ListOf(Text()).schema(), {"type": ["string", "number", "null"]}
        typed = {"stops": stops, "vehicle_type": kind}
        return {"anyOf": [stops, {"type": "object", "properties": typed, "required": ["stops"]}]}

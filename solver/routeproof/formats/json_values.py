"""JSON within the limits, and its values checked with their path."""

import json
import re
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.draft import at_line
from routeproof.formats.unsupported import cannot_honour, unsupported_feature
from routeproof.model.limits import MAX_NESTING, MAX_ROWS, MAX_VALUES

# A string may lack its end, so that no quote is ever scanned twice.
_TOKENS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)
_MOST_STRINGS = 10 * MAX_ROWS


def looks_like_json(text: str) -> bool:
    return re.match(r'\s*+((```|//)[^\n]*+\s*+)*+(\{|\[\s*+([\[{"\d\]-]|null))', text) is not None


def load_json(text: str) -> Any:
    _check_limits(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON. {error.msg.removesuffix(' at')} at column {error.colno}."
        raise at_line(error.lineno).error(cause) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("The JSON holds a number with thousands of digits.") from None


def _check_limits(text: str) -> None:
    if text.count(",") > MAX_VALUES:
        raise InputError(f"The file holds more than the limit of {MAX_VALUES:,} values.")
    depth = containers = 0
    for count, token in enumerate(_TOKENS.finditer(text)):
        first = text[token.start()]
        depth += (first in "[{") - (first in "]}")
        containers += first in "[{"
        if depth > MAX_NESTING:
            place = at_line(text.count("\n", 0, token.start()) + 1)
            raise place.error(f"the JSON is nested deeper than the limit of {MAX_NESTING} levels.")
        if containers > MAX_ROWS or count > _MOST_STRINGS:
            raise InputError(
                f"The JSON is past the limit of {MAX_ROWS:,} lists and objects, "
                f"or of {_MOST_STRINGS:,} strings."
            )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, value in pairs:
        if name in values:
            raise InputError(f"The field {name!r:.60} is given twice in one JSON object.")
        values[name] = value
    return values


def as_object(value: Any, path: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise _wrong_type(value, path, "an object")
    return value


def as_list(value: Any, path: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise _wrong_type(value, path, "a list")
    return list(value)


def _wrong_type(value: Any, path: str, wanted: str) -> InputError:
    if value is None:
        return InputError(f"{path} is missing.", field=path)
    return InputError(f"{path} must be {wanted}, not {value!r:.60}.", field=path)


def known_fields(
    values: dict[str, Any], known: tuple[str, ...], path: str, ignored: set[str]
) -> dict[str, Any]:
    """The known fields that are not null. Others are added to `ignored`, unless they matter."""
    found: dict[str, Any] = {}
    for name, value in values.items():
        plain = re.sub(r"(?<=[a-z])(?=[A-Z])|[ -]", "_", str(name).strip()).lower()
        if value is None or name in ignored:
            continue
        place = f"{path}.{name!s:.60}".lstrip(".")
        if plain in found:
            raise InputError(f"{place} is given twice.", field=place)
        if plain in known:
            found[plain] = value
        elif value not in ([], {}, ""):
            _refuse_if_it_matters(
                plain[:60], [field for field in known if field not in values], place
            )
            ignored.add(name)
            if len(ignored) > 1000:
                raise InputError(f"{place} is one of over 1,000 unknown fields.", field=place)
    return found


def _refuse_if_it_matters(name: str, absent: list[str], place: str) -> None:
    import difflib

    if feature := unsupported_feature(name):
        raise InputError(cannot_honour(feature, place), field=place)
    if close := difflib.get_close_matches(name, absent, n=1, cutoff=0.8):
        raise InputError(f"{place} is not a known field. Did you mean {close[0]}?", field=place)


def ignored_warning(what: str, names: set[str] | list[str]) -> list[str]:
    if not names:
        return []
    shown = ", ".join(f"{name!r:.40}" for name in sorted(names, key=str)[:12])
    return [f"These {what} are not used: {shown}{', ...' * (len(names) > 12)}."]

"""A stop's address, phone numbers and notes, found among its details by their headings."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from routeproof.formats.tables.vocabulary import is_term, mentions, words_besides
from routeproof.model.instance import Stop

# In this order, so that "Address notes" is a note and "Street number" no street.
_KINDS = {
    "note": ("note",),
    "phone": ("phone",),
    "number": ("street_number",),
    "postcode": ("postal_code",),
    "street": ("address", "other_address", "joined_address"),
    "town": ("town", "other_town"),
}
ADDRESS_PARTS = ("street", "number", "postcode", "town")
_EXTENSION = re.compile(r"(?:\b(?:extension|ext|poste|ramal|int|dw)\.?|x|#) ?(\d{1,6})\b", re.I)
_FEWEST_DIGITS, _MOST_DIGITS = 3, 15


class Phone(NamedTuple):
    text: str
    link: str | None
    """A tel: address, where the text holds one number."""


@dataclass(frozen=True)
class Contact:
    address: str
    phones: list[Phone]
    notes: list[str]
    others: list[tuple[str, str]]
    """The remaining details, with their headings."""


def contact_of(stop: Stop) -> Contact:
    found, others = _sorted_details(stop)
    phones = [phone for text in found["phone"] for phone in _phones(text)]
    address = _address(found)
    return Contact("" if address == stop.id else address, phones, found["note"], others)


def address_of(stop: Stop) -> str:
    """On one line, with its state and country: what a geocoder is asked for."""
    found, others = _sorted_details(stop)
    # A column headed State may also hold an order's.
    wider = [t for h, t in others if is_term(h, "state") and re.fullmatch("[A-Z]{2,3}", t)]
    wider += [text for heading, text in others if is_term(heading, "country")]
    address = _address(found)
    return " ".join(", ".join([address, *wider]).split()) if re.search(r"\w", address) else ""


def is_by_address(stops: Sequence[Stop]) -> bool:
    """Whether the stops have addresses, and so lie on the globe."""
    return all(stop.x is None for stop in stops) and any(map(address_of, stops))


def _sorted_details(stop: Stop) -> tuple[dict[str, list[str]], list[tuple[str, str]]]:
    found: dict[str, list[str]] = {kind: [] for kind in _KINDS}
    others = []
    for heading, text in stop.details:
        if text.strip() and (kind := kind_of(heading)):
            # Some exports write a column of whole numbers as 12.0.
            is_number = kind in ("number", "postcode")
            found[kind].append(text.strip().removesuffix(".0" * is_number))
        elif text.strip():
            others.append((heading, text))
    return found, others


@lru_cache(maxsize=1024)
def kind_of(heading: str) -> str | None:
    heading = re.sub(r"\d+", " ", heading)
    if mentions(heading, "not_for_drivers") and not mentions(heading, "note", "phone"):
        return None
    if len(heading) > 100 or is_term(heading, "position"):
        return None
    if mentions(heading, "street_number") and mentions(
        " ".join(words_besides(heading, "street_number")), *_KINDS["street"]
    ):
        return "street"
    return next((kind for kind, concepts in _KINDS.items() if mentions(heading, *concepts)), None)


def _address(found: dict[str, list[str]]) -> str:
    """As in "Marktplatz 5, 9490 Vaduz". A part that the street's cell already has is left out."""
    lines = [", ".join(filter(None, map(str.strip, text.splitlines()))) for text in found["street"]]
    lines = list(dict.fromkeys(lines))
    given = f" {' '.join(lines)} ".replace(",", " , ").casefold()
    numbers = [text for text in found["number"] if f" {text.casefold()} " not in given]
    if numbers:
        lines[:1] = [" ".join([*lines[:1], *numbers])]
    after_street = given.partition(" , ")[2]
    place = [*found["postcode"], *found["town"]]
    place = [text for text in place if f" {text.casefold()} " not in f" {after_street}"]
    return ", ".join(filter(None, [*lines, " ".join(place)]))


def _phones(cell: str) -> list[Phone]:
    """A cell may list several. A slash parts two whole numbers, or an area code from the rest."""
    texts: list[str] = []
    for part in re.split(r"[;,|\n]| (?:or|oder|ou|o|of|atau) ", cell):
        halves = part.split("/")
        are_whole = all(sum(map(str.isdecimal, half)) >= 7 for half in halves)
        texts += halves if are_whole else [part]
    phones = [Phone(text.strip(), _link(text)) for text in texts if text.strip()]
    return phones if any(phone.link for phone in phones) else [Phone(cell, None)]


def _link(text: str) -> str | None:
    """Only digits and a plus sign get into it. RFC 3966 gives the form of an extension."""
    text = unicodedata.normalize("NFKC", text[:200])
    text = "".join(str(unicodedata.decimal(letter, letter)) for letter in text)
    if re.search(r"\d[eE]\+\d", text):
        return None  # A spreadsheet has rounded it to such as 4.9171E+11.
    extension = _EXTENSION.search(text)
    rest = text[: extension.start()] if extension else text
    numbers = re.findall(r"\+?[ (]*\d[\d ()./\-\u2010-\u2015]*", rest)
    numbers = [each for each in numbers if sum(map(str.isdecimal, each)) >= _FEWEST_DIGITS]
    if len(numbers) != 1:
        return None
    number = numbers[0].strip()
    # The 0 of "+44 (0)20" is dialled only from within the country.
    if number.lstrip("(").startswith(("+", "00")):
        number = number.replace("(0)", "")
    digits = re.sub(r"[^\d+]", "", number)
    if len(digits.lstrip("+0")) > _MOST_DIGITS:
        return None
    return f"tel:{digits}" + (f";ext={extension[1]}" if extension else "")

"""Whether what a geocoder found is the address that was asked for.

A geocoder answers with its best guess and no measure of doubt, so the words are compared here.
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routeproof.formats.addresses.matches import Candidate, Doubt, Match, Position, Status
from routeproof.formats.doubtful_positions import km_from, on_unit_sphere

_ONE_PLACE_KM = 0.1
"""A building, its entrance and a shop in it are no rivals."""
_FAR_KM, _FAR_RATIO = 15.0, 4.0
"""Far is past this distance from the middle, and this many times as far as most stops."""

_SHORT_FORMS = """street st saint sankt sint, road rd, avenue ave av avenida avda, boulevard blvd,
lane ln, drive dr doktor doctor, square sq, court ct, crescent cres, terrace ter, highway hwy,
parkway pkwy, place pl platz plaza, north n, south s, east e, west w, rue r rua, chemin ch,
route rte, calle c, piazza pza, viale vle, jalan jl jln"""
_USUAL_FORM = {form: row.split()[0] for row in _SHORT_FORMS.split(",") for form in row.split()}
_FILLERS = {"no", "nr", "num", "de", "du", "des", "la", "le", "l", "d", "the"}


class Region(NamedTuple):
    """Where most stops are."""

    middle: Position
    radius_km: float

    def holds(self, position: Position) -> bool:
        return km_between(self.middle, position) <= self.radius_km


def region_of(positions: Sequence[Position]) -> Region | None:
    if not (positions := [position for position in positions if any(position)]):
        return None
    points = np.array(positions, dtype=float)
    middle = np.median(on_unit_sphere(points), axis=0)
    lat, lon = np.degrees(np.arctan2([middle[2], middle[1]], [np.hypot(*middle[:2]), middle[0]]))
    spread = float(np.quantile(km_from(middle, points), 0.75, method="lower"))
    return Region((float(lat), float(lon)), max(_FAR_KM, _FAR_RATIO * spread))


def km_between(one: Position, other: Position) -> float:
    return float(km_from(on_unit_sphere(np.array([one]))[0], np.array([other]))[0])


def searches_for(address: str) -> list[str]:
    """What to ask, in turn, until something is found. Nominatim fails on any unknown word."""
    printable = "".join(letter if letter.isprintable() else " " for letter in address)
    parts = [part.strip() for part in printable.split(",") if part.strip()]
    if len(parts) < 2:
        return parts
    has_preamble = len(parts) > 2 and re.search(r"\d", parts[1]) and not parts[1].isdecimal()
    street, *rest = parts[1:] if has_preamble else parts
    places = [" ".join(w for w in part.split() if not re.search(r"\d\S|\S\d", w)) for part in rest]
    town = ", ".join(filter(None, places))
    texts = [", ".join(parts), ", ".join([street, *rest])]
    texts += [f"{street}, {town}", town] if town else [", ".join(rest)]
    return list(dict.fromkeys(texts))


def judged(address: str, found: Sequence[Candidate], region: Region | None) -> Match:
    ranked = []
    for candidate in found:
        is_far = region is not None and not region.holds(candidate.position)
        ranked.append((_differences(address, candidate), is_far, candidate))
    ranked.sort(key=lambda each: (bool(each[0]), each[1], len(each[0])))
    distinct: list[tuple[list[Doubt], bool, Candidate]] = []
    for each in ranked:
        if all(km_between(each[2].position, c.position) > _ONE_PLACE_KM for *_, c in distinct):
            distinct.append(each)
    if not distinct:
        return Match(address, Status.MISSING)
    (differences, is_far, _), *others = distinct
    has_rival = not differences and any(other[:2] == ([], is_far) for other in others)
    doubts = (*differences, *[Doubt.RIVALS] * has_rival, *[Doubt.FAR] * is_far)
    status = Status.DOUBTFUL if doubts else Status.FOUND
    return Match(address, status, tuple(candidate for *_, candidate in distinct), doubts)


def _differences(address: str, found: Candidate) -> list[Doubt]:
    """Crosses out of the address what the candidate accounts for, and looks at what is left."""
    if not found.street and not found.number:
        return [Doubt.AREA_ONLY]
    parts = [_words(part) for part in address.split(",")]
    # A hamlet's houses are numbered under its own name.
    street = found.street or next(iter(found.areas), "")
    at_street = _cross_out(parts, street)
    at_number = _cross_out_number(parts, found.number, at_street)
    has_postcode = _cross_out(parts, found.postcode) is not None
    named = [area for area in found.areas if _cross_out_area(parts, area)]
    has_town = bool(set(named) & set(found.local_areas))
    # A shop's name comes first. Further on it is chance, as with a bus stop named for its village.
    at_name = _cross_out(parts[:1], found.name)
    own = at_name if at_street is None else at_street
    if own is None:
        return [Doubt.OTHER_STREET, *[Doubt.STREET_ONLY] * (not found.number and not found.name)]
    beside = [word for word in parts[own] if word not in _FILLERS]
    # With no postcode to go by, the words before the street may be the town.
    elsewhere = parts[own + 1 :] + ([] if has_postcode else parts[:own])
    after = [word for part in parts[own + 1 :] for word in part]
    doubts = []
    if any(word.isalpha() and len(word) > 1 for word in beside):
        doubts.append(Doubt.OTHER_STREET)
    if not found.number and at_name is None:
        doubts.append(Doubt.STREET_ONLY)
    elif (at_number is None and at_name is None) or (beside and not doubts):
        doubts.append(Doubt.OTHER_NUMBER)
    codes = [word for word in after if not word.isalpha() and len(word) > 2]
    is_other_code = bool(codes and found.postcode) and not has_postcode
    # Once the town agrees, a further word is a country or a region in another language.
    if is_other_code or (not has_town and any(w.isalpha() for part in elsewhere for w in part)):
        doubts.append(Doubt.OTHER_PLACE)
    return doubts


def _words(text: str) -> list[str]:
    text = text.casefold().replace("ä", "ae").replace("ö", "oe").replace("ü", "ue")
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = re.sub(r"(?<=[aou])e|['\u2019](?=s\b)", "", text)
    # A country's letters before a postcode, as in FL-9490.
    text = re.sub(r"\b[a-z]{1,2}-(?=\d{4})", "", text)
    text = re.sub(r"str(asse|aat)?\b", "str", text)
    return [_USUAL_FORM.get(word, word) for word in re.findall(r"[^\W_]+", text)]


def _cross_out(parts: list[list[str]], text: str) -> int | None:
    """Removes the first run of words that spells the text, and gives the part that held it."""
    if wanted := "".join(word for word in _words(text) if word not in _FILLERS):
        for at, words in enumerate(parts):
            for start in range(len(words)):
                spelt = ""
                for end in range(start, len(words)):
                    spelt += "" if words[end] in _FILLERS else words[end]
                    if spelt == wanted:
                        del words[start : end + 1]
                        return at
                    if not wanted.startswith(spelt):
                        break
    return None


def _cross_out_area(parts: list[list[str]], area: str) -> bool:
    """Joined villages and towns with two languages go by either half: Biel/Bienne."""
    halves = [half for half in re.split("[-/]", area) if len(half.strip()) > 3]
    return any(_cross_out(parts, name) is not None for name in (area, *halves))


def _cross_out_number(parts: list[list[str]], number: str, at_street: int | None) -> int | None:
    """It stands with the street, or alone next to it. A building may have several, as 4;6."""
    if at_street is None:
        return _cross_out(parts, number)
    beside = [at for at in (at_street + 1, at_street - 1) if 0 <= at < len(parts)]
    for at in (at_street, *(at for at in beside if len(parts[at]) == 1)):
        for each in (number, *re.split(r"[;,]", number)):
            # 12 a is 12a, but 1-2 is not 12.
            wanted = re.findall(r"\d+|[^\W\d_]+", each.casefold())
            for start in range(len(parts[at])):
                for end in range(start + 1, min(start + 4, len(parts[at])) + 1):
                    if re.findall(r"\d+|[^\W\d]+", " ".join(parts[at][start:end])) == wanted:
                        del parts[at][start:end]
                        return at
    return None

"""Which columns hold the stops' positions."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.doubtful_positions import are_surely_degrees
from routeproof.formats.tables.headings import GUESSED, QUALIFIED, meaning, unit_stated
from routeproof.formats.tables.numbers import readings
from routeproof.formats.tables.positions import Pair, degrees, pair_in
from routeproof.formats.tables.sheet import Cell, column_name, filled, text_of
from routeproof.formats.tables.table import BLANKS, Question, Table
from routeproof.formats.tables.vocabulary import is_term, mentions, terms, words_of

PLANE, GLOBE = ("x", "y"), ("lat", "lon")
AXES = (*PLANE, *GLOBE)

Ranked = dict[str, dict[int, int]]
"""For each field, the columns that could hold it, each with its heading's rank."""

_SAMPLE = 50


def split_positions(table: Table, chosen: int | None) -> None:
    """A column of pairs becomes two columns at the table's end, unless two exist already."""
    found = [chosen] if chosen is not None else _columns_of_pairs(table)
    for index in found:
        pairs = [pair_in(cells[index]) for _, cells in table.rows]
        axes = _axes_of_pairs(table, index, [pair for pair in pairs if pair])
        names = PLANE if "x" in axes else GLOBE
        table.ignored.add(index)
        of = table.header[index] if len(found) > 1 else column_name(index)
        table.header += [f"{axis} ({re.sub(r'[()]', '', of)})" for axis in names]
        for (_, cells), pair in zip(table.rows, pairs, strict=True):
            if pair is None:
                cells += [cells[index] if cells[index] in BLANKS else f"({cells[index]})", ""]
            else:
                is_reversed = names == PLANE if pair.is_named else axes != names
                cells += pair[1::-1] if is_reversed else pair[:2]


def _columns_of_pairs(table: Table) -> list[int]:
    single = {
        found[0]
        for index, heading in enumerate(table.header)
        if (found := meaning(heading)) and found[0] in AXES and _holds(table, index, found[0])
    }
    if single >= set(PLANE) or single >= set(GLOBE):
        return []
    found_pairs: dict[object, int] = {}
    for index, heading in enumerate(table.header[:200]):
        if meaning(heading) in (("demand", 0), ("scenarios", 0)):
            continue
        texts = table.texts(index)[:_SAMPLE]
        pairs = tuple(map(pair_in, texts))
        is_announced = mentions(heading, "position", *AXES)
        sure = [
            pair and (is_announced or pair.is_named or _is_plainly_a_pair(text))
            for text, pair in zip(texts, pairs, strict=True)
        ]
        if 2 * sum(map(bool, sure)) > len(texts):
            places = tuple(pair and (round(pair[0], 3), round(pair[1], 3)) for pair in pairs)
            found_pairs.setdefault(places, index)
    indices = list(found_pairs.values())
    # A link beside the coordinates tells the same again.
    announced = [index for index in indices if mentions(table.header[index], "position", *AXES)]
    return announced or indices


def _is_plainly_a_pair(text: str) -> bool:
    """Unlike "12,5", "3/4" or the hours "8.00 12.00"."""
    has_decimals = len(re.findall(r"\d[.,]\d", text)) > 1 and not readings(text)
    is_clock = re.fullmatch(r"\d\d?[.:][0-5][05]\D+\d\d?[.:][0-5][05]", text)
    return (has_decimals and not is_clock) or bool(re.fullmatch(r"\(.+,.+\)", text))


def _axes_of_pairs(table: Table, index: int, pairs: list[Pair]) -> tuple[str, str]:
    """What the first and the second number of a pair are, where the cell does not say."""
    heading, words = table.header[index], words_of(table.header[index])
    named = [axis for word in words for axis in AXES if word in terms(axis)]
    named += ["lon"] * (words[-1:] in (["lonlat"], ["lnglat"])) + ["x"] * ("xy" in words)
    named += ["lat"] * any(word.startswith("latl") for word in words)
    widest = [max((abs(pair[side]) for pair in pairs), default=0) for side in (0, 1)]
    if named[:1] in (["lat"], ["lon"]):
        return GLOBE if named[0] == "lat" else ("lon", "lat")
    is_whole = all(pair.first % 1 == pair.second % 1 == 0 for pair in pairs)
    if named or max(widest) > 180 or min(widest) > 90 or (pairs and is_whole):
        return ("y", "x") if named[:1] == ["y"] else PLANE
    if all(pair.is_named for pair in pairs) or widest[1] > 90:
        return GLOBE
    if widest[0] > 90:
        return "lon", "lat"
    table.warnings.append(
        f"Column {heading!r} is read as the latitude, then the longitude. "
        "For the other order, head it 'lon lat'."
    )
    return GLOBE


def _numbers(table: Table, index: int, axis: str) -> list[float]:
    found = []
    for text in table.texts(index):
        try:
            found.append(degrees(text, axis))
        except InputError:
            found += list(readings(text).values())[:1]
    return found


def _holds(table: Table, index: int, axis: str) -> bool:
    return 2 * len(_numbers(table, index, axis)) > len(table.texts(index))


def narrow_positions(table: Table, ranked: Ranked, chosen: Mapping[str, Any]) -> None:
    """Leaves in `ranked` only the likeliest kind of position."""
    for axis in AXES:
        fitting = {i: r for i, r in ranked.pop(axis, {}).items() if _fits(table, i, axis, r)}
        ranked |= {axis: fitting} if fitting else {}
    _set_depot_columns_aside(table, ranked)
    for pair, other in ((PLANE, GLOBE), (GLOBE, PLANE)):
        is_ruled_out = any(chosen.get(n) for n in other) or any(not chosen.get(n, 1) for n in pair)
        found = [min(ranked[axis].values()) for axis in pair if axis in ranked]
        is_stray = len(found) == 1 and not any(map(chosen.get, pair))
        if is_ruled_out or (is_stray and (found[0] or all(axis in ranked for axis in other))):
            _drop(ranked, pair)
    if all(axis in ranked for axis in AXES):
        plane, globe = (max(min(ranked[a].values()) for a in pair) for pair in (PLANE, GLOBE))
        if plane // QUALIFIED != globe // QUALIFIED:
            _drop(ranked, PLANE if plane > globe else GLOBE)
        elif len(table.rows) > 2:
            _drop(ranked, PLANE)
            table.warnings.append(
                "The table has latitudes and also x and y. The latitudes are used. "
                "For the plane, choose those columns (--column x=HEADING)."
            )
    if not any(axis in chosen for axis in AXES):
        _read_plane_as_degrees(table, ranked)


def _drop(ranked: Ranked, axes: tuple[str, str]) -> None:
    for axis in axes:
        ranked.pop(axis, None)


def _fits(table: Table, index: int, axis: str, rank: int) -> bool:
    if not table.texts(index) and any(name.startswith(("lat (", "x (")) for name in table.header):
        return False
    if axis in GLOBE and re.search(r"\b[cm]?m\b", " ".join(words_of(table.header[index]))):
        return False  # A parcel's length.
    if rank < QUALIFIED or not _holds(table, index, axis):
        return rank < QUALIFIED
    return axis in PLANE or rank < GUESSED or any(n % 1 for n in _numbers(table, index, axis))


def _set_depot_columns_aside(table: Table, ranked: Ranked) -> None:
    """Some exports repeat the depot's position on every row, beside the stop's."""
    found: list[int] = []
    for axis in GLOBE:
        found += [
            index
            for index in ranked.get(axis, ())
            if len(set(table.texts(index))) == 1 < len(ranked[axis])
            and len(table.texts(index)) == len(table.rows)
        ][:1]
    varies = any(len(set(table.texts(index))) > 1 for index in ranked.get("lat", ()))
    if len(found) == 2 and varies:
        lat, lon = (table.texts(index)[0] for index in found)
        table.depot_position = (lat, lon)
        table.ignored.update(found)
        del ranked["lat"][found[0]], ranked["lon"][found[1]]


def _read_plane_as_degrees(table: Table, ranked: Ranked) -> None:
    """Maps export the longitude as X and the latitude as Y."""
    if ranked.keys() & set(GLOBE) or any(len(ranked.get(axis, ())) != 1 for axis in PLANE):
        return
    (x,), (y,) = ranked["x"], ranked["y"]
    rows = [row for row in table.rows if not _may_be_total(row[1])]
    stops = replace(table, rows=rows)
    xs, ys = _numbers(stops, x, "lon"), _numbers(stops, y, "lat")
    if unit_stated(table.header[x], "x") or not are_surely_degrees(xs, ys):
        return
    lon, lat = (y, x) if max(map(abs, ys)) > 90 else (x, y)
    _drop(ranked, PLANE)
    ranked |= {"lat": {lat: 0}, "lon": {lon: 0}}
    table.warnings.append(
        f"{table.header[lon]!r} and {table.header[lat]!r} look like degrees, and are read as "
        "longitude and latitude. If they are not, choose the columns "
        "(--column x=HEADING --column y=HEADING, or lat= and lon=)."
    )


def _may_be_total(cells: list[Cell]) -> bool:
    return is_term(text_of(filled(cells)[0]), "total", "average") if any(cells) else False


def check_position_columns(table: Table) -> list[Question]:
    pairs = [pair for pair in (PLANE, GLOBE) if table.columns.keys() & set(pair)]
    if len(pairs) > 1:
        offers = {name: [table.heading(name)] for name in AXES if name in table.columns}
        return [("the position is ambiguous: choose x and y, or lat and lon.", offers)]
    if missing := [name for pair in pairs for name in pair if name not in table.columns]:
        spare = [table.header[index] for index in table.unused_columns()]
        cause = f"no column was found for {missing[0]}. {table.columns_listed()}"
        return [(cause, dict.fromkeys(missing, spare))]
    return []


def require_positions(table: Table) -> None:
    """For a table that comes with no matrix."""
    if table.columns.keys() & set(AXES):
        return
    spare = [index for index in table.unused_columns() if _holds(table, index, "lat")]
    advice = "Give x and y, or lat and lon, or a column headed Address"
    cause = f"coordinates are missing. {advice}, or give a matrix of distances."
    offers = {axis: [table.header[index] for index in spare] for axis in GLOBE if len(spare) > 1}
    table.ask((f"{cause} {table.columns_listed()}", offers))

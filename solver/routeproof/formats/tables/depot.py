"""Where the depots are: in rows, on another sheet, or at a position that the user gives."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from routeproof.errors import InputError
from routeproof.formats.contacts import is_by_address
from routeproof.formats.draft import Place
from routeproof.formats.tables.entries import Entry
from routeproof.formats.tables.headings import meaning
from routeproof.formats.tables.positions import degrees, pair_in
from routeproof.formats.tables.sheet import listed, text_of
from routeproof.formats.tables.table import Table
from routeproof.formats.tables.vocabulary import is_term, mentions, plain, words_besides
from routeproof.model.instance import Stop
from routeproof.model.limits import MAX_DEPOTS


class Depots(NamedTuple):
    entries: list[Entry]
    """All stops, with each depot among them once."""
    depots: list[Entry]
    last: Entry | None
    """Where routes end, if a row says so."""


def with_depots(
    table: Table, entries: list[Entry], chosen: str | None, elsewhere: list[Entry]
) -> Depots:
    """`elsewhere` are the rows of a sheet of depots."""
    marked = _marked(table, entries)
    _check_count(len(_distinct(marked)))
    called = marked or _named(table, entries)
    used = _used(table, entries, marked, elsewhere)
    if chosen is not None:
        depots = [_chosen(entries, str(chosen).strip(), elsewhere)]
        spare = called if depots[0] not in entries else _distinct([*depots, *marked])[1:]
        replaced = [entry for entry in spare if entry not in used]
        entries = _without(table, entries, replaced, "is replaced by the depot that was chosen")
    elif called:
        depots = _distinct(called)
        positions = {entry.position for entry in (*depots, *used)}
        if unused := [other.stop.id for other in elsewhere if other.position not in positions]:
            table.warnings.append(
                f"The depot is {depots[0].stop.id!r}, among the stops. The sheet of depots is not "
                f"used for {listed(unused)}, where no vehicle starts or ends."
            )
    elif outside := elsewhere or _from_columns(table):
        depots = _distinct(outside)
        where = depots[0].place.text.replace("Row", "row", 1)
        table.warnings += [f"The depot comes from {where}."] * (len(depots) == 1)
    else:
        depots = _unmarked(table, entries, used)
    _check_count(len(depots))
    last = _last(table, entries, depots) if chosen is None else None
    known = {depot.stop.id for depot in depots}
    depots += [e for e in (*used, *filter(None, [last])) if e.stop.id not in known]
    depots = list(dict.fromkeys(_among(table, entries, depot, depots) for depot in depots))
    entries = [*(depot for depot in depots if depot not in entries), *entries]
    for depot in depots:
        depot.stop = replace(depot.stop, id=depot.stop.id or "depot")
        repeats = [e for e in entries if _repeats(e, depot, marked) and e not in depots]
        entries = _without(table, entries, repeats, "is the depot again")
    if len(depots) > 1:
        table.warnings.append(f"The depots are {listed([depot.stop.id for depot in depots])}.")
    return Depots(entries, depots, last if last in depots else None)


def _check_count(depots: int) -> None:
    if depots > MAX_DEPOTS:
        raise InputError(f"There are {depots:,} depots, and the limit is {MAX_DEPOTS}.")


def _used(
    table: Table, entries: list[Entry], marked: list[Entry], elsewhere: list[Entry]
) -> list[Entry]:
    """The rows at which vehicles start or end, or from which stops are served."""
    wanted = table.fleet.depots | {plain(text_of(table.cell(e.cells, "depot"))) for e in entries}
    _check_count(len(wanted - {""}))
    rows = [*(entry for entry in entries if entry in marked or not entry.has_load), *elsewhere]
    found = {name: named[0] for name in sorted(wanted - {""}) if (named := _called(name, rows))}
    return [entry for entry in rows if entry in found.values()]


def _called(name: str, rows: list[Entry]) -> list[Entry]:
    return [rows[place] for place in depots_called(name, [entry.stop for entry in rows])]


def depots_called(name: str, stops: Sequence[Stop]) -> list[int]:
    """By id, by another name, or as North stands for "Depot North"."""
    if exact := [place for place, stop in enumerate(stops) if stop.id == name]:
        return exact
    for form in (plain, lambda text: " ".join(words_besides(text, "depot", "depots"))):
        found = [at for at, stop in enumerate(stops) if form(name) in map(form, _names(stop))]
        if found and form(name):
            return found
    return []


def _unmarked(table: Table, entries: list[Entry], used: list[Entry]) -> list[Entry]:
    if not used and table.fleet.first_home is None:
        return [_idle(table, entries)]
    if _is_idle(table, entries[0]):
        return entries[:1]
    return used[:1] or [Entry(table.fleet.first_home or entries[0].stop, Place("fleet"), [])]


def _among(table: Table, entries: list[Entry], depot: Entry, depots: list[Entry]) -> Entry:
    """The row among the stops that stands for a depot from elsewhere."""
    if depot in entries or len(depots) > 1 or depot.stop.windows:
        return depot
    twins = (e for e in entries if e.position == depot.position != "" and _is_idle(table, e))
    return next(twins, depot)


def _is_idle(table: Table, entry: Entry) -> bool:
    return not entry.has_load and bool(table.columns.keys() & {"demand", "scenarios"})


def _without(table: Table, entries: list[Entry], dropped: list[Entry], why: str) -> list[Entry]:
    for entry in dropped[:5]:
        table.warnings.append(f"{entry.place.text} ({entry.stop.id!r:.60}) {why}, and is no stop.")
    gone = set(dropped)
    return [entry for entry in entries if entry not in gone]


def _distinct(depots: list[Entry]) -> list[Entry]:
    found: dict[str, Entry] = {}
    for depot in depots:
        found.setdefault(depot.position or depot.stop.id, depot)
    return list(found.values())


def _repeats(entry: Entry, depot: Entry, marked: list[Entry]) -> bool:
    if entry is depot or entry.has_load or entry.position != depot.position:
        return False
    is_called_so = entry in marked or mentions(entry.stop.id, "depot")
    return entry.stop.id == depot.stop.id or (is_called_so and bool(depot.position))


def _last(table: Table, entries: list[Entry], depots: list[Entry]) -> Entry | None:
    """The last row or depot, if it is called the end and lies elsewhere."""
    for entry in (entries[-1], depots[-1]):
        names = (entry.stop.id, text_of(table.cell(entry.cells, "type")) if entry.cells else "")
        is_end = any(mentions(n, "end") and not words_besides(n, "end", "depot") for n in names)
        if is_end and not entry.has_load and entry.position != depots[0].position:
            table.warnings.append(f"{entry.stop.id!r} is taken as the place where routes end.")
            return entry
    return None


def _chosen(entries: list[Entry], wanted: str, elsewhere: list[Entry]) -> Entry:
    for entry in (*entries, *elsewhere):
        if entry.stop.id == wanted:
            return entry
    named = [entry for entry in entries if plain(wanted) in map(plain, _names(entry.stop))]
    if len(named) == 1:
        return named[0]
    has_addresses = is_by_address([entry.stop for entry in entries])
    if (pair := pair_in(wanted)) is None:
        # Without a comma it is likelier a mistyped id than an address.
        if not (has_addresses and "," in wanted):
            cause = f"No row has the id {wanted!r:.60}. Choose the depot, by its id or position"
            cause += ", or by an address such as '5 Mill Lane, Leeds'" * has_addresses
            raise InputError(f"{cause}.", field="depot")
        stop = Stop("", details=(("Address", wanted),))
    elif has_addresses or any(entry.stop.lat is not None for entry in entries):
        stop = Stop("", lat=pair.first, lon=pair.second)
    elif any(entry.stop.x is not None for entry in entries):
        x, y = pair[1::-1] if pair.is_named else pair[:2]
        stop = Stop("", x=x, y=y)
    else:
        cause = "The stops have no coordinates, so the depot cannot be a position."
        raise InputError(f"{cause} Choose the depot by its id.", field="depot")
    name = "Depot" if all(e.stop.id != "Depot" or not e.has_load for e in entries) else wanted
    return Entry(replace(stop, id=name), Place("depot"), [])


def _from_columns(table: Table) -> list[Entry]:
    if table.depot_position is None:
        return []
    lat, lon = map(degrees, table.depot_position, ("lat", "lon"))
    return [
        Entry(Stop("Depot", lat=lat, lon=lon), Place("the position that every row repeats"), [])
    ]


def _names(stop: Stop) -> list[str]:
    others = (text for name, text in stop.details if (meaning(name) or ("",))[0] == "id")
    return [stop.id, *others]


def _named(table: Table, entries: list[Entry]) -> list[Entry]:
    """Rows that are called like a depot."""
    idle = [entry for entry in entries if not entry.has_load]
    found = [entry for entry in idle if any(map(_is_depot_name, _names(entry.stop)))]
    if found and not _is_idle(table, found[0]):
        # With no demands to go by, Base Camp and Hub Cafe are stops.
        found = [
            entry
            for entry in found
            if any(is_term(name, "depot") or "depot" in plain(name) for name in _names(entry.stop))
        ]
    return found or [entry for entry in entries if plain(entry.stop.id) == "depot"]


def _is_depot_name(name: str) -> bool:
    words = re.sub(r"^(main|central) |(?<=[a-z])\d+$", "", plain(name))
    return is_term(words, "depot") or is_term(words.rpartition(" ")[0], "depot")


def _idle(table: Table, entries: list[Entry]) -> Entry:
    idle = [entry for entry in entries if not entry.has_load]
    if len(idle) == 2 and idle[0].position == idle[1].position != "":
        idle.pop()
    if idle[:1] != entries[:1] and len(idle) != 1:
        raise InputError(
            "No row is marked as the depot, and the first row has a demand. Choose the depot, "
            "by its id or position, or put it in the first row with no demand.",
            field="depot",
        )
    if idle != entries[:1]:
        reason = "the only row" if len(idle) == 1 else "the first row, and one of several"
        table.warnings.append(
            f"{idle[0].stop.id!r} is taken as the depot: it is {reason} with no demand."
        )
    return idle[0]


def _marked(table: Table, entries: list[Entry]) -> list[Entry]:
    """Rows that the column of types calls a depot."""
    heading = table.heading("type")
    kinds = {entry: plain(text_of(table.cell(entry.cells, "type"))) for entry in entries}
    if "depot" not in plain(heading):
        return [entry for entry, kind in kinds.items() if is_term(kind, "depot", "start")]
    # Under this heading stands either a tick, or the name of the depot that serves the row.
    names = {kind: e for e, kind in reversed(kinds.items()) if kind and not is_term(kind, "no")}
    if len(names) > 1 and not all(is_term(name, "yes") for name in names):
        second = sorted(names.values(), key=entries.index)[1]
        raise second.place.error(
            f"column {heading!r} neither ticks the depot nor names several depots. If it holds "
            "the depot that serves each stop, choose it as depot. If not, ignore it."
        )
    ticked = [entry for entry, kind in kinds.items() if is_term(kind, "yes") or kind == "depot"]
    return ticked if len(ticked) < len(kinds) - 1 or len(ticked) == 1 else []

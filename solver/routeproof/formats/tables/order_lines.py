"""Rows that share a name: the lines of one order, or different places that are called alike."""

import math
import unicodedata
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

from routeproof.formats.contacts import ADDRESS_PARTS, kind_of
from routeproof.formats.tables.entries import Entry
from routeproof.formats.tables.headings import meaning
from routeproof.formats.tables.hours import overlap
from routeproof.formats.tables.sheet import listed, text_of
from routeproof.formats.tables.table import Table
from routeproof.formats.tables.vocabulary import plain
from routeproof.model.amounts import UNNAMED, Quantity, by_name
from routeproof.model.instance import Stop
from routeproof.model.validation import check_customer_count
from routeproof.model.windows import MAX_WINDOWS, Window


def one_entry_a_stop(table: Table, entries: list[Entry], depots: list[Entry]) -> list[Entry]:
    """Rows with one name and position become one stop. Other namesakes are numbered."""
    # A column headed id promises to tell rows apart, so a repeat there is likelier a slip.
    is_strict = meaning(table.heading("id")) == ("id", 0)
    is_mixed = any(entry.stop.pickup for entry in entries)
    groups: dict[object, list[Entry]] = {}
    latest: dict[str, Entry] = {}
    spellings: dict[tuple[str, str], str] = {}
    for entry in entries:
        name = (
            entry.stop.id if is_strict or not entry.position else _first_spelling(entry, spellings)
        )
        # Later lines of an order often leave the position blank.
        if name not in latest or not _adds_no_place(entry, latest[name]):
            latest[name] = entry
        is_alone = (
            entry in depots or not name or (is_strict and not (entry.stop.details or is_mixed))
        )
        groups.setdefault(entry if is_alone else (name, latest[name].position), []).append(entry)
    visits = [_visits(table, lines) for lines in groups.values()]
    if several := [lines[0].stop.id for each in visits for lines in each if len(lines) > 1]:
        table.warnings.append(
            f"Rows with the same name and position are one stop, and their demands are added: "
            f"{listed(several)}. To keep them apart, take the id from another column or from none."
        )
    merged = [[_merged(lines) for lines in each] for each in visits]
    if apart := [each for each in merged if len(each) > 1]:
        table.warnings.append(
            "Rows of one customer whose windows, deadlines or depots clash are separate stops: "
            f"{listed([each[0].stop.id for each in apart])}."
        )
    entries = [entry for each in merged for entry in each]
    namesakes = {entry for each in apart for entry in each} if is_strict else set(entries)
    _tell_apart(table, entries, depots[0], namesakes)
    return entries


def _visits(table: Table, lines: list[Entry]) -> list[list[Entry]]:
    """Each line joins the first visit at which it can be served too."""
    if len(lines) == 1:
        return [lines]
    visits: list[list[Entry]] = []
    terms: list[_Terms] = []
    for line in lines:
        depot = plain(text_of(table.cell(line.cells, "depot"))) or None
        deadline = line.stop.deadline if "late_cost" in table.columns else None
        own = _Terms(line.stop.windows, deadline, depot)
        for place, other in enumerate(terms):
            if both := other.joined(own):
                terms[place] = both
                visits[place].append(line)
                break
        else:
            visits.append([line])
            terms.append(own)
            check_customer_count(len(visits))
    return visits


class _Terms(NamedTuple):
    windows: tuple[Window, ...] | None
    soft_deadline: float | None
    depot: str | None

    def joined(self, other: "_Terms") -> "_Terms | None":
        windows = _in_common(self.windows, other.windows)
        deadlines = {self.soft_deadline, other.soft_deadline} - {None}
        depots = {self.depot, other.depot} - {None}
        if windows == () or len(deadlines) > 1 or len(depots) > 1:
            return None
        return _Terms(windows, next(iter(deadlines), None), next(iter(depots), None))


def _in_common(
    some: tuple[Window, ...] | None, others: tuple[Window, ...] | None
) -> tuple[Window, ...] | None:
    if not some or not others or some == others:
        return some or others
    shared = (overlap(one, other) for one in some for other in others)
    return tuple(dict.fromkeys(filter(None, shared)))[: MAX_WINDOWS + 1]


def _first_spelling(entry: Entry, spellings: dict[tuple[str, str], str]) -> str:
    """At one position, ALDER and "Alder." are Alder."""
    loosely = " ".join(unicodedata.normalize("NFKC", entry.stop.id).casefold().split()).rstrip(".")
    return spellings.setdefault((loosely, entry.position), entry.stop.id)


def _adds_no_place(line: Entry, earlier: Entry) -> bool:
    parts = {detail for detail in line.stop.details if kind_of(detail[0]) in ADDRESS_PARTS}
    return line.stop.x is None and line.stop.lat is None and parts <= set(earlier.stop.details)


def _merged(lines: list[Entry]) -> Entry:
    if len(lines) == 1:
        return lines[0]
    stops = [line.stop for line in lines]
    for line in lines:
        stop = line.stop
        numbers = [stop.service_time, stop.demand_sd or 0, *(stop.scenarios or ())]
        numbers += [*by_name(stop.demand).values(), *by_name(stop.pickup).values()]
        numbers += [cost for cost in (stop.penalty, stop.late_cost) if isinstance(cost, float)]
        if len(stop.scenarios or ()) != len(stops[0].scenarios or ()):
            cause = f"{stop.id!r:.60} has another number of scenarios in an earlier row."
            raise line.place.error(cause, "scenarios")
        if min(numbers) < 0:
            return line  # It is refused later. A sum would hide it.
    texts: dict[str, dict[str, None]] = {}
    for heading, text in (detail for stop in stops for detail in stop.details):
        texts.setdefault(heading, {})[text] = None
    values: dict[str, Any] = {
        "demand": _total([stop.demand for stop in stops]) or 0.0,
        "pickup": _total([stop.pickup for stop in stops]),
        "windows": reduce(_in_common, (stop.windows for stop in stops)),
        "skills": tuple(sorted({skill for stop in stops for skill in stop.skills})),
        "penalty": _penalty(stops),
        "late_cost": _total([stop.late_cost for stop in stops]),
        "priority": max((s.priority for s in stops if s.priority is not None), default=None),
        "service_time": max(stop.service_time for stop in stops),
        "deadline": min((s.deadline for s in stops if s.deadline is not None), default=None),
        "details": {heading: "; ".join(found) for heading, found in texts.items()},
    }
    if deviations := [stop.demand_sd for stop in stops if stop.demand_sd is not None]:
        values["demand_sd"] = math.hypot(*deviations)
    if stops[0].scenarios:
        scenarios = zip(*(stop.scenarios or () for stop in stops), strict=True)
        values["scenarios"] = tuple(_sum(list(demands)) for demands in scenarios)
    return replace(lines[0], stop=replace(stops[0], **values))


def _penalty(stops: list[Stop]) -> float | str | None:
    """A stop must be served if one of its lines must."""
    penalties = [stop.penalty for stop in stops]
    if None in penalties:
        return None
    costs = [penalty for penalty in penalties if isinstance(penalty, float)]
    return _sum(costs) if len(costs) == len(stops) else "auto"


def _total(quantities: list[Quantity | None]) -> Quantity | None:
    named = [by_name(quantity) for quantity in quantities]
    names = dict.fromkeys(name for each in named for name in each)
    totals = {name: _sum([each.get(name, 0.0) for each in named]) for name in names}
    if len(totals) > 1:
        totals.pop(UNNAMED, None)  # Beside named loads, a plain number is a blank row's 0.
    return totals.get(UNNAMED, totals or None)


def _sum(amounts: list[float]) -> float:
    """0.1 and 0.2 make 0.3."""
    return float(f"{sum(amounts):.15g}")


def _tell_apart(table: Table, entries: list[Entry], depot: Entry, among: set[Entry]) -> None:
    taken = {entry.stop.id for entry in entries}
    counts = {depot.stop.id: 1}
    renamed = []
    for entry in entries:
        name = entry.stop.id
        if entry is depot or entry not in among or (not name and not entry.position):
            continue
        counts[name] = counts.get(name, 0) + 1
        if name and counts[name] == 1:
            continue
        while (new := f"{name or 'Unnamed'} ({counts[name]})") in taken:
            counts[name] += 1
        taken.add(new)
        renamed.append(new)
        entry.stop = replace(entry.stop, id=new)
    if renamed:
        table.warnings.append(
            f"Stops with no name, or the name of a stop elsewhere, are numbered: {listed(renamed)}."
        )

"""Gives a draft the vehicles of a table, in the draft's own loads, units and depots."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from routeproof.errors import InputError, together
from routeproof.formats.details import TEXT_ONLY
from routeproof.formats.draft import Draft, Place, TableChoices
from routeproof.formats.tables.fleet_columns import unused_warnings
from routeproof.formats.tables.fleet_ends import Ends
from routeproof.formats.tables.fleet_figures import Figures
from routeproof.formats.tables.fleet_table import VehicleTable, about_vehicles
from routeproof.formats.tables.loads import Load
from routeproof.formats.tables.sheet import Cell, listed, text_of
from routeproof.formats.tables.skills import Skills, listed_skills, skill_key, tick
from routeproof.formats.tables.table import BLANKS, Table
from routeproof.formats.tables.vocabulary import is_term
from routeproof.model.fleet import VehicleError, Vehicles, checked_fleet
from routeproof.model.roads import checked_origin


def add_fleet(
    draft: Draft,
    vehicles: VehicleTable,
    choices: TableChoices,
    loads: Mapping[str, Load] | None = None,
    first_day: int | None = None,
) -> None:
    """A table of stops knows its `loads`, and the `first_day` of its dates."""
    table = vehicles.table
    texts = [index for index in table.ignored if table.header[index].startswith(TEXT_ONLY)]
    kept = sorted([*table.unused_columns(), *texts])
    _drop_own_vehicles(draft)
    with about_vehicles(vehicles.name):
        figures = Figures(draft, vehicles, choices, loads, first_day)
        ends, skills = Ends(draft, vehicles), _SkillsOnBoard(draft, vehicles)
        fleet, places = [], []
        for (place, cells), name in zip(table.rows, _names(vehicles), strict=True):
            try:
                values = figures.of(cells) | ends.of(place, cells)
                values |= {"skills": skills.of(cells), "details": _details(table, kept, cells)}
                if (profile := text_of(table.cell(cells, "profile"))) not in BLANKS:
                    values["profile"] = profile
                if not _is_available(table, cells):
                    values["count"] = 0
            except InputError as error:
                is_placed = error.line is not None
                table.faults.append(error if is_placed else place.error(str(error), error.field))
            else:
                fleet.append(Vehicles(name, **values))
                places.append(place)
        if table.faults:
            raise together(table.faults)
        _check(draft, fleet, places)
    draft.values["fleet"] = tuple(fleet)
    if "count" in table.columns and len(table.texts(table.columns["count"][0])) < len(fleet):
        table.warnings.append(f"A blank in {table.heading('count')!r} is one vehicle.")
    if idle := [each.id for each in fleet if each.count == 0]:
        table.warnings.append(f"These vehicles are not available: {listed(idle)}.")
    draft.warnings += table.warnings + unused_warnings(table, skills.columns)
    if draft.table:
        draft.table = replace(draft.table, vehicle_columns=table.layout().columns)


def _drop_own_vehicles(draft: Draft) -> None:
    """The file's capacity and limits stay, as defaults."""
    own, draft.fleet_places = draft.values.get("fleet") or (), None
    if draft.values.get("vroom"):
        raise InputError("A VROOM request is answered with its own vehicles.", field="fleet")
    origin = checked_origin(draft.values.get("roads"))
    matrices = (m for each in own for m in (each.distances, each.durations) if m is not None)
    if any(not (origin and origin.profiles_of(matrix)) for matrix in matrices):
        cause = "The file's vehicles have matrices of their own, which a table cannot replace."
        raise InputError(cause, field="fleet")
    if [name for name in ("fleet", "capacities", "vehicle_ids") if draft.values.pop(name, None)]:
        draft.warnings.append("The table of vehicles replaces the file's own vehicles.")


def _names(vehicles: VehicleTable) -> list[str]:
    labels = [vehicles.label(cells) for _, cells in vehicles.table.rows]
    taken, names, counts = set(labels), [], dict[str, int]()
    for label in labels:
        counts[label] = counts.get(label, 0) + 1
        name = label
        while counts[label] > 1 and (name := f"{label} ({counts[label]})") in taken:
            counts[label] += 1
        taken.add(name)
        names.append(name)
    return names


def _details(table: Table, kept: list[int], cells: list[Cell]) -> dict[str, str]:
    filled = (index for index in kept if cells[index] != "")
    return {table.header[i].removeprefix(TEXT_ONLY): text_of(cells[i]) for i in filled}


def _is_available(table: Table, cells: list[Cell]) -> bool:
    text = text_of(table.cell(cells, "available"))
    if text in BLANKS:
        # Where the others are ticked with an x, a blank is a no.
        answers = {text for i in table.columns.get("available", ()) for text in table.texts(i)}
        return not answers or any(tick(answer) is not True for answer in answers)
    if is_term(text, "unavailable", "cancelled") or tick(text) is False:
        return False
    if tick(text) or is_term(text, "available", "in_order"):
        return True
    raise InputError(
        f"in column {table.heading('available')!r}, {text!r:.40} is neither yes nor no. Mend it, "
        "or ignore the column (--column fleet.ignore=HEADING)."
    )


def _check(draft: Draft, fleet: list[Vehicles], places: list[Place]) -> None:
    depots = [draft.stops[index].id for index in draft.depots]
    try:
        checked_fleet(fleet, [str(name) for name in depots], len(depots), None, [])
    except InputError as error:
        raise together(
            places[part.place].error(part.cause) if isinstance(part, VehicleError) else part
            for part in error.each()
        ) from None


class _SkillsOnBoard:
    """Those that a vehicle lists, and any that a stop needs and that it is ticked or named for."""

    def __init__(self, draft: Draft, vehicles: VehicleTable) -> None:
        self._vehicles, header = vehicles, vehicles.table.header
        self._needed: dict[str, set[str]] = {}
        for skill in {str(skill) for stop in draft.stops for skill in stop.skills or ()}:
            self._needed.setdefault(skill_key(skill), set()).add(skill)
        self.columns = {i for i in vehicles.ticked if skill_key(header[i]) in self._needed}
        own = [*vehicles.table.columns.get("skills", ()), *sorted(self.columns)]
        self._listed = Skills(replace(vehicles.table, columns={"skills": own}))

    def of(self, cells: list[Cell]) -> tuple[str, ...]:
        skills: set[Any] = set()
        for name in self._listed.of(cells):
            skills |= self._needed.get(skill_key(name), {name})
        for name in (n for index in self._vehicles.naming for n in listed_skills(cells[index])):
            skills |= self._needed.get(skill_key(name), set())
        return tuple(sorted(skills))

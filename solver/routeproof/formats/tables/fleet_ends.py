"""Where the vehicles of a table start and end. A driver's home becomes a depot."""

from dataclasses import replace
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.contacts import is_by_address
from routeproof.formats.draft import Draft, Place
from routeproof.formats.tables.depot import depots_called
from routeproof.formats.tables.fleet_table import VehicleTable
from routeproof.formats.tables.sheet import Cell, listed, text_of
from routeproof.formats.tables.skills import tick
from routeproof.formats.tables.table import BLANKS
from routeproof.formats.tables.vocabulary import is_term
from routeproof.model.fleet import Usual
from routeproof.model.instance import Stop
from routeproof.model.limits import MAX_DEPOTS
from routeproof.model.matrices import MATRICES
from routeproof.model.texts import id_text


class Ends:
    def __init__(self, draft: Draft, vehicles: VehicleTable) -> None:
        self._draft, self._vehicles, self._table = draft, vehicles, vehicles.table

    def of(self, place: Place, cells: list[Cell]) -> dict[str, Any]:
        ends = {end: self._depot(place, cells, end) for end in ("start", "end")}
        answer = self._table.cell(cells, "returns")
        if tick(answer) is None:
            heading = self._table.heading("returns")
            raise InputError(f"in column {heading!r}, {answer!r:.40} is neither yes nor no.")
        if answer not in BLANKS and not tick(answer) and ends["end"] is Usual.DEPOT:
            ends["end"] = None
        return ends

    def _depot(self, place: Place, cells: list[Cell], end: str) -> str | Usual | None:
        text = text_of(self._table.cell(cells, end))
        depots = [replace(stop, id=id_text(stop.id)) for stop in self._depots()]
        named = depots_called(text, depots) if text not in BLANKS else []
        position = self._vehicles.position(place, cells, end)
        if position and text not in [depot.id for depot in depots]:
            return self._at(position, self._vehicles.place_name(cells, end), place)
        if len(named) == 1:
            return depots[named[0]].id
        if text in BLANKS:
            return Usual.DEPOT
        if is_term(text, "no", "no_depot"):
            return None
        if is_term(text, "depot") and len(depots) == 1:
            return depots[0].id
        if end == "end" and is_term(text, "same_place"):
            return Usual.DEPOT
        raise InputError(
            f"column {self._table.heading(end)!r} names {text!r:.60}, and the depots are "
            f"{listed([depot.id for depot in depots], 5)}. Give a depot's id, or a position."
        )

    def _depots(self) -> list[Stop]:
        return [self._draft.stops[index] for index in self._draft.depots]

    def _at(self, home: Stop, name: str, place: Place) -> str:
        draft = self._draft
        if any(stop.lat is not None for stop in draft.stops) or is_by_address(draft.stops):
            # Maps export the longitude as X.
            home = home if home.x is None else Stop("", lat=home.y, lon=home.x)
        elif home.x is None and "start_lat" not in self._table.columns:
            home = Stop("", x=home.lat, y=home.lon)
        elif home.x is None:
            raise InputError("it has a latitude and a longitude, and the stops have none.")
        for depot in self._depots():
            if (depot.x, depot.y, depot.lat, depot.lon) == (home.x, home.y, home.lat, home.lon):
                return id_text(depot.id)
        if any(draft.values.get(matrix) is not None for matrix in MATRICES):
            raise InputError("the file's matrix has no legs to this position. Give a depot's id.")
        if len(draft.depots) >= MAX_DEPOTS:
            raise InputError(f"there are more starts and ends than the limit of {MAX_DEPOTS}.")
        taken = {str(stop.id) for stop in draft.stops}
        names = (name, *(f"{name} ({number})" for number in range(2, len(taken) + 3)))
        name = next(name for name in names if name not in taken)
        draft.add_depot(replace(home, id=name), Place(f"{place.text} (vehicles)", place.line))
        return name

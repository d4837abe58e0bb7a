"""Which row of a table is the depot."""

import re

from routeproof.errors import InputError
from routeproof.formats.draft import Place
from routeproof.formats.tables.columns import Rows, Table
from routeproof.formats.tables.headings import meaning, plain
from routeproof.formats.tables.sheet import text_of
from routeproof.formats.unsupported import cannot_honour
from routeproof.model.instance import Stop

_WORDS = "depot|warehouse|hub|dc|base|lager|deposito|almacen|entrepot|distribution cent(re|er)"
_DEPOT_NAME = re.compile(rf"(main |central )?({_WORDS})( ?\d+| \w+)?")
_DEPOT_KINDS = re.compile(rf"{_WORDS}|start|origin")
_YES = {"1", "x", "y", "yes", "true", "ja", "oui", "si", "wahr", "vrai"}
_NO = {"", "0", "n", "no", "false", "nein", "non", "falsch", "faux"}


def find_depot(
    table: Table, rows: Rows, stops: list[Stop], chosen: str | None, warnings: list[str]
) -> int:
    places = [place for place, _ in rows]
    heading = table.header[table.columns["type"][0]] if "type" in table.columns else ""
    marked = _marked(places, heading, [text_of(table.cell(cells, "type")) for _, cells in rows])
    naming = [i for i, name in enumerate(table.header) if (meaning(name) or ("",))[0] == "id"]
    names = [
        [stop.id, *(text_of(cells[i]) for i in naming)]
        for stop, (_, cells) in zip(stops, rows, strict=True)
    ]
    idle = [row for row, stop in enumerate(stops) if not stop.demand]
    if chosen is not None:
        named = [row for row, stop in enumerate(stops) if stop.id == str(chosen).strip()][:1]
        if not named:
            raise InputError(f"No row has the id {chosen!r:.60}. Choose the depot.", field="depot")
        marked = sorted({*named, *marked}) if len(marked) > 1 else named
    marked = marked or [
        row for row in idle if any(_DEPOT_NAME.fullmatch(plain(name)) for name in names[row])
    ]
    marked = marked or [row for row, stop in enumerate(stops) if plain(stop.id) == "depot"]
    if len(marked) > 1:
        found = " and ".join(f"{stops[row].id!r:.40}" for row in marked[:2])
        raise places[marked[1]].error(cannot_honour("several depots", found))
    if marked:
        return marked[0]
    if idle[:1] != [0] and len(idle) != 1:
        raise InputError(
            "No row is marked as the depot, and the first row has a demand. Choose the depot, "
            "or put it in the first row with no demand.",
            field="depot",
        )
    if idle != [0]:
        reason = "the only row" if len(idle) == 1 else "the first row, and one of several"
        warnings.append(
            f"{stops[idle[0]].id!r} is taken as the depot: it is {reason} with no demand."
        )
    return idle[0]


def _marked(places: list[Place], heading: str, cells: list[str]) -> list[int]:
    kinds = [plain(cell) for cell in cells]
    collected = [
        row for row, kind in enumerate(kinds) if kind in ("pickup", "pick up", "collection")
    ]
    if collected and {"delivery", "drop", "drop off", "dropoff"} & set(kinds):
        feature = "pick-ups mixed with deliveries"
        raise places[collected[0]].error(cannot_honour(feature, f"column {heading!r}"))
    if "depot" not in plain(heading):
        return [row for row, kind in enumerate(kinds) if _DEPOT_KINDS.fullmatch(kind)]
    # Under this heading stands either a tick, or the name of the depot that serves the row.
    names = list(dict.fromkeys(kind for kind in kinds if kind not in _NO))
    if len(names) > 1 and not _YES.issuperset(names):
        raise places[kinds.index(names[1])].error(
            cannot_honour("several depots", f"column {heading!r}")
        )
    ticked = [row for row, kind in enumerate(kinds) if kind in _YES or kind == "depot"]
    return ticked if len(ticked) < len(kinds) - 1 or len(ticked) == 1 else []

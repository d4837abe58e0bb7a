"""A plan as a table: a row for each stop, with its route."""

from collections.abc import Collection

from routeproof.errors import InputError
from routeproof.formats.stated_plan import StatedPlan
from routeproof.formats.tables.headings import meaning
from routeproof.formats.tables.numbers import readings
from routeproof.formats.tables.sheet import Row, Sheet, text_of
from routeproof.formats.tables.vocabulary import plain
from routeproof.formats.tables.workbook import sheets_of
from routeproof.model.limits import MAX_ROWS

_ROUTE = ("route", "route id", "route no", "tour", "trip", "vehicle", "driver", "van", "truck")
_VEHICLE = ("vehicle type", "vehicle", "driver", "van", "truck", "route")
_OUR_WORKBOOK = ["route", "stop no", "stop"]
_WIDEST = 200
_ORDER = ("sequence", "seq", "position", "order", "stop no", "stop number")


def table_plan(content: bytes | str, type_ids: Collection[str]) -> StatedPlan:
    """A column of vehicles or drivers states a route's type where it holds one of `type_ids`."""
    routes: dict[str, list[tuple[float, str]]] = {}
    types: dict[str, str] = {}
    found = [(sheet, header) for sheet in sheets_of(content) if (header := _header(sheet))]
    if any(sheet.name == "Route 1" for sheet, _ in found):
        # In our summary, a row with "Van" and "Driver name: Sam" looks like a header.
        found = [(sheet, header) for sheet, header in found if sheet.name != "Summary"]
    if not found:
        raise InputError(
            "This is no plan in a known format: lines such as 'Route #1: 4 2 7', a result, a VROOM "
            "reply, or a table with the columns route and id."
        )
    for sheet, (top, route_column, id_column, order_column) in found:
        names = _names(top)
        served = names.index("served") if "served" in names else None
        type_columns = [(name, names.index(name)) for name in _VEHICLE if name in names]
        for count, (number, cells) in enumerate(sheet.rows()):
            if count > MAX_ROWS:
                raise InputError(f"The plan has more than the limit of {MAX_ROWS:,} rows.")
            cells = cells + [""] * (_WIDEST - len(cells))
            if number <= top.number or cells[id_column] == cells[route_column] == "":
                continue
            if served is not None and (cells[route_column], cells[served]) == ("", "no"):
                continue
            order = {"": number} if order_column is None else readings(cells[order_column])
            if "" in (cells[route_column], cells[id_column]) or not order:
                raise sheet.place(number).error(
                    "the stop's id, its route or its sequence is missing."
                )
            visit = (min(order.values()), text_of(cells[id_column]))
            route = text_of(cells[route_column])
            routes.setdefault(route, []).append(visit)
            stated = (
                text
                for name, column in type_columns
                if (text := text_of(cells[column]))
                and (name == "vehicle type" or (text in type_ids and not text.isdecimal()))
            )
            if (kind := next(stated, None)) and types.setdefault(route, kind) != kind:
                raise sheet.place(number).error(
                    f"route {route:.60} has two vehicles, {types[route]:.60} and {kind:.60}."
                )
    stops = [[stop for _, stop in sorted(visits, key=lambda v: v[0])] for visits in routes.values()]
    return StatedPlan(stops, vehicle_types=[types.get(route) for route in routes])


def _names(row: Row) -> list[str]:
    return [plain(text_of(cell)) for cell in row.cells[:_WIDEST]]


def _header(sheet: Sheet) -> tuple[Row, int, int, int | None] | None:
    for row in sheet.head[:20]:
        names = _names(row)
        route, order = (
            next((names.index(name) for name in known if name in names), None)
            for known in (_ROUTE, _ORDER)
        )
        ids = [
            (found[1], index)
            for index, name in enumerate(names)
            if (found := meaning(name)) and found[0] == "id"
        ]
        if names[:3] == _OUR_WORKBOOK:
            return row, 0, 2, 1  # A detail such as "Customer ID" may follow, and is not the id.
        if route is not None and ids:
            return row, route, min(ids)[1], order
    return None

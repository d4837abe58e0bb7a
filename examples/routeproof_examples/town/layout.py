"""Draws a town on a grid of blocks, and bends the grid until it looks grown."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise, product

from routeproof_examples.town import CENTRE, NAME

Point = tuple[float, float]
"""Latitude and longitude. Ways meet where they share a point."""
Cell = tuple[float, float]
"""Blocks east and north of the grid's corner."""

METRES_PER_DEGREE = 111_195.0

_COLUMNS, _ROWS, _BLOCK = 13, 10, 300.0
_MIDDLE = (6.0, 4.5)
_SOUTH_BANK, _RIVER = 4, 4.5
_BRIDGES = {2: "Old Bridge", 10: "Toll Bridge"}
_FOOTBRIDGE = 6
_PARKS = {(6, 2): "Abbey Park", (3, 6): "The Common", (8, 7): "Heron Gardens"}
_WOODS = {"Badger Wood": (0.3, 8.1), "Long Copse": (11.8, 0.8)}
_MAIN_ROWS = {2: ("secondary", "Harbour Road"), 6: ("primary", "High Street")}
_MAIN_COLUMNS = {2: "secondary", 6: "tertiary", 10: "primary"}
_ONE_WAY_COLUMNS = {5: "yes", 7: "-1"}
_QUARTERS = {
    "Westcroft": (2.5, 7.4),
    "Northgate": (9.5, 7.4),
    "Millside": (3.5, 1.5),
    "Saltings": (9.5, 2.5),
}
_NAMES = """Alder Anchor Barley Beacon Birch Bramble Candle Chapel Clover Cooper Copper Elm Fern
Ferry Forge Garden Granary Hazel Holly Juniper Kiln Lantern Larch Linden Maple Market Meadow Mill
Oak Orchard Pond Poplar Quarry Reed Rope Rowan Saddle School Spring Station Tanner Thistle Tower
Vine Weaver Well Willow Yew"""


@dataclass(frozen=True)
class Way:
    points: tuple[Point, ...]
    tags: dict[str, str]


@dataclass(frozen=True)
class House:
    number: str
    street: str
    postcode: str
    position: Point

    @property
    def address(self) -> str:
        return f"{self.number} {self.street}, {NAME}"


@dataclass
class Town:
    ways: list[Way] = field(default_factory=list)
    places: list[tuple[Point, dict[str, str]]] = field(default_factory=list)
    houses: list[House] = field(default_factory=list)


@cache
def generate_town(seed: int = 1) -> Town:
    """The same seed gives the same town. The default is the one of the example."""
    return _Surveyor(random.Random(seed)).draw()


class _Surveyor:
    def __init__(self, chance: random.Random) -> None:
        self._chance = chance
        self._phases = [chance.uniform(0, math.tau) for _ in range(6)]
        names = _NAMES.split()
        self._names = chance.sample(names, len(names))
        self._town = Town()

    def draw(self) -> Town:
        self._land()
        for cells, tags in self._streets():
            self._add(_line(cells), tags)
            self._houses(cells, tags["name"])
        self._crossings()
        self._town.places.append((self._point((6.0, 5.5)), {"place": "town", "name": NAME}))
        for name, cell in _QUARTERS.items():
            self._town.places.append((self._point(cell), {"place": "suburb", "name": name}))
        return self._town

    def _metres(self, cell: Cell) -> tuple[float, float]:
        """Smooth and one to one, so that what does not cross on the grid does not cross here."""
        u, v = cell[0] - _MIDDLE[0], cell[1] - _MIDDLE[1]
        a, b, c, d, e, f = self._phases
        x = u + 0.5 * math.sin(0.55 * v + a) + 0.13 * math.sin(1.3 * v + 0.9 * u + b)
        y = v + 0.6 * math.sin(0.5 * u + c) + 0.13 * math.sin(1.4 * u - 0.8 * v + d)
        x, y = x + 0.04 * math.sin(3.1 * v + u + e), y + 0.04 * math.sin(2.9 * u + v + f)
        spread = _BLOCK * (0.85 + 0.006 * (u * u + v * v))
        return x * spread, y * spread

    def _point(self, cell: Cell) -> Point:
        return _degrees(*self._metres(cell))

    def _add(self, cells: list[Cell], tags: dict[str, str]) -> None:
        self._town.ways.append(Way(tuple(map(self._point, cells)), tags))

    def _land(self) -> None:
        for column, row in product(range(_COLUMNS - 1), range(_ROWS - 1)):
            corners = [(column + i, row + j) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
            if park := _PARKS.get((column, row)):
                self._add(_block(column, row, 0.06), {"leisure": "park", "name": park})
            elif row != _SOUTH_BANK and all(map(_is_in_town, corners)):
                self._add(_block(column, row, 0), {"landuse": "residential"})
        for name, (u, v) in _WOODS.items():
            turns = [math.tau * step / 24 for step in (*range(24), 0)]
            radii = [(turn, 0.72 + 0.12 * math.sin(3 * turn + u)) for turn in turns]
            edge = [(u + 1.4 * r * math.cos(turn), v + r * math.sin(turn)) for turn, r in radii]
            self._add(edge, {"landuse": "forest", "name": name})
        west, east = -3.5, _COLUMNS + 2.5
        self._add(_line([(west, _RIVER), (east, _RIVER)]), {"waterway": "river", "name": "Quill"})
        south, north = _RIVER - 0.17, _RIVER + 0.17
        banks = [(west, south), (east, south), (east, north), (west, north), (west, south)]
        self._add(_line(banks), {"natural": "water", "water": "river"})

    def _streets(self) -> Iterator[tuple[list[Cell], dict[str, str]]]:
        for row in range(_ROWS):
            cells: list[Cell] = [(c, row) for c in range(_COLUMNS) if _is_in_town((c, row))]
            if row in _MAIN_ROWS:
                kind, name = _MAIN_ROWS[row]
                yield [(-1, row), *cells, (_COLUMNS, row)], {"highway": kind, "name": name}
                continue
            half = len(cells) // 2
            for part in (cells[: half + 1], cells[half:]):
                # As in many towns, two streets far apart have one name.
                is_twin = (row, part[0] == cells[0]) in ((1, True), (8, False))
                name = "Church Lane" if is_twin else self._name("Street", "Row", "Lane")
                yield part, {"highway": "residential", "name": name}
        for column, rows in product(range(_COLUMNS), (range(5), range(5, _ROWS))):
            cells = [(column, row) for row in rows if _is_in_town((column, row))]
            tags = {"highway": _MAIN_COLUMNS.get(column, "residential")}
            tags["name"] = (
                self._name("Road") if column in _MAIN_COLUMNS else self._name("Way", "Hill")
            )
            if column in _ONE_WAY_COLUMNS:
                cells = cells[::-1] if _ONE_WAY_COLUMNS[column] == "-1" else cells
                tags["oneway"] = "yes"
            elif column not in _MAIN_COLUMNS and len(cells) > 3:
                cells = cells[1:] if self._chance.random() < 0.5 else cells[:-1]
            if len(cells) > 1:
                yield cells, tags

    def _name(self, *endings: str) -> str:
        return f"{self._names.pop()} {self._chance.choice(endings)}"

    def _crossings(self) -> None:
        for column, name in _BRIDGES.items():
            tags = {"highway": _MAIN_COLUMNS[column], "name": name, "bridge": "yes", "layer": "1"}
            self._add(_line([(column, _SOUTH_BANK), (column, _SOUTH_BANK + 1)]), tags)
        path = {"highway": "cycleway", "foot": "designated"}
        span: list[Cell] = [(_FOOTBRIDGE, _SOUTH_BANK), (_FOOTBRIDGE, _SOUTH_BANK + 1)]
        self._add(_line(span), {**path, "name": "Swan Footbridge", "bridge": "yes", "layer": "1"})
        for (column, row), park in _PARKS.items():
            across: list[Cell] = [(column + 1, row), (column, row + 1)]
            self._add(_line(across), {**path, "name": f"{park} Path"})

    def _houses(self, cells: list[Cell], street: str) -> None:
        """Odd numbers on the left, even ones on the right, and fewer houses further out."""
        plots = [
            (u + (to_u - u) * share, v + (to_v - v) * share, to_u - u, to_v - v)
            for (u, v), (to_u, to_v) in pairwise(cells)
            for share in (0.2, 0.4, 0.6, 0.8)
        ]
        for index, ((u, v, du, dv), side) in enumerate(product(plots, (1, -1))):
            behind = (math.floor(u - side * dv * 0.1), math.floor(v + side * du * 0.1))
            if behind in _PARKS or self._chance.random() < 0.15 + 0.6 * _remoteness((u, v)):
                continue
            (x, y), ahead = self._metres((u, v)), self._metres((u + du / 100, v + dv / 100))
            heading = complex(ahead[0] - x, ahead[1] - y)
            heading /= abs(heading)
            centre = complex(x, y) + heading * side * 22j
            wide, deep = self._chance.uniform(9, 16), self._chance.uniform(7, 11)
            signs = ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))
            corners = [centre + heading * complex(i * wide, j * deep) for i, j in signs]
            postcode = f"QF{1 + (u > _MIDDLE[0]) + 2 * (v < _RIVER)}"
            house = House(str(index + 1), street, postcode, _degrees(centre.real, centre.imag))
            tags = {
                "building": "yes",
                "addr:housenumber": house.number,
                "addr:street": street,
                "addr:postcode": postcode,
                "addr:city": NAME,
            }
            self._town.houses.append(house)
            self._town.ways.append(Way(tuple(_degrees(c.real, c.imag) for c in corners), tags))


def _degrees(east: float, north: float) -> Point:
    lat, lon = CENTRE
    per_degree_east = METRES_PER_DEGREE * math.cos(math.radians(lat))
    return round(lat + north / METRES_PER_DEGREE, 6), round(lon + east / per_degree_east, 6)


def _remoteness(cell: Cell) -> float:
    """0 in the middle of the town, and 1 at its edge."""
    return ((cell[0] - _MIDDLE[0]) / 6.6) ** 2 + ((cell[1] - _MIDDLE[1]) / 5.2) ** 2


def _is_in_town(cell: Cell) -> bool:
    return _remoteness(cell) <= 1 or cell[1] in _MAIN_ROWS


def _line(corners: list[Cell]) -> list[Cell]:
    """With enough points between the corners to show the bends."""
    cells = [corners[0]]
    for (u, v), (to_u, to_v) in pairwise(corners):
        steps = math.ceil(4 * max(abs(to_u - u), abs(to_v - v)))
        cells += [(u + (to_u - u) * s / steps, v + (to_v - v) * s / steps) for s in range(1, steps)]
        cells.append((to_u, to_v))
    return cells


def _block(column: int, row: int, margin: float) -> list[Cell]:
    west, south, east, north = column + margin, row + margin, column + 1 - margin, row + 1 - margin
    return _line([(west, south), (east, south), (east, north), (west, north), (west, south)])

"""A morning's deliveries in the town, as a dispatcher's spreadsheet would hold them."""

import csv
import io
import math
import random
from collections.abc import Sequence

from routeproof_examples.town import CENTRE
from routeproof_examples.town.layout import House, generate_town

Rows = Sequence[Sequence[str | float]]

VEHICLE_ROWS: Rows = [
    ["Vehicle", "Count", "Capacity (kg)", "Shift", "Skills", "Cost per km", "Profile"],
    ["Van", 2, 600, "07:30-12:30", "", 0.6, "car"],
    ["Chilled van", 1, 400, "07:00-12:30", "chilled", 0.8, "car"],
    ["Cargo bike", 1, 100, "08:00-12:30", "", 0.2, "bicycle"],
]

_HEADINGS = [
    "Name",
    "Address",
    "Phone",
    "Weight (kg)",
    "Window",
    "Service (min)",
    "Skills",
    "Notes",
]
_TRADES = {
    # The window, the least and the most kilograms, and what the vehicle needs.
    "Bakery": ("07:30-09:00", 30, 70, ""),
    "Café": ("08:00-10:00", 8, 25, ""),
    "Grocer": ("08:00-11:00", 40, 90, ""),
    "Dairy": ("07:00-09:30", 30, 60, "chilled"),
    "Florist": ("09:00-11:00", 5, 15, ""),
    "Books": ("10:00-12:00", 5, 20, ""),
    "Hardware": ("", 30, 80, ""),
    "Bistro": ("10:30-12:00", 15, 40, ""),
}
_NOTES = (
    "Ring the bell at the side door",
    "Unload in the yard",
    "Call ten minutes ahead",
    "Three steps, no ramp",
    "Take the empty crates back",
    "Leave at the counter",
)
_APART = 0.0017
"""Degrees between two shops at least, so that their marks do not overlap."""


def stop_rows(shops: int = 40, seed: int = 6) -> Rows:
    """The headings, the depot, then the shops. The last two columns are the position."""
    chance = random.Random(seed)
    houses = generate_town().houses
    depot = min(houses, key=lambda house: _degrees_between(house, (CENTRE[0] + 0.001, 1.994)))
    rows: list[list[str | float]] = [
        [*_HEADINGS, "Latitude", "Longitude"],
        ["Depot", depot.address, _phone(0), "", "", "", "", "", *depot.position],
    ]
    taken = [depot]
    for house in chance.sample(houses, len(houses)):
        trade = list(_TRADES)[len(taken) % len(_TRADES)]
        name = f"{house.street.split()[0]} {trade}"
        is_crowded = any(_degrees_between(house, other.position) < _APART for other in taken)
        if is_crowded or house.street == "Church Lane" or any(row[0] == name for row in rows):
            continue
        window, least, most, skills = _TRADES[trade]
        kg, note = chance.randint(least, most), chance.choice(_NOTES + ("",) * 6)
        order: list[str | float] = [kg, window, 8 if kg < 30 else 12, skills, note]
        rows.append([name, house.address, _phone(len(taken)), *order, *house.position])
        taken.append(house)
        if len(taken) > shops:
            return rows
    raise ValueError(f"The town has room for {len(taken) - 1} shops, not {shops}.")


def as_csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _phone(number: int) -> str:
    """Ofcom keeps 01632 960000 to 960999 for fiction."""
    return f"01632 960{(100 + 37 * number) % 1000:03}"


def _degrees_between(house: House, other: tuple[float, float]) -> float:
    lat, lon = house.position
    return math.hypot(lat - other[0], (lon - other[1]) * math.cos(math.radians(lat)))

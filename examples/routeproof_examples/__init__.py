"""Generated instances to try. `python -m routeproof_examples` writes their files again."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from routeproof_examples import town

_FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Example:
    key: str
    title: str
    description: str
    path: Path
    options: dict[str, Any]
    """What to solve it with."""
    fleet: Path | None = None
    """A table of vehicles that goes with it."""


def catalogue() -> list[Example]:
    return [
        Example(
            "quillford",
            "Monday in Quillford",
            "40 shops with opening hours, on the streets of a made-up town. "
            "Vans go round by the bridges, and a cargo bike takes the footbridge.",
            town.STOPS,
            {"variant": "closed"},
            town.VEHICLES,
        ),
        Example(
            "town",
            "A town's deliveries",
            "Vans serve 35 addresses from one depot. Proved in a moment.",
            _FOLDER / "town.json",
            {"variant": "closed"},
        ),
        Example(
            "region",
            "A harder day",
            "90 customers on nearly full trucks. Watch the two bounds close in.",
            _FOLDER / "region.json",
            {"variant": "closed", "time_limit": 120},
        ),
        Example(
            "spreadsheet",
            "Orders from a spreadsheet",
            "24 named shops in a CSV file. Hired drivers need not come back, but each costs a fee.",
            _FOLDER / "orders.csv",
            {"variant": "open", "capacity": 40, "fixed_cost": 10},
        ),
        Example(
            "dispatch",
            "A dispatcher's day",
            "Three depots and three kinds of vehicle, with windows, skills and optional stops.",
            _FOLDER / "dispatch.json",
            {"variant": "closed"},
        ),
        Example(
            "waiting",
            "Least waiting",
            "Four crews reach 30 customers so that the sum of their waiting times is least.",
            _FOLDER / "waiting.json",
            {"variant": "cumulative"},
        ),
        Example(
            "uncertain",
            "Uncertain demand",
            "25 customers whose orders vary. Each route may run out on at most one day in twenty.",
            _FOLDER / "uncertain.json",
            {"variant": "closed", "demand_model": "normal", "risk": 0.05},
        ),
        Example(
            "relief",
            "Relief supplies",
            "25 villages with deadlines, and too little time and stock. See who gets nothing.",
            _FOLDER / "relief.json",
            {"variant": "relief"},
        ),
    ]

"""Distances, times and loads in the units that the page shows them in."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from routeproof.model.amounts import Quantity, by_name
from routeproof.model.result import Result
from routeproof.model.units import convert

NO_UNIT = "time units"
"""Stands after a time whose unit the instance does not state."""

DURATION = "duration"
"""The unit of a Figure whose value is in seconds, and is shown in hours and minutes."""

_MOST_DECIMALS = 8


class Figure(NamedTuple):
    """A workbook keeps the value, so that it can be added up. Everything else shows the text."""

    value: float
    unit: str | None = None
    decimals: int = 2

    def __str__(self) -> str:
        if self.unit == DURATION:
            return _duration_text(round(self.value))
        digits = number_text(self.value, self.decimals)
        return f"{digits}%" if self.unit == "%" else f"{digits} {self.unit or ''}".strip()


def _decimals_of(value: float, decimals: int) -> int:
    """A small amount, such as 0.004 t, keeps its first digits."""
    if 1e-9 < abs(value) < 1:
        return max(decimals, decimals - 1 - math.floor(math.log10(abs(value))))
    return decimals


def number_text(value: float, decimals: int = 2) -> str:
    decimals = _decimals_of(value, decimals)
    text = f"{value if abs(value) > 1e-9 else 0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def counted(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'s' * (amount != 1)}"


def _duration_text(seconds: int) -> str:
    if 0 < seconds < 60:
        return f"{seconds} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours:,} h {minutes} min" if minutes else f"{hours:,} h"


class Figures:
    def __init__(self, result: Result, units: str | None) -> None:
        self._result = result
        own = result.distance_unit
        self.distance_unit = own and (units or ("mi" if own == "mi" else "km"))
        self.time_unit = "min" if result.time_unit == "s" else result.time_unit

    def distance(self, amount: float) -> Figure:
        shown = convert(float(amount), self._result.distance_unit, self.distance_unit)
        return Figure(shown, self.distance_unit, 1)

    def duration(self, length: float) -> Figure:
        if not self._result.time_unit:
            return Figure(length, NO_UNIT)
        seconds = round(convert(float(length), self._result.time_unit, "s"))
        return Figure(seconds if seconds < 60 else 60 * ((seconds + 30) // 60), DURATION)

    def load(self, amount: float, name: str) -> Figure:
        return Figure(amount, name or self._result.load_unit)

    def loads(self, quantity: Quantity | None) -> str | None:
        """Such as "120 kg, 1 pallets", or None for nothing at all."""
        amounts = by_name(quantity).items()
        return ", ".join(str(self.load(size, name)) for name, size in amounts if size) or None

    def share(self, amounts: Mapping[str, float], rooms: Mapping[str, float]) -> str:
        """Such as "6 of 9 kg"."""
        return ", ".join(
            f"{number_text(amount)} of {self.load(rooms[name], name)}"
            if name in rooms and math.isfinite(rooms[name])
            else str(self.load(amount, name))
            for name, amount in amounts.items()
        )

    def objective(self, value: float) -> Figure:
        """One that adds unlike things has no unit."""
        result = self._result
        if not (unit := result.objective_unit):
            return Figure(value)
        load, _, own = unit.rpartition(" ")
        shown = self.distance_unit if own == result.distance_unit else self.time_unit
        return Figure(convert(float(value), own, shown), f"{load} {shown}".strip())

    def bounds(self, objective: float, lower_bound: float) -> tuple[Figure, Figure]:
        """A limit below the plan is rounded down, with the decimals that tell the two apart."""
        plan, limit = self.objective(objective), self.objective(lower_bound)
        if plan.value - limit.value <= 1e-9 * abs(plan.value):
            return plan, plan
        for decimals in range(2, _MOST_DECIMALS + 1):
            steps = 10 ** _decimals_of(limit.value, decimals)
            below = math.floor(round(limit.value * steps, 6)) / steps
            if round(plan.value, _decimals_of(plan.value, decimals)) > below:
                break
        return plan._replace(decimals=decimals), Figure(below, limit.unit, decimals)

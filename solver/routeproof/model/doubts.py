"""The warnings that put a whole proof in doubt: it may be for a day that the user did not mean."""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from statistics import median_low
from typing import Literal

from routeproof.model.instance import Instance
from routeproof.model.units import convert
from routeproof.model.windows import span_of

Cause = Literal["off_roads", "position", "time_unit"]

OFF_THE_MAP = "These stops are outside the map"
FAR_FROM_ROADS = "These stops are far from the road"
MISPLACED = "may be misplaced:"
BARE_HOURS = "The windows and shifts name no unit"
SAY_THE_UNIT = "Say which is meant when the file is read (--time-unit s or --time-unit min)."
_BARE_SERVICE = "The times at the stops name no unit, and are read as"

_KINDS: dict[Cause, tuple[str, str]] = {
    "off_roads": (
        rf"(By \w+: )?({OFF_THE_MAP}|{FAR_FROM_ROADS})",
        "some stops are off the map's roads",
    ),
    "position": (rf"['\"].+ {MISPLACED} ", "some addresses were only guessed"),
    "time_unit": (f"{_BARE_SERVICE}|{BARE_HOURS}", "the unit of the times is in doubt"),
}
_WORDS = {"s": "seconds", "min": "minutes"}
_BORDER = 60
"""Few stops take this many minutes, or this few seconds."""
_USUAL_DAY_MINUTES = 600
_FEWEST_STOPS_A_DAY = 6


@dataclass(frozen=True)
class Doubt:
    cause: Cause
    brief: str
    """To follow "Proved, but"."""
    message: str


def doubts_among(warnings: Iterable[str]) -> list[Doubt]:
    return [
        Doubt(cause, brief, warning)
        for warning in warnings
        for cause, (opening, brief) in _KINDS.items()
        if re.match(opening, warning)
    ]


def reservation(warnings: Iterable[str]) -> str:
    """Such as "some stops are off the map's roads". Empty where nothing is in doubt."""
    return " and ".join(dict.fromkeys(doubt.brief for doubt in doubts_among(warnings)))


def doubted_unit(instance: Instance) -> str | None:
    """The one that its service times were read in, if a warning doubts it."""
    said = "\n".join(instance.warnings)
    return next((u for u, word in _WORDS.items() if f"{_BARE_SERVICE} {word}" in said), None)


def with_service_doubt(instance: Instance, guess: str, stated: Collection[str] = ()) -> Instance:
    """With `doubt_about_service` as it is now, in place of any earlier one."""
    kept = (warning for warning in instance.warnings if not warning.startswith(_BARE_SERVICE))
    warnings = (*kept, *doubt_about_service(instance, guess, stated))
    return instance if warnings == instance.warnings else replace(instance, warnings=warnings)


def doubt_about_service(instance: Instance, guess: str, stated: Collection[str] = ()) -> list[str]:
    """For service times that were read in the unit `guess`, but for those of the `stated` ids."""
    times = [
        convert(stop.service_time, instance.time_unit, guess)
        for stop in instance.customers
        if stop.service_time and stop.id not in stated
    ]
    if not times or guess not in _WORDS:
        return []
    usual = median_low(times)
    if guess == "s" and usual <= _BORDER:
        length, other = f"{usual:g} s", "minutes"
    elif guess == "min" and usual >= _BORDER and _fill_the_day(instance, usual, sum(times)):
        length, other = f"{usual / 60:,.3g} h", "seconds"
    else:
        return []
    return [
        f"{_BARE_SERVICE} {_WORDS[guess]}. A usual stop then takes {length}, so they look like "
        f"{other}. {SAY_THE_UNIT}"
    ]


def _fill_the_day(instance: Instance, usual: float, total: float) -> bool:
    """Whether so many minutes leave room for few stops, or are more than the vehicles have."""
    windows = [span_of(window) for stop in instance.customers for window in stop.windows or ()]
    all_windows = (min(w[0] for w in windows), max(w[1] for w in windows)) if windows else None

    def minutes(shift: tuple[float | None, float | None] | None) -> float:
        opens, closes = span_of(shift or instance.shift or all_windows)
        length = convert(closes - opens, instance.time_unit, "min")
        return length if length < math.inf else _USUAL_DAY_MINUTES

    days = [(minutes(each.shift), each.count) for each in instance.fleet or () if each.count]
    days = days or [(minutes(None), "unlimited")]
    available = sum(math.inf if count == "unlimited" else day * count for day, count in days)
    return usual * _FEWEST_STOPS_A_DAY >= max(day for day, _ in days) or total > available

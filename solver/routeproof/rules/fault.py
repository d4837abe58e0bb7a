"""A broken rule: its text for programs, with the place and the figures behind it."""

from dataclasses import dataclass, replace
from typing import Self


@dataclass(frozen=True)
class Breach:
    rule: str = "other"
    stop: str | None = None
    amount: float | None = None
    """What the plan needs, in the instance's units, where the rule allows `limit`."""
    limit: float | None = None
    subject: str = ""
    """The load, the skills or the vehicles that it is about."""
    route: int | None = None
    """From 0. Rules leave it to whoever knows the whole plan."""


class Fault(str):
    """A rule may give plain text instead. That is then placed by its route alone."""

    breach = Breach()

    def __new__(cls, text: str, breach: Breach = breach) -> Self:
        fault = super().__new__(cls, text)
        fault.breach = breach
        return fault


def breach_of(fault: str) -> Breach:
    return fault.breach if isinstance(fault, Fault) else Fault.breach


def on_route(place: int, fault: str) -> Fault:
    """From a text that is worded to follow "Route 2"."""
    return Fault(f"Route {place + 1} {fault}.", replace(breach_of(fault), route=place))

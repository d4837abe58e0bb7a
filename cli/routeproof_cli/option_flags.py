"""A flag for each option, generated from the one list in `routeproof.model.options`."""

import argparse
from collections.abc import Collection
from dataclasses import fields
from pathlib import Path
from typing import Any

from routeproof.model.option_kinds import Choice, Flag, Kind, ListOf, Whole
from routeproof.model.options import Options

_PLAN_FILES = {
    "initial_routes": "A plan to start from: a .sol file, a result, or a VROOM reply.",
    "locked_routes": "A plan's file whose routes stay as they are. The rest is planned, and what "
    "is proved holds only with them kept.",
}


def add_option_flags(parser: argparse.ArgumentParser, only: Collection[str] | None = None) -> None:
    group = parser.add_argument_group("options of the plan")
    for option in fields(Options):
        if only is not None and option.name not in only:
            continue
        flag, kind = flag_of(option.name), option.metadata["kind"]
        meaning = option.metadata["help"].replace("%", "%%")
        if option.name in _PLAN_FILES:
            group.add_argument(flag, type=Path, metavar="FILE", help=_PLAN_FILES[option.name])
        elif isinstance(kind, Flag):
            group.add_argument(flag, action=argparse.BooleanOptionalAction, help=meaning)
        else:
            if option.default is not None:
                meaning += f" Default: {str(option.default).removesuffix('.0')}."
            group.add_argument(flag, metavar=_placeholder(kind), help=meaning)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def option_values(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, checked. Plans' files need the instance, and are not."""
    values = {}
    for option in fields(Options):
        given = getattr(arguments, option.name, None)
        if given is not None and option.name not in _PLAN_FILES:
            kind = option.metadata["kind"]
            values[option.name] = kind.checked(flag_of(option.name), _parsed(given, kind))
    return values


def _parsed(text: str | bool, kind: Kind) -> Any:
    if isinstance(text, bool):
        return text
    text = text.strip().lower()
    if isinstance(kind, ListOf) and text != kind.empty_word:
        return [_parsed(item, kind.item) for item in text.split(",")]
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            continue
    return text


def _placeholder(kind: Kind) -> str:
    if isinstance(kind, Choice):
        return "|".join(kind.words)
    if isinstance(kind, Whole):
        return "|".join(("N", *kind.words))
    return f"{_placeholder(kind.item)},..." if isinstance(kind, ListOf) else "X"

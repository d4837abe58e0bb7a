"""Saving a plan with `--output`, and the flags that say how it is shown."""

import argparse
from dataclasses import replace
from pathlib import Path

from routeproof.errors import InputError
from routeproof.formats import SOLUTION_FORMATS, Presentation, write_solution
from routeproof.formats.presentation import USUAL_DEPARTURE
from routeproof.model.instance import Instance
from routeproof.model.result import Result, Status
from routeproof_cli.map_flag import roads_of
from routeproof_cli.terminal import say, write_file


def add_presentation_flags(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--units", choices=["km", "mi"], help="Of distances in the workbook, the report and GPX."
    )
    group.add_argument(
        "--leaves-at",
        default=USUAL_DEPARTURE,
        metavar="TIME",
        help=f"When routes with no shift leave, in the same files. Default: {USUAL_DEPARTURE}.",
    )
    group.add_argument("--route", type=int, metavar="N", help="Put only this route into GPX.")


def presentation_of(arguments: argparse.Namespace, formats: list[str]) -> Presentation:
    if arguments.route is not None and ("gpx" not in formats or arguments.route < 1):
        raise InputError("--route takes a route's number, from 1, and needs --output FILE.gpx.")
    return Presentation(units=arguments.units, leaves_at=arguments.leaves_at, route=arguments.route)


def check_positions(instance: Instance, formats: list[str]) -> None:
    """Before the search, so that its time is not spent on a file that cannot be written."""
    for format in {"geojson", "gpx"}.intersection(formats):
        write_solution(instance, Result(status=Status.UNKNOWN), format)


def save_all(
    instance: Instance,
    result: Result,
    outputs: dict[Path, str],
    shown: Presentation,
    arguments: argparse.Namespace,
) -> bool:
    """A file that cannot be written must not cost the plan, nor the other files."""
    if instance.roads and any(SOLUTION_FORMATS[name].draws_roads for name in outputs.values()):
        shown = _with_paths(instance, result, shown, arguments)
    saved = [_save(instance, result, shown, *output) for output in outputs.items()]
    return all(saved)


def _with_paths(
    instance: Instance, result: Result, shown: Presentation, arguments: argparse.Namespace
) -> Presentation:
    from routeproof.formats.roads.paths import plan_paths

    try:
        with roads_of(arguments) as roads:
            return replace(shown, paths=plan_paths(instance, result, roads))
    except InputError as error:
        say(f"Note: The routes are drawn as straight lines. {error}")
        return shown


def _save(instance: Instance, result: Result, shown: Presentation, path: Path, format: str) -> bool:
    try:
        if result.has_plan or format in ("json", "html", "vroom"):
            write_file(path, write_solution(instance, result, format, presentation=shown))
        else:
            say(f"There is no plan, so {path} was not written.")
    except InputError as error:
        say(f"Error: {error}")
        return False
    return True

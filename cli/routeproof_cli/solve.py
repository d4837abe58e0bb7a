"""`routeproof solve`."""

import argparse
import json
import signal
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from routeproof.errors import InputError
from routeproof.formats import (
    INSTANCE_FORMATS,
    SOLUTION_FORMATS,
    format_of,
    write_instance,
)
from routeproof.model.doubts import doubts_among
from routeproof.model.instance import Instance
from routeproof.model.observer import Bounds
from routeproof.model.options import LONGEST_RUN, Options
from routeproof.model.result import Result, Status
from routeproof.runtime.clock import StopSignal
from routeproof_cli.option_flags import add_option_flags, option_values
from routeproof_cli.plan_flags import plan_values
from routeproof_cli.progress import Progress
from routeproof_cli.reading_flags import (
    add_reading_flags,
    columns_taken,
    input_paths,
    read_instance,
)
from routeproof_cli.saving import add_presentation_flags, check_positions, presentation_of, save_all
from routeproof_cli.terminal import ExitStatus, check_writable, say, write_file
from routeproof_cli.verbosity import add_verbose_flag, solver_log

_EXIT = {Status.INFEASIBLE: ExitStatus.INFEASIBLE, Status.UNKNOWN: ExitStatus.NO_PLAN}


def configure_solve(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [options]"
    parser.epilog = "Exit status: 0 a plan, 2 bad input, 3 infeasible, 4 no plan in time."
    add_reading_flags(parser)
    add_option_flags(parser)
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="Print only the result, as JSON.")
    group.add_argument("-q", "--quiet", action="store_true", help="Show no progress.")
    add_verbose_flag(group)
    extensions = ", ".join(format.extension for format in SOLUTION_FORMATS.values())
    group.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help=f"Save the result, in the format of its extension: {extensions}. May be repeated.",
    )
    group.add_argument(
        "--format",
        choices=list(SOLUTION_FORMATS),
        help="The format of --output, whatever its name.",
    )
    add_presentation_flags(group)
    group.add_argument(
        "--checkpoint",
        type=Path,
        metavar="FILE",
        help="Save the search here as it runs. If the file exists, go on from it for another "
        "--time-limit seconds.",
    )
    group.add_argument(
        "--export-scenarios",
        type=Path,
        metavar="FILE",
        help="Save the instance (.json) or its stops (.csv) with the scenarios, given or drawn.",
    )


def run_solve(arguments: argparse.Namespace) -> int:
    options = Options(**option_values(arguments))
    outputs = _outputs(arguments)
    shown = presentation_of(arguments, [*outputs.values()])
    reading = read_instance(arguments)
    instance = reading.instance
    options = replace(options, **plan_values(arguments, instance))
    check_positions(instance, [*outputs.values()])
    for line in [] if arguments.quiet else columns_taken(reading):
        say(line)
    if arguments.export_scenarios:
        _export_scenarios(instance, options, arguments.export_scenarios)

    result, history = _solve(instance, options, arguments)
    try:
        saved = save_all(instance, result, outputs, replace(shown, bounds=history), arguments)
    finally:
        _report(instance, result, arguments)
    return _EXIT.get(result.status, ExitStatus.DONE if saved else ExitStatus.BAD_INPUT)


def _outputs(arguments: argparse.Namespace) -> dict[Path, str]:
    if arguments.format and not arguments.output:
        raise InputError("--format needs --output FILE.")
    taken = input_paths(arguments)
    for path in filter(None, [*arguments.output, arguments.checkpoint, arguments.export_scenarios]):
        check_writable(path, inputs=taken)
        taken = (*taken, path)
    return {
        path: arguments.format or format_of(path.name, SOLUTION_FORMATS)
        for path in arguments.output
    }


def _export_scenarios(instance: Instance, options: Options, path: Path) -> None:
    from routeproof import with_scenarios
    from routeproof.formats.table_writing import stops_csv

    format = format_of(path.name, {name: INSTANCE_FORMATS[name] for name in ("json", "csv")})
    drawn = with_scenarios(instance, options)
    write_file(path, stops_csv(drawn) if format == "csv" else write_instance(drawn))


def _solve(
    instance: Instance, options: Options, arguments: argparse.Namespace
) -> tuple[Result, list[Bounds]]:
    checkpoint, progress = None, Progress(quiet=arguments.quiet)
    if arguments.checkpoint:
        from routeproof_cli.checkpoint_file import SavingProgress, load_checkpoint

        checkpoint, used = load_checkpoint(arguments.checkpoint)
        options = replace(options, time_limit=min(used + options.time_limit, LONGEST_RUN))
        progress = SavingProgress(arguments.checkpoint, quiet=arguments.quiet)
    with _stop_on_signals() as stop, solver_log(arguments.verbose), closing(progress):
        from routeproof.solving import solve

        result = solve(instance, options, observer=progress, stop=stop, checkpoint=checkpoint)
    return result, progress.history


@contextmanager
def _stop_on_signals() -> Iterator[StopSignal]:
    """The first Ctrl-C or SIGTERM ends the search with its best plan. The second ends us."""
    stop = StopSignal()

    def on_signal(number: int, frame: object) -> None:
        stop.set()
        signal.signal(number, signal.SIG_DFL)

    before = {
        number: signal.signal(number, on_signal) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _report(instance: Instance, result: Result, arguments: argparse.Namespace) -> None:
    doubted = [doubt.message for doubt in doubts_among(result.warnings)]
    if arguments.json:
        print(json.dumps(result.to_dict()))
        for message in [] if arguments.quiet else doubted:
            say(f"Warning: {message}")
        if result.reason and not arguments.quiet:
            say(result.reason)
        return
    for warning in (warning for warning in result.warnings if warning not in doubted):
        say(f"Note: {warning}")
    for message in doubted:
        say(f"Warning: {message}")
    from routeproof_cli.summary import summary

    for line in summary(instance, result):
        say(line, sys.stdout)

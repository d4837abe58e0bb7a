"""`routeproof check`."""

import argparse
import json
import sys
from pathlib import Path

from routeproof.checking import check
from routeproof.formats.routes import read_plan
from routeproof_cli.option_flags import add_option_flags, option_values
from routeproof_cli.plan_flags import plan_values
from routeproof_cli.reading_flags import add_reading_flags, columns_taken, naming, read_instance
from routeproof_cli.summary import cost_unit, counted_routes, plan_lines
from routeproof_cli.terminal import ExitStatus, figure, say


def configure_check(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE SOLUTION [options]"
    parser.epilog = "Exit status: 0 the plan keeps every rule, 2 bad input, 3 it breaks a rule."
    add_reading_flags(parser)
    parser.add_argument(
        "solution",
        type=Path,
        metavar="SOLUTION",
        help="The plan: a .sol file, a result (JSON, CSV, xlsx, GeoJSON) or a VROOM reply.",
    )
    add_option_flags(parser)
    parser.add_argument("--json", action="store_true", help="Print only the verdict, as JSON.")


def run_check(arguments: argparse.Namespace) -> int:
    options = option_values(arguments)
    reading = read_instance(arguments)
    with naming(arguments.solution):
        plan = read_plan(arguments.solution, reading.instance)
    verdict = check(reading.instance, plan, **options, **plan_values(arguments, reading.instance))
    if arguments.json:
        print(json.dumps(verdict.to_dict()))
    else:
        for line in [*columns_taken(reading), *(f"Note: {note}" for note in verdict.warnings)]:
            say(line)
        count = len(verdict.faults)
        lines = [f"The plan breaks {count} rule{'s' * (count > 1)}:"] if count else []
        lines += [f"  {fault}" for fault in verdict.faults] or ["The plan keeps every rule."]
        if verdict.objective is not None:
            described = verdict.as_result()
            cost = figure(verdict.objective)
            lines += [f"It costs {cost} with {counted_routes(verdict.routes)}."]
            lines += [*cost_unit(described), *plan_lines(reading.instance, described)]
        for line in lines:
            say(line, sys.stdout)
    return ExitStatus.DONE if verdict.valid else ExitStatus.INFEASIBLE

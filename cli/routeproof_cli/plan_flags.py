"""The options that are given as a plan's file."""

import argparse
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.routes import read_plan, read_routes
from routeproof.model.instance import Instance
from routeproof_cli.reading_flags import naming


def plan_values(arguments: argparse.Namespace, instance: Instance) -> dict[str, Any]:
    values: dict[str, Any] = {}
    if path := arguments.initial_routes:
        with naming(path):
            values["initial_routes"] = read_routes(path, instance)
    if path := arguments.locked_routes:
        with naming(path):
            plan = read_plan(path, instance)
            if not plan.routes:
                raise InputError("There are no routes to lock.", field="locked_routes")
        values["locked_routes"] = [
            {"stops": stops, "vehicle_type": kind}
            for stops, kind in zip(plan.routes, plan.vehicle_types, strict=True)
        ]
    return values

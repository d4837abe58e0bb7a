"""From an instance and options to a problem."""

import math
from dataclasses import replace

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.model.amounts import UNNAMED, by_name
from routeproof.model.costs import late_cost_of, penalty_of
from routeproof.model.fleet import LIMITS, PLAIN
from routeproof.model.instance import Instance
from routeproof.model.legs import has_coordinates
from routeproof.model.options import Options
from routeproof.model.speed import remarks_on_speed, with_speed
from routeproof.problem.coverage import coverage_levels
from routeproof.problem.fleet_building import has_loads, remarks_on_fleet, vehicle_types
from routeproof.problem.least_time import check_least_time
from routeproof.problem.problem import Problem
from routeproof.rules import registry, wording
from routeproof.rules.mixes import refuse_unbuilt_mixes
from routeproof.rules.relief.fleet import relief_fleet
from routeproof.rules.start_costs import arrival_weights
from routeproof.runtime.cores import available_cores


def options_in_force(instance: Instance, options: Options) -> Options:
    """The options, with what they leave open taken from the instance or the defaults."""
    inherited = (*LIMITS, "supply", "penalty", "late_cost")
    options = replace(
        options,
        variant=options.variant or instance.variant or "closed",
        vehicles=options.vehicles or instance.vehicles,
        capacity=options.capacity or by_name(instance.capacity).get(UNNAMED),
        fixed_cost=options.fixed_cost or instance.fixed_cost or 0.0,
        **{name: getattr(instance, name) for name in inherited if getattr(options, name) is None},
        rounding=options.rounding or instance.rounding or "exact",
        sample_risk=options.risk if options.sample_risk is None else options.sample_risk,
        threads=options.threads or available_cores(),
    )
    return with_speed(instance, options)


def build_problem(instance: Instance, options: Options) -> Problem:
    """For options already in force."""
    warnings = [*instance.warnings, *_remarks(instance, options)]
    warnings += remarks_on_fleet(instance, options)
    warnings += check_least_time(instance, options)
    customers = len(instance.customers)
    refuse_unbuilt_mixes(instance, options)
    if options.variant == "relief":
        options, given, remarks = relief_fleet(instance, options)
        warnings += remarks
    else:
        given = list(instance.fleet or [PLAIN])
    fleet = vehicle_types(instance, options, given)
    options, remarks = _with_fleet_size(instance, options)
    warnings += remarks
    kinds = [kind for kind in registry.RULES if kind.applies(instance, options)]
    unlimited = Problem(
        instance=instance,
        options=options,
        fleet=fleet,
        rules=tuple(kind(instance, options, fleet) for kind in kinds),
        arrival_weights=arrival_weights(instance, options),
        penalties=_penalties(instance, options),
        coverage_levels=coverage_levels(instance, options),
        min_routes=0,
        max_routes=customers,
        warnings=tuple(warnings),
    )
    most = options.vehicles if isinstance(options.vehicles, int) else customers
    least = unlimited.fewest_routes()
    if options.use_all_vehicles and isinstance(options.vehicles, int):
        least = max(least, most)
    return unlimited.with_routes(least, most)


def _with_fleet_size(instance: Instance, options: Options) -> tuple[Options, list[str]]:
    counts = [vehicles.count for vehicles in instance.fleet or [PLAIN]]
    listed = None if "unlimited" in counts else sum(map(int, counts))
    if options.vehicles is None and not listed and options.variant in ("cumulative", "weighted"):
        remark = "No number of vehicles was given, so the plan uses the fewest possible."
        return replace(options, vehicles="min"), [remark]
    if options.use_all_vehicles and options.vehicles in (None, "unlimited"):
        if not listed:
            raise InputError(
                "use_all_vehicles needs a number of vehicles.", field="use_all_vehicles"
            )
        return replace(options, vehicles=listed), []
    return options, []


def _penalties(instance: Instance, options: Options) -> Floats:
    given = [None, *(penalty_of(stop, options) for stop in instance.customers)]
    return np.array(
        [math.inf if each is None else 0.0 if each == "auto" else each for each in given]
    )


def _remarks_on_deadlines(instance: Instance, options: Options) -> list[str]:
    due = [stop for stop in instance.customers if stop.deadline is not None]
    ignored = [stop.id for stop in due if late_cost_of(stop, options) is None]
    whose = f" of {wording.some(ignored)}" * (len(ignored) < len(due)) if ignored else ""
    remark = (
        f"Deadlines{whose} are ignored: without a late_cost, only the relief variant uses them."
    )
    return [remark] if ignored else []


def _remarks(instance: Instance, options: Options) -> list[str]:
    # A program may send the roads back without the warnings that came with them.
    on_roads = instance.roads.remarks if instance.roads else ()
    remarks = [remark for remark in on_roads if remark not in instance.warnings]
    lacks_roads = any(vehicles.distances is None for vehicles in instance.fleet or [PLAIN])
    if instance.distances is None and lacks_roads and has_coordinates(instance):
        remarks.append("Distances are straight lines between the stops, not roads.")
    if options.straight_lines and (
        others := [v.id for v in instance.fleet or () if v.profile not in (None, "car")]
    ):
        remarks.append(
            f"On straight lines the profile of {wording.some(others)} makes no difference, "
            "not even to the speed."
        )
    if options.capacity is not None and not has_loads(instance):
        remarks.append("No stop has a demand, so the capacity limits nothing.")
    remarks += remarks_on_speed(instance, options)
    if idle := [c.id for c in instance.customers if c.late_cost and c.deadline is None]:
        remarks.append(f"late_cost is ignored for {wording.some(idle)}: there is no deadline.")
    elif options.late_cost and all(stop.deadline is None for stop in instance.customers):
        remarks.append("late_cost is ignored, because no customer has a deadline.")
    if idle := [
        c.id for c in instance.customers if c.priority and penalty_of(c, options) != "auto"
    ]:
        remarks.append(f"priority is ignored for {wording.some(idle)}: the penalty is not auto.")
    if options.variant != "weighted" and options.weigh_by != "time":
        remarks.append("weigh_by is ignored: only the weighted variant uses it.")
    if options.variant != "weighted" and options.empty_weight:
        remarks.append("empty_weight is ignored: only the weighted variant uses it.")
    if options.variant != "relief":
        remarks += _remarks_on_deadlines(instance, options)
        for name, value in (("capacities", instance.capacities), ("supply", options.supply)):
            if value is not None:
                raise InputError(
                    f"Only the relief variant can honour {name}. Choose it, or leave {name} out.",
                    field=name,
                )
    return remarks

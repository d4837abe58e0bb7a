"""What an objective adds to its variant's own measure, such as the distance."""

from typing import Literal

from routeproof.model.fleet import PLAIN, Vehicles
from routeproof.model.instance import Instance, Stop
from routeproof.model.options import Options
from routeproof.model.result import AddedCost

PAID_BY_LEG = ("closed", "open", "pickup")
"""The variants under which a type's `distance_cost` and `time_cost` count."""


def added_costs(instance: Instance, options: Options) -> list[AddedCost] | None:
    """For options in force. None where the objective is the variant's measure alone."""
    fleet = [vehicles for vehicles in instance.fleet or [PLAIN] if vehicles.count]
    customers = instance.customers
    found: dict[AddedCost, bool] = {
        "fixed_cost": any(
            options.fixed_cost if each.fixed_cost is None else each.fixed_cost for each in fleet
        ),
        "rates": pays_rates(options)
        and any(each.distance_cost != 1 or each.time_cost for each in fleet),
        "penalty": any(penalty_of(stop, options) not in (None, 0, "auto") for stop in customers),
        "late_cost": has_late_costs(instance, options),
    }
    return [name for name, is_added in found.items() if is_added] or None


def pays_rates(options: Options) -> bool:
    """Whether legs cost what each type's `distance_cost` and `time_cost` say."""
    return options.variant in PAID_BY_LEG and options.minimise == "distance"


def leg_rates(vehicles: Vehicles, options: Options) -> tuple[float, float]:
    """For a unit of distance and a unit of driving time, under a variant that is paid by leg."""
    return (
        (0.0, 1.0) if options.minimise == "time" else (vehicles.distance_cost, vehicles.time_cost)
    )


def counts_time(options: Options) -> bool:
    """Whether the variant's own measure depends on when service starts."""
    is_fuel = options.variant == "weighted" and options.weigh_by == "distance"
    return options.variant not in PAID_BY_LEG and not is_fuel


def has_late_costs(instance: Instance, options: Options) -> bool:
    return any(late_cost_of(stop, options) for stop in instance.customers)


def penalty_of(stop: Stop, options: Options) -> float | Literal["auto"] | None:
    return options.penalty if stop.penalty is None else stop.penalty


def late_cost_of(stop: Stop, options: Options) -> float | None:
    """None where the stop has no soft deadline."""
    if stop.deadline is None:
        return None
    return options.late_cost if stop.late_cost is None else stop.late_cost

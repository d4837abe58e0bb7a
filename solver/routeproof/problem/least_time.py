"""What asking for the least driving time means for the variant and for other costs."""

from routeproof.errors import InputError
from routeproof.model.costs import PAID_BY_LEG, added_costs
from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof.model.speed import units_in_force
from routeproof.rules import wording

_TIME_UNITS = {"s": "second", "min": "minute", "h": "hour"}
_COSTS = {"fixed_cost": "fixed costs", "penalty": "penalties", "late_cost": "costs of lateness"}


def check_least_time(instance: Instance, options: Options) -> list[str]:
    """Remarks on options in force, or a refusal."""
    if options.minimise != "time":
        return []
    if options.variant not in PAID_BY_LEG:
        raise InputError(
            f"The {options.variant} variant has a goal of its own, so it cannot also seek the "
            "least driving time. Choose closed, open or pickup, or do not ask for the least time.",
            field="minimise",
        )
    remarks = []
    fleet = instance.fleet or ()
    if rated := [v.id for v in fleet if v.count and (v.distance_cost != 1 or v.time_cost)]:
        remarks.append(
            "The plan seeks the least driving time, and ignores what distance and time cost "
            f"for {wording.some(rated)}."
        )
    if added := [_COSTS[name] for name in added_costs(instance, options) or ()]:
        unit = _TIME_UNITS.get(units_in_force(instance, options)["time_unit"], "unit of time")
        remarks.append(
            f"The plan adds {wording.listed(added)} to the driving time: "
            f"a cost of 1 counts as one {unit}."
        )
    return remarks

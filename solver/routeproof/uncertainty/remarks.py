"""What a job's options about uncertainty cannot do, and what its result must say about them."""

import numpy as np

from routeproof.errors import InputError
from routeproof.model.costs import PAID_BY_LEG, late_cost_of, penalty_of
from routeproof.model.distributions import UNIFORM_REACH
from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof.uncertainty import demand

_USUAL = Options()


def remarks_on(instance: Instance, options: Options) -> tuple[str, ...]:
    """Warnings for options in force. Raises InputError if they contradict one another."""
    if options.risks and options.demand_model == "mean":
        raise InputError(
            "risks needs a demand_model other than mean, on which the risk has no effect.",
            field="risks",
        )
    if can_replicate(instance, options):
        demand.check_sample_size(instance, options)
    ignored = [f"{name} is ignored: {cause}." for name, cause in _ignored(instance, options)]
    remarks = (_on_demand, _on_uniform_range, _on_travel)
    return (*(remark for on in remarks for remark in on(instance, options)), *ignored)


def can_replicate(instance: Instance, options: Options) -> bool:
    return options.replications > 0 and _why_not_replicated(instance, options) is None


def _on_demand(instance: Instance, options: Options) -> list[str]:
    model, observed = options.demand_model, demand.has_scenarios(instance)
    has_spread = demand.spreads(instance, options).any()
    is_sampled = model in demand.SAMPLED_MODELS
    if model == "mean":
        if has_spread or observed:
            return ["The plan is made on mean demand. Choose a demand_model to limit its risk."]
        return []
    remarks = []
    if observed and not is_sampled:
        remarks.append(f"The instance's scenarios are ignored: {model} goes by mean and spread.")
    if not has_spread and not (observed and is_sampled):
        remarks.append(
            "Demand has no spread, so it counts as certain. Give demand_sd or demand_cv."
        )
    elif is_sampled:
        count = len(instance.customers[0].scenarios or ()) or options.samples
        sample = f"the instance's {count} scenarios" if observed else f"{count} drawn scenarios"
        remarks.append(
            f'"Optimal" and the lower bound hold for a sample: {sample}, of which '
            f"{demand.allowed_failures(options, count)} may fail. "
            "On other demand the plan may fail more often than the risk allows."
        )
    return remarks


def _on_uniform_range(instance: Instance, options: Options) -> list[str]:
    if options.demand_distribution != "uniform" or options.demand_model == "normal":
        return []
    wide = np.flatnonzero(
        UNIFORM_REACH * demand.spreads(instance, options) > demand.means(instance)
    )
    if not len(wide):
        return []
    others = f" and {len(wide) - 1} more" if len(wide) > 1 else ""
    return [
        f"The uniform demand of {instance.nodes[wide[0]].id}{others} reaches below 0, because its "
        "deviation is over 0.577 of its mean. Such draws count as 0, which raises their mean."
    ]


def _counts_time(instance: Instance, options: Options) -> bool:
    holders = (options, instance, *instance.customers, *(instance.fleet or ()))
    fields = ("max_route_length", "max_driving_time", "max_duration", "shift", "windows")
    return (
        options.variant not in PAID_BY_LEG
        or options.minimise == "time"
        or any(getattr(holder, name, None) for holder in holders for name in (*fields, "time_cost"))
        or any(late_cost_of(customer, options) for customer in instance.customers)
    )


def _on_travel(instance: Instance, options: Options) -> list[str]:
    if options.travel_cv and not _counts_time(instance, options):
        return ["travel_cv changes only the arrival times: no cost or limit here depends on time."]
    return []


def _ignored(instance: Instance, options: Options) -> list[tuple[str, str]]:
    model, observed = options.demand_model, demand.has_scenarios(instance)
    unsampled = None if model in demand.SAMPLED_MODELS else "only scenarios and joint use it"
    causes: dict[str, str | None] = {
        "sample_risk": unsampled if options.sample_risk != options.risk else None,
        "samples": unsampled,
        "replications": _why_not_replicated(instance, options),
    }
    if model == "mean":
        causes["risk"] = "the demand_model is mean"
    if observed and not unsampled and not can_replicate(instance, options):
        causes["samples"] = "the instance has its own scenarios"
    if all(customer.demand_sd is not None for customer in instance.customers):
        causes["demand_cv"] = "every customer has a demand_sd"
    if model == "normal":
        causes["demand_distribution"] = "the demand_model is normal"
    elif not demand.spreads(instance, options).any():
        causes["demand_distribution"] = "no customer's demand has a standard deviation"
    spreads = [instance.duration_sds, *(each.duration_sds for each in instance.fleet or ())]
    if not options.travel_cv and all(matrix is None for matrix in spreads):
        causes["travel_risk"] = "travel_cv is 0"
    return [
        (name, cause)
        for name, cause in causes.items()
        if cause and getattr(options, name) != getattr(_USUAL, name)
    ]


def _why_not_replicated(instance: Instance, options: Options) -> str | None:
    if options.demand_model not in demand.SAMPLED_MODELS:
        return f"{options.demand_model} uses no sample, so its lower bound is the true one"
    if demand.has_scenarios(instance) and not demand.spreads(instance, options).any():
        return "further samples can be drawn only with demand_sd or demand_cv"
    if any(penalty_of(customer, options) == "auto" for customer in instance.customers):
        return "under penalty auto, samples that serve unlike numbers of stops bound nothing"
    return None

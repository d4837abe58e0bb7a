"""A result in words."""

from collections.abc import Iterator

from routeproof.formats.csv_writing import Value
from routeproof.formats.itinerary import Itinerary, Visit
from routeproof.formats.plan_tables import PlanTables, added_costs_text, coverage_text
from routeproof.model.doubts import reservation
from routeproof.model.instance import Instance
from routeproof.model.result import Result, RouteReport, Status, StoppedBy
from routeproof_cli.terminal import figure

_STOPPED = {
    StoppedBy.TIME_LIMIT: "the time limit",
    StoppedBy.GAP: "the gap asked for",
    StoppedBy.NODE_LIMIT: "the node limit",
    StoppedBy.MEMORY: "the memory limit",
    StoppedBy.REQUEST: "your request",
}


def summary(instance: Instance, result: Result) -> Iterator[str]:
    yield _headline(result)
    if doubted := reservation(result.warnings):
        yield f"But {doubted}, so this may not be the day that you meant."
    stopped = f", stopped at {_STOPPED[result.stopped_by]}" if result.stopped_by else ""
    nodes = f"{result.nodes:,} node{'s' * (result.nodes != 1)}"
    yield f"{result.seconds:.2f} s, {nodes}, method {result.method}{stopped}."
    yield from cost_unit(result)
    yield from _saving(instance, result)
    if result.unmet is not None:
        yield f"{result.labelled('Unmet demand')}: {figure(result.unmet)}."
    yield from _uncertainty(result)
    if result.has_plan:
        yield from plan_lines(instance, result)


def _saving(instance: Instance, result: Result) -> Iterator[str]:
    if not result.initial_objective or result.objective is None:
        return
    before = f"The initial routes cost {figure(result.initial_objective)}"
    given = {stop for route in result.options.get("initial_routes") or () for stop in route}
    missed = [stop.id for stop in instance.customers if stop.id not in given]
    if result.coverage and set(missed) != set(result.unserved):
        yield f"{before}, and leave out {len(missed)}."
    elif result.locked_routes and result.objective > result.initial_objective * (1 + 1e-9):
        yield f"{before}, which is less than this plan with its locked routes."
    else:
        yield f"{before}: this saves {1 - result.objective / result.initial_objective:.2%}."


def cost_unit(result: Result) -> list[str]:
    """On a line of its own, so that a script finds the same headline with or without units."""
    if result.status is not Status.INFEASIBLE and result.added_costs not in (None, ["fixed_cost"]):
        return [f"Costs count {added_costs_text(result)}."]
    return [f"Costs are in {result.objective_unit}."] if result.objective_unit else []


def _headline(result: Result) -> str:
    cost = f"{figure(result.objective)} with {counted_routes(result.routes)}"
    if result.unserved:
        cost += f", leaving out {len(result.unserved)} stop{'s' * (len(result.unserved) != 1)}"
    count = result.locked_routes or 0
    kept = f" with {count} locked route{'s' * (count > 1)} kept" * bool(count)
    if result.status is Status.OPTIMAL:
        return f"Proved best{kept}: {cost}." if kept else f"Proved optimal: {cost}."
    if result.status is Status.INFEASIBLE:
        return f"Proved infeasible{kept}. {result.reason}"
    rival = "plan that serves as many" if result.coverage and result.unserved else "plan"
    bound = f"No {rival}{kept} can cost less than {figure(result.lower_bound)}"
    if result.provisional:
        may_serve_more = result.coverage and not result.coverage.proved
        doubt = "a plan may serve more" if may_serve_more else "fewer may be enough"
        return f"Feasible: {cost}, but {doubt}. {bound}."
    if result.status is Status.FEASIBLE:
        return f"Feasible: {cost}. {bound}, a gap of {result.gap or 0:.2%}."
    return "No plan was found." + ("" if result.lower_bound is None else f" {bound}.")


def counted_routes(routes: list[RouteReport]) -> str:
    return f"{len(routes)} route{'s' * (len(routes) != 1)}"


def _uncertainty(result: Result) -> Iterator[str]:
    if result.reliability is not None:
        yield f"Reliability: {result.reliability:.1%}."
    if fresh := result.fresh_reliability:
        yield (
            f"On {fresh.draws:,} fresh draws: {fresh.estimate:.1%} "
            f"({fresh.low:.1%} to {fresh.high:.1%}, at {fresh.confidence:.0%} confidence)."
        )
    if bound := result.statistical_bound:
        yield (
            f"Statistical lower bound: {figure(bound.value)}, at {bound.confidence:.1%} "
            f"confidence, from {bound.replications} samples."
        )
    if result.sweep:
        yield ""
        yield f"{'Risk':>6}  {'Cost':>12}  {'Reliability':>11}  Status"
    for point in result.sweep or ():
        risk = "mean" if point.risk is None else figure(point.risk)
        reliability = "-" if point.reliability is None else f"{point.reliability:.1%}"
        yield f"{risk:>6}  {figure(point.objective):>12}  {reliability:>11}  {point.status}" + (
            " with the locks kept" * bool(result.locked_routes)
        )


def plan_lines(instance: Instance, result: Result) -> Iterator[str]:
    """A table of the routes, and who is left out."""
    plan = PlanTables(instance, result)
    if plan.routes:
        yield ""
        yield from _route_lines(plan)
    if result.unserved:
        yield ""
        yield f"Left out: {', '.join(result.unserved)}."
        yield from (f"  {each.stop}: {each.message}" for each in result.unserved_reasons or ())
        yield from filter(None, [coverage_text(result)])


def _route_lines(plan: PlanTables) -> Iterator[str]:
    """With hours, stops show when service starts."""
    rows = [_route_cells(plan, route) for route in plan.routes]
    widths = {name: max(len(name), *(len(row.get(name, "")) for row in rows)) for name in rows[0]}
    last = "Stops (start of service)" if plan.has_hours else "Stops"
    yield "  ".join([*(name.rjust(width) for name, width in widths.items()), last])
    for row, route in zip(rows, plan.routes, strict=True):
        cells = [row.get(name, "").rjust(width) for name, width in widths.items()]
        cells.append(" > ".join(_visit(plan, visit) for visit in route.customers))
        yield "  ".join(cells + ["(locked)"] * bool(route.report.locked))


def _route_cells(plan: PlanTables, route: Itinerary) -> dict[str, str]:
    cells: dict[str, str] = {}
    for name, value in plan.route_row(route).items():
        if name == "Overflow (%)":
            cells["Overflow"] = f"{route.report.overflow_probability:.1%}"
        elif name == "Vehicle" and route.report.vehicle is not None:
            cells[name] = str(route.report.vehicle + 1)
        elif name not in ("Vehicle", "Stops"):
            cells[plan.result.labelled(name)] = _shown(value)
    return cells


def _visit(plan: PlanTables, visit: Visit) -> str:
    notes = [_shown(plan.moment(visit.service_start))] * plan.has_hours
    if visit.late:
        notes.append(f"{figure(visit.late)} late")
    return f"{visit.stop.id} ({', '.join(notes)})" if notes else visit.stop.id


def _shown(value: Value) -> str:
    return value if isinstance(value, str) else figure(value)

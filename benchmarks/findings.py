"""Holds a run against everything else that is known about its job."""

from dataclasses import dataclass

from benchmarks.rows import Row
from benchmarks.runs import PEERS, Run

_ARITHMETIC = 1e-6
_START_UP_SECONDS = 1.0


@dataclass(frozen=True)
class Finding:
    text: str
    is_alarm: bool
    """Either the solver or the published table is wrong."""


def findings(run: Run, published: list[Row], others: list[Run], time_limit: float) -> list[Finding]:
    """`published` and `others` are the rows and the runs of the same job."""
    alarms = [run.fault] if run.fault else []
    news = []
    plans = [(row.upper, row.source) for row in published if row.upper]
    claimed = run.upper if run.proved else run.lower
    if claimed is not None:
        bound = max(claimed, run.lower or 0) * (1 - _ARITHMETIC)
        known = [(plan.value + plan.unit, f"{plan.value:.10g} in {name}") for plan, name in plans]
        known += [
            (o.upper, f"{o.upper:.10g} by {o.solver}")
            for o in others
            if o.upper and _is_like(o, run)
        ]
        alarms += [f"bound above the plan of {text}" for cost, text in known if bound > cost]
    if run.upper is not None and _has_exact_fleet(run):
        cost = run.upper * (1 + _ARITHMETIC)
        alarms += [
            f"plan below the bound of {row.lower.value:.10g} in {row.source}"
            for row in published
            if row.lower and cost < row.lower.value - row.lower.unit
        ]
        if plans and all(cost < plan.value - plan.unit for plan, _ in plans):
            news.append("beats the published plan")
    papers = [row for row in published if row.lower]
    if run.proved and papers and not any(row.proved for row in papers):
        news.append("proves what the papers left open")
    # A machine that gave the run only part of a core also stretched its start.
    start_up = _START_UP_SECONDS * max(1, run.seconds / run.cpu_seconds)
    if run.solver not in PEERS and run.seconds > 1.02 * time_limit + 1 + start_up:
        alarms.append("overran the time limit")
    return [Finding(text, True) for text in alarms] + [Finding(text, False) for text in news]


def _has_exact_fleet(run: Run) -> bool:
    return run.job.vehicles in (None, len(run.routes))


def _is_like(other: Run, run: Run) -> bool:
    """Whether the other's plan is one that this run's bound speaks of."""
    return run.solver in PEERS or _has_exact_fleet(other)

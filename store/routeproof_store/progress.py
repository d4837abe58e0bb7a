"""Storing what a solver has found.

An attempt that goes on from a checkpoint may start behind what is stored. Whatever it reports,
the stored lower bound never falls and the stored plan never gets worse. A provisional plan is worse
than any that serves more customers or, where the fewest vehicles are wanted, has fewer routes,
whatever that costs. So it gives no upper bound.
"""

from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, RowMapping, delete, insert

from routeproof.model.observer import Bounds
from routeproof.model.result import Status, objective_unit
from routeproof_store import history, transitions
from routeproof_store.tables import bounds, checkpoints, plans
from routeproof_store.views import PROVED, Json, with_reached

_QUIET_SECONDS = 5.0
"""While neither bound moves, a point is stored this often."""
_REACHED = (
    *("seconds", "nodes", "lower_bound", "objective", "objective_unit", "left_out"),
    *("status", "last_seq", "deaths"),
)


@dataclass(frozen=True)
class Checkpoint:
    data: bytes
    seconds: float


@dataclass
class Progress:
    """Bounds and results with better plans, in the order they came, and the latest checkpoint."""

    events: list[Bounds | Json] = field(default_factory=list)
    checkpoint: Checkpoint | None = None

    def __bool__(self) -> bool:
        return bool(self.events or self.checkpoint)


def store(connection: Connection, job: RowMapping, progress: Progress, **also: Any) -> RowMapping:
    """Writes the progress, and `also` into the job's locked row. Storing it twice does no harm."""
    ledger = _Ledger(connection, job)
    for event in progress.events:
        if isinstance(event, Bounds):
            ledger.add_bounds(event)
        else:
            ledger.add_plan(event)
    ledger.write(connection)
    if progress.checkpoint:
        if progress.checkpoint.seconds > job["checkpoint_seconds"] + 1:
            ledger.reached["deaths"] = 0
        also["checkpoint_seconds"] = progress.checkpoint.seconds
        connection.execute(delete(checkpoints).where(checkpoints.c.job_id == job["id"]))
        connection.execute(
            insert(checkpoints).values(job_id=job["id"], data=progress.checkpoint.data)
        )
    return transitions.change(connection, job, **{**ledger.reached, **also})


def store_final(connection: Connection, job: RowMapping, result: Json) -> RowMapping:
    """Writes the result with which a solver ended, joined with what earlier attempts found."""
    ledger = _Ledger(connection, job)
    ledger.add_plan(result)
    ledger.add_bounds(Bounds(result["seconds"], result["lower_bound"], None, result["nodes"]))
    ledger.close()
    ledger.write(connection)
    reached, objective = ledger.reached, result["objective"]
    is_behind = reached["objective"] != objective or ledger.is_ahead_of(result)
    if result["status"] not in PROVED and is_behind:
        ran = {name: result[name] for name in ("stopped_by", "options", "root_bound", "cuts")}
        result = {**(transitions.stored_result(connection, job["id"]) or {}), **ran}
    if result["status"] != Status.INFEASIBLE:
        result = with_reached(result, reached)
    transitions.store_result(connection, job["id"], result)
    final = {name: result[name] for name in ("status", "objective", "lower_bound")}
    final["left_out"] = _left_out(result)
    return transitions.change(connection, job, **{**reached, **final})


def _left_out(result: Json) -> int:
    return len(result.get("unserved", ()))


def _precedence(result: Json) -> tuple[int, ...]:
    """What counts before the cost, while a plan is provisional. Less is better."""
    coverage = result.get("coverage")
    missed = (coverage["priority_left_out"], coverage["left_out"]) if coverage else ()
    counts_routes = not coverage or result["options"].get("vehicles") in ("min", "min+1")
    return (*missed, _left_out(result), len(result["routes"])) if counts_routes else missed


def _beats(result: Json, provisional: Json) -> bool:
    own, other = _precedence(result), _precedence(provisional)
    if result.get("provisional"):
        return (own, result["objective"]) < (other, provisional["objective"])
    return own != other or bool(result["objective"] <= provisional["objective"])


class _Ledger:
    """Turns a solver's events into the rows to add, and the values that the job has reached."""

    def __init__(self, connection: Connection, job: RowMapping) -> None:
        self.reached = {name: job[name] for name in _REACHED}
        self._job_id = job["id"]
        self._bounds: list[Json] = []
        self._plans: list[Json] = []
        self._provisional: Json | None = None
        """The best result, while that is provisional."""
        if job["objective"] is not None and history.last_upper(connection, job["id"]) is None:
            stored = transitions.stored_result(connection, job["id"])
            self._provisional = stored if stored and stored.get("provisional") else None

    def is_ahead_of(self, result: Json) -> bool:
        """Whether the result is provisional, and a better plan is known."""
        best = self._provisional
        return bool(result.get("provisional")) and (not best or _beats(best, result))

    def add_plan(self, result: Json) -> None:
        objective, best = result["objective"], self.reached["objective"]
        if objective is None:
            return
        if self._provisional:
            if not _beats(result, self._provisional):
                return
        elif best is not None and (objective >= best or result.get("provisional")):
            return
        self._provisional = result if result.get("provisional") else None
        self.reached |= {"objective": objective, "status": Status.FEASIBLE, "deaths": 0}
        self.reached |= {"left_out": _left_out(result), "objective_unit": objective_unit(result)}
        self._advance(result["seconds"], result["lower_bound"], result["nodes"])
        self._plans.append({**self._next_row(), "objective": objective, "result": result})
        self._add_point()

    def add_bounds(self, news: Bounds) -> None:
        # The upper bound comes from stored plans alone, so there is always a plan behind it.
        before = self.reached["seconds"] // _QUIET_SECONDS
        has_risen = self._advance(news.seconds, news.lower, news.nodes)
        if has_risen or self.reached["seconds"] // _QUIET_SECONDS > before:
            self._add_point()

    def close(self) -> None:
        """Makes the history end where the job ends."""
        if not self._bounds or self._bounds[-1]["seconds"] < self.reached["seconds"]:
            self._add_point()

    def write(self, connection: Connection) -> None:
        if self._plans:
            connection.execute(insert(plans), self._plans)
            # Only a finished job is proved, so that a proof is never without its final result.
            best = {**self._plans[-1]["result"], "status": Status.FEASIBLE}
            transitions.store_result(connection, self._job_id, best)
        if self._bounds:
            connection.execute(insert(bounds), self._bounds)
            if self.reached["last_seq"] > history.MOST_PLANS:
                history.thin(connection, self._job_id)

    def _advance(self, seconds: float, lower: float | None, nodes: int) -> bool:
        reached = self.reached
        reached["seconds"] = max(reached["seconds"], seconds)
        reached["nodes"] = max(reached["nodes"], nodes)
        known = reached["lower_bound"]
        if lower is None or (known is not None and lower <= known):
            return False
        reached |= {"lower_bound": lower, "deaths": 0}
        return True

    def _add_point(self) -> None:
        reached = self.reached
        upper = None if self._provisional else reached["objective"]
        point = {"lower": reached["lower_bound"], "upper": upper}
        self._bounds.append({**self._next_row(), **point, "nodes": reached["nodes"]})

    def _next_row(self) -> Json:
        reached = self.reached
        reached["last_seq"] += 1
        return {"job_id": self._job_id, "seq": reached["last_seq"], "seconds": reached["seconds"]}

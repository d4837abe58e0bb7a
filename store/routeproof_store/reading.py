"""Reading jobs. Each owner sees only its own."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, RowMapping, func, select

from routeproof.model.result import Status
from routeproof_store.errors import NotFound
from routeproof_store.paging import Paging, page
from routeproof_store.tables import State, deliveries, edits, jobs, results, searchable
from routeproof_store.views import Json, job_summary, with_reached


@dataclass(frozen=True)
class JobFilter:
    states: Sequence[str] = ()
    statuses: Sequence[str] = ()
    variant: str | None = None
    instance_id: str | None = None
    name: str | None = None
    created_after: float | None = None
    created_before: float | None = None
    reference: str | None = None


def job_row(connection: Connection, owner: str, job_id: str, *, lock: bool = False) -> RowMapping:
    query = select(jobs).where(jobs.c.id == job_id, jobs.c.owner == owner)
    row = connection.execute(query.with_for_update() if lock else query).mappings().first()
    if row is None:
        raise NotFound("job")
    return row


def job(connection: Connection, owner: str, job_id: str) -> Json:
    # One statement, so that the state and the result are of the same moment.
    query = select(jobs, results.c.result, edits.c.saved_at)
    query = query.select_from(jobs.outerjoin(results).outerjoin(edits, edits.c.job_id == jobs.c.id))
    query = query.where(jobs.c.id == job_id, jobs.c.owner == owner)
    row = connection.execute(query).mappings().first()
    if row is None:
        raise NotFound("job")
    result = row["result"]
    if result and row["state"] != State.FINISHED:
        result = {**with_reached(result, dict(row)), "stopped_by": None}
    more = {"webhook": _webhook(connection, row), "has_edit": row["saved_at"] is not None}
    return {**job_summary(row), "result": result, **more}


def listing(connection: Connection, owner: str, wanted: JobFilter, paging: Paging) -> Json:
    query = select(jobs).where(jobs.c.owner == owner)
    if wanted.states:
        query = query.where(jobs.c.state.in_(wanted.states))
    if wanted.statuses:
        query = query.where(jobs.c.status.in_(wanted.statuses))
    if wanted.variant:
        query = query.where(jobs.c.variant == wanted.variant)
    if wanted.instance_id:
        query = query.where(jobs.c.instance_id == wanted.instance_id)
    if wanted.reference is not None:
        query = query.where(jobs.c.reference == wanted.reference)
    if wanted.name:
        part = searchable(wanted.name)
        query = query.where(jobs.c.searchable_name.contains(part, autoescape=True))
    if wanted.created_after is not None:
        query = query.where(jobs.c.created_at > wanted.created_after)
    if wanted.created_before is not None:
        query = query.where(jobs.c.created_at < wanted.created_before)
    return page(connection, query, paging, job_summary)


def versions(connection: Connection, job_ids: Collection[str]) -> dict[str, tuple[Any, ...]]:
    """For each job that exists, values that change whenever its event stream has news."""
    job = jobs.c
    watched = (job.last_seq, job.state, job.attempts, job.time_limit, job.stop_requested, job.name)
    rows = connection.execute(select(job.id, *watched).where(job.id.in_(job_ids)))
    return {row[0]: tuple(row[1:]) for row in rows}


def census(connection: Connection) -> dict[tuple[State, Status | None], int]:
    """How many jobs there are, over all owners, by state and status."""
    kinds = (jobs.c.state, jobs.c.status)
    rows = connection.execute(select(*kinds, func.count()).group_by(*kinds))
    return {(State(state), status and Status(status)): count for state, status, count in rows}


def _webhook(connection: Connection, job: RowMapping) -> Json | None:
    if job["webhook_url"] is None:
        return None
    query = select(deliveries.c.state, deliveries.c.attempts)
    query = query.where(deliveries.c.job_id == job["id"]).order_by(deliveries.c.id.desc())
    latest = connection.execute(query.limit(1)).mappings().first() if job["finished_at"] else None
    return {"url": job["webhook_url"], **(latest or {"state": "waiting", "attempts": 0})}

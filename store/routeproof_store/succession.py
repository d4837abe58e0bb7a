"""A job and those that have taken over from it, directly or not: the plans of one day."""

from dataclasses import dataclass

from sqlalchemy import Connection, insert, or_, select

from routeproof_store.database import Now
from routeproof_store.errors import Conflict
from routeproof_store.tables import edits, jobs, take_overs


@dataclass(frozen=True)
class Member:
    id: str
    took_over_at: float
    """0 for the first job."""
    has_plan: bool


def join(connection: Connection, job_id: str, earlier_id: str) -> None:
    if len(members(connection, job_id)) > 1 or _first_id(connection, job_id) != job_id:
        raise Conflict("The job has already taken over, or been taken over.")
    first_id = _first_id(connection, earlier_id)
    if first_id != job_id:
        row = {"job_id": job_id, "first_id": first_id, "created_at": Now()}
        connection.execute(insert(take_overs).values(row))


def members(connection: Connection, job_id: str) -> list[Member]:
    """Latest first, with the job itself."""
    first_id = _first_id(connection, job_id)
    later = select(take_overs.c.job_id).where(take_overs.c.first_id == first_id)
    ids = [first_id, *connection.execute(later).scalars()]
    has_plan = or_(jobs.c.objective.is_not(None), edits.c.job_id.is_not(None))
    query = select(jobs.c.id, take_overs.c.created_at, has_plan).where(jobs.c.id.in_(ids))
    rows = connection.execute(query.select_from(jobs.outerjoin(take_overs).outerjoin(edits)))
    found = (Member(each, time or 0, bool(is_planned)) for each, time, is_planned in rows)
    return sorted(found, key=lambda member: (member.took_over_at, member.id), reverse=True)


def in_force(members: list[Member], job_id: str, since: float) -> str:
    """The latest job that has taken over since then and has a plan, or else the job itself."""
    return next((m.id for m in members if m.has_plan and m.took_over_at >= since), job_id)


def _first_id(connection: Connection, job_id: str) -> str:
    query = select(take_overs.c.first_id).where(take_overs.c.job_id == job_id)
    return connection.execute(query).scalar() or job_id

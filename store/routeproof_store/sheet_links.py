"""The links by which drivers open their sheets, and when a job's vehicles leave.

A link keeps the sheet as it was handed out, so that it can never turn into another route.
"""

import re
import secrets

from sqlalchemy import Connection, RowMapping, delete, func, insert, select, update

from routeproof_store.database import Now, new_id
from routeproof_store.errors import Conflict, NotFound
from routeproof_store.reading import job_row
from routeproof_store.tables import departures, jobs, sheet_links
from routeproof_store.views import Json, timestamp

MOST_LINKS = 2_000
"""Of one job."""

_TOKEN_BYTES = 18
_TOKEN = re.compile(r"[\w-]{24}", re.ASCII)
_links = sheet_links.c


def add(connection: Connection, owner: str, job_id: str, sheet: Json, units: str | None) -> Json:
    """A sheet that already has a link keeps it."""
    job_row(connection, owner, job_id, lock=True)
    same = (_links.job_id == job_id) & (_links.version == sheet["version"])
    if not connection.execute(select(_links.id).where(same)).first():
        count = select(func.count()).select_from(sheet_links).where(_links.job_id == job_id)
        if connection.execute(count).scalar_one() >= MOST_LINKS:
            raise Conflict(f"The job has the limit of {MOST_LINKS:,} links. Revoke some first.")
        link = {"id": new_id(), "job_id": job_id, "token": secrets.token_urlsafe(_TOKEN_BYTES)}
        about = {"version": sheet["version"], "title": sheet["title"], "units": units}
        values = {**link, **about, "created_at": Now(), "sheet": sheet}
        connection.execute(insert(sheet_links).values(values))
    elif sheet["legs"]:  # It may have been made while the roads were away.
        connection.execute(update(sheet_links).where(same).values(sheet=sheet))
    links = listing(connection, owner, job_id)
    return next(link for link in links if link["version"] == sheet["version"])


def listing(connection: Connection, owner: str, job_id: str) -> list[Json]:
    job_row(connection, owner, job_id)
    query = select(_links.id, _links.token, _links.version, _links.title, _links.created_at)
    rows = connection.execute(query.where(_links.job_id == job_id).order_by(_links.id)).mappings()
    return [{**row, "created_at": timestamp(row["created_at"])} for row in rows]


def revoke(connection: Connection, owner: str, job_id: str, link_id: str | None = None) -> None:
    """One link, or all of the job's."""
    job_row(connection, owner, job_id)
    statement = delete(sheet_links).where(_links.job_id == job_id)
    if link_id is None:
        connection.execute(statement)
    elif not connection.execute(statement.where(_links.id == link_id)).rowcount:
        raise NotFound("link")


def take_over(connection: Connection, owner: str, job_id: str, earlier_id: str) -> None:
    """Moves the earlier job's links to this one, and copies its time of leaving."""
    # In one order, so that two of these cannot wait for each other.
    rows = [job_row(connection, owner, each, lock=True) for each in sorted((job_id, earlier_id))]
    if rows[0]["instance_id"] != rows[1]["instance_id"]:
        raise Conflict("The two jobs have different stops.")
    if listing(connection, owner, job_id):
        raise Conflict("The job has links of its own. Revoke them first.")
    connection.execute(update(sheet_links).where(_links.job_id == earlier_id).values(job_id=job_id))
    if time := leaves_at(connection, earlier_id):
        set_leaves_at(connection, owner, job_id, time)


def opened_by(connection: Connection, token: str) -> RowMapping:
    """With the owner of its job. An unknown token and a revoked one cannot be told apart."""
    query = select(sheet_links, jobs.c.owner).join(jobs).where(_links.token == token)
    row = connection.execute(query).mappings().first() if _TOKEN.fullmatch(token) else None
    if row is None:
        raise NotFound("link")
    return row


def leaves_at(connection: Connection, job_id: str) -> str | None:
    query = select(departures.c.leaves_at).where(departures.c.job_id == job_id)
    return connection.execute(query).scalar()


def set_leaves_at(connection: Connection, owner: str, job_id: str, time: str) -> None:
    job_row(connection, owner, job_id, lock=True)
    connection.execute(delete(departures).where(departures.c.job_id == job_id))
    connection.execute(insert(departures).values(job_id=job_id, leaves_at=time))

"""The links by which drivers open their sheets, and when a job's vehicles leave.

A link keeps the sheet as it was handed out, so that it can never turn into another route. It
follows the plan of the job that it was made on, until one that takes over has a plan.
"""

import re
import secrets

from sqlalchemy import Connection, RowMapping, delete, insert, select, update

from routeproof_store import succession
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
_LISTED = select(
    _links.id, _links.job_id, _links.token, _links.version, _links.title, _links.created_at
)


def add(connection: Connection, owner: str, job_id: str, sheet: Json, units: str | None) -> Json:
    """A sheet that already has a link keeps it."""
    job_row(connection, owner, job_id, lock=True)
    links = listing(connection, owner, job_id)
    if kept := next((link for link in links if link["version"] == sheet["version"]), None):
        if sheet["legs"]:  # It may have been made while the roads were away.
            same = _links.id == kept["id"]
            connection.execute(update(sheet_links).where(same).values(sheet=sheet))
        return kept
    if len(links) >= MOST_LINKS:
        raise Conflict(f"The job has the limit of {MOST_LINKS:,} links. Revoke some first.")
    link = {"id": new_id(), "job_id": job_id, "token": secrets.token_urlsafe(_TOKEN_BYTES)}
    about = {"version": sheet["version"], "title": sheet["title"], "units": units}
    values = {**link, **about, "created_at": Now(), "sheet": sheet}
    connection.execute(insert(sheet_links).values(values))
    return _view(connection.execute(_LISTED.where(_links.id == link["id"])).mappings().one())


def listing(connection: Connection, owner: str, job_id: str) -> list[Json]:
    """The links that follow the job's plan, wherever they were made."""
    job_row(connection, owner, job_id)
    members = succession.members(connection, job_id)
    query = _LISTED.where(_links.job_id.in_([member.id for member in members]))
    return [
        _view(row)
        for row in connection.execute(query.order_by(_links.id)).mappings()
        if succession.in_force(members, row["job_id"], row["created_at"]) == job_id
    ]


def _view(row: RowMapping) -> Json:
    names = ("id", "token", "version", "title")
    return {**{name: row[name] for name in names}, "created_at": timestamp(row["created_at"])}


def revoke(connection: Connection, owner: str, job_id: str, link_id: str | None = None) -> None:
    """One link, or all of the job's."""
    links = listing(connection, owner, job_id)
    ids = [link["id"] for link in links if link_id in (None, link["id"])]
    if link_id is not None and not ids:
        raise NotFound("link")
    connection.execute(delete(sheet_links).where(_links.id.in_(ids)))


def take_over(connection: Connection, owner: str, job_id: str, earlier_id: str) -> None:
    """Copies the earlier job's time of leaving. Its links follow this job once that has a plan."""
    # In one order, so that two of these cannot wait for each other.
    rows = [job_row(connection, owner, each, lock=True) for each in sorted((job_id, earlier_id))]
    if rows[0]["instance_id"] != rows[1]["instance_id"]:
        raise Conflict("The two jobs have different stops.")
    if listing(connection, owner, job_id):
        raise Conflict("The job has links of its own. Revoke them first.")
    succession.join(connection, job_id, earlier_id)
    if time := leaves_at(connection, earlier_id):
        set_leaves_at(connection, owner, job_id, time)


def bequeath(connection: Connection, job_id: str) -> None:
    """Before a job is deleted, leaves its links to another of the same day, if there is one."""
    others = [member for member in succession.members(connection, job_id) if member.id != job_id]
    if heir := max(others, key=lambda member: member.has_plan, default=None):
        own = _links.job_id == job_id
        connection.execute(update(sheet_links).where(own).values(job_id=heir.id))


def opened_by(connection: Connection, token: str) -> Json:
    """With the job that it follows, and its owner. Unknown and revoked tokens look alike."""
    query = select(sheet_links, jobs.c.owner).join(jobs).where(_links.token == token)
    row = connection.execute(query).mappings().first() if _TOKEN.fullmatch(token) else None
    if row is None:
        raise NotFound("link")
    members = succession.members(connection, row["job_id"])
    return {**row, "job_id": succession.in_force(members, row["job_id"], row["created_at"])}


def leaves_at(connection: Connection, job_id: str) -> str | None:
    query = select(departures.c.leaves_at).where(departures.c.job_id == job_id)
    return connection.execute(query).scalar()


def set_leaves_at(connection: Connection, owner: str, job_id: str, time: str) -> None:
    job_row(connection, owner, job_id, lock=True)
    connection.execute(delete(departures).where(departures.c.job_id == job_id))
    connection.execute(insert(departures).values(job_id=job_id, leaves_at=time))

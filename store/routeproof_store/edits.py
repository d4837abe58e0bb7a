"""The one plan that a job keeps as it was edited by hand. The search never touches it."""

from sqlalchemy import Connection, delete, insert, select

from routeproof_store.database import Now
from routeproof_store.errors import NotFound
from routeproof_store.reading import job_row
from routeproof_store.tables import edits
from routeproof_store.views import Json, timestamp


def save(connection: Connection, owner: str, job_id: str, routes: list[Json]) -> None:
    remove(connection, owner, job_id)
    connection.execute(insert(edits).values(job_id=job_id, saved_at=Now(), routes=routes))


def load(connection: Connection, owner: str, job_id: str) -> Json:
    """Its `routes`, as they were saved, and `saved_at`."""
    job_row(connection, owner, job_id)
    row = connection.execute(select(edits).where(edits.c.job_id == job_id)).mappings().first()
    if row is None:
        raise NotFound("edited plan")
    return {"routes": row["routes"], "saved_at": timestamp(row["saved_at"])}


def remove(connection: Connection, owner: str, job_id: str) -> None:
    # The lock makes two saves at once take turns.
    job_row(connection, owner, job_id, lock=True)
    connection.execute(delete(edits).where(edits.c.job_id == job_id))

"""What a client can do to a job: submit, rename, stop, extend and delete it."""

from dataclasses import dataclass

from sqlalchemy import Connection, delete, func, insert, select

from routeproof.errors import InputError
from routeproof.model.options import LONGEST_RUN
from routeproof.model.result import StoppedBy
from routeproof_store import instances, sheet_links, transitions
from routeproof_store.database import Now, new_id
from routeproof_store.errors import Conflict, QueueFull
from routeproof_store.reading import job_row
from routeproof_store.tables import ENDED, State, jobs, searchable
from routeproof_store.views import Json, can_extend


@dataclass(frozen=True)
class Idempotency:
    key: str
    request_digest: str


@dataclass(frozen=True, kw_only=True)
class NewJob:
    options: Json
    variant: str
    time_limit: float
    webhook_url: str | None = None
    idempotency: Idempotency | None = None
    name: str | None = None
    reference: str | None = None
    doubts: list[Json] | None = None


def earlier_job(connection: Connection, owner: str, idempotency: Idempotency) -> str | None:
    """The id of the job that this very request has made before, if it has."""
    query = select(jobs.c.id, jobs.c.request_digest)
    query = query.where(jobs.c.owner == owner, jobs.c.idempotency_key == idempotency.key)
    earlier = connection.execute(query).first()
    if earlier and earlier.request_digest != idempotency.request_digest:
        raise InputError(
            "This Idempotency-Key has been used with another body. Give each job its own key.",
            field="Idempotency-Key",
        )
    return earlier.id if earlier else None


def check_room(connection: Connection, owner: str, most_queued: int) -> None:
    waiting = select(func.count()).where(jobs.c.state == State.QUEUED, jobs.c.owner == owner)
    if connection.execute(waiting).scalar_one() >= most_queued:
        raise QueueFull(f"The queue takes {most_queued} of your jobs. Try again when one starts.")


def submit(connection: Connection, owner: str, instance_id: str, new: NewJob) -> str:
    """Queues a job. An idempotency key that is already taken raises IntegrityError."""
    instance = instances.hold(connection, owner, instance_id)
    job_id = new_id()
    statement = insert(jobs).values(
        id=job_id,
        owner=owner,
        instance_id=instance_id,
        instance_name=instance["name"],
        name=new.name,
        reference=new.reference,
        doubts=new.doubts,
        searchable_name=_search_text(instance["name"], new.name, new.reference),
        size=instance["size"],
        variant=new.variant,
        options=new.options,
        time_limit=new.time_limit,
        webhook_url=new.webhook_url,
        idempotency_key=new.idempotency and new.idempotency.key,
        request_digest=new.idempotency and new.idempotency.request_digest,
        created_at=Now(),
        **transitions.place_in_queue(new.time_limit),
    )
    connection.execute(statement)
    return job_id


def rename(connection: Connection, owner: str, job_id: str, name: str | None) -> None:
    job = job_row(connection, owner, job_id, lock=True)
    text = _search_text(job["instance_name"], name, job["reference"])
    transitions.change(connection, job, name=name, searchable_name=text)


def _search_text(*names: str | None) -> str:
    # No search holds a line break, so none matches across two names.
    return "\n".join(searchable(name) for name in names if name)


def stop(connection: Connection, owner: str, job_id: str) -> None:
    job = job_row(connection, owner, job_id, lock=True)
    if job["state"] in ENDED:
        return
    job = transitions.change(connection, job, stop_requested=True)
    if job["attempts"] == 0:
        transitions.end(connection, job, State.CANCELLED)
    elif job["state"] == State.QUEUED:
        transitions.end_early(connection, job, StoppedBy.REQUEST)


def extend(connection: Connection, owner: str, job_id: str, more: float, most_queued: int) -> None:
    """Gives the job more seconds: after its limit, or after the time it used if it has ended."""
    job = job_row(connection, owner, job_id, lock=True)
    if not can_extend(job):
        raise Conflict(f"The job is proved {job['status']}, so more time would change nothing.")
    has_ended = job["state"] in ENDED
    if job["stop_requested"] and not has_ended:
        raise Conflict("The job is stopping. Extend it once it has finished.")
    time_limit = more + (min(job["seconds"], job["time_limit"]) if has_ended else job["time_limit"])
    if time_limit > LONGEST_RUN:
        room = LONGEST_RUN - (time_limit - more)
        raise InputError(
            f"A job may run for 7 days in all, so time_limit can be at most {room:.0f}.",
            field="time_limit",
        )
    job = transitions.change(connection, job, time_limit=time_limit)
    if has_ended:
        check_room(connection, owner, most_queued)
        # The gap or the node limit that ended the job would end it again at once.
        reached = (transitions.stored_result(connection, job_id) or {}).get("stopped_by")
        lifted = reached if reached in (StoppedBy.GAP, StoppedBy.NODE_LIMIT) else None
        options = {name: value for name, value in job["options"].items() if name != lifted}
        afresh = {"stop_requested": False, "deaths": 0, "error": None, "finished_at": None}
        job = transitions.change(connection, job, options=options, **afresh)
        transitions.requeue(connection, job)


def remove(connection: Connection, owner: str, job_id: str) -> None:
    """Deletes the job and all it has stored. Its worker loses the lease, and ends the solve."""
    job_row(connection, owner, job_id, lock=True)
    sheet_links.bequeath(connection, job_id)
    connection.execute(delete(jobs).where(jobs.c.id == job_id))

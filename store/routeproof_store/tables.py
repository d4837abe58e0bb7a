"""The tables. A change here needs a migration. Times are seconds since 1970."""

import json
from enum import StrEnum
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
)


class State(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    FINISHED = "finished"
    CANCELLED = "cancelled"
    FAILED = "failed"


ENDED = (State.FINISHED, State.CANCELLED, State.FAILED)


class Document(TypeDecorator[Any]):
    """JSON kept as ASCII text, which holds any string: PostgreSQL's own types refuse some."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else json.dumps(value, separators=(",", ":"))

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        return None if value is None else json.loads(value)


def searchable(text: str) -> str:
    """The form in which names are stored and compared, the same in both databases."""
    return "".join(filter(str.isprintable, text)).casefold()


def _job_id(*, primary_key: bool = True) -> Column[str]:
    job = ForeignKey("jobs.id", ondelete="CASCADE")
    return Column("job_id", Text, job, primary_key=primary_key, nullable=False)


metadata = MetaData()

instances = Table(
    "instances",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("facts", Document, nullable=False),
    Column("stops", Document, nullable=False),
    Column("packed", LargeBinary, nullable=False),
    Index("instances_by_owner", "owner", "id"),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text, nullable=False),
    Column("instance_id", Text, ForeignKey("instances.id"), nullable=False),
    Column("instance_name", Document, nullable=False),
    Column("searchable_name", Text, nullable=False),
    Column("size", Integer, nullable=False),
    Column("variant", Text, nullable=False),
    Column("idempotency_key", Text),
    Column("request_digest", Text),
    Column("state", Text, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("started_at", Double),
    Column("finished_at", Double),
    Column("queued_at", Double, nullable=False),
    # The queue's order: short jobs are due sooner, and every job's turn comes.
    Column("due_at", Double, nullable=False),
    # When a long job last began to make way for this one.
    Column("called_at", Double),
    Column("attempts", Integer, nullable=False, default=0),
    # Attempts that have died since the job last made progress.
    Column("deaths", Integer, nullable=False, default=0),
    Column("lease_until", Double),
    Column("stop_requested", Boolean, nullable=False, default=False),
    Column("time_limit", Double, nullable=False),
    Column("seconds", Double, nullable=False, default=0),
    Column("checkpoint_seconds", Double, nullable=False, default=0),
    Column("nodes", BigInteger, nullable=False, default=0),
    Column("status", Text),
    Column("objective", Double),
    Column("lower_bound", Double),
    Column("last_seq", BigInteger, nullable=False, default=0),
    Column("error", Document),
    Column("webhook_url", Text),
    Column("options", Document, nullable=False),
    Column("name", Document),
    Column("reference", Document),
    Column("left_out", Integer, nullable=False, server_default="0"),
    Column("objective_unit", Text),
    Column("doubts", Document),
    Index("jobs_by_owner", "owner", "id"),
    Index("jobs_by_state", "state", "due_at"),
    Index("jobs_by_instance", "instance_id"),
    Index("jobs_by_reference", "owner", "reference"),
    Index("jobs_by_end", "finished_at"),
    Index("jobs_by_idempotency_key", "owner", "idempotency_key", unique=True),
)

results = Table("results", metadata, _job_id(), Column("result", Document, nullable=False))

checkpoints = Table("checkpoints", metadata, _job_id(), Column("data", LargeBinary, nullable=False))

bounds = Table(
    "bounds",
    metadata,
    _job_id(),
    Column("seq", BigInteger, primary_key=True),
    Column("seconds", Double, nullable=False),
    Column("lower", Double),
    Column("upper", Double),
    Column("nodes", BigInteger, nullable=False),
)

plans = Table(
    "plans",
    metadata,
    _job_id(),
    Column("seq", BigInteger, primary_key=True),
    Column("seconds", Double, nullable=False),
    Column("objective", Double, nullable=False),
    Column("result", Document, nullable=False),
)

edits = Table(
    "edits",
    metadata,
    _job_id(),
    Column("saved_at", Double, nullable=False),
    Column("routes", Document, nullable=False),
)

sheet_links = Table(
    "sheet_links",
    metadata,
    Column("id", Text, primary_key=True),
    _job_id(primary_key=False),
    Column("token", Text, nullable=False),
    Column("version", Text, nullable=False),
    Column("title", Document, nullable=False),
    Column("units", Text),
    Column("created_at", Double, nullable=False),
    Column("sheet", Document, nullable=False),
    Index("sheet_links_by_token", "token", unique=True),
    Index("sheet_links_by_job", "job_id"),
)

take_overs = Table(
    "take_overs",
    metadata,
    _job_id(),
    # The job that the day began with. It may have been deleted.
    Column("first_id", Text, nullable=False),
    Column("created_at", Double, nullable=False),
    Index("take_overs_by_first", "first_id"),
)

departures = Table("departures", metadata, _job_id(), Column("leaves_at", Text, nullable=False))

deliveries = Table(
    "deliveries",
    metadata,
    Column("id", Text, primary_key=True),
    _job_id(primary_key=False),
    Column("state", Text, nullable=False),
    Column("attempts", Integer, nullable=False, default=0),
    Column("due_at", Double, nullable=False),
    Column("url", Text, nullable=False),
    Column("payload", Document, nullable=False),
    Index("deliveries_by_state", "state", "due_at"),
    Index("deliveries_by_job", "job_id"),
)

webhook_secrets = Table(
    "webhook_secrets",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text, nullable=False),
    # Null stands for the operator's secret, while it is being replaced.
    Column("secret", Text),
    Column("expires_at", Double),
    Index("webhook_secrets_by_owner", "owner"),
)

geocoder_answers = Table(
    "geocoder_answers",
    metadata,
    Column("key", Text, primary_key=True),
    Column("answer", Document, nullable=False),
    Column("expires_at", Double, nullable=False),
    Index("geocoder_answers_by_expiry", "expires_at"),
)

# One row: when the geocoder may next be asked, and whether it asked for that pause itself.
geocoder_turns = Table(
    "geocoder_turns",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("next_at", Double, nullable=False),
    Column("paused", Boolean, nullable=False),
)

# Those who had webhooks under revision 0001, whose receivers may not expect a list of signatures.
single_signature_owners = Table(
    "single_signature_owners", metadata, Column("owner", Text, primary_key=True)
)

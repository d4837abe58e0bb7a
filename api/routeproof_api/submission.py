"""From the body of a request to a queued job."""

import hashlib
import json
import logging
from dataclasses import asdict, dataclass

from sqlalchemy.exc import IntegrityError

import routeproof
from routeproof.errors import InputError
from routeproof.formats import read_bytes
from routeproof.model.doubts import doubts_among
from routeproof.model.instance import Instance
from routeproof.model.options import Options
from routeproof_api import webhooks
from routeproof_api.context import Parts, known_id
from routeproof_api.schemas import JobRequest
from routeproof_store import instances, requests
from routeproof_store.errors import NotFound
from routeproof_store.requests import Idempotency, NewJob
from routeproof_store.views import Json

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Checked:
    """A job that can start."""

    instance: Instance
    given: Json
    in_force: Options
    warnings: list[str]


def check(service: Parts, owner: str, request: JobRequest) -> Checked:
    if request.webhook_url is not None:
        webhooks.checked_url(request.webhook_url, service.settings)
    sent = request.options or {}
    options = Options.from_dict(sent)
    instance = _instance(service, owner, request, options)
    problem = routeproof.prepare(instance, options)
    given = {name: v for name, v in options.to_dict().items() if sent.get(name) is not None}
    return Checked(instance, given, problem.options, list(problem.warnings))


def submit(service: Parts, owner: str, request: JobRequest, key: str | None) -> tuple[str, bool]:
    """The job's id, and whether an earlier request with this idempotency key had made it."""
    idempotency = Idempotency(key, _digest(request)) if key else None
    if earlier := _earlier(service, owner, idempotency):
        return earlier, True
    try:
        job_id = _queue(service, owner, request, idempotency)
    except IntegrityError:
        # The same key, sent twice at once.
        if earlier := _earlier(service, owner, idempotency):
            return earlier, True
        raise
    service.sweeper.announce(job_id)
    log.info("Job queued.", extra={"job_id": job_id})
    return job_id, False


def _queue(service: Parts, owner: str, request: JobRequest, idempotency: Idempotency | None) -> str:
    checked = check(service, owner, request)
    new = NewJob(
        options=checked.given,
        variant=str(checked.in_force.variant),
        time_limit=checked.in_force.time_limit,
        webhook_url=request.webhook_url,
        idempotency=idempotency,
        name=request.name,
        reference=request.reference,
        doubts=list(map(asdict, doubts_among(checked.warnings))),
    )
    row = {} if request.instance_id else instances.as_row(checked.instance)
    with service.database.writing() as connection:
        requests.check_room(connection, owner, service.settings.max_queued_jobs)
        instance_id = request.instance_id or instances.add(connection, owner, row)["id"]
        return requests.submit(connection, owner, instance_id, new)


def _earlier(service: Parts, owner: str, idempotency: Idempotency | None) -> str | None:
    if idempotency is None:
        return None
    with service.database.reading() as connection:
        return requests.earlier_job(connection, owner, idempotency)


def _digest(request: JobRequest) -> str:
    # Fields left out stay out, so that a field added in a later release changes no digest.
    sent = {name: value for name, value in request if value is not None}
    return hashlib.sha256(json.dumps(sent, sort_keys=True).encode()).hexdigest()


def _instance(service: Parts, owner: str, request: JobRequest, options: Options) -> Instance:
    if (request.instance is None) == (request.instance_id is None):
        raise InputError("Give either instance_id or instance.", field="instance_id")
    if request.instance_id and request.positions:
        raise InputError("positions goes with instance, not instance_id.", field="positions")
    if request.instance_id is None:
        document = json.dumps(request.instance, separators=(",", ":")).encode()
        locate = service.addresses.known_to(owner)
        reading = read_bytes(document, positions=request.positions, locate=locate)
        return service.roads.added_to(reading, or_none=options.straight_lines).instance
    try:
        with service.database.reading() as connection:
            return instances.load(connection, owner, known_id(request.instance_id, "instance"))
    except NotFound:
        raise NotFound("instance", field="instance_id") from None

"""A client of the API, for tests and benchmarks."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import httpx

from routeproof.formats import to_native
from routeproof.generator import Recipe, generate
from tests.support.servers import PATIENCE, wait_for

Json = dict[str, Any]

ENDED = ("finished", "cancelled", "failed")


@dataclass(frozen=True)
class Event:
    name: str
    id: str | None
    data: Json


def generated(customers: int, seed: int = 0) -> Json:
    """A native instance. With 250 customers, no test runs long enough to prove it."""
    return to_native(generate(Recipe(customers=customers, seed=seed)))


def never_worsen(points: list[Json]) -> bool:
    """Whether seq rises, time and the lower bound never fall, and the upper never rises."""
    for name, sign in (("seconds", 1), ("lower", 1), ("upper", -1)):
        values = [-float("inf") if p[name] is None else sign * p[name] for p in points]
        if values != sorted(values):
            return False
    return all(a["seq"] < b["seq"] for a, b in pairwise(points))


class Client(httpx.Client):
    def __init__(self, url: str, key: str | None = None) -> None:
        super().__init__(
            base_url=f"{url}/api/v1",
            headers={"Authorization": f"Bearer {key}"} if key else {},
            timeout=PATIENCE,
            limits=httpx.Limits(max_connections=None),
            trust_env=False,
        )
        self.root = url

    def read(self, path: str, **query: Any) -> Any:
        return self.get(path, params=query).raise_for_status().json()

    def submit(self, instance: Json | str, **options: Any) -> str:
        """Starts a job on one thread, for an instance or an instance's id, and gives its id."""
        field = "instance_id" if isinstance(instance, str) else "instance"
        body = {field: instance, "options": {"threads": 1, **options}}
        return str(self.post("/jobs", json=body).raise_for_status().json()["id"])

    def job(self, job_id: str) -> Json:
        return dict(self.read(f"/jobs/{job_id}"))

    def bounds(self, job_id: str) -> list[Json]:
        return list(self.read(f"/jobs/{job_id}/bounds")["items"])

    def until(self, job_id: str, condition: Any) -> Json:
        """The job, once `condition(job)` holds."""

        def job_if_so() -> Json | None:
            job = self.job(job_id)
            if condition(job):
                return job
            if job["state"] in ENDED:
                raise AssertionError(f"The job ended first: {str(job)[:1000]}")
            return None

        return wait_for(job_if_so, f"job {job_id}")

    def planned(self, job_id: str) -> Json:
        return self.until(job_id, lambda job: job["objective"] is not None)

    def ended(self, job_id: str) -> Json:
        return self.until(job_id, lambda job: job["state"] in ENDED)

    def stop(self, job_id: str) -> Json:
        self.post(f"/jobs/{job_id}/stop").raise_for_status()
        return self.ended(job_id)

    def events(self, job_id: str, last_event_id: str | None = None) -> Iterator[Event]:
        headers = {"Last-Event-ID": last_event_id} if last_event_id else {}
        with self.stream("GET", f"/jobs/{job_id}/events", headers=headers) as response:
            fields: dict[str, str] = {}
            for line in response.raise_for_status().iter_lines():
                if line:
                    name, _, value = line.partition(": ")
                    fields[name] = value
                elif "data" in fields:
                    yield Event(fields["event"], fields.get("id"), json.loads(fields["data"]))
                    fields = {}

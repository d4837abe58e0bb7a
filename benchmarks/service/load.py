"""Milliseconds to read a job and to list jobs, with many stored jobs and open event streams."""

import contextlib
import random
import sys
import threading
import time
from collections.abc import Callable

import httpx
from sqlalchemy import insert, select

from benchmarks.service.stack import Stack, arguments, report, running, spread
from routeproof_store.database import new_id
from routeproof_store.tables import jobs, results
from tests.support.client import Client, generated
from tests.support.servers import wait_for

TARGET_MS = 100


def store_copies(stack: Stack, job_id: str, count: int) -> list[str]:
    """Copies of a finished job and its result: solving that many would take hours."""
    ids = [new_id() for _ in range(count)]
    with stack.database.writing() as connection:
        job = connection.execute(select(jobs).where(jobs.c.id == job_id)).mappings().one()
        result = connection.scalar(select(results.c.result).where(results.c.job_id == job_id))
        connection.execute(insert(jobs), [{**job, "id": copy} for copy in ids])
        connection.execute(insert(results), [{"job_id": copy, "result": result} for copy in ids])
    return ids


def open_streams(client: Client, job_ids: list[str]) -> None:
    def listen(job_id: str) -> None:
        with contextlib.suppress(httpx.TransportError):
            for _ in client.events(job_id):
                pass

    for job_id in job_ids:
        threading.Thread(target=listen, args=(job_id,), daemon=True).start()
    wait_for(lambda: streams_open(client) == len(job_ids), "the streams to open")


def streams_open(client: Client) -> float:
    lines = client.get(f"{client.root}/metrics").text.splitlines()
    return next(float(s.split()[1]) for s in lines if s.startswith("routeproof_event_streams"))


def milliseconds(client: Client, path: Callable[[], str], count: int) -> dict[str, float]:
    times = []
    for _ in range(count):
        began = time.perf_counter()
        client.get(path()).raise_for_status()
        times.append(1e3 * (time.perf_counter() - began))
    return spread(times)


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--jobs", type=int, default=10_000)
    parser.add_argument("--streams", type=int, default=100)
    parser.add_argument("--requests", type=int, default=300)
    args, rng = parser.parse_args(), random.Random(0)
    with running(args.backend, 1) as stack:
        client = stack.client
        model = client.ended(client.submit(generated(100), time_limit=1))
        stored = store_copies(stack, model["id"], args.jobs)
        # Half the streams follow a running job. Each of the others has a queued job of its own.
        live = client.planned(client.submit(generated(250), time_limit=3600))["id"]
        half = args.streams // 2
        waiting = [client.submit(model["instance_id"], time_limit=3600) for _ in range(half)]
        open_streams(client, waiting + [live] * (args.streams - half))
        paths = {
            "read": lambda: f"/jobs/{rng.choice([live, rng.choice(stored)])}",
            "list": lambda: "/jobs",
            "list_deep": lambda: f"/jobs?cursor={rng.choice(stored)}",
            "list_no_match": lambda: "/jobs?q=nowhere&state=finished",
        }
        figures = {name: milliseconds(client, path, args.requests) for name, path in paths.items()}
        failures = [f"{name} is slow." for name in figures if figures[name]["p95"] > TARGET_MS]
        if streams_open(client) != args.streams:
            failures.append("Some streams have closed.")
    return report(figures, failures)


if __name__ == "__main__":
    sys.exit(main())

"""Jobs run while workers, solvers, the API, Redis and PostgreSQL are killed at random.

Every accepted job must finish once, with the right optimum, and no stored bound may fall.
"""

import contextlib
import math
import random
import signal
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import httpx
import psutil
from sqlalchemy import select

import routeproof
from benchmarks.service.stack import Stack, arguments, report, running
from routeproof.formats import from_native, to_native
from routeproof_store.tables import deliveries, jobs
from tests.support.client import Client, Json, generated, never_worsen
from tests.support.receiver import Receiver
from tests.support.servers import Server, Worker, wait_for
from tests.support.small import optimum_by_exhaustion, random_instance

LEASE = 4.0
BATCH = 5


@dataclass(frozen=True)
class Case:
    instance: Json
    options: Json
    optimum: float


def make_case(number: int, seed: int) -> Case:
    """Tiny, with its optimum by exhaustion; or, first in each batch, slow enough to be hit."""
    options: Json = {"variant": ("closed", "open", "pickup")[number % 3]}
    if number % BATCH:
        instance = random_instance(1000 * seed + number, 6)  # type: ignore[no-untyped-call]
        optimum = optimum_by_exhaustion(instance, **options)  # type: ignore[no-untyped-call]
        return Case(to_native(instance), options, optimum)
    native = generated(28, 1000 * seed + number)
    undisturbed = routeproof.solve(from_native(native), threads=1, time_limit=600, **options)
    assert undisturbed.status == "optimal" and undisturbed.objective is not None
    return Case(native, options, undisturbed.objective)


def submit(client: Client, case: Case, key: str, webhook_url: str) -> str:
    """Repeats the request until it is accepted, as a careful client would."""
    options = {**case.options, "threads": 1, "time_limit": 600}
    body = {"instance": case.instance, "options": options, "webhook_url": webhook_url}

    def accepted() -> str | None:
        with contextlib.suppress(httpx.TransportError):
            response = client.post("/jobs", json=body, headers={"Idempotency-Key": key})
            if response.status_code != 503:
                return str(response.raise_for_status().json()["id"])
        return None

    return wait_for(accepted, "a job to be accepted")


class Saboteur:
    def __init__(self, stack: Stack, rng: random.Random) -> None:
        self.faults: Counter[str] = Counter()
        self._stack = stack
        self._rng = rng
        self._deck: list[str] = []

    def strike(self) -> None:
        """Draws without replacement, so that even a short run meets every kind of fault."""
        if not self._deck:
            self._deck = ["worker", "solver", "frozen worker", "api", *self._stack.servers]
            self._rng.shuffle(self._deck)
        kind, worker = self._deck.pop(), self._busy_worker()
        self.faults[kind] += 1
        if kind == "solver":
            for solver in worker.solvers():
                with contextlib.suppress(psutil.NoSuchProcess):
                    solver.kill()
        elif kind == "frozen worker":
            # It wakes after its lease has gone to another worker, and tries to write.
            worker.process.send_signal(signal.SIGSTOP)
            time.sleep(1.5 * LEASE)
            worker.process.send_signal(signal.SIGCONT)
        else:
            self._kill({"worker": worker, "api": self._stack.api, **self._stack.servers}[kind])

    def _kill(self, server: Server) -> None:
        # A worker's solver is left to die by itself.
        server.kill(with_children=not isinstance(server, Worker))
        time.sleep(self._rng.uniform(0, 1.5))
        server.start()

    def _busy_worker(self) -> Worker:
        workers = self._rng.sample(self._stack.workers, len(self._stack.workers))

        def busy() -> Worker | None:
            return next((w for w in workers if "Job started" in w.output().splitlines()[-1]), None)

        try:
            return wait_for(busy, "a busy worker", timeout=3)
        except TimeoutError:
            return workers[0]


def judge(stack: Stack, job_ids: list[str], cases: list[Case]) -> tuple[int, list[str]]:
    """How many jobs took several attempts, and all that is wrong."""
    failures, repeated = [], 0
    for job_id, case in zip(job_ids, cases, strict=True):
        job, points = stack.client.ended(job_id), stack.client.bounds(job_id)
        repeated += job["attempts"] > 1
        if (job["state"], job["status"]) != ("finished", "optimal"):
            failures.append(f"{job_id} is {job['state']}, {job['status']}: {job['error']}")
        elif not math.isclose(job["result"]["objective"], case.optimum, rel_tol=1e-6):
            failures.append(f"{job_id} gives {job['result']['objective']}, not {case.optimum}.")
        elif not never_worsen(points) or points[-1]["lower"] > case.optimum * (1 + 1e-6):
            failures.append(f"{job_id} has a bound that fell, or is false.")
    with stack.database.reading() as connection:
        if sorted(connection.scalars(select(jobs.c.id))) != sorted(job_ids):
            failures.append("The stored jobs are not the accepted ones.")
        # The transaction that ends a job also queues its webhook, so these count the endings.
        if sorted(connection.scalars(select(deliveries.c.job_id))) != sorted(job_ids):
            failures.append("Some job did not end exactly once.")
    return repeated, failures


def all_workers_listen(stack: Stack) -> bool:
    """The others would cover for a worker that has gone deaf, so each must take a long job."""
    long = [stack.client.submit(generated(250), time_limit=3600) for _ in stack.workers]
    with contextlib.suppress(TimeoutError):
        return wait_for(lambda: all(stack.client.job(j)["state"] == "running" for j in long), "all")
    return False


def run(backend: str, count: int, workers: int, seed: int) -> tuple[dict[str, Any], list[str]]:
    cases = [make_case(number, seed) for number in range(count)]
    settings = {"LEASE_SECONDS": LEASE, "SWEEP_SECONDS": 0.5, "VISIBILITY_TIMEOUT": 1}
    hooks = {"WEBHOOK_HOSTS": "127.0.0.1", "WEBHOOK_SECRET": "faults"}
    with (
        Receiver() as receiver,
        running(backend, workers, **settings, **hooks) as stack,
        ThreadPoolExecutor(BATCH) as pool,
    ):
        saboteur, job_ids = Saboteur(stack, random.Random(seed)), []
        for first in range(0, count, BATCH):
            posts = [
                pool.submit(submit, stack.client, cases[number], str(number), receiver.url)
                for number in range(first, min(count, first + BATCH))
            ]
            saboteur.strike()
            job_ids += [post.result() for post in posts]
        repeated, failures = judge(stack, job_ids, cases)
        if not all_workers_listen(stack):
            failures.append("Some worker no longer takes jobs.")
    return {"jobs": count, "faults": saboteur.faults, "jobs_resumed": repeated}, failures


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--jobs", type=int, default=200)
    parser.add_argument("--workers", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    return report(*run(args.backend, args.jobs, args.workers, args.seed))


if __name__ == "__main__":
    sys.exit(main())

"""One long job, followed through its event stream: its memory, its rows and when it ends."""

import contextlib
import sys
import threading
import time
from collections import Counter
from datetime import datetime
from pathlib import Path

import psutil
from sqlalchemy import func, select

from benchmarks.service.stack import Stack, arguments, report, running
from routeproof_store import tables
from tests.support.client import Json, never_worsen


class Watch(threading.Thread):
    """Keeps the largest values seen, once a second."""

    def __init__(self, stack: Stack) -> None:
        super().__init__(daemon=True)
        self.peaks: dict[str, float] = {}
        self.done = threading.Event()
        self._stack = stack

    def run(self) -> None:
        while not self.done.wait(1):
            with contextlib.suppress(psutil.NoSuchProcess):
                for name, value in (self._memory() | self._stored()).items():
                    self.peaks[name] = max(self.peaks.get(name, 0), round(value, 1))

    def _memory(self) -> dict[str, float]:
        worker = self._stack.workers[0]
        ids = {"api": self._stack.api.process.pid, "worker": worker.process.pid}
        for solver in worker.solvers():
            ids["solver"] = solver.pid
        return {
            f"{name}_mb": psutil.Process(i).memory_info().rss / 2**20 for name, i in ids.items()
        }

    def _stored(self) -> dict[str, float]:
        job = tables.jobs.c
        queries = {
            "seconds_a_kill_would_cost": select(job.seconds - job.checkpoint_seconds),
            "checkpoint_kb": select(func.length(tables.checkpoints.c.data) / 1024),
            "bound_rows": select(func.count()).select_from(tables.bounds),
            "plan_rows": select(func.count()).select_from(tables.plans),
        }
        with self._stack.database.reading() as connection:
            return {name: float(connection.scalar(query) or 0) for name, query in queries.items()}


def follow(stack: Stack, job_id: str) -> tuple[Counter[str], list[Json]]:
    counts: Counter[str] = Counter()
    points, next_line, attempts = [], 0.0, 0
    for event in stack.client.events(job_id):
        counts[event.name] += 1
        if event.name == "state" and event.data["attempts"] > attempts:
            attempts = event.data["attempts"]
            print(f"Attempt {attempts} has begun.", file=sys.stderr, flush=True)
        if event.name == "bound":
            points.append(event.data)
            if time.monotonic() > next_line:
                print(event.data, file=sys.stderr, flush=True)
                next_line = time.monotonic() + 60
    return counts, points


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--seconds", type=float, default=3600)
    parser.add_argument("--memory", type=int, default=2048, help="The worker's limit, in MB.")
    args = parser.parse_args()
    # Redis repeats a message that is held for this long. The job must not mind.
    repeat_after = max(1, int(args.seconds / 4))
    with running(
        args.backend, 1, MEMORY_LIMIT=args.memory, VISIBILITY_TIMEOUT=repeat_after
    ) as stack:
        upload = stack.client.post("/instances", files={"file": args.file.read_bytes()})
        job_id = stack.client.submit(upload.json()["id"], time_limit=args.seconds)
        watch = Watch(stack)
        watch.start()
        counts, points = follow(stack, job_id)
        watch.done.set()
        watch.join()
        job, stored = stack.client.job(job_id), stack.client.bounds(job_id)
    started, finished = (datetime.fromisoformat(job[at]) for at in ("started_at", "finished_at"))
    wall = (finished - started).total_seconds()
    checks = {
        "It did not finish in one attempt.": (job["state"], job["attempts"]) == ("finished", 1),
        "It ended late.": wall <= 1 + 1.02 * args.seconds,
        "It passed its memory limit.": watch.peaks["solver_mb"] <= args.memory,
        "A bound got worse.": never_worsen(points) and never_worsen(stored),
        "A kill could have cost over 30 s.": watch.peaks["seconds_a_kill_would_cost"] <= 30,
    }
    shown = ("status", "stopped_by", "method", "objective", "lower_bound", "nodes", "seconds")
    figures = {name: (job["result"] or {}).get(name) for name in shown}
    figures["attempts"] = job["attempts"]
    figures |= {"wall": wall, "events": counts, "bound_rows": len(stored), "peaks": watch.peaks}
    return report(figures, [failure for failure, holds in checks.items() if not holds])


if __name__ == "__main__":
    sys.exit(main())

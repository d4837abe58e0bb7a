"""Plays a worker's and a client's part against the store, one transaction at a time."""

from sqlalchemy import update

import routeproof
from routeproof.formats import from_native
from routeproof.model.result import Result, Status
from routeproof_store import attempts, history, instances, reading, requests
from routeproof_store.packing import unpack
from routeproof_store.progress import Progress
from routeproof_store.requests import NewJob
from routeproof_store.tables import jobs

OWNER = "local"

# Out along one road: one van drives 2 x 3 = 6, and with room for two stops 2 x 3 + 2 x 1 = 8.
LINE = {
    "name": "Line",
    "capacity": 2,
    "depot": {"id": "DC", "x": 0, "y": 0},
    "customers": [{"id": name, "x": x, "y": 0, "demand": 1} for x, name in enumerate("abc", 1)],
}


def result(objective=None, lower=None, seconds=1.0, stopped_by=None, status=None):
    status = status or (Status.UNKNOWN if objective is None else Status.FEASIBLE)
    numbers = {"objective": objective, "lower_bound": lower, "seconds": seconds}
    return Result(status=status, stopped_by=stopped_by, **numbers).to_dict()


class Desk:
    def __init__(self, database):
        self.database = database

    def do(self, action, *arguments, **named):
        with self.database.writing() as connection:
            return action(connection, *arguments, **named)

    def submit(self, time_limit=60, webhook_url=None, **options):
        stored = self.do(instances.add, OWNER, instances.as_row(from_native(LINE)))
        new = NewJob(
            options=options, variant="closed", time_limit=time_limit, webhook_url=webhook_url
        )
        return self.do(requests.submit, OWNER, stored["id"], new)

    def claim(self, lease=60):
        return self.do(attempts.claim, lease)

    def report(self, attempt, *events, checkpoint=None, lease=60):
        return self.do(attempts.report, attempt, Progress(list(events), checkpoint), lease)

    def solve_next(self):
        """Runs the first queued job to its end, here and now."""
        attempt = self.claim()
        packed, checkpoint = self.do(attempts.inputs, attempt)
        solved = routeproof.solve(unpack(packed), checkpoint=checkpoint, **attempt.options)
        self.do(attempts.conclude, attempt, solved.to_dict())

    def job(self, job_id):
        return self.do(reading.job, OWNER, job_id)

    def bounds(self, job_id):
        return self.do(history.bounds_after, job_id)

    def age(self, job_id, seconds):
        """Moves all the job's times into the past."""
        names = ("created_at", "finished_at", "queued_at", "due_at", "called_at", "lease_until")
        earlier = {name: jobs.c[name] - seconds for name in names}
        self.do(lambda db: db.execute(update(jobs).where(jobs.c.id == job_id).values(earlier)))

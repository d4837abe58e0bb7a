"""Jobs on a real `routeproof serve`, with its Celery worker and solver process."""

import contextlib
import json

import pytest

from routeproof.formats import to_native
from tests.service.desk import LINE
from tests.support.client import Client, generated, never_worsen
from tests.support.servers import is_gone, serve, wait_for
from tests.support.small import optimum_by_exhaustion, random_instance

HARD = generated(250)
HOUR = 3600


@pytest.fixture(scope="module")
def service(new_addresses, tmp_path_factory):
    # A long grace: on a busy machine a solver must not be killed for being slow to stop.
    quick = {"SWEEP_SECONDS": 0.2, "TURN_SECONDS": 0.1, "STOP_GRACE_SECONDS": 60}
    settings = {**new_addresses(), **quick, "MEMORY_LIMIT": 3000, "REQUESTS_PER_MINUTE": 0}
    with serve(tmp_path_factory.mktemp("service"), **settings) as service:
        yield service


@pytest.fixture
def client(service):
    with Client(service.url) as client:
        yield client
        for job in client.read("/jobs", state=["queued", "running"])["items"]:
            client.stop(job["id"])


def test_a_job_is_followed_to_its_proof(client, service):
    instance = random_instance(3, 8)
    job_id = client.submit(to_native(instance), variant="open")
    events, optimum = list(client.events(job_id)), optimum_by_exhaustion(instance, variant="open")
    points = [event.data for event in events if event.name == "bound"]
    assert points == client.bounds(job_id)
    assert never_worsen(points)
    assert points[-1]["lower"] == pytest.approx(optimum) == points[-1]["upper"]
    job = client.job(job_id)
    assert (job["state"], job["attempts"], job["result"]["status"]) == ("finished", 1, "optimal")
    assert job["result"]["options"]["memory_limit"] == 3000
    assert events[-1].data.items() <= job.items()

    lines = [json.loads(line) for line in service.output().splitlines() if job_id in line]
    assert {"Job queued.", "Job started."} <= {line["message"] for line in lines}
    assert {line["job_id"] for line in lines} == {job_id}


def test_an_impossible_job_finishes_with_the_reason(client):
    job = client.ended(client.submit(LINE, vehicles=1))
    assert (job["state"], job["status"], job["can_extend"]) == ("finished", "infeasible", False)
    assert job["result"]["reason"]


def test_stop_keeps_the_plan_and_extend_goes_on(client):
    job_id = client.planned(client.submit(HARD, time_limit=HOUR))["id"]
    stopped = client.stop(job_id)["result"]
    assert (stopped["status"], stopped["stopped_by"]) == ("feasible", "request")
    assert client.post(f"/jobs/{job_id}/extend", json={"time_limit": 0.5}).is_success
    job = client.ended(job_id)
    assert (job["attempts"], job["result"]["stopped_by"]) == (2, "time_limit")
    assert job["seconds"] >= job["time_limit"] == pytest.approx(stopped["seconds"] + 0.5)
    assert job["objective"] <= stopped["objective"]
    assert never_worsen(client.bounds(job_id))


def test_a_long_job_makes_way_for_a_short_one(client):
    long = client.planned(client.submit(HARD, time_limit=HOUR))
    assert client.ended(client.submit(LINE, time_limit=10))["objective"] == 8
    resumed = client.until(long["id"], lambda job: job["attempts"] == 2)
    assert resumed["seconds"] > long["seconds"]


def test_a_memory_limit_ends_the_run(client):
    job = client.ended(client.submit(HARD, time_limit=HOUR, memory_limit=1))
    assert (job["state"], job["attempts"], job["result"]["stopped_by"]) == ("finished", 1, "memory")


def test_a_crashed_solver_is_replaced(client, service):
    before = client.planned(client.submit(HARD, time_limit=HOUR))
    service.solvers()[0].kill()
    job = client.until(before["id"], lambda job: job["attempts"] == 2)
    assert job["result"]["objective"] <= before["objective"]


def test_deleting_a_running_job_ends_its_solver(client, service):
    job_id = client.planned(client.submit(HARD, time_limit=HOUR))["id"]
    (solver,) = service.solvers()
    assert client.delete(f"/jobs/{job_id}").status_code == 204
    wait_for(lambda: is_gone(solver), "the solver to end")
    assert client.ended(client.submit(LINE))["objective"] == 8


def test_sigterm_hands_the_job_back_with_its_checkpoint(client, service):
    job_id = client.planned(client.submit(HARD, time_limit=HOUR))["id"]
    family, stream = service.children(), client.events(job_id)
    next(stream)
    assert service.stop() == 0
    assert all(map(is_gone, family))
    assert "Traceback" not in service.output()
    with contextlib.closing(stream):
        assert {event.data.get("state") for event in stream} <= {None, "running"}
    last = json.loads([line for line in service.output().splitlines() if job_id in line][-1])
    assert last["message"] == "Job queued."

    service.start()
    client.until(job_id, lambda job: job["attempts"] == 2)
    started = wait_for(lambda: [s for s in service.output().splitlines() if "started" in s], "it")
    assert json.loads(started[0])["from_seconds"] == last["seconds"] > 0

"""What the supervisor and the sweeper do when something hangs, dies or goes away."""

import contextlib
import signal
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from sqlalchemy.exc import OperationalError

from benchmarks.service import faults
from routeproof.formats import from_native
from routeproof_store import instances, requests
from routeproof_store.broker import Broker
from routeproof_store.database import Database
from routeproof_store.requests import NewJob
from routeproof_store.sweeper import Sweeper
from routeproof_worker.solver_process import SolverProcess
from routeproof_worker.supervisor import Supervisor
from tests.service.conftest import sqlite_only
from tests.service.desk import LINE, OWNER
from tests.support.client import Client, generated
from tests.support.servers import Redis, is_gone, serve, wait_for


@contextlib.contextmanager
def supervised(desk, settings, database):
    """A hard job with a plan, under a supervisor: its id, its solver, and the attempt's future."""
    stored = desk.do(instances.add, OWNER, instances.as_row(from_native(generated(250))))
    new = NewJob(options={"threads": 1}, variant="closed", time_limit=3600)
    job_id, solver = desk.do(requests.submit, OWNER, stored["id"], new), SolverProcess()
    supervisor = Supervisor(database, settings, desk.claim(), solver, lambda: False)
    with ThreadPoolExecutor(1) as pool:
        try:
            attempt = pool.submit(supervisor.run)
            wait_for(lambda: desk.job(job_id)["objective"], "a plan")
            yield job_id, solver, attempt
        finally:
            desk.do(requests.stop, OWNER, job_id)
    solver.kill()


@sqlite_only
def test_a_solver_that_does_not_stop_is_killed_and_its_plan_kept(desk, settings):
    with supervised(desk, settings, desk.database) as (job_id, solver, _):
        psutil.Process(solver.pid).send_signal(signal.SIGSTOP)
    result = desk.job(job_id)["result"]
    assert (result["status"], result["stopped_by"]) == ("feasible", "request")
    assert result["routes"]


@sqlite_only
def test_a_solver_far_past_its_memory_limit_is_killed_and_its_plan_kept(desk, settings):
    limited = settings.model_copy(update={"memory_limit": 4000})
    with supervised(desk, limited, desk.database) as (job_id, solver, attempt):
        solver.megabytes = lambda: 5001
        attempt.result()
    job = desk.job(job_id)
    assert (job["state"], job["result"]["stopped_by"]) == ("finished", "memory")
    assert job["result"]["routes"]


class Flaky(Database):
    is_away = False
    refusals = 0

    def writing(self):
        if self.is_away:
            self.refusals += 1
            raise OperationalError("BEGIN", None, ConnectionError("Away."))
        return super().writing()


@sqlite_only
def test_the_solver_goes_on_while_the_database_is_away(desk, settings):
    flaky = Flaky(settings.database_address())
    with supervised(desk, settings, flaky) as (job_id, solver, attempt):
        before, flaky.is_away = desk.job(job_id), True
        wait_for(lambda: flaky.refusals > 5, "failed writes")
        assert solver.is_alive
        flaky.is_away = False
        wait_for(lambda: desk.job(job_id)["seconds"] > before["seconds"] + 1, "the buffer")
    assert (attempt.result()["state"], attempt.result()["attempts"]) == ("finished", 1)


def test_a_lost_message_is_sent_again_but_messages_do_not_pile_up(desk, settings):
    desk.submit()
    swept = threading.Semaphore(0)
    with (
        contextlib.closing(Broker(settings)) as broker,
        contextlib.closing(Sweeper(desk.database, settings)) as sweeper,
    ):
        assert broker.backlog() == 0
        sweep = sweeper._sweep
        sweeper._sweep = lambda: swept.release() or sweep()
        sweeper.start()
        for _ in range(5):
            swept.acquire()
        assert broker.backlog() == 1


@sqlite_only
def test_no_solver_outlives_its_worker_and_no_worker_its_server(new_addresses, tmp_path):
    quick = {"LEASE_SECONDS": 3, "SWEEP_SECONDS": 0.2}
    with serve(tmp_path, **quick) as service, Client(service.url) as client:
        before = client.planned(client.submit(generated(250), time_limit=3600))
        (solver,) = service.solvers()
        # Frozen, it cannot notice that its pipe has closed, as in a long call to native code.
        solver.suspend()
        solver.parent().kill()
        wait_for(lambda: is_gone(solver), "the solver to die")
        job = client.until(before["id"], lambda job: job["attempts"] > before["attempts"])
        assert job["objective"] <= before["objective"]
        client.stop(job["id"])
        family = service.children()
        service.kill()
        wait_for(lambda: all(map(is_gone, family)), "the worker to end")
    with contextlib.closing(sqlite3.connect(tmp_path / "data/broker.db")) as broker:
        assert broker.execute("SELECT * FROM kombu_message WHERE id = 1").fetchall() == []


@pytest.mark.timeout(900)
def test_a_short_run_of_random_faults():
    figures, failures = faults.run("postgres", count=30, workers=2, seed=1)
    assert failures == []
    assert len(figures["faults"]) == 6


def test_a_worker_still_hears_redis_after_it_restarts_during_a_job(tmp_path):
    # The long lease keeps the worker from looking at the queue unasked.
    with (
        Redis(tmp_path) as redis,
        serve(tmp_path, BROKER_URL=redis.new_broker(), LEASE_SECONDS=3600) as service,
        Client(service.url) as client,
    ):
        job_id = client.planned(client.submit(generated(250), time_limit=3600))["id"]
        redis.kill()
        wait_for(lambda: client.get(f"{service.url}/readyz").status_code == 503, "the outage")
        client.stop(job_id)
        redis.start()
        for _ in range(2):
            assert client.ended(client.submit(LINE))["objective"] == 8

"""The whole service as separate processes, as docker-compose.yml lays it out."""

import argparse
import contextlib
import json
import os
import statistics
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from routeproof_store.database import Database
from routeproof_store.settings import Settings
from tests.support.client import Client
from tests.support.servers import Postgres, Redis, Server, Service, Worker


@dataclass(frozen=True)
class Stack:
    api: Service
    workers: list[Worker]
    servers: dict[str, Server]
    """PostgreSQL and Redis, or nothing on SQLite."""
    client: Client
    database: Database


@contextlib.contextmanager
def running(backend: str, workers: int, **settings: object) -> Iterator[Stack]:
    with contextlib.ExitStack() as opened:
        folder = Path(opened.enter_context(tempfile.TemporaryDirectory(prefix="routeproof-")))
        servers: dict[str, Server] = {}
        url = None
        if backend == "postgres":
            postgres = opened.enter_context(Postgres(fsync=True))
            redis = opened.enter_context(Redis(folder))
            servers, url = {"postgres": postgres, "redis": redis}, postgres.new_database()
            settings |= {"DATABASE_URL": url, "BROKER_URL": redis.new_broker()}
        api = opened.enter_context(Service(folder, 0, REQUESTS_PER_MINUTE=0, **settings))
        crew = [Worker(folder, f"worker-{n}", **settings) for n in range(workers)]
        for worker in crew:
            opened.enter_context(worker)
        database = Database(Settings(data_dir=folder / "data", database_url=url).database_address())
        opened.callback(database.close)
        yield Stack(api, crew, servers, opened.enter_context(Client(api.url)), database)


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--backend", choices=("postgres", "sqlite"), default="postgres")
    return parser


def spread(values: Sequence[float]) -> dict[str, float]:
    p95 = statistics.quantiles(values, n=20, method="inclusive")[-1]
    figures = {"median": statistics.median(values), "p95": p95, "most": max(values)}
    return {name: round(value, 3) for name, value in figures.items()}


def report(figures: dict[str, Any], failures: Sequence[str]) -> int:
    """Prints the figures, and gives the script's exit status."""
    machine = {"cores": os.cpu_count(), "load": round(os.getloadavg()[0], 1)}
    print(json.dumps({**figures, **machine, "failures": failures}, indent=2))
    return 1 if failures else 0

"""Keeps the problems that plans were last checked against, since edits come in quick runs."""

import json
import threading

import routeproof
from routeproof.model.options import Options
from routeproof.problem.problem import Problem
from routeproof_store import instances
from routeproof_store.database import Database
from routeproof_store.views import Json

MOST_BYTES = 512 * 2**20
_LEAST_BYTES = 8 * 2**20
"""Each is taken to hold this much besides its arrays, which also limits their number."""
_MATRICES_OF_A_TYPE = 7
"""Its own legs and costs, and the resources that rules derive from them."""


class Problems:
    """A stored instance never changes, so nothing here goes stale."""

    def __init__(self, database: Database, most_bytes: int = MOST_BYTES) -> None:
        self._database, self._most_bytes = database, most_bytes
        self._kept: dict[tuple[str, str], tuple[Problem, int]] = {}
        """Each with its size, the least recently used first."""
        self._lock = threading.Lock()

    def get(self, owner: str, instance_id: str, options: Json) -> Problem:
        key = instance_id, json.dumps(options, sort_keys=True)
        kept = self._kept.get(key)
        with self._database.reading() as connection:
            instances.describe(connection, owner, instance_id)
            instance = kept[0].instance if kept else instances.load(connection, owner, instance_id)
        if kept is None:
            problem = routeproof.prepare(instance, Options.from_dict(options))
            kept = problem, _size(problem)
        with self._lock:
            self._kept.pop(key, None)
            room = self._most_bytes - kept[1]
            while self._kept and sum(size for _, size in self._kept.values()) > room:
                del self._kept[next(iter(self._kept))]
            self._kept[key] = kept
        return kept[0]


def _size(problem: Problem) -> int:
    legs = problem.size**2 * (2 + len(problem.fleet) * _MATRICES_OF_A_TYPE)
    is_uncertain = problem.options.demand_model != "mean" or problem.options.demand_cv
    is_uncertain = is_uncertain or any(stop.demand_sd for stop in problem.instance.customers)
    return _LEAST_BYTES * (9 if is_uncertain else 1) + 8 * legs

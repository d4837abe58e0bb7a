"""Keeps the problems that plans were last checked against, since edits come in quick runs."""

import json
import threading

from cachetools import LRUCache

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
        self._database = database
        # One that is larger than the whole cache is kept alone.
        self._kept: LRUCache[tuple[str, str], Problem] = LRUCache(
            most_bytes, lambda problem: min(most_bytes, _size(problem))
        )
        self._lock = threading.Lock()

    def get(self, owner: str, instance_id: str, options: Json) -> Problem:
        key = instance_id, json.dumps(options, sort_keys=True)
        with self._lock:
            problem = self._kept.get(key)
        with self._database.reading() as connection:
            if problem is not None:
                instances.describe(connection, owner, instance_id)
                return problem
            instance = instances.load(connection, owner, instance_id)
        problem = routeproof.prepare(instance, Options.from_dict(options))
        with self._lock:
            self._kept[key] = problem
        return problem


def _size(problem: Problem) -> int:
    legs = problem.size**2 * (2 + len(problem.fleet) * _MATRICES_OF_A_TYPE)
    is_uncertain = problem.options.demand_model != "mean" or problem.options.demand_cv
    is_uncertain = is_uncertain or any(stop.demand_sd for stop in problem.instance.customers)
    return _LEAST_BYTES * (9 if is_uncertain else 1) + 8 * legs

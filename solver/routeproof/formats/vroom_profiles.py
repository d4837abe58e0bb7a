"""The matrices of a VROOM request, cut down to its stops, for each profile in use."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.formats.draft import Place
from routeproof.formats.json_values import as_list, as_object
from routeproof.formats.native import json_matrix
from routeproof.formats.unsupported import cannot_honour
from routeproof.formats.vroom_items import Items, text
from routeproof.model.option_kinds import Whole
from routeproof.model.roads import PROFILES, profile_named

DEFAULT_PROFILE = "car"
_KINDS = ("durations", "distances", "costs")

Rows = dict[str, tuple[str, Any]]
"""Each kind of matrix that a profile has, with its path."""


@dataclass(frozen=True)
class Profile:
    durations: Floats | None = None
    distances: Floats | None = None
    costs: Floats | None = None

    @property
    def measure(self) -> str | None:
        """The matrix that stands as the instance's distances. None where there is no matrix."""
        return next((kind for kind in reversed(_KINDS) if getattr(self, kind) is not None), None)

    @property
    def legs(self) -> dict[str, Floats | None]:
        distances = getattr(self, self.measure or "distances")
        return {"distances": distances, "durations": self.durations}


def profile_of(vehicle: dict[str, Any], path: str) -> str:
    return text(vehicle, "profile", path, DEFAULT_PROFILE)


def rows_by_profile(request: dict[str, Any], vehicles: Items) -> dict[str, Rows]:
    """The profile of most vehicles comes first."""
    names = {path: profile_of(vehicle, path) for path, vehicle in vehicles.items()}
    users = {name: path for path, name in reversed(names.items())}
    rows = {n: _rows(request, n, users[n]) for n, _ in Counter(names.values()).most_common()}
    if not any(rows.values()) and all(profile_named(name) in PROFILES for name in rows):
        return rows
    for name in (name for name in rows if len(rows) > 1 and "durations" not in rows[name]):
        refusal = cannot_honour("several profiles without their durations", f"{name!r:.40}")
        raise Place(users[name]).error(f"{refusal} Give them under matrices.", "profile")
    return rows


def _rows(request: dict[str, Any], profile: str, vehicle: str) -> Rows:
    path = f"matrices.{profile:.40}"
    if not request.get("matrices"):
        if "matrix" in request and profile != DEFAULT_PROFILE:
            cause = f"matrix is for the profile 'car', not {profile!r:.40}. Give {path} instead."
            raise Place(vehicle).error(cause, "profile")
        return {"durations": ("matrix", request["matrix"])} if "matrix" in request else {}
    if (given := as_object(request["matrices"], "matrices").get(profile)) is None:
        raise InputError(f"{path} is missing, for the profile of {vehicle}.", field=path)
    given = as_object(given, path)
    for name in [name for name in given if name not in _KINDS and given[name]]:
        place = f"{path}.{name:.40}"
        raise InputError(f"{place} is not one of {', '.join(_KINDS)}.", field=place)
    return {kind: (f"{path}.{kind}", given[kind]) for kind in _KINDS if given.get(kind)}


def profile_between(indices: list[tuple[str, Any]], matrices: Rows) -> Profile:
    """`indices` are the stops' rows, each after the path of the field that gives it."""
    found = {}
    for kind, (path, rows) in matrices.items():
        size = len(as_list(rows, path))
        # Before memory is set aside for it.
        if any(len(as_list(row, f"{path}[{i}]")) != size for i, row in enumerate(rows)):
            raise InputError(f"{path} is not square.", field=path)
        nodes = [int(Whole(0, size - 1).checked(field, index)) for field, index in indices]
        matrix = json_matrix(rows, path, size)
        np.fill_diagonal(matrix, 0)
        found[kind] = matrix[np.ix_(nodes, nodes)]
    return Profile(**found)

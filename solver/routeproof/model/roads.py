"""What an instance remembers of the roads that its matrices were fetched from."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

import numpy as np

from routeproof.errors import InputError

Profile = Literal["car", "bicycle", "foot"]
PROFILES: tuple[Profile, ...] = ("car", "bicycle", "foot")
_OTHER_NAMES = {"driving": "car", "bike": "bicycle", "cycling": "bicycle", "walking": "foot"}


@dataclass(frozen=True)
class FarStop:
    id: str
    metres: float
    """To the nearest road, which is at `lat` and `lon`."""
    lat: float
    lon: float
    profile: str
    outside_map: bool


@dataclass(frozen=True)
class RoadOrigin:
    """Send it back as it is with a changed instance, and the matrices are fetched again."""

    network: str | None = None
    """The name of one that is built in, in place of the operator's."""
    profile: str = "car"
    """Of the vehicles that name none."""
    positions: str = ""
    """A digest of where the stops were, and of the units."""
    matrices: dict[str, list[str]] = field(default_factory=dict)
    """Digests of those that were fetched, by profile. Any other matrix is the user's own."""
    beside_own_matrices: bool = False
    """Whether a vehicle type came with a matrix, which cannot be fetched again."""
    far_stops: tuple[FarStop, ...] = ()
    unreachable: tuple[str, ...] = ()
    """Stops that no road joins to most others."""
    remarks: tuple[str, ...] = ()
    """Those of the instance's warnings that came with the matrices, and go with them."""

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values."""
        return {n: list(v) if isinstance(v, tuple) else v for n, v in asdict(self).items()}

    def profiles_of(self, matrix: Any) -> list[str]:
        """Those for which just this matrix was fetched."""
        found = digest(matrix)
        return [profile for profile, digests in self.matrices.items() if found in digests]


def digest(numbers: Any) -> str:
    """Alike for an array and for its rows in JSON, where null stands for `inf`."""
    try:
        values = np.asarray(numbers, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return ""
    plain = np.where(np.isfinite(values), values + 0.0, np.inf).astype("<f8")
    return hashlib.sha256(plain.tobytes()).hexdigest()[:16]


def profile_named(name: str) -> str:
    """Our name for it, if it is one of ours."""
    plain = _OTHER_NAMES.get(name.strip().lower(), name.strip().lower())
    return plain if plain in PROFILES else name


def checked_profile(given: object) -> str | None:
    if given is None:
        return None
    if isinstance(given, str) and profile_named(given) in PROFILES:
        return profile_named(given)
    raise InputError(
        f"profile must be car, bicycle or foot, not {given!r:.60}. For other roads, give the "
        "vehicle type distances and durations of its own.",
        field="profile",
    )


def checked_origin(given: object) -> RoadOrigin | None:
    """From itself, or from its fields as JSON has them."""
    if given is None or isinstance(given, RoadOrigin):
        return given
    from pydantic import TypeAdapter

    try:
        if isinstance(given, Mapping) and given.keys() <= RoadOrigin.__dataclass_fields__.keys():
            origin = TypeAdapter(RoadOrigin).validate_python(given)
            if np.isfinite([(far.metres, far.lat, far.lon) for far in origin.far_stops]).all():
                return origin
    except ValueError:
        pass
    raise InputError(
        "roads is Routeproof's own record of where the matrices came from. "
        "Send it as it was given, or leave it out.",
        field="roads",
    )

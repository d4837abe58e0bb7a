"""Whether an instance's matrices are the roads that its stops and vehicles need."""

from dataclasses import replace
from typing import Any

from routeproof.errors import InputError
from routeproof.model.fleet import PLAIN, Vehicles
from routeproof.model.instance import Instance
from routeproof.model.legs import has_coordinates
from routeproof.model.matrices import MATRICES
from routeproof.model.options import Options
from routeproof.model.roads import digest

KINDS = ("distances", "durations")
_GET_ROADS = "Start Routeproof with --map or ROUTEPROOF_OSRM_URL"


def positions_digest(instance: Instance) -> str:
    places = digest([(stop.lat, stop.lon) for stop in instance.stops])
    return f"{places} {instance.distance_unit} {instance.time_unit}"


def have_stops_moved(instance: Instance) -> bool:
    return instance.roads is not None and instance.roads.positions != positions_digest(instance)


def profile_of(instance: Instance, vehicles: Vehicles) -> str:
    return vehicles.profile or (instance.roads.profile if instance.roads else "car")


def types_lacking_roads(instance: Instance) -> list[Vehicles]:
    """Those with no matrix at all, or with one that was fetched for another profile."""
    fetched_for = _fetched_for(instance)

    def lacks_roads(vehicles: Vehicles) -> bool:
        given = [_matrix_of(instance, vehicles, kind) for kind in KINDS]
        known = [fetched_for[id(matrix)] for matrix in given if matrix is not None]
        wanted = profile_of(instance, vehicles)
        return not known or any(profiles and wanted not in profiles for profiles in known)

    return [each for each in instance.fleet or [PLAIN] if each.count and lacks_roads(each)]


def has_own_matrix(holder: Instance | Vehicles) -> bool:
    return any(getattr(holder, kind) is not None for kind in KINDS)


def without_roads(instance: Instance) -> Instance:
    """With only the matrices that the user gave."""
    if (origin := instance.roads) is None:
        return instance
    fetched_for = _fetched_for(instance)

    def cleared(holder: Instance | Vehicles) -> dict[str, Any]:
        return {kind: None for kind in KINDS if fetched_for.get(id(getattr(holder, kind)))}

    fleet = instance.fleet and tuple(replace(each, **cleared(each)) for each in instance.fleet)
    warnings = tuple(warning for warning in instance.warnings if warning not in origin.remarks)
    return replace(instance, **cleared(instance), fleet=fleet, warnings=warnings, roads=None)


def as_planned(instance: Instance, options: Options) -> Instance:
    """The instance whose legs a job with these options drives."""
    if not options.straight_lines:
        return instance
    instance = without_roads(instance)
    own = [name for h in _holders(instance) for name in MATRICES if getattr(h, name) is not None]
    if own or not has_coordinates(instance):
        raise InputError(
            f"Straight lines stand in for a map's roads, but these {own[0]} were given with the "
            "stops. Leave the matrix out, or do not ask for straight lines.",
            field="straight_lines",
        )
    return instance


def refuse_wrong_roads(instance: Instance) -> None:
    """For a job that does not ask for straight lines."""
    fleet = [each for each in instance.fleet or () if each.count]
    lacking = types_lacking_roads(instance)
    for each in (each for each in lacking if each.profile not in (None, "car")):
        raise _no_roads_for(
            instance,
            each,
            f"and there are no roads for it. {_GET_ROADS} and give the stops latitudes, or ask "
            "for straight lines.",
        )
    is_stale = have_stops_moved(instance) and any(_fetched_for(instance).values())
    if instance.roads and (lacking or is_stale):
        raise InputError(
            "These stops were planned on roads, which must be fetched again since the stops or "
            f"the vehicles have changed. {_GET_ROADS}, or ask for straight lines.",
            field="roads",
        )
    sharing = [each for each in fleet if not has_own_matrix(each)]
    if has_own_matrix(instance) and len({profile_of(instance, each) for each in sharing}) > 1:
        raise _no_roads_for(
            instance,
            next((v for v in sharing if v.profile not in (None, "car")), sharing[0]),
            "but shares one matrix with vehicles of another profile. Give it distances and "
            "durations of its own, or leave the matrix out and use a map.",
        )


def _no_roads_for(instance: Instance, vehicles: Vehicles, cause: str) -> InputError:
    profile = profile_of(instance, vehicles)
    return InputError(
        f"The vehicle type {vehicles.id!r:.60} has the profile {profile}, {cause}",
        field=f"fleet[{(instance.fleet or ()).index(vehicles)}].profile",
    )


def _holders(instance: Instance) -> list[Instance | Vehicles]:
    return [instance, *(instance.fleet or ())]


def _matrix_of(instance: Instance, vehicles: Vehicles, kind: str) -> Any:
    return getattr(instance if getattr(vehicles, kind) is None else vehicles, kind)


def _fetched_for(instance: Instance) -> dict[int, list[str]]:
    """The profiles of each matrix, by its `id`. One of the user's own has none."""
    given = (getattr(holder, kind) for holder in _holders(instance) for kind in KINDS)
    matrices = {id(matrix): matrix for matrix in given if matrix is not None}
    origin = instance.roads
    return {key: origin.profiles_of(matrix) if origin else [] for key, matrix in matrices.items()}

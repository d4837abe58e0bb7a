"""Gives an instance the matrices of a road network, for each profile that its vehicles have."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from routeproof.errors import InputError
from routeproof.formats.matrix_doubts import listed, with_doubts
from routeproof.formats.matrix_units import in_one_unit
from routeproof.formats.osrm import RoadServiceError
from routeproof.formats.roads.checks import NegativeLegError, far_stops, mended, remarks
from routeproof.formats.roads.network import RoadNetwork, points_of
from routeproof.formats.roads.table import RoadTable
from routeproof.formats.unsupported import cannot_honour
from routeproof.model.fleet import PLAIN, Vehicles
from routeproof.model.instance import Instance
from routeproof.model.matrices import MATRICES
from routeproof.model.road_use import KINDS, has_own_matrix, positions_digest, without_roads
from routeproof.model.roads import RoadOrigin, digest, profile_named
from routeproof.model.units import convert

_BICYCLE = re.compile(r"(?<!motor)(bike|bicycle)|fahrrad|lastenrad|fiets|\bv[eé]lo\b|\bbici", re.I)


def with_roads(instance: Instance, network: RoadNetwork, *, keep_time_unit: bool) -> Instance:
    """Matrices that were fetched before are replaced. A vehicle type keeps its user's own."""
    earlier, usual = instance.roads, _usual_profile(instance, network)
    instance = without_roads(instance)
    if has_own_matrix(instance):
        raise InputError(
            "The stops or vehicles have changed, but the matrices were edited after they were "
            "fetched. Leave them out to have them fetched again, or leave roads out to keep them.",
            field="roads",
        )
    needed = [each for each in instance.fleet or [PLAIN] if _needs_roads(each)]
    for vehicles in needed:
        _check_served(instance, vehicles, vehicles.profile or usual, network)
    profiles = dict.fromkeys(each.profile or usual for each in needed)
    if not profiles:
        return instance
    tables = {p: _table(instance, network, p) for p in sorted(profiles, key=lambda p: p != usual)}
    first = next(iter(tables.values()))
    legs: dict[str, Any] = first.matrices
    placed = in_one_unit(replace(instance, **legs), first.units, keep_time_unit=keep_time_unit)
    # What there was to say about units has been said the first time.
    said = instance.warnings if earlier and earlier.positions else placed.warnings
    units = {"distances": placed.distance_unit, "durations": placed.time_unit}
    matrices = {
        profile: {k: convert(table.matrices[k], table.units[k], units[k]) for k in KINDS}
        for profile, table in tables.items()
    }
    far = [stop for p, table in tables.items() for stop in far_stops(table, instance.stops, p)]
    found = _remarks(instance, tables)
    if not far:  # Such stops explain legs that are zero or too short.
        found += with_doubts(replace(placed, warnings=())).warnings
    found += _doubts_about_vehicles(needed, usual)
    origin = RoadOrigin(
        network=earlier.network if earlier else None,
        profile=usual,
        positions=positions_digest(placed),
        matrices={profile: [*map(digest, own.values())] for profile, own in matrices.items()},
        beside_own_matrices=any(
            getattr(each, name) is not None for each in instance.fleet or () for name in MATRICES
        ),
        far_stops=tuple(far),
        unreachable=_unreachable(instance, tables),
        remarks=tuple(found),
    )
    further = dict([*matrices.items()][1:])
    fleet = placed.fleet and tuple(
        _with_legs(v, further.get(v.profile or usual)) for v in placed.fleet
    )
    return replace(placed, fleet=fleet, roads=origin, warnings=(*said, *found))


def _usual_profile(instance: Instance, network: RoadNetwork) -> str:
    if instance.roads:
        return instance.roads.profile
    if instance.vroom and instance.vroom.profile:
        return profile_named(instance.vroom.profile)
    return network.profiles[0]


def _needs_roads(vehicles: Vehicles) -> bool:
    return bool(vehicles.count) and any(getattr(vehicles, kind) is None for kind in KINDS)


def _check_served(
    instance: Instance, vehicles: Vehicles, profile: str, network: RoadNetwork
) -> None:
    """A server answers with the roads that it has, whichever profile is asked for."""
    if profile in network.profiles:
        return
    stated, field = instance.vroom and instance.vroom.profile, "vehicles[0].profile"
    what = f"the profile {vehicles.profile or stated or profile!r:.40}"
    if instance.fleet and vehicles.profile:
        what += f" of {vehicles.id!r:.60}"
        field = f"fleet[{instance.fleet.index(vehicles)}].profile"
    raise InputError(
        f"{cannot_honour(what, 'there are roads for ' + ', '.join(network.profiles))} "
        "Give it matrices of its own, or let ROUTEPROOF_OSRM_URL name a server for it.",
        field=field,
    )


def _table(instance: Instance, network: RoadNetwork, profile: str) -> RoadTable:
    try:
        return mended(network.table(profile, points_of(instance)), instance.stops)
    except NegativeLegError as error:
        raise RoadServiceError(str(error)) from None


def _with_legs(vehicles: Vehicles, matrices: dict[str, Any] | None) -> Vehicles:
    if matrices is None or not _needs_roads(vehicles):
        return vehicles
    missing = {kind: matrices[kind] for kind in KINDS if getattr(vehicles, kind) is None}
    return replace(vehicles, **missing)


def _remarks(instance: Instance, tables: dict[str, RoadTable]) -> list[str]:
    by_profile = {profile: remarks(table, instance.stops) for profile, table in tables.items()}
    found = [
        remark
        if all(remark in others for others in by_profile.values())
        else f"By {profile}: {remark}"
        for profile, own in by_profile.items()
        for remark in own
    ]
    return list(dict.fromkeys(found))


def _doubts_about_vehicles(fleet: list[Vehicles], usual: str) -> list[str]:
    doubts = []
    unnamed = [each.id for each in fleet if not each.profile and _BICYCLE.search(each.id)]
    if unnamed and usual == "car":
        doubts.append(
            f"With no profile, these take a car's roads at a car's speed: {listed(unnamed)}. "
            "If they are bicycles, give them the profile bicycle."
        )
    slowed = [v.id for v in fleet if v.profile not in (None, "car") and v.speed_factor < 1]
    if slowed:
        doubts.append(
            "The map's times are already those of a cyclist or a walker, and a speed of their own "
            f"slows these further: {listed(slowed)}. Leave it out, unless that is meant."
        )
    return doubts


def _unreachable(instance: Instance, tables: dict[str, RoadTable]) -> tuple[str, ...]:
    """By any profile."""
    is_cut_off = np.ones(len(instance.stops), dtype=bool)
    for table in tables.values():
        no_road = np.isinf(table.matrices["durations"])
        is_cut_off &= 2 * (no_road | no_road.T).sum(axis=0) > len(no_road)
    return tuple(instance.stops[node].id for node in np.flatnonzero(is_cut_off))

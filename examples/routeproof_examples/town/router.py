"""Fastest ways through the example's town, so that it has roads where OSRM is not installed."""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routeproof.formats.roads.table import RoadTable
from routeproof_examples.town import CENTRE, NAME
from routeproof_examples.town.layout import METRES_PER_DEGREE, Point, generate_town

_STREETS = {"primary": 40.0, "secondary": 35.0, "tertiary": 30.0, "residential": 22.0}
SPEEDS_KMH = {
    "car": _STREETS,
    "bicycle": dict.fromkeys([*_STREETS, "cycleway"], 15.0),
    "foot": dict.fromkeys([*_STREETS, "cycleway"], 5.0),
}
_SCALE = np.array([1, math.cos(math.radians(CENTRE[0]))]) * METRES_PER_DEGREE


class _Segment(NamedTuple):
    tail: Point
    head: Point
    metres: float
    seconds: float
    is_one_way: bool


class _Kerb(NamedTuple):
    """Where a stop meets its nearest street."""

    point: Point
    segment: _Segment
    share: float
    """Of the way from the segment's tail to its head."""


class _Reached(NamedTuple):
    seconds: float
    metres: float
    by: Point | None


class _Streets:
    def __init__(self, profile: str) -> None:
        self._segments = []
        self._onward: dict[Point, list[tuple[Point, _Segment]]] = defaultdict(list)
        for way in generate_town().ways:
            if speed := SPEEDS_KMH[profile].get(way.tags.get("highway", "")):
                is_one_way = "oneway" in way.tags and profile != "foot"
                for tail, head in pairwise(way.points):
                    metres = math.dist(tail * _SCALE, head * _SCALE)
                    segment = _Segment(tail, head, metres, metres * 3.6 / speed, is_one_way)
                    self._segments.append(segment)
                    self._onward[tail].append((head, segment))
                    self._onward[head] += [(tail, segment)] * (not is_one_way)
        self._tails = np.array([segment.tail for segment in self._segments]) * _SCALE
        self._spans = np.array([segment.head for segment in self._segments]) * _SCALE - self._tails
        self._reached_from = lru_cache(maxsize=256)(self._search)

    def kerb(self, position: Point) -> _Kerb:
        offsets = position * _SCALE - self._tails
        shares = np.clip((offsets * self._spans).sum(1) / (self._spans**2).sum(1), 0, 1)
        away = np.hypot(*(offsets - shares[:, None] * self._spans).T)
        best = int(away.argmin())
        lat, lon = (self._tails[best] + shares[best] * self._spans[best]) / _SCALE
        point = (round(float(lat), 6), round(float(lon), 6))
        return _Kerb(point, self._segments[best], float(shares[best]))

    def _search(self, start: _Kerb) -> dict[Point, _Reached]:
        own = start.segment
        exits = [(own.head, 1 - start.share)] + [(own.tail, start.share)] * (not own.is_one_way)
        queue = [(own.seconds * part, own.metres * part, end, end) for end, part in exits]
        heapq.heapify(queue)
        reached: dict[Point, _Reached] = {}
        while queue:
            seconds, metres, point, by = heapq.heappop(queue)
            if point not in reached:
                reached[point] = _Reached(seconds, metres, None if by == point else by)
                for to, leg in self._onward[point]:
                    if to not in reached:
                        heapq.heappush(
                            queue, (seconds + leg.seconds, metres + leg.metres, to, point)
                        )
        return reached

    def leg(self, start: _Kerb, end: _Kerb) -> _Reached:
        own, reached = end.segment, self._reached_from(start)
        entries = [(own.tail, end.share)] + [(own.head, 1 - end.share)] * (not own.is_one_way)
        ways = [
            _Reached(so_far.seconds + own.seconds * part, so_far.metres + own.metres * part, entry)
            for entry, part in entries
            if (so_far := reached.get(entry))
        ]
        if start.segment == own and (end.share >= start.share or not own.is_one_way):
            part = abs(end.share - start.share)
            ways.append(_Reached(own.seconds * part, own.metres * part, None))
        return min(ways, key=lambda way: way.seconds)

    def line(self, start: _Kerb, end: _Kerb) -> list[Point]:
        backwards, point = [end.point], self.leg(start, end).by
        while point is not None:
            backwards.append(point)
            point = self._reached_from(start)[point].by
        return [start.point, *reversed(backwards)]


class TownRoads:
    """A `RoadNetwork`."""

    profiles = tuple(SPEEDS_KMH)

    def table(self, profile: str, points: Sequence[Point]) -> RoadTable:
        streets = _streets(profile)
        kerbs = [streets.kerb(point) for point in points]
        legs = np.array([[streets.leg(start, end)[:2] for end in kerbs] for start in kerbs]).round(
            1
        )
        matrices = {"distances": legs[:, :, 1], "durations": legs[:, :, 0]}
        return RoadTable(NAME, matrices, sources=np.array([kerb.point[::-1] for kerb in kerbs]))

    def legs(
        self, profile: str, pairs: Sequence[tuple[Point, Point]]
    ) -> list[list[list[float]] | None]:
        streets = _streets(profile)
        return [list(map(list, streets.line(*map(streets.kerb, pair)))) for pair in pairs]


_streets = cache(_Streets)

"""A timetable as the kernels see it: a resource that waits."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from routeproof.arrays import Floats, Ints, Mask, Stops
from routeproof.rules.resource import Resource
from routeproof.rules.timetable import Timetable, earliest_starts, longest_route, wait
from routeproof.runtime.tolerances import LIMIT_SLACK

_ROOM = 1 + LIMIT_SLACK


@dataclass(frozen=True, eq=False)
class Timeline(Resource):
    """Going forward, the start of service. Going backward, the limit less the latest start."""

    windows: Floats = field(kw_only=True)
    origin: float = 0.0
    """The instance's time at which it is 0."""
    is_open_ended: bool = False
    """Whether no route can be too late."""

    @classmethod
    def of(cls, table: Timetable) -> Self:
        """It runs from the table's origin to the last possible end."""
        time, spans = table.time, table.spans.copy()
        spans[:, :, 1] += LIMIT_SLACK * np.abs(spans[:, :, 1])
        limit = cls.limit_of(table)
        forward = np.minimum(spans, limit * _ROOM)
        forward[:, :, 0] = spans[:, :, 0]
        backward = np.array([limit, limit * _ROOM]) - forward[:, ::-1, ::-1]
        return cls(
            time,
            limit,
            windows=np.array([forward, backward]),
            origin=table.origin,
            is_open_ended=bool(min(table.latest_end, spans[:, -1, 1].min()) == math.inf),
        )

    @staticmethod
    def limit_of(table: Timetable) -> float:
        spans, ways_back = table.spans, np.nan_to_num(table.time[1:, 0], posinf=0)
        end = min(table.latest_end, float((spans[1:, -1, 1] + ways_back).max()))
        never_later = max(0.0, float(spans[:, :, 0].max())) + longest_route(table.time)
        return max(min(end, never_later) * _ROOM**2, LIMIT_SLACK)

    @cached_property
    def is_symmetric(self) -> bool:
        return False

    @cached_property
    def least_used(self) -> tuple[Floats, Floats]:
        forward, backward = self.windows
        transposed = np.ascontiguousarray(self.use.T)
        return earliest_starts(self.use, forward, 0), earliest_starts(transposed, backward, 0)

    @property
    def tightness(self) -> float:
        """Narrow windows bind more than the length of the day does."""
        if self.is_open_ended:
            return 0.0
        widths = np.clip(self.rooms[0] - self.least_used[0], 0, self.limit)
        return super().tightness * (2 - float(widths.mean()) / self.limit)

    def is_tight_on(self, stops: Stops) -> bool:
        return True

    def admits(self, stops: Stops, others: Ints) -> Mask:
        tails, heads = [0, *stops], [*stops, 0]
        before = _starts(self.use, self.windows[0], tails)
        after = _starts(self.use.T, self.windows[1], heads[::-1])[::-1]
        starts = wait(self.windows[0, others, None], before + self.use[tails, others[:, None]])
        return np.asarray(starts + self.use[others[:, None], heads] + after <= self.relaxed_limit)

    def rules_out(self, path: Stops) -> bool:
        clock = self.least_used[0][path[0]]
        for tail, head in pairwise(path):
            clock = wait(self.windows[0, head], clock + self.use[tail, head])
        return bool(clock > self.rooms[0][path[-1]] or clock == math.inf)


def _starts(use: Floats, windows: Floats, path: list[int]) -> Floats:
    starts = [0.0]
    for tail, head in pairwise(path):
        starts.append(float(wait(windows[head], starts[-1] + use[tail, head])))
    return np.array(starts)

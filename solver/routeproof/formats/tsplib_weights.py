"""TSPLIB's distance functions and matrix layouts (Reinelt, "TSPLIB 95", sections 1 and 2)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from routeproof.arrays import Floats
from routeproof.model.options import Rounding

# The format's own values. Published optima depend on them, so more digits would be wrong.
_PI = 3.141592
_EARTH_RADIUS = 6378.388


class Metric(NamedTuple):
    """`matrix` is None where the instance's own straight lines are the distances."""

    axes: int
    matrix: Callable[[Floats], Floats] | None
    rounding: Rounding | None


def _gaps(points: Floats) -> list[Floats]:
    return [np.abs(axis[:, None] - axis) for axis in points.T]


def _squared(points: Floats) -> Floats:
    return np.asarray(sum(gap**2 for gap in _gaps(points)))


def _euclidean(points: Floats) -> Floats:
    return np.sqrt(_squared(points))


def _manhattan(points: Floats) -> Floats:
    return np.asarray(sum(_gaps(points)))


def _maximum(points: Floats) -> Floats:
    return np.asarray(np.maximum.reduce(_gaps(points)))


def decimal_degrees(points: Floats) -> Floats:
    """GEO writes degrees before the point and minutes after it."""
    degrees = np.trunc(points)
    return np.asarray(degrees + 5 * (points - degrees) / 3)


def _geographical(points: Floats) -> Floats:
    lat, lon = (_PI * decimal_degrees(points) / 180).T
    across = np.cos(lon[:, None] - lon)
    apart, together = np.cos(lat[:, None] - lat), np.cos(lat[:, None] + lat)
    cosine = np.clip(((1 + across) * apart - (1 - across) * together) / 2, -1, 1)
    return np.asarray(np.floor(_EARTH_RADIUS * np.arccos(cosine) + 1))


METRICS = {
    "EUC_2D": Metric(2, None, "nearest"),
    "EXACT_2D": Metric(2, None, "exact"),
    "EUC_3D": Metric(3, _euclidean, "nearest"),
    "EXACT_3D": Metric(3, _euclidean, "exact"),
    "MAN_2D": Metric(2, _manhattan, "nearest"),
    "MAN_3D": Metric(3, _manhattan, "nearest"),
    "MAX_2D": Metric(2, _maximum, "nearest"),
    "MAX_3D": Metric(3, _maximum, "nearest"),
    "CEIL_2D": Metric(2, lambda points: np.ceil(_euclidean(points)), None),
    "CEIL_3D": Metric(3, lambda points: np.ceil(_euclidean(points)), None),
    "FLOOR_2D": Metric(2, lambda points: np.floor(_euclidean(points)), None),
    "FLOOR_3D": Metric(3, lambda points: np.floor(_euclidean(points)), None),
    "ATT": Metric(2, lambda points: np.ceil(np.sqrt(_squared(points) / 10)), None),
    "GEO": Metric(2, _geographical, None),
}

# One triangle read by columns lists the same numbers as the other read by rows.
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}
LAYOUTS = ("FULL_MATRIX", *_TRIANGLES)


def weights_needed(layout: str, size: int) -> int:
    if layout == "FULL_MATRIX":
        return size * size
    return size * (size + 1 if "DIAG" in layout else size - 1) // 2


def unfold(weights: Floats, layout: str, size: int) -> Floats:
    if layout == "FULL_MATRIX":
        return weights.reshape(size, size)
    triangle, offset = _TRIANGLES[layout]
    rows, columns = triangle(size, offset)
    matrix = np.zeros((size, size))
    matrix[rows, columns] = matrix[columns, rows] = weights
    return matrix

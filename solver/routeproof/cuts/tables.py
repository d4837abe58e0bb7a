"""From sets of customers to a cut's classes and table."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from routeproof.arrays import Floats
from routeproof.cuts.cut import Cut


def classify(size: int, sets: Sequence[list[int]]) -> tuple[NDArray[np.uint16], Floats]:
    """Classes of nodes that lie in the same sets, and a row per set: 1 for each class in it.

    The depot is alone in class 0. With rows R, `R.T @ R` counts the sets that hold an edge.
    """
    inside = np.zeros((size, len(sets)), dtype=bool)
    for place, stops in enumerate(sets):
        inside[stops, place] = True
    packed = np.packbits(inside[1:], axis=1)
    signatures = packed.view(f"V{packed.shape[1]}").ravel()
    _, examples, numbers = np.unique(signatures, return_index=True, return_inverse=True)
    classes = np.append(0, numbers + 1).astype(np.uint16)
    return classes, inside[np.append(0, examples + 1)].T.astype(np.float64)


def thinned(cut: Cut) -> Cut:
    """The same cut with fewer non-zeros, if adding degree equations gives that.

    It tries to clear the edges at the largest class, and to clear the commonest inner value.
    The depot must be alone in class 0.
    """
    table, counts = cut.table, np.bincount(cut.classes, minlength=len(cut.table))
    largest = 1 + int(counts[1:].argmax())
    shifts = np.zeros((3, len(table)))
    shifts[1, 1:] = table[largest, largest] / 2 - table[largest, 1:]
    shifts[2, 1:] = -table[1:, 1:].min() / 2
    tables = table + shifts[:, :, None] + shifts[:, None, :]
    best = int(((tables != 0) @ counts @ counts).argmin())
    limit = cut.limit + 2 * float(shifts[best] @ counts)
    return Cut(cut.family, cut.classes, tables[best].copy(), limit)

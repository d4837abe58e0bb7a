"""Subset-row cuts: of any three customers, at most one route visits two or more.

They hold for every partition of the customers (Jepsen, Petersen, Spoorendonk and Pisinger 2008).
"""

from collections import Counter

import numpy as np

from routeproof.arrays import Floats
from routeproof.relief.columns import Columns
from routeproof.tolerances import INTEGRALITY

Triple = tuple[int, int, int]

_LEAST_VIOLATION = 0.05
_MOST_PER_CUSTOMER = 3
_MOST_CANDIDATES = 2000


def subset_entries(cuts: list[Triple], columns: Columns) -> Floats:
    """A line for each cut."""
    members = np.array(cuts, dtype=int).reshape(-1, 3)
    return np.asarray(columns.visits.T[members].sum(axis=1) >= 2, dtype=float)


def violated_triples(columns: Columns, values: Floats, most: int) -> list[Triple]:
    """The most violated ones, spread over the customers."""
    is_used = values > INTEGRALITY
    visits, values = columns[is_used].visits.astype(float), values[is_used]
    shared = visits.T * values @ visits
    found: list[tuple[float, Triple]] = []
    for first in range(1, len(shared)):
        near = np.flatnonzero(shared[first] > INTEGRALITY)
        near = near[near > first]
        all_three = visits[:, near].T * (values * visits[:, first]) @ visits[:, near]
        pairs = shared[first, near]
        sums = np.triu(pairs[:, None] + pairs + shared[np.ix_(near, near)] - 2 * all_three, 1)
        for second, third in np.argwhere(sums > 1 + _LEAST_VIOLATION).tolist():
            found.append(
                (-round(sums[second, third], 9), (first, int(near[second]), int(near[third])))
            )
    uses: Counter[int] = Counter()
    cuts: list[Triple] = []
    for _, triple in sorted(found)[:_MOST_CANDIDATES]:
        if len(cuts) < most and all(uses[stop] < _MOST_PER_CUSTOMER for stop in triple):
            uses.update(triple)
            cuts.append(triple)
    return cuts

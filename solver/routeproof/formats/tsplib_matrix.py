"""The sections of a TSPLIB file that list its legs."""

import numpy as np

from routeproof.arrays import Floats, Mask
from routeproof.formats.tsplib_parts import Parts, one_of, required
from routeproof.formats.tsplib_weights import LAYOUTS, unfold, weights_needed
from routeproof.model.limits import MAX_VALUES
from routeproof.model.option_kinds import LARGEST_NUMBER


def explicit_matrix(parts: Parts, size: int) -> Floats:
    part = required(parts, "EDGE_WEIGHT_SECTION")
    layout = one_of(parts, "EDGE_WEIGHT_FORMAT", LAYOUTS) or "FULL_MATRIX"
    needed = weights_needed(layout, size)
    weights = part.numbers(needed)
    if len(weights) != needed:
        count = "more" if len(weights) > needed else f"{len(weights):,}"
        raise part.place.error(
            f"a {layout} of DIMENSION {size} has {needed:,} numbers, but this section has {count}."
        )
    wrong = np.flatnonzero(~((weights >= 0) & (weights <= LARGEST_NUMBER)))
    if len(wrong):
        # The diagonal is ignored, whatever number it holds.
        diagonal = unfold(np.arange(1.0, needed + 1), layout, size).diagonal() - 1
        for index in wrong[~np.isin(wrong, diagonal) | np.isnan(weights[wrong])][:1]:
            place, word = part.word(index)
            raise place.error(
                f"a distance must be a number from 0 to {LARGEST_NUMBER:g}, not {word!r:.40}."
            )
    return unfold(weights, layout, size)


def listed_edges(parts: Parts, nodes: list[int]) -> Mask:
    part = parts["EDGE_DATA_SECTION"]
    by_node = one_of(parts, "EDGE_DATA_FORMAT", ("EDGE_LIST", "ADJ_LIST")) == "ADJ_LIST"
    position = {float(node): index for index, node in enumerate(nodes)}
    listed = np.zeros((len(nodes), len(nodes)), dtype=bool)
    tail = None
    if len(numbers := part.numbers(MAX_VALUES)) > MAX_VALUES:
        raise part.place.error(f"{part.name} is past the limit of {MAX_VALUES:,} numbers.")
    for index, node in enumerate(numbers):
        if node == -1:
            tail = None
        elif node not in position:
            place, word = part.word(index)
            raise place.error(f"there is no node {word!r:.40}.")
        elif tail is None:
            tail = position[node]
        else:
            listed[tail, position[node]] = listed[position[node], tail] = True
            tail = tail if by_node else None
    return listed

"""The cut families over arcs, in the order in which they are tried."""

from routeproof.cuts.capacity import CapacityCuts
from routeproof.cuts.family import CutFamily

FAMILIES: tuple[type[CutFamily], ...] = (CapacityCuts,)

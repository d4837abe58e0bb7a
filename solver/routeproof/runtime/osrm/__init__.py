"""OSRM's own programs: finding them, building a map's graph, and serving it."""

"""Where to look first when no stop has a position yet."""

from functools import cache
from itertools import islice
from pathlib import Path
from statistics import median

from routeproof.formats.addresses.matches import Position


@cache
def centre_of(map_file: Path | None) -> Position | None:
    """Of the bounds that the file states, or else of its first nodes."""
    if map_file is None:
        return None
    import osmium

    try:
        nodes = osmium.FileProcessor(map_file, osmium.osm.NODE)
        if (box := nodes.header.box()).valid():
            points = [(corner.lat, corner.lon) for corner in (box.bottom_left, box.top_right)]
        else:
            points = [(n.lat, n.lon) for n in islice(nodes, 2000) if isinstance(n, osmium.osm.Node)]
    except (RuntimeError, osmium.InvalidLocationError):
        return None  # The roads say what is wrong with the file.
    return (median(p[0] for p in points), median(p[1] for p in points)) if points else None

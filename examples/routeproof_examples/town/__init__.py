"""Quillford, a made-up town. It lies in the open North Sea, so no real map covers its streets."""

from pathlib import Path

NAME = "Quillford"
CENTRE = (54.75, 2.0)
BOUNDS = (54.72, 1.92, 54.78, 2.08)
"""South, west, north and east."""
MAP = Path(__file__).with_name("quillford.osm.pbf")
STOPS = MAP.with_name("stops.csv")
VEHICLES = MAP.with_name("vehicles.csv")


def covers(lat: float, lon: float) -> bool:
    south, west, north, east = BOUNDS
    return south <= lat <= north and west <= lon <= east

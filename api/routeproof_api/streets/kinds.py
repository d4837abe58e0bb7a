"""What a street map shows of OpenStreetMap's tags. The page's street-style.js says how it looks."""

from typing import NamedTuple, Protocol


class Kind(NamedTuple):
    name: str
    level: int
    """The first zoom level whose tiles hold it."""


class Tags(Protocol):
    def get(self, key: str, /) -> str | None: ...


Table = dict[str, dict[str, Kind]]
"""By key and value. The first key that matches counts, and `*` is any value but `no`."""


def _all(values: str, name: str, level: int) -> dict[str, Kind]:
    return dict.fromkeys(values.split(), Kind(name, level))


COAST = Kind("coast", 0)
ROADS = {
    **_all("motorway trunk", "motorway", 4),
    **_all("primary", "primary", 8),
    **_all("secondary", "secondary", 10),
    **_all("tertiary", "tertiary", 10),
    **_all("motorway_link trunk_link primary_link secondary_link tertiary_link", "tertiary", 12),
    **_all("unclassified", "street", 10),
    **_all("residential living_street road", "street", 12),
    **_all("service pedestrian busway", "service", 14),
    **_all("track path footway cycleway bridleway steps", "path", 14),
}
LINES: Table = {
    "highway": ROADS,
    "natural": {"coastline": COAST},
    "railway": _all("rail narrow_gauge light_rail", "rail", 10),
    "waterway": _all("river", "river", 8) | _all("stream canal", "stream", 12),
    "admin_level": _all("2", "border", 4),
}
AREAS: Table = {
    "building": _all("*", "building", 14),
    "natural": _all("water", "water", 4)
    | _all("wood", "wood", 6)
    | _all("scrub heath grassland wetland", "green", 10),
    "waterway": _all("riverbank dock", "water", 4),
    "man_made": _all("pier breakwater", "pier", 12),
    "leisure": _all("park garden golf_course pitch common", "green", 10),
    "landuse": _all("reservoir basin", "water", 6)
    | _all("forest", "wood", 6)
    | _all("grass meadow cemetery allotments village_green recreation_ground", "green", 10)
    | _all("orchard vineyard", "green", 10)
    | _all("residential commercial retail industrial", "built", 8),
}
PLACES: Table = {
    "place": _all("city", "city", 4)
    | _all("town", "town", 8)
    | _all("village", "village", 10)
    | _all("suburb quarter", "suburb", 12)
    | _all("hamlet neighbourhood", "hamlet", 14)
}


def kind_of(tags: Tags, table: Table) -> Kind | None:
    for key, kinds in table.items():
        value = tags.get(key)
        if value not in (None, "no") and (kind := kinds.get(value or "") or kinds.get("*")):
            return kind
    return None


def line_kind(tags: Tags) -> Kind | None:
    kind = kind_of(tags, LINES)
    if kind is None or tags.get("tunnel") in (None, "no", "building_passage"):
        return kind
    # Of what lies underground, only roads matter to a driver.
    is_driven = tags.get("highway") in ROADS and kind.name not in ("path", "service")
    return Kind("tunnel", kind.level) if is_driven else None

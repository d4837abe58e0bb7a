"""What people call the columns of a table."""

import re
import unicodedata
from functools import lru_cache

from routeproof.formats.tables.sheet import Cell

# For each field, names from the surest to the least sure. A surer name wins; equals are asked.
_NAMES = {
    "id": (
        "id",
        "customer id, stop id, location id, node id, site id, client id, store id, customer no, "
        "cust no, customer number, customer code, kundennummer, kunden nr, identifier",
        "name, customer name, stop name, location name, site name, store name, client name, "
        "nom, nombre, naam, nome, label",
        "customer, client, kunde, cliente, klant",
        "stop, location, node, site, store, shop, place, point, standort, title",
        "code, ref, reference, order id, order no, order number, no, nr, number",
        "address, adresse, direccion, adres",
        "city, town, ort, ville",
    ),
    "x": ("x", "x coord, x coordinate, coord x, pos x, x pos, x position, easting"),
    "y": ("y", "y coord, y coordinate, coord y, pos y, y pos, y position, northing"),
    "lat": ("lat, latitude, breite, breitengrad, latitud, latitudine, breedtegraad, gps lat",),
    "lon": (
        "lon, lng, long, longitude, laengengrad, langengrad, longitud, longitudine, lengtegraad, "
        "gps lon, gps lng, gps long",
        "lange, laenge",
    ),
    "demand": (
        "demand, mean demand, demand mean",
        "quantity, qty, load, amount, weight, volume, units, pallets, boxes, cases, crates, "
        "parcels, packages, pieces, kg, tonnes, litres, liters, order quantity, order qty, "
        "order size, delivery quantity, demands, menge, bedarf, gewicht, paletten, nachfrage, "
        "quantite, demande, poids, cantidad, demanda, peso, quantita, aantal",
    ),
    "service_time": (
        "service time",
        "service, service duration, stop time, stop duration, unloading time, unload time, "
        "dwell time, handling time, time on site, servicezeit, standzeit",
    ),
    "demand_sd": (
        "demand sd",
        "sd, std, stdev, std dev, standard deviation, demand std, demand stdev, demand std dev, "
        "demand standard deviation, sigma",
    ),
    "deadline": ("deadline", "due, due by, deliver by, frist"),
    "scenarios": ("scenarios",),
    "type": ("is depot, depot", "type, kind, role, stop type, location type, node type, typ, tipo"),
    "capacity": ("capacity, vehicle capacity, truck capacity, van capacity, kapazitat, capacite",),
}
FIELDS = tuple(_NAMES)

_MEANINGS = {
    name.replace(" ", ""): (field, rank)
    for field, ranks in _NAMES.items()
    for rank, names in enumerate(ranks)
    for name in names.split(", ")
}
_UNIT = re.compile(
    r" (in )?(kg|kgs|g|t|lb|lbs|l|m|m3|km|pcs|units|pallets|boxes|s|sec|secs|seconds|min|mins"
    r"|minutes|h|hours|deg|degrees|wgs ?84)$"
)
_SCENARIO = re.compile(r"(demand )?(scenario|szenario|scen|sample) ?\d+")


@lru_cache(maxsize=1024)
def plain(heading: str) -> str:
    """Lower-case words, without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", heading[:200].casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[\W_]+", " ", bare).strip()


def meaning(heading: Cell) -> tuple[str, int] | None:
    """The field that a heading stands for, and its rank: 0 is the surest."""
    if not isinstance(heading, str) or len(heading) > 100 or not re.search(r"[^\W\d]", heading):
        return None
    words = plain(re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", heading))
    if _SCENARIO.fullmatch(words):
        return "scenarios", 0
    bare = _UNIT.sub("", words)
    return _MEANINGS.get(words.replace(" ", "")) or _MEANINGS.get(bare.replace(" ", ""))


def recognised(cells: list[Cell]) -> int:
    """How many different fields a row's first cells would name, if it were the header."""
    return len({found[0] for cell in cells[:200] if (found := meaning(cell))})

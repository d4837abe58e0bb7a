"""How each example's file is made."""

from dataclasses import replace
from itertools import product

from routeproof.formats import write_instance
from routeproof.generator import Recipe, generate
from routeproof.model.fleet import Vehicles
from routeproof.model.instance import Instance
from routeproof_examples.town.day import as_csv, stop_rows

_RECIPES = {
    "town": Recipe(
        name="A town's deliveries",
        customers=35,
        kind="mixed",
        lat=52.09,
        lon=5.12,
        width=8,
        stops_per_route=8,
        seed=1,
    ),
    "region": Recipe(name="A harder day", customers=90, vehicles=9, utilisation=0.97, seed=1),
    "spreadsheet": Recipe(customers=24, lat=53.8, lon=-1.55, width=20, demands="decimal", seed=2),
    "dispatch": Recipe(
        name="A dispatcher's day",
        customers=32,
        lat=50.85,
        lon=4.35,
        width=24,
        stops_per_route=7,
        service_time=8,
        rules=("windows", "types", "depots", "loads", "skills", "penalties"),
        seed=2,
    ),
    "waiting": Recipe(name="Least waiting", customers=30, vehicles=4, service_time=5, seed=3),
    "uncertain": Recipe(
        name="Uncertain demand",
        customers=25,
        stops_per_route=7,
        demand_cv=0.25,
        seed=4,
    ),
    "relief": Recipe(name="Relief supplies", customers=25, vehicles=4, relief=True, seed=5),
}


def content_of(key: str) -> bytes:
    if key == "quillford":
        return as_csv(stop_rows())
    instance = generate(_RECIPES[key])
    if key in ("waiting", "relief"):
        # Their goals are about time, which then reads as minutes and clock times.
        instance = replace(instance, time_unit="min", distance_unit="km", speed_kmh=60)
    if sizes := instance.capacities:
        # Named vehicles keep their routes, so that those can be locked.
        kinds = {"Large truck": max(sizes), "Small truck": min(sizes)}
        fleet = (Vehicles(name, count=sizes.count(s), capacity=s) for name, s in kinds.items())
        instance = replace(instance, capacities=None, vehicles=None, fleet=tuple(fleet))
    return _as_orders(instance) if key == "spreadsheet" else write_instance(instance)


def _as_orders(instance: Instance) -> bytes:
    streets = ("Mill", "Church", "Station", "Park", "Bridge", "Market")
    shops = product(("Bakery", "Grocer", "Florist", "Chemist"), streets)
    rows = [
        "Name,Latitude,Longitude,Quantity",
        f"Depot,{instance.depot.lat},{instance.depot.lon},0",
    ]
    rows += [
        f"{street} Street {trade},{stop.lat},{stop.lon},{stop.demand}"
        for (trade, street), stop in zip(shops, instance.customers, strict=True)
    ]
    return "".join(f"{row}\n" for row in rows).encode()

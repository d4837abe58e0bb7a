"""A plan as GPX 1.1: a waypoint for each stop, the routes, and their tracks along the roads."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from routeproof.errors import InputError
from routeproof.formats.handouts.driver_sheets import DriverSheet, SheetStop, driver_sheet
from routeproof.formats.handouts.handout import Handout
from routeproof.formats.presentation import Presentation
from routeproof.model.instance import Instance
from routeproof.model.result import Result

_NAMESPACE = "http://www.topografix.com/GPX/1/1"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_gpx(instance: Instance, result: Result, shown: Presentation) -> bytes:
    """The schema fixes the order of all elements."""
    if any(stop.lat is None for stop in instance.stops):
        has = "x and y" if instance.depot.x is not None else "no positions"
        cause = f"GPX needs each stop's latitude and longitude, and these stops have {has}."
        raise InputError(cause, field="format")
    handout = Handout(instance, result, shown)
    routes = handout.plan.routes if shown.route is None else [handout.route(shown.route)]
    sheets = [driver_sheet(handout, route) for route in routes]
    root = Element("gpx", version="1.1", creator="Routeproof", xmlns=_NAMESPACE)
    name = handout.name if shown.route is None else sheets[0].title
    broken = handout.broken_rules() if shown.route is None else []
    about = "\n".join([*["Edited by hand."] * bool(result.edited), *broken, *handout.credits()])
    _texts(SubElement(root, "metadata"), name=name, desc=about)
    depots = {stop.name: stop for sheet in sheets for stop in sheet.stops if stop.role != "stop"}
    for depot in depots.values():
        waypoint = _point(root, "wpt", depot.lat, depot.lon)
        _texts(waypoint, name=depot.name, cmt=depot.address, type="Depot")
    for sheet in sheets:
        for stop in sheet.stops:
            if stop.role == "stop":
                _stop(root, "wpt", sheet, stop)
    for sheet in sheets:
        route = _headed(root, "rte", sheet)
        for stop in sheet.stops:
            _stop(route, "rtept", sheet, stop)
    for sheet in sheets:
        if legs := shown.legs_of(sheet.route):
            segment = SubElement(_headed(root, "trk", sheet), "trkseg")
            line = [tuple(point) for leg in legs for point in leg]
            for point, before in zip(line, [None, *line], strict=False):
                if point != before:
                    _point(segment, "trkpt", *point)
    indent(root, " ")
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True)) + b"\n"


def _headed(root: Element, tag: str, sheet: DriverSheet) -> Element:
    element = SubElement(root, tag)
    facts = [f"{fact.label}: {fact.text}" for fact in sheet.facts]
    about = [*["Edited by hand"] * sheet.is_edited, *sheet.warnings, *facts]
    _texts(element, name=sheet.title, desc="\n".join(about), number=str(sheet.route))
    return element


def _stop(parent: Element, tag: str, sheet: DriverSheet, stop: SheetStop) -> None:
    """A device tells waypoints apart by name, and lists them by it: "2.07 Mill Lane"."""
    digits = max(2, len(str(len(sheet.stops))))
    name = f"{sheet.route}.{stop.number:0{digits}} {stop.name}" if stop.number else stop.name
    told = {
        "Arrives": stop.arrives,
        "Leaves": stop.leaves,
        "Window": stop.window,
        "Deliver": stop.deliver,
        "Collect": stop.collect,
        "Phone": ", ".join(phone.text for phone in stop.phones),
    }
    lines = [*stop.warnings, *(f"{label}: {text}" for label, text in told.items() if text)]
    _texts(
        _point(parent, tag, stop.lat, stop.lon),
        name=name,
        cmt=stop.address,
        desc="\n".join([*lines, *stop.notes]),
        type="Stop" if stop.number else "Depot",
    )


def _point(parent: Element, tag: str, lat: float | None, lon: float | None) -> Element:
    """The schema's decimals have no exponent, and its longitudes end before 180."""
    assert lat is not None and lon is not None
    return SubElement(parent, tag, lat=f"{lat:.6f}", lon=f"{(round(lon, 6) + 180) % 360 - 180:.6f}")


def _texts(parent: Element, **texts: str | None) -> None:
    for tag, text in texts.items():
        if text:
            SubElement(parent, tag).text = _NOT_IN_XML.sub(" ", text)

"""The plan as a workbook: a summary, a sheet for each driver, and the stops that are left out."""

import io
from typing import Any

import xlsxwriter

from routeproof.formats.handouts.driver_sheets import driver_sheet
from routeproof.formats.handouts.figures import Figure, counted
from routeproof.formats.handouts.handout import Handout
from routeproof.formats.handouts.tables import (
    Row,
    distances,
    left_out_table,
    routes_table,
    stops_table,
    summary,
)
from routeproof.formats.handouts.verdict import verdict
from routeproof.formats.handouts.worksheet import Looks, Worksheet
from routeproof.formats.itinerary import Itinerary
from routeproof.formats.presentation import Presentation
from routeproof.model.instance import Instance, Stop
from routeproof.model.result import Result

_RED = "#A52A22"
_AXES = {"Latitude": "lat", "Longitude": "lon", "x": "x", "y": "y"}


def write_plan_xlsx(instance: Instance, result: Result, shown: Presentation) -> bytes:
    handout, output = Handout(instance, result, shown), io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        looks = Looks(workbook)
        _summary(workbook.add_worksheet("Summary"), looks, handout)
        for route in handout.plan.routes:
            _route(workbook.add_worksheet(f"Route {route.number}"), looks, handout, route)
        if handout.plan.left_out:
            _left_out(workbook.add_worksheet("Left out"), looks, handout)
    return output.getvalue()


def _summary(blank: Any, looks: Looks, handout: Handout) -> None:
    sheet = Worksheet(blank, looks, routes_table(handout))
    sentence, detail = verdict(handout)
    sheet.text(handout.name, 16, bold=True)
    sheet.text(sentence, 13, bold=True)
    sheet.text(detail)
    for rule in handout.broken_rules():
        sheet.text(rule, font_color=_RED)
    sheet.skip()
    for name, cell in summary(handout).items():
        sheet.fact(name, cell)
    sheet.skip()
    sheet.table(stays_in_view=False)
    sheet.skip()
    for note in handout.notes():
        sheet.text(note)
    sheet.set_up_printing()


def _route(blank: Any, looks: Looks, handout: Handout, route: Itinerary) -> None:
    told, table = driver_sheet(handout, route), stops_table(handout, route)
    more = [_position(v.stop) | {"Vehicle type": route.report.vehicle_type} for v in route.visits]
    wide = table.beside(distances(handout, route)).beside(more)
    sheet = Worksheet(blank, looks, wide, printed=len(table.headings))
    marks = ["edited by hand"] * told.is_edited + ["locked"] * told.is_locked
    sheet.text(told.title + (f" ({', '.join(marks)})" if marks else ""), 14, bold=True)
    sheet.text("  ·  ".join(f"{fact.label}: {fact.text}" for fact in told.facts))
    sheet.text("\n".join(told.warnings), font_color=_RED)
    sheet.table(stays_in_view=True)
    sheet.set_up_printing()


def _left_out(blank: Any, looks: Looks, handout: Handout) -> None:
    """With an empty route, so that the sheet reads back as part of a plan."""
    table, stops = left_out_table(handout), handout.plan.left_out
    more = [_position(stop) | {"Route": None, "Served": "no"} for stop in stops]
    sheet = Worksheet(blank, looks, table.beside(more, ["Route"]), printed=len(table.headings))
    sheet.text(f"{counted(len(stops), 'stop')} left out", 14, bold=True)
    sheet.table(stays_in_view=True)
    sheet.set_up_printing()


def _position(stop: Stop) -> Row:
    values = {heading: getattr(stop, axis) for heading, axis in _AXES.items()}
    return {name: None if at is None else Figure(at, None, 6) for name, at in values.items()}

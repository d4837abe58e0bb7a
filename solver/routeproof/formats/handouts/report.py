"""One HTML file with the plan, its proof and its plots. It needs no network."""

import base64
import hashlib
import json
from collections.abc import Iterable
from html import escape
from importlib.resources import files
from string import Template

from routeproof.formats.handouts.driver_sheets import driver_sheet
from routeproof.formats.handouts.figures import Figure, counted
from routeproof.formats.handouts.handout import Handout
from routeproof.formats.handouts.report_plots import colour, plots
from routeproof.formats.handouts.tables import (
    Cell,
    Table,
    distances,
    left_out_table,
    routes_table,
    stops_table,
    summary,
)
from routeproof.formats.handouts.verdict import verdict
from routeproof.formats.itinerary import Itinerary
from routeproof.formats.presentation import Presentation
from routeproof.model.instance import Instance
from routeproof.model.result import Result

_DRAW = """
for (const [index, figure] of JSON.parse(document.getElementById("figures").text).entries()) {
  Plotly.newPlot(`plot-${index}`, figure.data, figure.layout,
    {responsive: true, displaylogo: false, showSendToCloud: false});
}
"""
_PLANS = ("initial_routes", "locked_routes")
_SHORT = 18
"""A cell of up to this many characters, such as a window or a phone number, is not wrapped."""


def write_report(instance: Instance, result: Result, shown: Presentation) -> bytes:
    handout = Handout(instance, result, shown)
    figures = plots(handout)
    plotly = files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8")
    sentence, detail = verdict(handout)
    page = Template(files(__package__).joinpath("report.html").read_text("utf-8"))
    return page.substitute(
        title=escape(handout.name),
        verdict=escape(sentence),
        detail=escape(detail),
        faults=_list(handout.broken_rules(), "broken"),
        facts="".join(
            f"<div><dt>{escape(name)}</dt><dd>{escape(str(cell))}</dd></div>"
            for name, cell in summary(handout).items()
        ),
        notes=_list([*handout.notes(), *handout.credits()], "notes"),
        plots="".join(
            f'<section><h2>{escape(title)}</h2><div class="plot" id="plot-{index}"></div></section>'
            for index, title in enumerate(figures)
        ),
        routes=_table(routes_table(handout), "Routes"),
        left_out=_left_out(handout),
        itineraries="".join(_itinerary(handout, route) for route in handout.plan.routes),
        options=_options(result),
        # With no < in it, nothing in a name can end the script element.
        figures=json.dumps(list(figures.values())).replace("<", "\\u003c"),
        plotly=plotly,
        draw=_DRAW,
        script_hashes=" ".join(map(_hash, (plotly, _DRAW))),
    ).encode()


def _hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _itinerary(handout: Handout, route: Itinerary) -> str:
    told = driver_sheet(handout, route)
    swatch = f'<span class="swatch" style="background:{colour(route)}"></span>'
    title = escape(told.title + " (locked)" * told.is_locked)
    facts = escape(" · ".join(f"{fact.label}: {fact.text}" for fact in told.facts))
    legs = [row.get("Leg") for row in distances(handout, route)]
    stops = stops_table(handout, route).beside([{"Leg": leg} for leg in legs])
    unnumbered = Table(stops.headings[1:], [row[1:] for row in stops.rows])
    table = _table(unnumbered, f"Stops of route {route.number}")
    return (
        f'<section class="route"><h3>{swatch}{title}</h3><p>{facts}</p>'
        f"{_list(told.warnings, 'broken')}{table}</section>"
    )


def _left_out(handout: Handout) -> str:
    if not (stops := handout.plan.left_out):
        return ""
    title = f"{counted(len(stops), 'stop')} left out"
    return f"<section><h2>{title}</h2>{_table(left_out_table(handout), title)}</section>"


def _options(result: Result) -> str:
    """By their names for programs, so that the job can be run again."""
    options = result.options.items()
    rows: list[list[Cell]] = [
        [name, str(value)] for name, value in options if value is not None and name not in _PLANS
    ]
    return _table(Table(["Option", "Value"], rows), "Options")


def _list(texts: Iterable[str], look: str) -> str:
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    return items and f'<ul class="{look}">{items}</ul>'


def _table(table: Table, label: str) -> str:
    if not table.rows:
        return ""
    looks = [_look(*column) for column in zip(table.headings, *table.rows, strict=True)]

    def row(tag: str, cells: Iterable[Cell]) -> str:
        pairs = zip(cells, looks, strict=True)
        return "<tr>" + "".join(
            f"<{tag}{look}>{escape(str(cell or ''))}</{tag}>" for cell, look in pairs
        )

    body = "".join(row("td", cells) for cells in table.rows)
    return (
        f'<div class="wide" role="group" aria-label="{label}" tabindex="0">'
        f"<table><thead>{row('th', table.headings)}</thead><tbody>{body}</table></div>"
    )


def _look(heading: Cell, *cells: Cell) -> str:
    if any(isinstance(cell, Figure) for cell in cells):
        return ' class="figure"'
    if heading == "Warning":
        return ' class="broken"'
    lines = (line for cell in cells for line in str(cell or "").splitlines())
    return ' class="short"' if all(len(line) <= _SHORT for line in lines) else ""

"""One HTML file with the plan, its proof and its plots. It needs no network."""

import base64
import hashlib
import json
from html import escape
from importlib.resources import files
from string import Template

from routeproof.formats.csv_writing import Rows, Value
from routeproof.formats.itinerary import Itinerary
from routeproof.formats.plan_tables import AXES, PlanTables, coverage_text
from routeproof.formats.presentation import Presentation
from routeproof.formats.report_plots import colour, plots, title_of
from routeproof.model.instance import Instance
from routeproof.model.result import Result, Status

_DRAW = """
for (const [index, figure] of JSON.parse(document.getElementById("figures").text).entries()) {
  Plotly.newPlot(`plot-${index}`, figure.data, figure.layout,
    {responsive: true, displaylogo: false, showSendToCloud: false});
}
"""
_VERDICTS = {
    Status.OPTIMAL: "Proved optimal: no plan is better.",
    Status.FEASIBLE: "Feasible: no plan can beat the lower bound.",
    Status.INFEASIBLE: "Proved infeasible.",
    Status.UNKNOWN: "No plan was found.",
}


def write_report(instance: Instance, result: Result, shown: Presentation) -> bytes:
    plan = PlanTables(instance, result)
    figures = plots(plan, shown.bounds)
    plotly = files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8")
    verdict = (_VERDICTS[result.status], result.reason, coverage_text(result))
    options: Rows = [["Option", "Value"]]
    options += [
        [name, str(value)]
        for name, value in result.options.items()
        if value is not None and name != "initial_routes"
    ]
    page = Template(files(__package__).joinpath("report.html").read_text("utf-8"))
    return page.substitute(
        title=escape(instance.name or "Plan"),
        verdict=escape(" ".join(filter(None, verdict))),
        facts="".join(
            f"<div><dt>{escape(result.labelled(name))}</dt><dd>{_shown(value)}</dd></div>"
            for name, value in plan.outcome().items()
            if name not in ("Instance", "Reason", "Coverage")
        ),
        notes="".join(f"<li>{escape(warning)}</li>" for warning in result.warnings),
        plots="".join(
            f'<section><h2>{escape(title)}</h2><div class="plot" id="plot-{index}"></div></section>'
            for index, title in enumerate(figures)
        ),
        routes=_table(plan.route_table(), result),
        left_out=_left_out(plan),
        itineraries="".join(_itinerary(plan, route) for route in plan.routes),
        options=_table(options, result),
        # With no < in it, nothing in a name can end the script element.
        figures=json.dumps(list(figures.values())).replace("<", "\\u003c"),
        plotly=plotly,
        draw=_DRAW,
        script_hashes=" ".join(map(_hash, (plotly, _DRAW))),
    ).encode()


def _hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _itinerary(plan: PlanTables, route: Itinerary) -> str:
    swatch = f'<span class="swatch" style="background:{colour(route)}"></span>'
    table = _table(_without(plan.visit_table(route), "route", "vehicle_type"), plan.result)
    return f'<section class="route"><h3>{swatch}{escape(title_of(route))}</h3>{table}</section>'


def _left_out(plan: PlanTables) -> str:
    if not plan.left_out:
        return ""
    table = _table(_without(plan.left_out_table(), "route", "served"), plan.result)
    return f"<section><h2>Left out</h2>{table}</section>"


def _without(rows: Rows, *headings: str) -> Rows:
    """And without positions, which the map shows."""
    kept = [index for index, name in enumerate(rows[0]) if name not in (*headings, *AXES)]
    return [[row[index] for index in kept] for row in rows]


def _table(rows: Rows, result: Result) -> str:
    if not rows:
        return ""
    # A column of clock times has no unit.
    names = [
        str(name) if any(isinstance(cell, str) for cell in cells) else result.labelled(str(name))
        for name, *cells in zip(*rows, strict=True)
    ]
    head = "".join(f"<th>{escape(name)}</th>" for name in names)
    body = "".join(f"<tr>{''.join(f'<td>{_shown(v)}</td>' for v in row)}</tr>" for row in rows[1:])
    return f'<div class="wide"><table><thead><tr>{head}</thead><tbody>{body}</table></div>'


def _shown(value: Value) -> str:
    if isinstance(value, str) or value is None:
        return escape(value or "")
    return f"{value:,.3f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.4g}"

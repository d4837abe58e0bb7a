"""Writes plans as CSV and xlsx. A name stays text, whatever it starts with."""

import io
from functools import cache
from typing import Any

from routeproof.formats.csv_writing import Rows, csv_bytes
from routeproof.formats.plan_tables import PlanTables
from routeproof.model.instance import Instance
from routeproof.model.result import Result


def write_plan_csv(instance: Instance, result: Result) -> bytes:
    """A row for each customer, in driving order. Those left out come last, with no route.

    Units have columns of their own, so that a program finds the same headings in every plan.
    """
    return csv_bytes(PlanTables(instance, result).stops_table())


def write_plan_xlsx(instance: Instance, result: Result) -> bytes:
    """A summary, a sheet for each driver, and one of the customers that are left out."""
    import xlsxwriter

    output = io.BytesIO()
    plan = PlanTables(instance, result)
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        facts: Rows = [[name, value] for name, value in plan.outcome().items()]
        facts += [[name.replace("_", " ").capitalize(), u] for name, u in result.units.items()]
        notes: Rows = [["Note", warning] for warning in result.warnings]
        summary = [*facts, [], *plan.route_table(), [], *notes]
        _add_sheet(workbook, "Summary", summary, result, header=len(facts) + 1)
        for route in plan.routes:
            _add_sheet(workbook, f"Route {route.number}", plan.visit_table(route), result, header=0)
        if plan.left_out:
            _add_sheet(workbook, "Left out", plan.left_out_table(), result, header=0)
    return output.getvalue()


def _add_sheet(workbook: Any, name: str, rows: Rows, result: Result, *, header: int) -> None:
    """A number stays a number, and shows the unit of its column, or above them of its row."""
    sheet = workbook.add_worksheet(name)
    bold = workbook.add_format({"bold": True, "bottom": 1})
    wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})

    @cache
    def number_format(unit: str | None, *, is_whole: bool) -> Any:
        digits = "General" if is_whole else "0.00###"
        return workbook.add_format({"num_format": f'{digits}" {unit}"' if unit else digits})

    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if isinstance(value, str):
                # write() would make formulas and links of some names.
                look = bold if row == header else wrapped if "\n" in value else None
                sheet.write_string(row, column, value, look)
            elif value is not None:
                unit = result.unit_of(str(values[0] if row < header else rows[header][column]))
                sheet.write_number(row, column, value, number_format(unit, is_whole=not value % 1))
    sheet.autofit(240)
    sheet.fit_to_pages(1, 0)
    if header == 0:
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)

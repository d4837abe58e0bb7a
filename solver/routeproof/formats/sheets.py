"""Writes plans as CSV. A name stays text, whatever it starts with."""

from routeproof.formats.csv_writing import csv_bytes
from routeproof.formats.plan_tables import PlanTables
from routeproof.formats.table_writing import write_stops_csv as write_stops_csv
from routeproof.formats.writing import write_solution
from routeproof.model.instance import Instance
from routeproof.model.result import Result


def write_plan_csv(instance: Instance, result: Result) -> bytes:
    """A row for each customer, in driving order. Those left out come last, with no route.

    Units have columns of their own, so that a program finds the same headings in every plan.
    """
    return csv_bytes(PlanTables(instance, result).stops_table())


def write_plan_xlsx(instance: Instance, result: Result) -> bytes:
    """The workbook's writer under its released name."""
    return write_solution(instance, result, "xlsx")

"""The report's writer under its released name."""

from collections.abc import Sequence

from routeproof.formats.writing import write_solution
from routeproof.model.instance import Instance
from routeproof.model.observer import Bounds
from routeproof.model.result import Result


def write_report(instance: Instance, result: Result, bounds: Sequence[Bounds] = ()) -> bytes:
    return write_solution(instance, result, "html", bounds=bounds)

"""Reads and writes instances and plans."""

from routeproof.formats.draft import ColumnError, TableError, TableLayout
from routeproof.formats.native import from_native, to_native
from routeproof.formats.presentation import Presentation
from routeproof.formats.reading import Reading, read, read_bytes, read_file
from routeproof.formats.routes import read_routes
from routeproof.formats.writing import (
    INSTANCE_FORMATS,
    SOLUTION_FORMATS,
    format_of,
    write_instance,
    write_solution,
)
from routeproof.model.limits import (
    MAX_BYTES,
    MAX_CUSTOMERS,
    MAX_NESTING,
    MAX_SCENARIOS,
    MAX_UNPACKED_BYTES,
)

__all__ = [
    "INSTANCE_FORMATS",
    "MAX_BYTES",
    "MAX_CUSTOMERS",
    "MAX_NESTING",
    "MAX_SCENARIOS",
    "MAX_UNPACKED_BYTES",
    "SOLUTION_FORMATS",
    "ColumnError",
    "Presentation",
    "Reading",
    "TableError",
    "TableLayout",
    "format_of",
    "from_native",
    "read",
    "read_bytes",
    "read_file",
    "read_routes",
    "to_native",
    "write_instance",
    "write_solution",
]

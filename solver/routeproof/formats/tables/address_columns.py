"""The columns of a table whose stops are, some or all, placed by their addresses."""

import re

from routeproof.formats.contacts import ADDRESS_PARTS, kind_of
from routeproof.formats.tables.headings import meaning
from routeproof.formats.tables.table import BLANKS, Table
from routeproof.formats.tables.vocabulary import is_term

_HOUSE_NUMBER = "House number"


def address_columns(table: Table) -> list[int]:
    """None where every row has a position."""
    for name in ("lat", "x"):
        if name in table.columns and all(table.cell(c, name) not in BLANKS for _, c in table.rows):
            return []
    found = (
        index for index, heading in enumerate(table.header) if kind_of(heading) in ADDRESS_PARTS
    )
    taken = {i for name, indices in table.columns.items() if name != "id" for i in indices}
    return [index for index in found if index not in table.ignored | taken and table.texts(index)]


def name_house_numbers(table: Table) -> None:
    """A column headed only No, beside streets that have no numbers, is not the stops' id."""
    kinds = list(map(kind_of, table.header))
    axes = [i for i, name in enumerate(table.header) if (meaning(name) or ("",))[0] in ("lat", "x")]
    is_placed = any(len(table.texts(index)) == len(table.rows) for index in axes)
    if "street" not in kinds or "number" in kinds or is_placed:
        return
    street = kinds.index("street")
    texts = table.texts(street)
    if 2 * sum(bool(re.search(r"\d", text)) for text in texts) > len(texts):
        return
    for index in (street + 1, street - 1):
        if 0 <= index < len(kinds) and is_term(table.header[index], "number", "other_code"):
            numbers = table.texts(index)
            counts = ([str(n + first) for n in range(len(numbers))] for first in (0, 1))
            if index > street or numbers not in counts:
                table.header[index] = _HOUSE_NUMBER
                return

"""The example as a workbook, to fill with stops of one's own."""

import io

import xlsxwriter

from routeproof_examples.town.day import VEHICLE_ROWS, stop_rows


def template() -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        for name, rows in (("Stops", stop_rows()), ("Vehicles", VEHICLE_ROWS)):
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 1)
            for column, cells in enumerate(zip(*rows, strict=True)):
                # As text, a phone number keeps its 0 and 8-12 does not become a date.
                is_text = all(isinstance(cell, str) for cell in cells)
                width = max(len(str(cell)) for cell in cells) + 2
                sheet.set_column(column, column, width, text if is_text else None)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row, None if number else bold)
    return content.getvalue()

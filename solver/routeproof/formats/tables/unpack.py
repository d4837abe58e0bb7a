"""A program: a workbook on stdin, its cells on stdout. `workbook.py` runs it.

A few bytes can describe a sheet of billions of cells, and the library allows gigabytes for one.
So it gets a process of its own, with a cap on memory, and imports nothing of ours.
"""

import contextlib
import io
import marshal
import re
import sys
import zipfile
from typing import Any

TOO_MANY_CELLS = 3
PASSWORD = 4
DAMAGED = 5


def _cell(value: Any) -> str | float:
    return float(value) if type(value) in (int, float) else str(value).strip()


def _with_errors_as_text(data: bytes) -> bytes:
    """The library shows an xlsx cell such as #N/A as empty, which would pass for a default."""
    if not data.startswith(b"PK"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if not any(b' t="e"' in archive.read(name) for name in names if "worksheets/" in name):
            return data
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as rewritten:
            for name in names:
                rewritten.writestr(
                    name, re.sub(rb'(<c [^<>]*t=)"e"', rb'\1"str"', archive.read(name))
                )
    return copy.getvalue()


def _sheets(data: bytes, most_cells: int) -> list[Any]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(_with_errors_as_text(data)))
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        if (most_cells := most_cells - (last_row + 1) * (last_column + 1)) < 0:
            sys.exit(TOO_MANY_CELLS)
        grid = enumerate(sheet.to_python(skip_empty_area=False), 1)
        rows = [(number, list(map(_cell, row))) for number, row in grid]
        rows = [(number, row) for number, row in rows if row.count("") < len(row)]
        sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, rows))
    return sheets


def _main(memory: int, most_cells: int) -> None:
    with contextlib.suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    from python_calamine import PasswordError

    try:
        sys.stdout.buffer.write(marshal.dumps(_sheets(sys.stdin.buffer.read(), most_cells)))
    except PasswordError:
        sys.exit(PASSWORD)
    except MemoryError:
        sys.exit(TOO_MANY_CELLS)
    except SystemExit:
        raise
    except BaseException as error:  # A panic in the library is no Exception.
        sys.exit(TOO_MANY_CELLS if "limit exceeded" in str(error) else DAMAGED)


if __name__ == "__main__":
    _main(*map(int, sys.argv[1:]))

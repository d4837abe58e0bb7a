import io
import tracemalloc
import zipfile

import pytest
import xlsxwriter

import routeproof
from routeproof.formats import MAX_BYTES, MAX_CUSTOMERS, MAX_SCENARIOS
from routeproof.formats.tables import workbook as workbooks
from tests.formats.samples import case, instance_in, refusal


def table(customers):
    return "x,y,demand\n0,0,0\n" + "1,1,1\n" * customers


def test_the_limit_on_customers_is_exact():
    assert len(instance_in(table(MAX_CUSTOMERS)).customers) == MAX_CUSTOMERS
    assert "limit is 2,000" in str(refusal(table(MAX_CUSTOMERS + 1)))


def test_the_limit_on_scenarios():
    customers = [{"id": "a", "x": 0, "y": 0, "demand": 1, "scenarios": [1.0] * (MAX_SCENARIOS + 1)}]
    assert "at most 10000" in str(refusal({"depot": {"x": 0, "y": 0}, "customers": customers}))


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(routeproof.InputError, match="100 MiB"):
        routeproof.read(tmp_path / "large.csv")


@pytest.mark.parametrize(
    ("start", "repeated"),
    [
        ("", "["),
        ('{"customers": [', "[],"),
        (table(1), "1,1,1\n"),
        (table(1), ","),
        ("x,y,demand" + "," * 16_000, "\n#"),
        ("DIMENSION: 3\n", "A\n"),
    ],
    ids=["nesting", "lists", "rows", "columns", "cells", "headers"],
)
def test_input_past_a_limit_is_refused_in_memory_like_its_size(start, repeated):
    content = (start + repeated * (1_000_000 // len(repeated))).encode()
    tracemalloc.start()
    try:
        error = refusal(content)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert "limit" in str(error)
    assert peak < 10 * len(content)


def test_a_workbook_that_unpacks_past_the_limit(monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(
        content := io.BytesIO(case("stops.xlsx")), "a", zipfile.ZIP_DEFLATED
    ) as book:
        book.writestr("xl/media/blank.bmp", bytes(2**20))
    assert "unpacks to more than" in str(refusal(content.getvalue()))


def test_a_stray_cell_in_the_last_corner_of_a_sheet():
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "id")
        sheet.write("XFD1048576", 1)
    assert "stray cell" in str(refusal(content.getvalue()))

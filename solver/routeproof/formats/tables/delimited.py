"""Delimited text, with whichever separator it turns out to use."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

from routeproof.errors import InputError
from routeproof.formats.draft import Place
from routeproof.formats.tables.headings import Recogniser, recognised
from routeproof.formats.tables.sheet import Cell, Row, Sheet
from routeproof.formats.tables.vocabulary import is_term
from routeproof.model.limits import MAX_COLUMNS, MAX_VALUES

# A comma comes late: it may well be the decimal mark.
_SEPARATORS = ("\t", ";", "|", ",")
_SAMPLE = 2_000_000
_INVISIBLE = " \t\n\xa0\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


def delimited_sheet(text: str, known: Recogniser = recognised) -> Sheet:
    if declared := re.match(r'"?sep=([^\n"])"?[^\w\n]*\n', text, re.IGNORECASE):
        separator, text = declared.group(1), text[declared.end() - 1 :]
    else:
        separator = _separator(text[:_SAMPLE], known)
    if text.count(separator) + text.count("\n") > MAX_VALUES * (4 if separator == " " else 1):
        raise InputError(f"The table holds more than the limit of {MAX_VALUES:,} cells.")
    return Sheet(partial(_rows, text, separator), separator=separator)


def _rows(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text, separator), delimiter=separator, skipinitialspace=True)
    start, width = 1, 0
    try:
        for words in reader:
            cells: list[Cell] = [word.strip(_INVISIBLE) for word in words]
            if reader.line_num > start and any(
                _swallows_rows(word, separator, words, width) for word in words
            ):
                raise csv.Error
            if any(cells):
                width = len(cells)
                yield Row(start, cells)
            start = reader.line_num + 1
    except csv.Error:
        cause = "a quotation mark opens a cell and is not closed, or a cell is far too long."
        raise Place(f"Row {start}", start).error(cause) from None


def _swallows_rows(word: str, separator: str, words: list[str], width: int) -> bool:
    """Whether a cell of several lines is really the rows that follow a stray quotation mark."""
    unclosed = word is words[-1] and word.endswith("\n") and word.count(separator) > 1
    if len(words) == width and not unclosed:
        # The row is whole. An address has separators too, but no bare numbers between them.
        pieces = re.split(f"[{re.escape(separator)}\n]", word)
        numbers = sum(bool(re.fullmatch(r"-?\d+([.,]\d+)?", piece)) for piece in pieces)
        return separator != " " and numbers > 1 and word.count(separator) >= max(2, width - 1)
    lines = word.split("\n")[1:]
    rowlike = (
        line.count(separator) >= max(2, len(words) - 1) for line in lines if separator != " "
    )
    return unclosed or any(rowlike)


def _lines(text: str, separator: str) -> Iterator[str]:
    for number, found in enumerate(re.finditer(r"[^\n]*+\n|[^\n]++", text), 1):
        line = found.group()
        if line.count(separator) > MAX_COLUMNS * (20 if separator == " " else 1):
            cause = f"there are more columns than the limit of {MAX_COLUMNS:,}."
            raise Place(f"Row {number}", number).error(cause)
        yield line.replace("\t", " ").strip() + "\n" if separator == " " else line


def _separator(sample: str, known: Recogniser) -> str:
    heading = sample.lstrip().partition("\n")[0].strip(' "')
    if is_term(heading, "address", "other_address", "joined_address"):
        return "\t"  # A list of addresses, whose commas part no cells.
    fits = {
        separator: _fit(sample, separator, known)
        for separator in _SEPARATORS
        if separator in sample
    }
    best = max(fits, key=lambda separator: fits[separator], default=",")
    if fits.get(best, (0, 0))[0]:
        return best
    lines = [line for line in sample.split("\n", 100)[:100] if line.strip()]
    is_rare = 2 * sum(best in line for line in lines) < len(lines)
    return " " if is_rare or _fit(sample, " ", recognised)[0] else best


def _fit(sample: str, separator: str, known: Recogniser) -> tuple[int, float]:
    """How many headings are known under this separator, and what share of rows is equally wide."""
    rows: list[Row] = []
    try:
        for row in islice(_rows(sample, separator), 100):
            rows.append(row)
    except InputError:
        # Reading in earnest raises it again, if this separator is the one.
        if not rows:
            return 0, 0.1 * (sample.count(separator) > MAX_COLUMNS)
    headings = max((known(row.cells) for row in rows), default=0)
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return headings * (headings > 1), max(widths.values(), default=0) / max(len(rows), 1)

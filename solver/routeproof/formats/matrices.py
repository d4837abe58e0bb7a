"""Matrices that come apart from the stops: a table, JSON, a saved OSRM reply, or an array."""

from typing import Any

import numpy as np

from routeproof.arrays import Floats
from routeproof.errors import InputError
from routeproof.formats.draft import Draft
from routeproof.formats.json_values import load_json, looks_like_json
from routeproof.formats.native import json_matrix
from routeproof.formats.osrm import reply_matrices
from routeproof.formats.reading import text_unless_workbook
from routeproof.formats.tables.legs import LegSheet, kind_named
from routeproof.formats.tables.matrix import check_depot_is_first, holds_matrix, sheet_matrices
from routeproof.formats.tables.workbook import sheets_of
from routeproof.model.validation import as_matrix


def add_matrices(
    draft: Draft, distances: Any, durations: Any, *, decimal: str | None, encoding: str | None
) -> None:
    """A file that holds both kinds gives both, unless the other kind has a file of its own."""
    ids = draft.ids()
    given = {"distances": distances, "durations": durations}
    for kind, source in given.items():
        if isinstance(source, bytes):
            try:
                found = _from_file(source, kind, draft, ids, decimal, encoding)
            except InputError as error:
                message = f"In the file of {kind}: {error}"
                raise InputError(message, field=error.field or kind, line=error.line) from None
        elif source is not None:
            file_order = np.argsort(draft.depot_first)
            found = {kind: as_matrix(kind, source, len(ids))[np.ix_(file_order, file_order)]}
        else:
            continue
        draft.values |= {
            name: m for name, m in found.items() if name == kind or given[name] is None
        }


def _from_file(
    data: bytes, kind: str, draft: Draft, ids: list[str], decimal: str | None, encoding: str | None
) -> dict[str, Floats]:
    text, _ = text_unless_workbook(data, encoding)
    if text is not None and looks_like_json(text):
        return _from_json(load_json(text), kind, draft)
    sheets = sheets_of(data if text is None else text)
    sources = [LegSheet(sheet, ids, draft.depot, decimal, draft.warnings) for sheet in sheets]
    if len(sources) > 1:
        named = [source for source in sources if kind_named(source.sheet.name or "") == kind]
        sources = named or list(filter(holds_matrix, sources))
    if len(sources) != 1:
        raise InputError(f"Exactly one sheet must hold the matrix, or be named {kind}.")
    return sheet_matrices(sources[0], kind)


def _from_json(document: Any, kind: str, draft: Draft) -> dict[str, Floats]:
    if isinstance(document, dict) and document.keys() & {"code", "sources"}:
        found = reply_matrices(document, draft)
    else:
        check_depot_is_first(draft.depot)
        named = document if isinstance(document, dict) else {kind: document}
        found = {
            name: json_matrix(named[name], name, len(draft.stops))
            for name in ("distances", "durations")
            if named.get(name) is not None
        }
    if not found or (kind == "durations" and kind not in found):
        raise InputError(f"The JSON holds no {kind}.")
    if kind not in found:
        draft.warnings.append("The matrix file holds only durations, so they serve as distances.")
        found[kind] = found["durations"]
    return found

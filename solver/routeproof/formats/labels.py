"""Matches what another file calls a stop with the instance's id for it."""

import unicodedata
from collections.abc import Sequence


class Labels:
    """An exact id always matches. Looser forms do where they still tell all stops apart."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._exact = {stop_id: node for node, stop_id in enumerate(ids)}
        loose = {_loosely(stop_id): node for node, stop_id in enumerate(ids)}
        self._loose = loose if len(loose) == len(ids) else {}

    def node(self, label: str) -> int | None:
        return self._exact[label] if label in self._exact else self._loose.get(_loosely(label))


def _loosely(label: str) -> str:
    """A spreadsheet turns 007 into 7, and people vary the case and the spaces."""
    words = " ".join(unicodedata.normalize("NFKC", label).split())
    return (words.lstrip("0") or "0") if words.isdigit() else words.casefold()

"""Lists that stay in order while rows come and go."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, RowMapping, Select

from routeproof_store.views import Json


@dataclass(frozen=True)
class Paging:
    limit: int = 50
    cursor: str | None = None


def page(
    connection: Connection,
    query: Select[*tuple[Any, ...]],
    paging: Paging,
    view: Callable[[RowMapping], Json],
) -> Json:
    """The newest rows before the cursor, and the cursor of those that follow."""
    key = query.selected_columns["id"]
    if paging.cursor:
        query = query.where(key < paging.cursor)
    rows = connection.execute(query.order_by(key.desc()).limit(paging.limit + 1)).mappings().all()
    shown = rows[: paging.limit]
    following = shown[-1]["id"] if len(rows) > len(shown) else None
    return {"items": [view(row) for row in shown], "next": following}

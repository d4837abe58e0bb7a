"""Connections and transactions that behave alike on SQLite and PostgreSQL."""

import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, Double, create_engine, event, exc, select
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.expression import FunctionElement

UNREACHABLE = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)
"""What is raised while the database is down, restarting, full or too busy. Try again later."""

_SET_UP = {
    "sqlite": ("PRAGMA journal_mode = WAL", "PRAGMA foreign_keys = ON"),
    # A frozen worker must not keep its job's row locked against the sweeper.
    "postgresql": ("SET idle_in_transaction_session_timeout = '15s'",),
}
_CONNECT = {
    "sqlite": {"timeout": 15, "isolation_level": None},
    "postgresql": {"connect_timeout": 3, "tcp_user_timeout": 10_000, "keepalives_idle": 10},
}


class Now(FunctionElement[float]):
    """Seconds since 1970 by the database's clock, so that machines need not agree on the time."""

    type = Double()
    inherit_cache = True


@compiles(Now, "sqlite")
def _sqlite_now(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


@compiles(Now, "postgresql")
def _postgresql_now(*_: Any, **__: Any) -> str:
    return "date_part('epoch', statement_timestamp())"


def now(connection: Connection) -> float:
    return connection.execute(select(Now())).scalar_one()


def new_id() -> str:
    """Ids sort by age, so the last id of a page is the cursor of the next."""
    return f"{time.time_ns() // 1000:014x}{secrets.token_hex(6)}"


class Database:
    def __init__(self, url: str) -> None:
        self.kind = "sqlite" if url.startswith("sqlite") else "postgresql"
        self.engine = create_engine(
            url,
            connect_args=_CONNECT[self.kind],
            pool_pre_ping=self.kind == "postgresql",
            pool_size=10,
            pool_timeout=10,
            hide_parameters=True,
        )
        event.listen(self.engine, "connect", self._set_up)

    def _set_up(self, connection: Any, _: Any) -> None:
        for statement in _SET_UP[self.kind]:
            connection.execute(statement)
        connection.commit()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Each statement sees all that was committed before it, and holds no lock."""
        with self.engine.connect() as connection:
            if self.kind == "postgresql":
                connection.execution_options(isolation_level="AUTOCOMMIT")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction. SQLite has no row locks, so there it takes the write lock at once."""
        with self.engine.begin() as connection:
            if self.kind == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def close(self) -> None:
        self.engine.dispose()

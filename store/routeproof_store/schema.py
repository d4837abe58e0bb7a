"""Bringing a database to the tables that this release needs."""

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select

from routeproof.errors import InputError
from routeproof_store.database import Database

_MIGRATION_LOCK = 0x726F757465


def migrate(database: Database, revision: str = "head") -> None:
    """Runs the missing migrations in one transaction. Several processes may call it at once."""
    with database.writing() as connection:
        if database.kind == "postgresql":
            connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
            connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        if not is_current(connection):
            config = _config()
            config.attributes["connection"] = connection
            command.upgrade(config, revision)


def is_current(connection: Connection) -> bool:
    scripts = ScriptDirectory.from_config(_config())
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision and revision not in {script.revision for script in scripts.walk_revisions()}:
        raise InputError(
            f"The database is from a later release of Routeproof (revision {revision}). "
            "Upgrade Routeproof, or restore a backup."
        )
    return revision == scripts.get_current_head()


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", "routeproof_migrations:.")
    return config

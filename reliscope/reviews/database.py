"""Transactions on SQLite or PostgreSQL, with the schema brought up to date on first use."""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Connection, Engine, NullPool, create_engine, make_url
from sqlalchemy.exc import ArgumentError, SQLAlchemyError

from reliscope.reviews.model import StoreError

_MIGRATIONS = Path(__file__).with_name("migrations")
# Alembic keeps the migration under way in a global.
_MIGRATING = threading.Lock()
_LOCK_SECONDS = 15
_CONNECT_SECONDS = 3
_POSTGRESQL_LOCK = int.from_bytes(b"reliscop")
# A driver's own message can name hosts, users and paths, so visitors get one of these and the log gets the rest.
_CAUSES = {
    "its database refused the sign-in": ("authentication failed", "no password supplied", "pg_hba"),
    "its database or database user does not exist": ("does not exist",),
    "its database is busy": ("is locked", "lock timeout", "too many clients", "queuepool"),
    "its database's encoding lacks a character of this text, and should be UTF8": ("no equivalent in encoding",),
    "its disk is full": ("disk is full", "no space left"),
    "its database file is damaged": ("not a database", "malformed"),
    "it may not write to its database": (
        "unable to open",
        "readonly",
        "read-only",
        "permission denied",
        "errno",
        "winerror",
    ),
}


class Database:
    def __init__(self, url: str) -> None:
        self._engine = _engine_for(url)
        self._is_sqlite = self._engine.dialect.name == "sqlite"
        self._is_migrated = False

    @contextmanager
    def transaction(self, writes: bool = False) -> Iterator[Connection]:
        """Writers take turns, across all servers, so that a limit or a revocation that was checked still holds."""
        try:
            if not self._is_migrated:
                self._migrate()
            with self._engine.begin() as connection:
                if writes:
                    self._lock(connection)
                yield connection
        except (SQLAlchemyError, OSError) as error:
            # It may come back empty, or from an older backup.
            self._is_migrated = False
            logging.getLogger(__name__).error("The store failed: %s", error)
            said = str(getattr(error, "orig", error)).lower()
            known = (cause for cause, signs in _CAUSES.items() if any(sign in said for sign in signs))
            cause = next(known, "its database does not answer")
            raise StoreError(
                f"This server cannot use its store of review links: {cause}. "
                "Try again in a moment, or tell whoever runs it; its log has the details."
            ) from None

    def _lock(self, connection: Connection, migrates: bool = False) -> None:
        if self._is_sqlite:
            # SQLite alters a table by dropping it for a copy, which with foreign keys would erase its comments.
            connection.exec_driver_sql(f"PRAGMA foreign_keys = {'OFF' if migrates else 'ON'}")
            connection.exec_driver_sql("PRAGMA secure_delete = ON")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            # A server that hangs while it holds the lock must not stop the others for good.
            connection.exec_driver_sql(f"SET LOCAL idle_in_transaction_session_timeout = '{2 * _LOCK_SECONDS}s'")
            connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{_LOCK_SECONDS}s'")
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_POSTGRESQL_LOCK})")

    def _migrate(self) -> None:
        if self._is_sqlite:
            Path(str(self._engine.url.database)).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with self._engine.begin() as connection:
            self._lock(connection, migrates=True)
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
            try:
                with _MIGRATING:
                    command.upgrade(config, "head")
            except CommandError:
                raise StoreError(
                    "A newer Reliscope, or another program, wrote this server's store of review links. "
                    "Whoever runs the server should update it, or give it a database of its own."
                ) from None
        self._is_migrated = True


def _engine_for(text: str) -> Engine:
    try:
        url = make_url(text)
        if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
            # The driver would begin transactions too late, and leave migrations out of them.
            options = {"isolation_level": None, "timeout": _LOCK_SECONDS}
            url = url.set(database=os.path.expanduser(str(url.database)))  # noqa: PTH111  Path's raises without a home.
            return create_engine(url, connect_args=options, poolclass=NullPool, hide_parameters=True)
        if url.get_backend_name() in ("postgresql", "postgres"):
            timeouts = {"connect_timeout": str(_CONNECT_SECONDS), "tcp_user_timeout": str(1000 * _LOCK_SECONDS)}
            url = url.set(drivername="postgresql+psycopg", query={**timeouts, **url.query, "client_encoding": "utf8"})
            # Behind a pooler, the next transaction may be on a connection that lacks a prepared statement.
            return create_engine(
                url, connect_args={"prepare_threshold": None}, pool_pre_ping=True, hide_parameters=True
            )
    except ImportError:
        raise StoreError(
            "This server lacks PostgreSQL's driver. Whoever runs it should install Reliscope with the extra "
            '"postgresql", or add psycopg[binary] to requirements.txt.'
        ) from None
    except (ArgumentError, ValueError):
        pass
    raise StoreError(
        "RELISCOPE_DATABASE_URL is not understood. Whoever runs this server should set it to "
        "postgresql://user:password@host/database, sqlite:///file or off."
    )

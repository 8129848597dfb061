"""The tables as the latest migration leaves them."""

from datetime import UTC, datetime

from sqlalchemy import (
    Boolean,
    Column,
    DateTime,
    Dialect,
    ForeignKey,
    Integer,
    MetaData,
    String,
    Table,
    Text,
    TypeDecorator,
    false,
)


class _Moment(TypeDecorator[datetime]):
    """Kept in UTC without a zone, which SQLite could not hold."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


METADATA = MetaData()

REVIEWS = Table(
    "reviews",
    METADATA,
    Column("token", String(32), primary_key=True),
    Column("key_hash", String(64), nullable=False, index=True),
    Column("label", Text, nullable=False),
    Column("created", _Moment, nullable=False, index=True),
    Column("expires", _Moment),
    Column("revoked", _Moment),
)

VERSIONS = Table(
    "versions",
    METADATA,
    Column("token", String(32), ForeignKey("reviews.token", ondelete="CASCADE"), primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("name", Text, nullable=False),
    Column("note", Text, nullable=False),
    Column("fingerprint", String(64), nullable=False),
    Column("created", _Moment, nullable=False, index=True),
    Column("size", Integer, nullable=False),
    # Each has a version of its own, and the project is compressed. They come last so that SQLite can skip them.
    Column("result", Text, nullable=False),
    Column("project", Text, nullable=False),
)

COMMENTS = Table(
    "comments",
    METADATA,
    Column("id", Integer, primary_key=True),
    Column("token", String(32), ForeignKey("reviews.token", ondelete="CASCADE"), nullable=False, index=True),
    Column("author", Text, nullable=False),
    Column("page", Text, nullable=False),
    Column("text", Text, nullable=False),
    Column("verdict", String(32), nullable=False),
    Column("created", _Moment, nullable=False),
    Column("version", Integer, nullable=False, server_default="1"),
    Column("reply_to", Integer),
    Column("by_owner", Boolean, nullable=False, server_default=false()),
    Column("resolved", _Moment),
)

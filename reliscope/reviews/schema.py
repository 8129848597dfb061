"""The tables as the latest migration leaves them."""

from datetime import UTC, datetime

from sqlalchemy import Column, DateTime, Dialect, ForeignKey, Integer, MetaData, String, Table, Text, TypeDecorator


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
    Column("name", Text, nullable=False),
    Column("label", Text, nullable=False),
    Column("fingerprint", String(64), nullable=False),
    Column("created", _Moment, nullable=False, index=True),
    Column("expires", _Moment),
    Column("revoked", _Moment),
    Column("size", Integer, nullable=False),
    # The project file, with its own version, compressed. It comes last so that SQLite reads the rest without it.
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
)

"""Create the reviews and their comments."""

from alembic import op
from sqlalchemy import Column, DateTime, ForeignKey, Integer, String, Text

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "reviews",
        Column("token", String(32), primary_key=True),
        Column("key_hash", String(64), nullable=False, index=True),
        Column("name", Text, nullable=False),
        Column("label", Text, nullable=False),
        Column("fingerprint", String(64), nullable=False),
        Column("created", DateTime, nullable=False, index=True),
        Column("expires", DateTime),
        Column("revoked", DateTime),
        Column("size", Integer, nullable=False),
        Column("project", Text, nullable=False),
    )
    op.create_table(
        "comments",
        Column("id", Integer, primary_key=True),
        Column("token", String(32), ForeignKey("reviews.token", ondelete="CASCADE"), nullable=False, index=True),
        Column("author", Text, nullable=False),
        Column("page", Text, nullable=False),
        Column("text", Text, nullable=False),
        Column("verdict", String(32), nullable=False),
        Column("created", DateTime, nullable=False),
    )

"""Let a link have many versions, and a comment replies. What a link held becomes its version 1, with its comments."""

from alembic import op
from sqlalchemy import Boolean, Column, DateTime, ForeignKey, Integer, String, Text, false

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.create_table(
        "versions",
        Column("token", String(32), ForeignKey("reviews.token", ondelete="CASCADE"), primary_key=True),
        Column("number", Integer, primary_key=True, autoincrement=False),
        Column("name", Text, nullable=False),
        Column("note", Text, nullable=False),
        Column("fingerprint", String(64), nullable=False),
        Column("created", DateTime, nullable=False, index=True),
        Column("size", Integer, nullable=False),
        Column("result", Text, nullable=False),
        Column("project", Text, nullable=False),
    )
    op.execute(
        "INSERT INTO versions (token, number, name, note, fingerprint, created, size, result, project) "
        "SELECT token, 1, name, '', fingerprint, created, size, '', project FROM reviews"
    )
    with op.batch_alter_table("reviews") as reviews:
        for moved in ("name", "fingerprint", "size", "project"):
            reviews.drop_column(moved)
    op.add_column("comments", Column("version", Integer, nullable=False, server_default="1"))
    op.add_column("comments", Column("reply_to", Integer))
    op.add_column("comments", Column("by_owner", Boolean, nullable=False, server_default=false()))
    op.add_column("comments", Column("resolved", DateTime))

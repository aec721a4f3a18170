"""Renaming and archiving, drafts, permanent links, jobs, and what a shared server needs."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _table(name: str, key: tuple[str, ...], *columns: tuple[str, Any], **refers: str) -> None:
    op.create_table(
        name,
        *[sa.Column(column, kind, nullable=False) for column, kind in columns],
        sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"),
        *[sa.ForeignKeyConstraint([c], [to], name=f"fk_{name}_{c}") for c, to in refers.items()],
    )


def upgrade() -> None:
    op.add_column(
        "grammars", sa.Column("archived", sa.Boolean, nullable=False, server_default=sa.false())
    )
    op.add_column(
        "grammars", sa.Column("key_epoch", sa.Integer, nullable=False, server_default="0")
    )
    _table(
        "former_names",
        ("name",),
        ("name", sa.String(80)),
        ("grammar_id", sa.Integer),
        grammar_id="grammars.id",
    )
    _table(
        "drafts",
        ("id",),
        ("id", sa.String(32)),
        ("version_id", sa.Integer),
        ("owner", sa.String(32)),
        ("revision", sa.Integer),
        ("changes", sa.JSON),
        ("updated", sa.DateTime),
        version_id="versions.id",
    )
    _table(
        "traces",
        ("id",),
        ("id", sa.String(32)),
        ("version_id", sa.Integer),
        ("content", sa.String(64)),
        ("record", sa.JSON),
        ("created", sa.DateTime),
        version_id="versions.id",
    )
    _table(
        "trace_files",
        ("trace_id", "name"),
        ("trace_id", sa.String(32)),
        ("name", sa.String(255)),
        ("digest", sa.String(64)),
        trace_id="traces.id",
        digest="texts.digest",
    )
    _table(
        "jobs",
        ("id",),
        ("id", sa.String(32)),
        ("state", sa.String(16)),
        ("report", sa.JSON),
        ("updated", sa.DateTime),
    )
    _table("usage", ("payer",), ("payer", sa.String(64)), ("size", sa.BigInteger))
    _table("secrets", ("name",), ("name", sa.String(32)), ("value", sa.String(64)))

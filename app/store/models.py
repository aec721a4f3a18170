"""The tables. A change here needs a migration in `migrations/versions`."""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import JSON, BigInteger, ForeignKey, MetaData, String, Text, UniqueConstraint, false
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

MAX_NAME_LENGTH = 80


def now() -> datetime:
    """Times are stored in UTC, with no zone."""
    return datetime.now(UTC).replace(tzinfo=None)


class Base(DeclarativeBase):
    # SQLite can alter only those constraints that have names.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
        }
    )


class GrammarRow(Base):
    __tablename__ = "grammars"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(String(MAX_NAME_LENGTH), unique=True)
    bundled: Mapped[bool]
    archived: Mapped[bool] = mapped_column(server_default=false())
    key_epoch: Mapped[int] = mapped_column(server_default="0")
    """Random at first. Goes up when the edit link is replaced, which voids the old one."""


class FormerNameRow(Base):
    """Keeps the addresses of a renamed grammar working."""

    __tablename__ = "former_names"

    name: Mapped[str] = mapped_column(String(MAX_NAME_LENGTH), primary_key=True)
    grammar_id: Mapped[int] = mapped_column(ForeignKey("grammars.id"))


class VersionRow(Base):
    """Rows of this table and the next two are only ever added."""

    __tablename__ = "versions"
    __table_args__ = (UniqueConstraint("grammar_id", "number"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    grammar_id: Mapped[int] = mapped_column(ForeignKey("grammars.id"))
    number: Mapped[int]
    message: Mapped[str] = mapped_column(Text)
    created: Mapped[datetime]


class TextRow(Base):
    """The text of a file, stored once however many versions have it."""

    __tablename__ = "texts"

    digest: Mapped[str] = mapped_column(String(64), primary_key=True)
    text: Mapped[str] = mapped_column(Text)


class FileRow(Base):
    __tablename__ = "files"

    version_id: Mapped[int] = mapped_column(ForeignKey("versions.id"), primary_key=True)
    name: Mapped[str] = mapped_column(String(255), primary_key=True)
    digest: Mapped[str] = mapped_column(ForeignKey("texts.digest"))


class DraftRow(Base):
    """Unsaved changes to a version."""

    __tablename__ = "drafts"

    id: Mapped[str] = mapped_column(String(32), primary_key=True)
    version_id: Mapped[int] = mapped_column(ForeignKey("versions.id"))
    owner: Mapped[str] = mapped_column(String(32))
    revision: Mapped[int]
    changes: Mapped[dict[str, str]] = mapped_column(JSON)
    updated: Mapped[datetime]


class TraceRow(Base):
    """A permanent link. It never changes."""

    __tablename__ = "traces"

    id: Mapped[str] = mapped_column(String(32), primary_key=True)
    version_id: Mapped[int] = mapped_column(ForeignKey("versions.id"))
    content: Mapped[str] = mapped_column(String(64))
    """A digest of the files and the record."""
    record: Mapped[dict[str, Any]] = mapped_column(JSON)
    created: Mapped[datetime]


class TraceFileRow(Base):
    """A file that a trace has in place of its version's, since it was made from a draft."""

    __tablename__ = "trace_files"

    trace_id: Mapped[str] = mapped_column(ForeignKey("traces.id"), primary_key=True)
    name: Mapped[str] = mapped_column(String(255), primary_key=True)
    digest: Mapped[str] = mapped_column(ForeignKey("texts.digest"))


class JobRow(Base):
    """Long work. It is here, not in memory, so that any server process can report on it."""

    __tablename__ = "jobs"

    id: Mapped[str] = mapped_column(String(32), primary_key=True)
    state: Mapped[str] = mapped_column(String(16))
    report: Mapped[dict[str, Any]] = mapped_column(JSON)
    updated: Mapped[datetime]


class UsageRow(Base):
    """What visitors at one address stored on one day."""

    __tablename__ = "usage"

    payer: Mapped[str] = mapped_column(String(64), primary_key=True)
    size: Mapped[int] = mapped_column(BigInteger)


class SecretRow(Base):
    __tablename__ = "secrets"

    name: Mapped[str] = mapped_column(String(32), primary_key=True)
    value: Mapped[str] = mapped_column(String(64))

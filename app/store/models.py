"""The tables. A change here needs a migration in `migrations/versions`."""

from datetime import datetime

from sqlalchemy import ForeignKey, MetaData, String, Text, UniqueConstraint
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

MAX_NAME_LENGTH = 80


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


class VersionRow(Base):
    """Rows of this table and the next two are only ever added."""

    __tablename__ = "versions"
    __table_args__ = (UniqueConstraint("grammar_id", "number"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    grammar_id: Mapped[int] = mapped_column(ForeignKey("grammars.id"))
    number: Mapped[int]
    message: Mapped[str] = mapped_column(Text)
    created: Mapped[datetime]
    """In UTC."""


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

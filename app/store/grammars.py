"""Reading and adding grammar versions."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from hashlib import sha256
from itertools import count

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from app.store.database import WRITING, StoreError, cause, open_database
from app.store.models import MAX_NAME_LENGTH, FileRow, GrammarRow, TextRow, VersionRow
from engine import InputError
from engine.notation.decoding import normalised
from engine.notation.files import in_reading_order


@dataclass(frozen=True)
class Version:
    id: int
    name: str
    number: int
    bundled: bool
    message: str
    created: datetime


class Store:
    def __init__(self, database: str | None) -> None:
        self.engine = open_database(database)

    @contextmanager
    def _session(self, *, writing: bool = False) -> Iterator[Session]:
        try:
            with Session(self.engine.execution_options(**{WRITING: writing})) as session:
                yield session
                session.commit()
        except DBAPIError as error:
            raise StoreError(
                f"The database failed, and nothing was changed: {cause(error)}"
            ) from None

    def newest_versions(self) -> list[Version]:
        """One for each grammar: the bundled ones first, then by name."""
        newest = select(func.max(VersionRow.id)).group_by(VersionRow.grammar_id)
        with self._session() as session:
            versions = _versions(session, VersionRow.id.in_(newest))
        return sorted(versions, key=lambda version: (not version.bundled, version.name.casefold()))

    def versions(self, name: str) -> list[Version]:
        """Newest first. Empty if there is no such grammar."""
        with self._session() as session:
            return _versions(session, GrammarRow.name == name)

    def files(self, version: Version) -> dict[str, str]:
        query = select(FileRow.name, TextRow.text).join(TextRow)
        with self._session() as session:
            rows = session.execute(query.where(FileRow.version_id == version.id))
            texts = {row.name: row.text for row in rows}
        return {name: texts[name] for name in in_reading_order(texts)}

    def unused_name(self, wanted: str) -> str:
        with self._session() as session:
            return _unused_name(session, wanted)

    def save(self, name: str, files: Mapping[str, str], message: str) -> Version:
        """Add a version, unless the newest has the same files. A bundled grammar is not touched."""
        name = _checked_name(name)
        with self._session(writing=True) as session:
            grammar = _grammar(session, name)
            if grammar and grammar.bundled:
                name, grammar = _unused_name(session, name), None
            return _add_version(
                session, grammar or GrammarRow(name=name, bundled=False), files, message
            )

    def install_bundled(self, name: str, files: Mapping[str, str]) -> None:
        """A changed grammar gets a new version. A user's grammar of that name is left in peace."""
        with self._session(writing=True) as session:
            grammar = _grammar(session, name)
            while grammar and not grammar.bundled:
                name += "-bundled"
                grammar = _grammar(session, name)
            row = grammar or GrammarRow(name=name, bundled=True)
            _add_version(session, row, files, "Bundled with DS Workbench")


def _checked_name(name: str) -> str:
    name = " ".join(normalised(name).split())
    if not name.strip(".") or not name.isprintable() or "/" in name or "\\" in name:
        raise InputError("A grammar's name needs a letter or a digit, and cannot hold / or \\.")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"A grammar's name may have {MAX_NAME_LENGTH} characters at most.")
    return name


def _grammar(session: Session, name: str) -> GrammarRow | None:
    return session.scalar(select(GrammarRow).where(GrammarRow.name == name))


def _unused_name(session: Session, wanted: str) -> str:
    names = (f"{wanted}-{number}" if number > 1 else wanted for number in count(1))
    return next(name for name in names if _grammar(session, name) is None)


def _versions(session: Session, condition: ColumnElement[bool]) -> list[Version]:
    query = select(GrammarRow, VersionRow).join(VersionRow).where(condition)
    return [
        Version(row.id, grammar.name, row.number, grammar.bundled, row.message, row.created)
        for grammar, row in session.execute(query.order_by(VersionRow.number.desc()))
    ]


def _add_version(
    session: Session, grammar: GrammarRow, files: Mapping[str, str], message: str
) -> Version:
    session.add(grammar)
    session.flush()
    digests = {name: sha256(text.encode()).hexdigest() for name, text in files.items()}
    earlier = _versions(session, VersionRow.grammar_id == grammar.id)
    if earlier:
        stored = session.scalars(select(FileRow).where(FileRow.version_id == earlier[0].id))
        if {file.name: file.digest for file in stored} == digests:
            return earlier[0]
    created = datetime.now(UTC).replace(tzinfo=None)
    row = VersionRow(
        grammar_id=grammar.id, number=len(earlier) + 1, message=message, created=created
    )
    session.add(row)
    for name, digest in digests.items():
        session.merge(TextRow(digest=digest, text=files[name]))
        session.flush()
        session.add(FileRow(version_id=row.id, name=name, digest=digest))
    return _versions(session, VersionRow.grammar_id == grammar.id)[0]

"""Grammars and their versions. A version never changes, and none is ever deleted."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count, starmap
from secrets import randbelow

from sqlalchemy import bindparam, delete, func, select
from sqlalchemy.orm import Session, aliased

from app.store.database import Database
from app.store.models import (
    MAX_NAME_LENGTH,
    FileRow,
    FormerNameRow,
    GrammarRow,
    TextRow,
    VersionRow,
    now,
)
from app.store.quota import GRAMMAR_COST, Payer, charge
from app.store.texts import add_texts, digests_of
from engine import DSError, InputError
from engine.notation.decoding import normalised
from engine.notation.files import in_reading_order

MAX_MESSAGE_LENGTH = 500
_FIRST_EPOCHS = 10**8


@dataclass(frozen=True)
class Version:
    id: int
    grammar_id: int
    name: str
    number: int
    bundled: bool
    archived: bool
    key_epoch: int
    message: str
    created: datetime
    is_newest: bool = field(compare=False)
    """When it was read."""


_OTHER = aliased(VersionRow)
_NEWEST_NUMBER = select(func.max(_OTHER.number)).where(_OTHER.grammar_id == VersionRow.grammar_id)
VERSIONS = (
    select(
        *(VersionRow.id, VersionRow.grammar_id, GrammarRow.name, VersionRow.number),
        *(GrammarRow.bundled, GrammarRow.archived, GrammarRow.key_epoch),
        *(VersionRow.message, VersionRow.created),
        VersionRow.number == _NEWEST_NUMBER.scalar_subquery(),
    )
    .join_from(VersionRow, GrammarRow)
    .order_by(VersionRow.number.desc())
)
# Every step of a parse asks these, and building a query takes longer than running it.
_FORMER = select(FormerNameRow.grammar_id).where(FormerNameRow.name == bindparam("name"))
_BY_NAME = VERSIONS.where((GrammarRow.name == bindparam("name")) | GrammarRow.id.in_(_FORMER))
_NEWEST_BY_NAME = _BY_NAME.limit(1)
_NUMBERED_BY_NAME = _BY_NAME.where(VersionRow.number == bindparam("number"))
_OF_GRAMMAR = VERSIONS.where(GrammarRow.id == bindparam("id"))
_NEWEST_BY_ID = _OF_GRAMMAR.limit(1)
_BY_ID = VERSIONS.where(VersionRow.id == bindparam("id"))
_NEWEST_IDS = select(func.max(VersionRow.id)).group_by(VersionRow.grammar_id)
_ALL_NEWEST = VERSIONS.where(VersionRow.id.in_(_NEWEST_IDS))


class NameTakenError(DSError):
    def __init__(self, name: str) -> None:
        super().__init__(f"There is a grammar called “{name}” already, perhaps an archived one.")


class ConflictError(DSError):
    """Someone has saved since the version that was edited."""

    def __init__(self, base: Version, newest: Version) -> None:
        super().__init__(
            f"Version {newest.number} of {newest.name} was saved after the version {base.number} "
            "that you edited. Nothing has been changed."
        )
        self.base, self.newest = base, newest


class Grammars:
    def __init__(self, database: Database) -> None:
        self._session, self._rows = database.session, database.rows

    def newest_versions(self) -> list[Version]:
        """One for each grammar, archived or not: the bundled ones first, then by name."""
        versions = starmap(Version, self._rows(_ALL_NEWEST))
        return sorted(versions, key=lambda version: (not version.bundled, version.name.casefold()))

    def newest_file_names(self) -> dict[int, list[str]]:
        """By the id of each grammar's newest version."""
        query = select(FileRow.version_id, FileRow.name).where(FileRow.version_id.in_(_NEWEST_IDS))
        names: dict[int, list[str]] = {}
        with self._session() as session:
            for version_id, name in session.execute(query):
                names.setdefault(version_id, []).append(name)
        return names

    def versions(self, name: str) -> list[Version]:
        """Newest first. Empty if no grammar has or had that name."""
        with self._session() as session:
            grammar = _grammar(session, name) if name.isprintable() else None
            rows = session.execute(_OF_GRAMMAR, {"id": grammar.id}) if grammar else ()
            return list(starmap(Version, rows))

    def find(self, name: str, number: int | None = None) -> Version | None:
        """By default the newest version."""
        if not name.isprintable() or (number is not None and not 0 < number < 2**31):
            return None
        query = _NEWEST_BY_NAME if number is None else _NUMBERED_BY_NAME
        return next((Version(*row) for row in self._rows(query, name=name, number=number)), None)

    def newest(self, grammar_id: int) -> Version | None:
        return next((Version(*row) for row in self._rows(_NEWEST_BY_ID, id=grammar_id)), None)

    def files(self, version_id: int) -> dict[str, str]:
        query = select(FileRow.name, TextRow.text).join(TextRow)
        with self._session() as session:
            rows = session.execute(query.where(FileRow.version_id == version_id))
            texts = {row.name: row.text for row in rows}
        return {name: texts[name] for name in in_reading_order(texts)}

    def create(
        self,
        name: str,
        files: Mapping[str, str],
        message: str,
        *,
        payer: Payer | None = None,
        or_numbered: bool = False,
    ) -> Version:
        """With `or_numbered`, a name that is taken gets a number."""
        name = checked_name(name)
        with self._session(writing=True) as session:
            if or_numbered:
                name = _unused_name(session, name)
            charge(session, payer, GRAMMAR_COST)
            return _add_version(session, _new_grammar(session, name), files, message, payer)

    def add_version(
        self, base: Version, files: Mapping[str, str], message: str, *, payer: Payer | None = None
    ) -> Version:
        """Raises `ConflictError` unless `base` is the newest. An archived grammar comes back."""
        with self._session(writing=True) as session:
            newest = _newest(session, base.grammar_id) or base
            if newest.id != base.id:
                raise ConflictError(base, newest)
            grammar = session.get_one(GrammarRow, base.grammar_id)
            grammar.archived = False
            return _add_version(session, grammar, files, message, payer)

    def install_bundled(self, name: str, files: Mapping[str, str]) -> None:
        """A changed grammar gets a new version. A user's grammar of that name is left in peace."""
        with self._session(writing=True) as session:
            while (grammar := _grammar(session, name)) and not grammar.bundled:
                name += "-bundled"
            newest = _newest(session, grammar.id) if grammar else None
            stored = select(FileRow).where(FileRow.version_id == (newest.id if newest else None))
            if {file.name: file.digest for file in session.scalars(stored)} != digests_of(files):
                grammar = grammar or _new_grammar(session, name, bundled=True)
                _add_version(session, grammar, files, "Bundled with DS Workbench", None)

    def rename(self, version: Version, name: str, *, payer: Payer | None = None) -> str:
        name = checked_name(name)
        with self._session(writing=True) as session:
            grammar = session.get_one(GrammarRow, version.grammar_id)
            if name != grammar.name:
                _claim(session, name)
                charge(session, payer, GRAMMAR_COST)
                session.add(FormerNameRow(name=grammar.name, grammar_id=grammar.id))
                grammar.name = name
        return name

    def set_archived(self, version: Version, archived: bool) -> None:
        with self._session(writing=True) as session:
            session.get_one(GrammarRow, version.grammar_id).archived = archived

    def void_edit_link(self, version: Version) -> None:
        with self._session(writing=True) as session:
            session.get_one(GrammarRow, version.grammar_id).key_epoch += 1


def checked_name(name: str) -> str:
    name = " ".join(normalised(name).split())
    if not name.strip(".") or not name.isprintable() or "/" in name or "\\" in name:
        raise InputError("A grammar's name needs a letter or a digit, and cannot hold / or \\.")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"A grammar's name may have {MAX_NAME_LENGTH} characters at most.")
    return name


def _checked_message(message: str) -> str:
    message = " ".join("".join(c if c.isprintable() else " " for c in message).split())
    if len(message) > MAX_MESSAGE_LENGTH:
        raise InputError(f"A message may have {MAX_MESSAGE_LENGTH} characters at most.")
    return message


def _grammar(session: Session, name: str) -> GrammarRow | None:
    now_called = select(GrammarRow).where(GrammarRow.name == name)
    once_called = select(GrammarRow).join(FormerNameRow).where(FormerNameRow.name == name)
    return session.scalar(now_called) or session.scalar(once_called)


def _claim(session: Session, name: str) -> None:
    """A name that a grammar once had is free for another."""
    if session.scalar(select(GrammarRow).where(GrammarRow.name == name)):
        raise NameTakenError(name)
    session.execute(delete(FormerNameRow).where(FormerNameRow.name == name))


def _new_grammar(session: Session, name: str, *, bundled: bool = False) -> GrammarRow:
    _claim(session, name)
    # Restoring a backup frees ids, and the key of a lost grammar must not open the next one.
    epoch = randbelow(_FIRST_EPOCHS)
    grammar = GrammarRow(name=name, bundled=bundled, archived=False, key_epoch=epoch)
    session.add(grammar)
    session.flush()
    return grammar


def _unused_name(session: Session, wanted: str) -> str:
    stem = wanted[: MAX_NAME_LENGTH - 6]
    names = (f"{stem}-{number}" if number > 1 else wanted for number in count(1))
    return next(name for name in names if _grammar(session, name) is None)


def _newest(session: Session, grammar_id: int) -> Version | None:
    return next(starmap(Version, session.execute(_NEWEST_BY_ID, {"id": grammar_id})), None)


def version_with_id(session: Session, version_id: int) -> Version:
    return next(starmap(Version, session.execute(_BY_ID, {"id": version_id})))


def _add_version(
    session: Session,
    grammar: GrammarRow,
    files: Mapping[str, str],
    message: str,
    payer: Payer | None,
) -> Version:
    newest = _newest(session, grammar.id)
    row = VersionRow(
        grammar_id=grammar.id,
        number=newest.number + 1 if newest else 1,
        message=_checked_message(message),
        created=now(),
    )
    session.add(row)
    digests = add_texts(session, files, payer)
    session.add_all(FileRow(version_id=row.id, name=n, digest=d) for n, d in digests.items())
    return version_with_id(session, row.id)

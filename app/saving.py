"""Changing stored grammars on behalf of whoever is asking."""

from collections.abc import Mapping
from typing import Any

from app.access import access
from app.library import Edition, library
from app.store import Version
from app.store.models import MAX_NAME_LENGTH
from engine import InputError
from engine.notation.files import LEXICON, RULES, TEMPLATES, checked_files, is_grammar


def _whole_grammar(files: Mapping[str, str]) -> dict[str, str]:
    if not is_grammar(files):
        raise InputError(f"A grammar needs at least one of {RULES}, {TEMPLATES} and {LEXICON}.")
    return checked_files(files)


def create(
    name: str, files: Mapping[str, str], message: str, *, or_numbered: bool = False
) -> Version:
    """Whoever makes a grammar may change it."""
    version = library().store.grammars.create(
        name, _whole_grammar(files), message, payer=access().payer, or_numbered=or_numbered
    )
    access().grant(version)
    return version


def name_for_fork(version: Version) -> str:
    return f"my-{version.name.removeprefix('my-')}"[:MAX_NAME_LENGTH]


def fork(version: Version, name: str = "") -> Version:
    wanted = name.strip() or name_for_fork(version)
    message = f"Forked from {version.name}, version {version.number}"
    return create(wanted, library().files(version), message, or_numbered=not name.strip())


def changeable(version: Version) -> Version:
    """The version itself, or a fork of it if the asker may not change its grammar."""
    return version if access().may_change(version) else fork(version)


def save(base: Version, files: Mapping[str, str], message: str) -> Version:
    """`files` are all those of the new version."""
    access().require(base)
    grammars = library().store.grammars
    return grammars.add_version(base, _whole_grammar(files), message, payer=access().payer)


def pin(edition: Edition, record: dict[str, Any]) -> str:
    """Gives the id of a permanent link."""
    version, traces = edition.version, library().store.traces
    saved = library().files(version)
    return traces.add(version, saved, edition.changes, record, payer=access().payer)

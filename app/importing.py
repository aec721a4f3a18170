"""Uploaded files to a stored grammar: a folder, loose files, or a zip."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from werkzeug.datastructures import FileStorage

from app import saving
from app.access import access
from app.library import library
from app.store import Version
from app.store.grammars import checked_name
from engine import InputError
from engine.notation.files import MAX_GRAMMAR_BYTES, read_members, read_zip, standard_name

_NAME_FOR_LOOSE_FILES = "my-grammar"
_MESSAGE = "Imported"


def import_uploads(uploads: Sequence[FileStorage], name: str) -> Version:
    """Under the name of a grammar that the asker may change, the files become its next version."""
    files, found_name = _read(uploads)
    name = name.strip() or found_name
    known = library().store.grammars.find(checked_name(name)) if name else None
    if known is None or not access().may_change(known):
        return saving.create(name or _NAME_FOR_LOOSE_FILES, files, _MESSAGE, or_numbered=True)
    is_same = files == library().files(known) and not known.archived
    return known if is_same else saving.save(known, files, _MESSAGE)


def _read(uploads: Sequence[FileStorage]) -> tuple[dict[str, str], str]:
    """The files, and the name of the folder or zip that they came in."""
    paths = [PurePosixPath(upload.filename or "") for upload in uploads]
    if not uploads:
        raise InputError("Choose a folder, some files or a zip first.")
    if len(paths) == 1 and paths[0].suffix.lower() == ".zip":
        return read_zip(uploads[0].read(MAX_GRAMMAR_BYTES + 1), paths[0].name), paths[0].stem
    members = [(str(path), upload.read) for path, upload in zip(paths, uploads, strict=True)]
    files = read_members(members, "what you chose")
    folders = [path.parent for path in paths if standard_name(path.name)]
    return files, min(folders, key=lambda folder: len(folder.parts), default=paths[0].parent).name

"""Uploaded files to a stored grammar: a folder, loose files, or a zip."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from werkzeug.datastructures import FileStorage

from app.store import Store, Version
from engine import InputError
from engine.notation.files import MAX_GRAMMAR_BYTES, read_members, read_zip, standard_name

_NAME_FOR_LOOSE_FILES = "my-grammar"


def import_uploads(store: Store, uploads: Sequence[FileStorage], name: str) -> Version:
    """Under a name that is in use, the files become that grammar's next version."""
    paths = [PurePosixPath(upload.filename or "") for upload in uploads]
    if not uploads:
        raise InputError("Choose a folder, some files or a zip first.")
    if len(paths) == 1 and paths[0].suffix.lower() == ".zip":
        files = read_zip(uploads[0].read(MAX_GRAMMAR_BYTES + 1), paths[0].name)
        found_name = paths[0].stem
    else:
        members = [(str(path), upload.read) for path, upload in zip(paths, uploads, strict=True)]
        files = read_members(members, "what you chose")
        folders = [path.parent for path in paths if standard_name(path.name)]
        found_name = min(folders, key=lambda folder: len(folder.parts)).name
    name = name.strip() or found_name or store.unused_name(_NAME_FOR_LOOSE_FILES)
    return store.save(name, files, "Imported")

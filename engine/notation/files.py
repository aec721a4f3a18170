"""Finding a grammar's files in a folder, a zip, or a list of uploads."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path, PurePosixPath

from engine.errors import InputError
from engine.notation.decoding import decode

RULES = "computational-actions.txt"
TEMPLATES = "lexical-actions.txt"
LEXICON = "lexicon.txt"
MACROS = "lexical-macros.txt"
SPEECH_ACTS = "speech-act-inference-grammar.txt"
TEST_SET = "test-set.txt"
LEARNED_LEXICON = re.compile(r"lexicon\.lex-top-(\d{1,6})\.txt")
STANDARD_FILES = (RULES, TEMPLATES, MACROS, LEXICON, SPEECH_ACTS, TEST_SET)

MAX_FILE_BYTES = 16_000_000
MAX_GRAMMAR_BYTES = 40_000_000

Member = tuple[str, Callable[[], bytes]]
"""A file's path, and a way to read it should it be wanted."""


def standard_name(name: str) -> str | None:
    """The name that the loader knows this file by, if it is part of a grammar."""
    # Windows hides extensions, so people save `lexicon.txt.txt` without seeing it.
    name = name.lower().replace(".txt.txt", ".txt")
    return name if name in STANDARD_FILES or LEARNED_LEXICON.fullmatch(name) else None


def in_reading_order(names: Iterable[str]) -> list[str]:
    order = {name: position for position, name in enumerate(STANDARD_FILES)}
    return sorted(names, key=lambda name: (order.get(name, order[LEXICON]), name))


def read_path(path: Path) -> dict[str, str]:
    """The texts of the grammar in a folder or a zip."""
    try:
        if path.is_dir():
            own = [file for file in path.iterdir() if standard_name(file.name)]
            files = sorted(filter(Path.is_file, own or path.glob("*/*")))
            members = [(file.relative_to(path).as_posix(), _reader(file)) for file in files]
            return read_members(members, str(path))
        with path.open("rb") as archive:
            return read_zip(archive.read(MAX_GRAMMAR_BYTES + 1), str(path))
    except OSError as error:
        raise InputError(f"Cannot read {error.filename or path}: {error.strerror}.") from None


def _reader(file: Path) -> Callable[[], bytes]:
    def read() -> bytes:
        with file.open("rb") as stream:
            return stream.read(MAX_FILE_BYTES + 1)

    return read


def read_zip(data: bytes, name: str) -> dict[str, str]:
    """Nothing is unpacked to disk, and no more is inflated than the limits allow."""
    if len(data) > MAX_GRAMMAR_BYTES:
        raise InputError(f"{name} is larger than {MAX_GRAMMAR_BYTES // 10**6} MB.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [(info.filename, _inflater(archive, info)) for info in archive.infolist()]
            return read_members(members, name)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError):
        raise InputError(
            f"{name} is not a readable zip file. Give the grammar's folder, or a zip of it."
        ) from None


def _inflater(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> Callable[[], bytes]:
    def read() -> bytes:
        # Only these two methods inflate a bounded amount at a time.
        if info.flag_bits & 0x61 or info.compress_type not in (0, zipfile.ZIP_DEFLATED):
            raise InputError(
                f"{info.filename} is encrypted or packed in an unusual way. Make an ordinary zip."
            )
        with archive.open(info) as stream:
            return stream.read(MAX_FILE_BYTES + 1)

    return read


def read_members(members: Iterable[Member], source: str) -> dict[str, str]:
    """Pick out the one grammar among some files, however deep its folder lies."""
    folders: dict[PurePosixPath, dict[str, Callable[[], bytes]]] = {}
    for written, read in members:
        path = PurePosixPath(written.replace("\\", "/"))
        if ".." in path.parts or path.is_absolute():
            raise InputError(f"{source} holds the file name {written}, which leads outside it.")
        name = standard_name(path.name)
        if name and "__MACOSX" not in path.parts:
            if name in folders.setdefault(path.parent, {}):
                raise InputError(f"{source} holds {name} twice. Keep one of them.")
            folders[path.parent][name] = read
    return _read_texts(_only_grammar(folders, source))


def _only_grammar(
    folders: Mapping[PurePosixPath, dict[str, Callable[[], bytes]]], source: str
) -> dict[str, Callable[[], bytes]]:
    grammars = [folder for folder, files in folders.items() if set(files) != {TEST_SET}]
    if not grammars:
        raise InputError(
            f"No grammar was found in {source}. "
            f"A grammar is a folder with {RULES}, {TEMPLATES} and {LEXICON}."
        )
    # Old copies often lie in subfolders of the grammar itself.
    top = min(len(folder.parts) for folder in grammars)
    outermost = sorted(folder for folder in grammars if len(folder.parts) == top)
    if len(outermost) > 1:
        names = ", ".join(folder.name for folder in outermost[:2])
        raise InputError(
            f"{source} holds {len(outermost)} grammars, such as {names}. Give one at a time."
        )
    return folders[outermost[0]]


def _read_texts(files: Mapping[str, Callable[[], bytes]]) -> dict[str, str]:
    texts = {}
    total = 0
    for name in in_reading_order(files):
        data = files[name]()
        total += len(data)
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"{name} is larger than {MAX_FILE_BYTES // 10**6} MB.")
        if total > MAX_GRAMMAR_BYTES:
            raise InputError(f"The grammar is larger than {MAX_GRAMMAR_BYTES // 10**6} MB.")
        texts[name] = decode(data, name)
    return texts

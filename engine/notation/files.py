"""Finding a grammar's files in a folder, a zip, or a list of uploads."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import TypeVar

from engine.errors import InputError
from engine.notation.decoding import check_lines, decode, is_mac_roman
from engine.notation.lexicon_tables import as_plain_rows

T = TypeVar("T")

RULES = "computational-actions.txt"
TEMPLATES = "lexical-actions.txt"
LEXICON = "lexicon.txt"
MACROS = "lexical-macros.txt"
SPEECH_ACTS = "speech-act-inference-grammar.txt"
FRAMES = "domain-frames.txt"
NGRAM_TEXT = "ngram-sentences.txt"
TEST_SET = "test-set.txt"
SENTENCES = "training-sentences.txt"
"""A note in a learned grammar: what it was learned from."""
LEARNED_LEXICON = re.compile(r"lexicon\.lex-top-(\d{1,6})\.txt")
STANDARD_FILES = (RULES, TEMPLATES, MACROS, LEXICON, SPEECH_ACTS, FRAMES, NGRAM_TEXT, TEST_SET)

DDG, OVIS = "a Dynamic Dependency Grammar", "an OVIS2 grammar"
DDG_LEXICON = "ddg-lexicon.txt"
OVIS_RULES, OVIS_TYPES, OVIS_LEXICON = "ovis-rules.txt", "ovis-types.txt", "ovis-lexicon.txt"
OVIS_TRANSLATION = "ovis-translation.txt"
OVIS_FILES = (OVIS_RULES, OVIS_TYPES, "ovis-templates.txt", OVIS_LEXICON, OVIS_TRANSLATION)
_OTHER_FILES = {DDG_LEXICON: DDG} | dict.fromkeys(OVIS_FILES, OVIS)

MAX_FILE_BYTES = 16_000_000
MAX_GRAMMAR_BYTES = 40_000_000
MAX_UNPACKED_BYTES = 5 * MAX_GRAMMAR_BYTES
"""Of a whole zip. DyLan's folders hold large dumps beside the grammar, which are never read."""
MAX_FILES = 40
_MAX_ZIP_MEMBERS = 20_000
_LEXICON_TABLES = ("lexicon.csv", "lexicon.tsv")
_MAX_NOTE_BYTES = 2_000_000
_NOTE = re.compile(r"\w[\w .,()+-]{0,100}\.(?:txt|md|csv|tsv)|README|LICEN[CS]E", re.IGNORECASE)

Member = tuple[str, Callable[[], bytes]]
"""A file's path, and a way to read it should it be wanted."""


def standard_name(name: str) -> str | None:
    """The name that the loader knows this file by, if it is part of a grammar."""
    # Windows hides extensions, so people save `lexicon.txt.txt` without seeing it.
    name = name.lower().replace(".txt.txt", ".txt")
    is_known = name in STANDARD_FILES or name in _OTHER_FILES or LEARNED_LEXICON.fullmatch(name)
    return name if is_known else None


def formalism_of(names: Iterable[str]) -> str | None:
    """None for DS, which any file of DS rules or words makes a grammar."""
    known = [*filter(None, map(standard_name, names))]
    if any(n in (RULES, TEMPLATES, LEXICON) or LEARNED_LEXICON.fullmatch(n) for n in known):
        return None
    return next((formalism for name, formalism in _OTHER_FILES.items() if name in known), None)


def only_for_ds(formalism: str) -> InputError:
    return InputError(f"This works only with Dynamic Syntax, and the grammar is {formalism}.")


def with_lexicon_named(files: Mapping[str, T]) -> dict[str, T]:
    """`lexicon.csv` or `lexicon.tsv` is the lexicon if there is no other, and else a note."""
    known = [standard_name(name) or "" for name in files]
    if LEXICON in known or any(map(LEARNED_LEXICON.fullmatch, known)) or formalism_of(known):
        return dict(files)
    table = min((name for name in files if name.lower() in _LEXICON_TABLES), default=None)
    return {LEXICON if name == table else name: file for name, file in files.items()}


def in_reading_order(names: Iterable[str]) -> list[str]:
    names = list(names)
    known = (*_OTHER_FILES, *STANDARD_FILES) if formalism_of(names) else STANDARD_FILES
    order = {name: position for position, name in enumerate(known)}
    return sorted(names, key=lambda n: (not standard_name(n), order.get(n, order[LEXICON]), n))


def checked_files(files: Mapping[str, str]) -> dict[str, str]:
    """Texts that came from no file, under their standard names, if a folder could hold them."""
    checked: dict[str, str] = {}
    for written, text in files.items():
        name = standard_name(written) or written
        if not (standard_name(name) or _NOTE.fullmatch(name)):
            known = f"A grammar's files are {', '.join(STANDARD_FILES)}, and notes in .txt or .md."
            raise InputError(f"{written[:80]!r} cannot be a file of a grammar. {known}")
        if name in checked:
            raise InputError(f"{name} is given twice. Keep one of them.")
        if found := re.search("[\0\ud800-\udfff]", text):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(f"{name} is not text: line {line} has U+{ord(found[0]):04X}.")
        check_lines(text, name)
        checked[name] = text.lstrip("\ufeff")
        _check_size(
            name, len(text.encode()), MAX_FILE_BYTES if standard_name(name) else _MAX_NOTE_BYTES
        )
    _check_size("The grammar", sum(len(t.encode()) for t in checked.values()), MAX_GRAMMAR_BYTES)
    if len(checked) > MAX_FILES:
        raise InputError(f"A grammar may have {MAX_FILES} files at most.")
    return checked


def _check_size(what: str, size: int, most: int) -> None:
    if size > most:
        raise InputError(f"{what} is larger than {most // 10**6} MB.")


def as_zip(folder: str, files: Mapping[str, str]) -> bytes:
    """In DyLan's layout: one folder with the files in it."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(f"{folder}/{name}", text)
    return buffer.getvalue()


def read_path(path: Path) -> dict[str, str]:
    """The texts of the grammar in a folder or a zip."""
    try:
        if path.is_dir():
            found = with_lexicon_named({file.name: file for file in path.iterdir()})
            own = [file for name, file in found.items() if standard_name(name)]
            wanted = [*own, path / SENTENCES] if own else path.glob("*/*")
            files = sorted(filter(Path.is_file, wanted))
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
    _check_size(name, len(data), MAX_GRAMMAR_BYTES)
    # Counted by their signatures, since opening the zip would first list them all.
    if data.count(b"PK\x01\x02") > _MAX_ZIP_MEMBERS:
        raise InputError(f"{name} holds more than {_MAX_ZIP_MEMBERS:,} files.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(info.file_size for info in archive.infolist())
            _check_size(f"Unpacked, {name}", unpacked, MAX_UNPACKED_BYTES)
            members = [(info.filename, _inflater(archive, info)) for info in archive.infolist()]
            return read_members(members, name)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError):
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
        name = standard_name(path.name) or (path.name if _NOTE.fullmatch(path.name) else None)
        if name and "__MACOSX" not in path.parts:
            if name in folders.setdefault(path.parent, {}):
                raise InputError(f"{source} holds {name} twice. Keep one of them.")
            folders[path.parent][name] = read
    named = {folder: with_lexicon_named(files) for folder, files in folders.items()}
    return _read_texts(_only_grammar(named, source))


def is_grammar(names: Iterable[str]) -> bool:
    return any(standard_name(name) not in (None, TEST_SET, NGRAM_TEXT) for name in names)


def _only_grammar(
    folders: Mapping[PurePosixPath, dict[str, Callable[[], bytes]]], source: str
) -> dict[str, Callable[[], bytes]]:
    grammars = [folder for folder, files in folders.items() if is_grammar(files)]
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
    total, is_mac = 0, False
    for name in in_reading_order(files)[:MAX_FILES]:
        if standard_name(name):
            data = files[name]()
            total += len(data)
            _check_size(name, len(data), MAX_FILE_BYTES)
            _check_size("The grammar", total, MAX_GRAMMAR_BYTES)
            text = decode(data, name, beside_mac_file=is_mac)
            texts[name] = as_plain_rows(text) if name == LEXICON else text
            # The rules come first, and their `¬` tells the encoding where accents cannot.
            is_mac = is_mac or (name == RULES and is_mac_roman(data))
            continue
        # Notes travel with a grammar, but never keep it from loading.
        with suppress(InputError, OSError):
            data = files[name]()
            if len(data) <= min(_MAX_NOTE_BYTES, MAX_GRAMMAR_BYTES - total):
                texts[name], total = decode(data, name), total + len(data)
    return texts

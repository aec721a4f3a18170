"""Bytes to text, for files as editors on any system really save them."""

import codecs
import re
import unicodedata

from engine.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LINE_END = re.compile(r"\r\r\n|\r\n|\r|\n")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\u00ad\u200e\u200f\x1a]")
_MAC_NEGATION, _LATIN_NEGATION = b"\xc2", b"\xac"


def decode(data: bytes, name: str) -> str:
    """A byte-order mark decides; then UTF-8; then Windows-1252, or Mac Roman if that gives `¬`."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8-sig"):
            raise InputError(
                f"{name} is damaged at byte {error.start}. Save it as UTF-8."
            ) from None
        text = _decode_legacy(data.removeprefix(codecs.BOM_UTF8))
    if "\0" in text:
        raise InputError(f"{name} is not a text file. Save it as plain text, in UTF-8.")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if len(data) % 2 == 0 and data[offset::2].count(0) > len(data) // 4:
            return encoding
    return None


def _decode_legacy(data: bytes) -> str:
    """Line by line, since a file that several editors have touched can mix encodings."""
    is_mac = _MAC_NEGATION in data and _LATIN_NEGATION not in data and _starts_a_label(data)
    lines = []
    for line in data.splitlines(keepends=True):
        for encoding in ("utf-8", "mac-roman" if is_mac else "cp1252", "latin-1"):
            try:
                lines.append(line.decode(encoding))
                break
            except UnicodeDecodeError:
                continue
    return "".join(lines)


def _starts_a_label(data: bytes) -> bool:
    """Mac Roman's `¬` is Windows' `Â`, which a word of a lexicon may begin with."""
    return bool(re.search(rb"\xc2(?:[<\[?+!(]|\w+[.(=])", data))


def split_lines(text: str) -> list[str]:
    """The lines, with accents composed and invisible characters dropped."""
    return _LINE_END.split(text if text.isascii() else normalised(text))


def normalised(text: str) -> str:
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))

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
_LATIN_NEGATION = b"\xac"
# Western words never have four such bytes in a row. `¬` and no-break spaces are not counted.
_OTHER_SCRIPT = re.compile(rb"[^\x00-\x7f\xa0\xac\xc2\xca]{4}")


def decode(data: bytes, name: str) -> str:
    """A byte-order mark decides; then UTF-8; then Windows-1252, or Mac Roman by its signs."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8-sig"):
            raise InputError(
                f"{name} is damaged at byte {error.start}. Save it as UTF-8."
            ) from None
        text = _decode_legacy(data.removeprefix(codecs.BOM_UTF8), name)
    if "\0" in text:
        line = len(split_lines(text.partition("\0")[0]))
        raise InputError(
            f"{name} is not a text file: line {line} has a NUL. Save it as UTF-8 text."
        )
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if len(data) % 2 == 0 and data[offset::2].count(0) > len(data) // 4:
            return encoding
    return None


def _decode_legacy(data: bytes, name: str) -> str:
    """Line by line, since a file that several editors have touched can mix encodings."""
    has_mac_line_ends = b"\r" in data and b"\n" not in data
    is_mac = _LATIN_NEGATION not in data and (has_mac_line_ends or _has_mac_negation(data))
    lines = []
    for number, line in enumerate(data.splitlines(keepends=True), start=1):
        try:
            lines.append(line.decode("utf-8"))
        except UnicodeDecodeError:
            if _OTHER_SCRIPT.search(line.partition(b"//")[0]):
                message = f"{name}, line {number}, is in an encoding that cannot be told for sure."
                raise InputError(f"{message} Save the file as UTF-8.") from None
            lines.append(line.decode("mac-roman") if is_mac else _with_stray_bytes(line))
    return "".join(lines)


def _with_stray_bytes(line: bytes) -> str:
    """What is UTF-8 is read as that, and the bytes between as Windows-1252."""
    return re.sub(
        "[\udc80-\udcff]",
        lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"),
        line.decode("utf-8", "surrogateescape"),
    )


def _has_mac_negation(data: bytes) -> bool:
    """Mac Roman's `¬` is Windows' `Â`, so it counts only where a label follows."""
    return bool(re.search(rb"\xc2(?:[<\[?+!(]|\w+[.(=])", data))


def split_lines(text: str) -> list[str]:
    """The lines, with accents composed and invisible characters dropped."""
    return _LINE_END.split(text if text.isascii() else normalised(text))


def normalised(text: str) -> str:
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))

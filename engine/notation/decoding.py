"""Bytes to text, for files as editors on any system really save them."""

import codecs
import re
import unicodedata

from engine.errors import InputError

MAX_LINES = 300_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LINE_END = re.compile(r"\r\r\n|\r\n|\r|\n")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\u00ad\u200e\u200f\x1a]")
# Text copied from a PDF has ligatures, and mathematical italics for its letters.
_TYPESET = re.compile("[\\ufb00-\\ufb06\\u210e\\U0001d400-\\U0001d7ff]")
# Sorting accents takes quadratic time, so a text is composed in stretches that end with a word.
_STRETCH = re.compile(r".{1,200}\S{0,200}", re.DOTALL)
_LATIN_NEGATION = b"\xac"
# These two are searched for among the bytes that are not UTF-8, which stand as U+DC80 to U+DCFF.
_WINDOWS_SIGN = re.compile(r"[\udcdf-\udcff]")
_MAC_SIGN = re.compile(
    # Its `¬` is Windows' `Â`, so that counts only where a label follows.
    r"\udcc2(?:[<\[?+!(]|\w+[.(=])"
    # Unused in Windows-1252; and what would there be a capital or a symbol within a word.
    r"|[\udc81\udc8d\udc8f\udc90\udc9d]"
    r"|[a-z][\udc87-\udc8c\udc8e\udc91\udc95\udc98\udc9b\udc9f\udca7\udcca\udccf\udcd5]"
)
_AS_WINDOWS = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(0x80, 0x100)}
# Western words never have four such bytes in a row. `¬` and no-break spaces are not counted.
_OTHER_SCRIPT = re.compile(rb"[^\x00-\x7f\xa0\xac\xc2\xca]{4}")


def decode(data: bytes, name: str, *, beside_mac_file: bool = False) -> str:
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
        check_lines(data.decode("latin-1"), name)
        is_mac = is_mac_roman(data, otherwise=beside_mac_file)
        text = _decode_legacy(data.removeprefix(codecs.BOM_UTF8), name, is_mac)
    check_lines(text, name)
    if "\0" in text:
        line = len(split_lines(text.partition("\0")[0]))
        raise InputError(
            f"{name} is not a text file: line {line} has a NUL. Save it as UTF-8 text."
        )
    return text


def count_lines(text: str) -> int:
    return max(text.count("\n"), text.count("\r") - text.count("\r\r\n"))


def check_lines(text: str, name: str) -> None:
    if count_lines(text) > MAX_LINES:
        raise InputError(f"{name} has more than {MAX_LINES:,} lines.")


def is_mac_roman(data: bytes, *, otherwise: bool = False) -> bool:
    text = data.decode("utf-8", "surrogateescape")
    if text.isascii() or _LATIN_NEGATION in data:
        return False
    if _MAC_SIGN.search(text):
        return "\udcc2" in text or not _WINDOWS_SIGN.search(text)
    has_mac_line_ends = b"\r" in data and b"\n" not in data
    return (otherwise or has_mac_line_ends) and not _WINDOWS_SIGN.search(text)


def _unmarked_utf16(data: bytes) -> str | None:
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if len(data) % 2 == 0 and data[offset::2].count(0) > len(data) // 4:
            return encoding
    return None


def _decode_legacy(data: bytes, name: str, is_mac: bool) -> str:
    """Line by line, since a file that several editors have touched can mix encodings."""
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
    return line.decode("utf-8", "surrogateescape").translate(_AS_WINDOWS)


def split_lines(text: str) -> list[str]:
    """The lines, with accents composed, ligatures undone and invisible characters dropped."""
    return _LINE_END.split(text if text.isascii() else normalised(text))


def normalised(text: str) -> str:
    text = _TYPESET.sub(lambda c: unicodedata.normalize("NFKC", c[0]), _INVISIBLE.sub("", text))
    return "".join([unicodedata.normalize("NFC", stretch) for stretch in _STRETCH.findall(text)])

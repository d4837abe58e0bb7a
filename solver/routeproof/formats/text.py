"""From bytes to text, in whatever encoding and with whatever line ends the file was saved."""

import codecs
import re
import unicodedata

from routeproof.errors import InputError

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("mac_roman", "cp850", "koi8_r", "cp932", "gb18030", "cp949", "cp950"),
]
_WESTERN_SIGNS = "\xa0€£°²³§«»·\u2013\u2014\u2018\u2019\u201c\u201d\u201e\u2026\xb4ºª®©½¼\xd7"
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7")
_SAMPLE = 200_000


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, with \\n for every line end, and a warning if the encoding had to be guessed."""
    warnings = []
    if encoding is None and (mended := _without_stray_bytes(data)):
        data = mended
        warnings.append("The file mixes UTF-8 with single bytes, which were read as cp1252.")
    encoding = encoding or _evident_encoding(data)
    if encoding is None:
        encoding = _likeliest_code_page(data)
        warnings.append(
            f"The file is not Unicode, and was read as {encoding}. "
            "If names look wrong, give the encoding or save the file as UTF-8."
        )
    try:
        if codecs.lookup(encoding).name in _NOT_FOR_FILES:
            raise LookupError
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line}: the text is not valid {encoding}.", line=line) from None
    except (LookupError, ValueError):
        raise InputError(f"There is no text encoding {encoding!r:.40}.", field="encoding") from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("The file is neither text nor a workbook (xlsx, xls or ods).")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), warnings


def _without_stray_bytes(data: bytes) -> bytes | None:
    """UTF-8 into which a few letters were pasted from Windows, mended. Otherwise None."""
    if data.isascii():
        return None
    text = data.decode(errors="surrogateescape")
    valid = text.encode(errors="ignore")
    strays = len(data) - len(valid)
    # Other encodings rarely form valid sequences, so those must clearly outweigh the strays.
    if not 0 < 3 * strays <= len(valid) - len(text.encode("ascii", "ignore")) or b"\0" in data:
        return None
    letters = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return text.translate(letters).encode()


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 > 10 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _likeliest_code_page(data: bytes) -> str:
    # Statistics say little about a few names, so Western European gets the benefit of the doubt.
    words = re.findall(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][\x40-\xff]*", data[:_SAMPLE])
    sample = b" ".join(words)
    for page in ("cp1252", "cp1250", "mac_roman", "cp850"):
        if _reads_as_latin(sample.decode(page, "replace")):
            return page
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return match.encoding if match else "latin-1"


def _reads_as_latin(text: str) -> bool:
    foreign = [letter for letter in text if not letter.isascii()]
    return (
        all(
            letter in _WESTERN_SIGNS or unicodedata.name(letter, "").startswith("LATIN")
            for letter in foreign
        )
        and not re.search(r"[^\0-\x7f]{4}", text)
        and not re.search(
            r"£[^\W\d]|[a-z][À-ÞŠŽŸŚŹŤ]|[A-Za-z][\u2018\u201a\u201c\u201e\u2026³º][a-z]", text
        )
    )

"""Bytes to text."""

import codecs
import re

import charset_normalizer

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one locked with a password",
    b"%PDF-": "a PDF document",
    b"\x1f\x8b": "a gzip archive",
}
_WESTERN = "cp1252"
_CODE_PAGES = (*(f"cp{n}" for n in (*range(1250, 1259), 874, 932, 949, 950)), "gb18030")
_SAMPLE = 65_536
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_NOT_TEXT = "The file is {}, not a table that can be read. Save it as CSV or xlsx."


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text of a file, and a note if its encoding had to be detected."""
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise ValueError(_NOT_TEXT.format(kind))
    encoding = encoding or _unicode_encoding(data)
    if encoding:
        text = _decoded(data, encoding)
        _refuse_binary(text)
        return text, []
    _refuse_binary(data[:_SAMPLE].decode("latin-1"))
    encoding = _code_page(data)
    note = (
        f"The file is not Unicode, and was read as {encoding}. "
        "If letters look wrong, give its encoding."
    )
    return _decoded(data, encoding), [note]


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except LookupError:
        raise ValueError(f"{encoding!r} is not a known encoding; try utf-8 or cp1252.") from None
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        _refuse_binary(before)
        line = max(before.count("\n"), before.count("\r")) + 1
        raise ValueError(
            f"Line {line} has a byte (0x{data[error.start]:02x}) that is not valid {encoding}. "
            "Save the file as UTF-8, or give its encoding."
        ) from None


def _refuse_binary(text: str) -> None:
    start = text[:_SAMPLE]
    # A stray NUL, as fixed-width exports leave, does not make a file binary.
    if len(_CONTROL.findall(start)) > 1 + len(start) // 50:
        raise ValueError(_NOT_TEXT.format("binary"))


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:_SAMPLE]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    # Mostly valid UTF-8 is damaged UTF-8: a code page would garble all the rest.
    text = data.decode("utf-8", "ignore")
    invalid = len(data) - len(text.encode())
    valid = len(text) - len(text.encode("ascii", "ignore"))
    return "utf-8" if valid >= invalid else None


def _code_page(data: bytes) -> str:
    # Digits and separators tell the detector nothing, so it sees only the cells that do.
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 100) if first else 0
    cells = re.split(rb'[\t\r\n,;"]', data[start : start + 16 * _SAMPLE])
    sample = b" ".join(list(dict.fromkeys(cell for cell in cells if not cell.isascii()))[:500])
    matches = charset_normalizer.from_bytes(sample, cp_isolation=list(_CODE_PAGES), threshold=1.0)
    best = matches.best()
    if best is None:
        raise ValueError("The file's encoding was not recognised. Save it as UTF-8, or name it.")
    # A few accents or currency signs fit many code pages, and the detector then picks by chance.
    if _looks_western(sample):
        return _WESTERN
    return best.encoding


def _looks_western(sample: bytes) -> bool:
    """Whether, read as Western, the text has no run of accents and no sign inside a word."""
    text = sample.decode(_WESTERN, "replace").replace("\xa0", " ")
    odd = r"[^\x00-\x7f]{3}|[\ufffdðþýÐÞÝ]|[^\W\d][¡-³¶-¿]+[^\W\d]|[^\W\d][¹¾¥]|[ìù][a-z]|[ƒ‚†‡ˆ‰]"
    return re.search(odd, text) is None

"""An xlsx workbook to a grid."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from isocore.tables import limits
from isocore.tables.grid import Grid, collect
from isocore.tables.messages import Ambiguous, listed, quoted

# Put before a stored number while the rows are collected. XML cannot hold it, so no text does.
_STORED = "\x01"


def is_workbook(data: bytes) -> bool:
    """Whether the bytes are a zip archive, as every xlsx file is."""
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def sheet_names(data: bytes) -> list[str]:
    """The visible sheets that hold something; none for a text file."""
    if not is_workbook(data):
        return []
    return _filled_sheets(_open(data))


def read_workbook(data: bytes, sheet: str | None = None) -> Grid:
    """The cells of one sheet. A formula gives the value that was saved with it."""
    book = _open(data)
    name = _choose(book, sheet)
    marked, _ = collect(_rows(book[name]))
    stored = marked.apply(lambda column: column.str.startswith(_STORED))
    cells = marked.apply(lambda column: column.str.removeprefix(_STORED))
    return Grid(cells, sheet=name, stored=stored)


@contextmanager
def _parsing(what: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    # A damaged archive surfaces as nearly any error of zipfile, zlib, the XML parser or openpyxl.
    except Exception as error:
        raise ValueError(
            f"{what} is damaged, or is not in the xlsx format. Save it again as xlsx or CSV."
        ) from error


def _open(data: bytes) -> Any:
    import openpyxl  # slow to import, and most tables are text

    limits.check_bytes(len(data))
    with _parsing("The workbook"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than a member declares.
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > limits.MAX_UNPACKED_BYTES:
        raise ValueError(
            f"The workbook unpacks to more than the limit of {limits.MAX_UNPACKED_BYTES / 1e6:g} "
            "MB. Save the sheet that you need as CSV."
        )
    with _parsing("The workbook"):
        return openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )


def _filled_sheets(book: Any) -> list[str]:
    visible = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
    return [sheet.title for sheet in visible if next(_rows(sheet, 1), None)]


def _choose(book: Any, wanted: str | None) -> str:
    if wanted is not None:
        names = [sheet.title for sheet in book.worksheets]
        for name in sorted(names, key=lambda name: name != wanted):
            if name.strip().casefold() == wanted.strip().casefold():
                return name
        raise ValueError(f"There is no sheet {quoted(wanted)}. The sheets are {listed(names)}.")
    names = _filled_sheets(book)
    if not names:
        raise ValueError("The workbook is empty.")
    if len(names) > 1:
        raise Ambiguous(
            f"The workbook has several sheets: {listed(names)}.", "sheet", {n: n for n in names}
        )
    return names[0]


def _rows(sheet: Any, batch: int = 200) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs declare a size that is too small
    numbered = enumerate(sheet.iter_rows(values_only=True), 1)
    while True:
        with _parsing(f"Sheet {quoted(sheet.title)}"):
            rows = list(islice(numbered, batch))
        if not rows:
            return
        limits.check_shape(rows[-1][0] - 1, 1)
        for number, values in rows:
            if values.count(None) < len(values):
                row = [_text(value) for value in values]
                while row and not row[-1]:
                    row.pop()
                yield number, row


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _STORED + repr(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)

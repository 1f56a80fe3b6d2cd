"""Rows to CSV or xlsx bytes, in which no cell acts as a formula."""

import io
import math
import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

XLSX_MAX_ROWS = 1_048_575
_CHUNK_ROWS = 50_000
_XLSX_MAX_TEXT = 32_767
_FORMULA = "^(?:[ \n]*[=+@＝＋－＠-]|[\t\r])"
_HARMLESS = "[+-]?[$£¥€]?[0-9.,' \xa0]*(?:[eE][+-]?[0-9]+)?[%$£¥€]?"
# Longer numbers and ones with a leading zero are identifiers, which a spreadsheet would damage.
_EXACT_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,2})?")


def to_csv(rows: pd.DataFrame) -> bytes:
    """Comma-separated UTF-8. Text that a spreadsheet would run gets an apostrophe before it."""
    return b"".join(csv_chunks(rows))


def csv_chunks(rows: pd.DataFrame) -> Iterator[bytes]:
    """`to_csv` in pieces, so that a large table is never held as text all at once."""
    yield (",".join(_fields(pd.Series(rows.columns, dtype="str"))) + "\n").encode()
    for start in range(0, len(rows), _CHUNK_ROWS):
        columns = (_fields(column) for _, column in rows[start : start + _CHUNK_ROWS].items())
        lines = map(",".join, zip(*columns, strict=True))
        yield ("\n".join(lines) + "\n").encode()


def _fields(column: pd.Series) -> list[str]:
    if pd.api.types.is_numeric_dtype(column):
        return [repr(value) if value == value else "" for value in column.tolist()]
    cells = column.astype("str").fillna("")
    runs = cells.str.contains(_FORMULA).to_numpy(copy=True)
    runs[runs] = ~cells[runs].str.fullmatch(_HARMLESS)
    # Semicolons and tabs are quoted too: in many countries a spreadsheet splits cells at them.
    special = cells.str.contains('[,;"\t\r\n]')
    fields = cells.to_numpy(object).tolist()
    for at in np.flatnonzero(runs):
        fields[at] = "'" + fields[at]
    for at in np.flatnonzero(special):
        fields[at] = '"' + fields[at].replace('"', '""') + '"'
    return fields


def to_xlsx(rows: pd.DataFrame) -> bytes:
    """A workbook of one sheet, built in memory. Plain numbers are numbers, and the rest is text."""
    import xlsxwriter

    if len(rows) > XLSX_MAX_ROWS:
        raise ValueError(f"A sheet holds {XLSX_MAX_ROWS:,} rows, not {len(rows):,}. Use CSV.")
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet("fit")
        sheet.freeze_panes(1, 0)
        bold = book.add_format({"bold": True})

        def write_text(row: int, at: int, text: str, *style: object) -> None:
            # XlsxWriter copies a string of this shape into the file as XML, unescaped.
            if text.startswith("<r>") and text.endswith("</r>"):
                text += " "
            sheet.write_string(row, at, text[:_XLSX_MAX_TEXT], *style)

        for at, name in enumerate(rows):
            write_text(0, at, str(name), bold)
            for row, cell in enumerate(rows[name].tolist(), 1):
                if isinstance(cell, str) and not _EXACT_NUMBER.fullmatch(cell):
                    if cell:
                        write_text(row, at, cell)
                elif math.isfinite(number := float(cell)):
                    sheet.write_number(row, at, number)
                elif math.isinf(number):
                    write_text(row, at, str(number))
    return buffer.getvalue()

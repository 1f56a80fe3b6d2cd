"""Comma-, semicolon- and tab-separated text to a grid.

The standard library splits the lines because, unlike pandas, it tells the line on which each row
starts and how many cells it has, and messages need both.
"""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from isocore.tables import limits
from isocore.tables.grid import Grid, collect

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ","}
_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[ ]*(?=[\r\n])', re.IGNORECASE)
_NUMBER = re.compile(r"[^\w,;\t]{0,3}\d[\d.,]*[^\w,;\t]{0,3}")
_END = "\uffff"  # not a character, so no file's last line


def read_delimited(text: str, separator: str | None = None) -> Grid:
    """Split `text` at the separator named in `SEPARATORS`, or at the one that it evidently uses."""
    if separator is not None and separator not in SEPARATORS:
        raise ValueError(f"separator must be one of {', '.join(SEPARATORS)}; got {separator!r}")
    limits.check_shape(max(text.count("\n"), text.count("\r")) - 1, 1)
    declared = _DECLARATION.match(text)
    if declared:
        text = text[declared.end() :]
    mark = SEPARATORS[separator] if separator else declared[1] if declared else _detect(text)
    cells, lengths = collect(_rows(text, mark))
    return Grid(cells, lengths, mark)


def _lines(text: str) -> Iterator[str]:
    # StringIO would hold four bytes a character.
    stream = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8")
    for number, line in enumerate(stream, 1):
        if len(line) > limits.MAX_LINE_LENGTH:
            raise ValueError(
                f"Line {number} is longer than the limit of {limits.MAX_LINE_LENGTH:,} characters."
            )
        yield "\n" if line.startswith("```") else line
    yield _END


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if row and row[-1].endswith(_END):
                if row == [_END]:
                    return
                raise ValueError(f"Line {line} opens a quotation mark that is never closed.")
            if row:
                yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f"Line {line} has a cell of more than {csv.field_size_limit():,} characters, "
            "or opens a quotation mark that is never closed."
        ) from None


def _detect(text: str) -> str:
    """The separator that splits most lines and leaves the most digits in whole numbers.

    Counting fields is not enough: "1,5;2,5" splits evenly at its commas too.
    """
    lines = [line for line in islice(_lines(text[:100_000]), 200) if line.strip()]

    def score(separator: str) -> tuple[bool, int, int]:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        split = [row for row in rows if len(row) > 1]
        numbers = (cell for row in split for cell in row if _NUMBER.fullmatch(cell.strip()))
        digits = sum(map(str.isdigit, "".join(numbers)))
        return 3 * len(split) >= len(rows), digits, len(split)

    return max(SEPARATORS.values(), key=score)

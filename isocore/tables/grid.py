"""A file's cells as a rectangle of text, before anything is known about its header."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import pandas as pd

from isocore.tables import limits

_CHUNK_CELLS = 200_000


@dataclass(frozen=True)
class Grid:
    """Trimmed cells without the empty rows, indexed by line or sheet row, from 1."""

    cells: pd.DataFrame
    lengths: pd.Series | None = None  # in a text file, how many cells each line has
    separator: str | None = None
    sheet: str | None = None
    stored: pd.DataFrame | None = None  # in a workbook, which cells are stored as numbers


def collect(rows: Iterable[tuple[int, list[str]]]) -> tuple[pd.DataFrame, pd.Series]:
    """The cells and lengths of numbered rows, refused as soon as they pass a limit."""
    frames: list[pd.DataFrame] = []
    chunk: list[list[str]] = []
    lines: list[int] = []
    lengths: list[int] = []
    width = 0
    for line, row in rows:
        if len(row) > width:
            width = len(row)
            limits.check_shape(len(lines), width)
        chunk.append(row)
        lines.append(line)
        lengths.append(len(row))
        # Python strings take ten times the room of a string column, so few are kept at once.
        if len(chunk) * width >= _CHUNK_CELLS:
            limits.check_shape(len(lines) - 1, width)
            frames.append(_frame(chunk))
            chunk = []
    limits.check_shape(len(lines) - 1, width)
    if chunk:
        frames.append(_frame(chunk))
    if not width:
        return pd.DataFrame(), pd.Series()
    cells = pd.concat(frames, ignore_index=True).fillna("").set_axis(np.array(lines))
    filled = (cells != "").any(axis=1)
    return cells[filled], pd.Series(lengths, index=cells.index)[filled]


def _frame(rows: list[list[str]]) -> pd.DataFrame:
    columns = (pd.Series(column, dtype="str") for column in zip_longest(*rows, fillvalue=""))
    return pd.DataFrame(
        {i: column.str.strip("\0\x1a\u200b\ufeff").str.strip() for i, column in enumerate(columns)}
    )

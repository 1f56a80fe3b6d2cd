"""From a file's bytes, or pasted text, to a `Table`: the one way in."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from isocore.tables import limits
from isocore.tables.decode import decode
from isocore.tables.delimited import read_delimited
from isocore.tables.grid import Grid
from isocore.tables.header import find_header, is_value
from isocore.tables.messages import counted, listed
from isocore.tables.table import TWO_WAY_NAMES, Table
from isocore.tables.workbook import is_workbook, read_workbook

_HEAD = 60


def read_table(
    source: bytes | str,
    *,
    sheet: str | None = None,
    two_way: bool = False,
    header: int | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read CSV, TSV or xlsx bytes, or pasted text. The content decides which, not a file name.

    `header` is the line of the column names, from 1, or 0 if there are none. `separator` is
    "comma", "semicolon" or "tab". They and `encoding` are detected unless given. A `two_way`
    table comes back in long form, with the columns row, column and value.
    """
    limits.check_bytes(len(source))
    notes: list[str] = []
    if isinstance(source, bytes) and is_workbook(source):
        grid = read_workbook(source, sheet)
    elif sheet is not None:
        raise ValueError("A sheet was named, but the file is not an xlsx workbook.")
    else:
        text, notes = decode(source, encoding) if isinstance(source, bytes) else (source, [])
        grid = read_delimited(text, separator)
    if grid.cells.empty:
        raise ValueError("The file is empty." if grid.sheet is None else "The sheet is empty.")

    if header is None:
        header = _header_line(grid, two_way, notes)
    elif header and header not in grid.cells.index:
        raise ValueError(f"The header cannot be on {_unit(grid)} {header}, which is empty.")
    if two_way and not header:
        raise ValueError("A two-way table needs a header that holds its columns' labels.")
    body = grid.cells.loc[header + 1 :]
    if body.empty:
        raise ValueError(f"There are no rows under the header on {_unit(grid)} {header}.")
    if header:
        _check_lengths(grid, header, notes)
    titles = grid.cells.loc[header] if header else pd.Series("", index=body.columns)
    kept = body.columns[(titles != "") | (body != "").any()]
    table = _long_form(grid, header, kept) if two_way else _named(grid, header, titles[kept], notes)
    return replace(table, notes=tuple(notes), separator=grid.separator, sheet=grid.sheet)


def _unit(grid: Grid) -> str:
    return "line" if grid.sheet is None else "row"


def _header_line(grid: Grid, two_way: bool, notes: list[str]) -> int:
    head = grid.cells.iloc[:_HEAD]
    at = find_header(head)
    row = head.iloc[at][(head.iloc[at:] != "").any()]
    if at == 0 and not two_way and all(map(is_value, row)):
        notes.append("The first row holds values, not names, so the columns are numbered.")
        return 0
    line = int(head.index[at])
    if at:
        notes.append(f"The header is on {_unit(grid)} {line}; what stands above it was skipped.")
    return line


def _check_lengths(grid: Grid, header: int, notes: list[str]) -> None:
    """Refuse a line with cells beyond the header's: all of its cells may have shifted."""
    if grid.lengths is None:
        return
    width = grid.lengths[header]
    beyond = (grid.cells.loc[header + 1 :].iloc[:, width:] != "").any(axis=1)
    if beyond.any():
        line = beyond.idxmax()
        raise ValueError(
            f"Line {line} has {grid.lengths[line]} cells, but the header on line {header} has "
            f"{width}. A cell that holds {grid.separator!r} needs quotation marks around it."
        )
    named = np.flatnonzero(grid.cells.loc[header] != "")[-1] + 1
    short = grid.lengths.loc[header + 1 :] < named
    if short.any():
        notes.append(
            f"In {counted(short.sum(), 'line')} (first: line {short.idxmax()}) there are fewer "
            "cells than in the header. The last ones count as missing."
        )


def _named(grid: Grid, header: int, titles: pd.Series, notes: list[str]) -> Table:
    names = [" ".join(title.split()) or f"column {at + 1}" for at, title in titles.items()]
    repeated = [name for name, count in Counter(names).items() if count > 1]
    if repeated:
        notes.append(f"Columns that share a name were numbered: {listed(repeated)}.")
        names = _numbered(names, repeated)

    def body(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.loc[header + 1 :, titles.index].set_axis(names, axis=1)

    cells = body(grid.cells)
    labels = titles.iloc[1:]
    return Table(
        cells.reset_index(drop=True),
        cells.index.to_numpy(),
        stored=None if grid.stored is None else body(grid.stored).reset_index(drop=True),
        looks_two_way=len(labels) > 1 and ("\\" in titles.iloc[0] or all(map(is_value, labels))),
    )


def _numbered(names: list[str], repeated: list[str]) -> list[str]:
    result = list(names)
    for at, name in enumerate(names):
        if name in repeated:
            candidates = (f"{name} ({n})" for n in range(1, len(names) + 2))
            result[at] = next(new for new in candidates if new not in result)
    return result


def _long_form(grid: Grid, header: int, kept: pd.Index) -> Table:
    """One row for each inner cell, read across and then down."""
    cells = grid.cells.loc[header:, kept]
    rows, columns = len(cells) - 1, len(kept) - 1
    if not columns:
        raise ValueError("A two-way table needs a column of labels, and values beside it.")
    limits.check_shape(rows * columns, 3)
    corner = [part.strip() for part in cells.iloc[0, 0].split("\\", 1)]
    names = [given or name for given, name in zip([*corner, "", ""], TWO_WAY_NAMES, strict=False)]
    if len(set(names)) < 3:
        names = list(TWO_WAY_NAMES)

    def melted(frame: pd.DataFrame) -> pd.DataFrame:
        array = frame.to_numpy()
        parts = np.repeat(array[1:, 0], columns), np.tile(array[0, 1:], rows), array[1:, 1:].ravel()
        return pd.DataFrame(dict(zip(names, parts, strict=True)))

    return Table(
        melted(cells).astype("str"),
        np.repeat(cells.index[1:].to_numpy(), columns),
        stored=None if grid.stored is None else melted(grid.stored.loc[header:, kept]),
        two_way=True,
    )

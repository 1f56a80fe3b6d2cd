"""How large a table may be."""

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
MAX_LINE_LENGTH = 1_000_000
MAX_LABELS = 200


def check_bytes(size: int) -> None:
    """Refuse a file of `size` bytes if it is too large."""
    if size > MAX_BYTES:
        raise ValueError(
            f"The file is larger than the limit of {MAX_BYTES / 1e6:g} MB. "
            "Keep only the rows and columns that you need."
        )


def check_shape(rows: int, columns: int) -> None:
    """Refuse a table that is known to have at least this many rows and columns."""
    for count, limit, noun in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise ValueError(
                f"The table has more than the limit of {limit:,} {noun}. "
                "Keep only the rows and columns that you need."
            )

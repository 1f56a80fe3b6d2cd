"""The box above a corner of a flat lattice with any number of axes, and running sums over it."""

from isocore.kernels.base import Floats, Ints, as_written, inner, ix
from isocore.kernels.lanes import WIDTH, add, load, store


@inner
def box_above(shape: Ints, corner: int, cells: Ints, extent: Ints) -> int:
    """List the cells >= `corner` in C order, fill in the box's `extent`, and return its size."""
    as_written()
    cells[0] = corner
    count = stride = 1
    for axis in range(shape.size - 1, -1, -1):
        extent[axis] = shape[axis] - corner // stride % shape[axis]
        for i in range(count, count * extent[axis]):
            cells[ix(i)] = cells[ix(i - count)] + stride
        count *= extent[axis]
        stride *= shape[axis]
    return count


@inner
def accumulate(table: Floats, extent: Ints, count: int, row: int) -> None:
    """Running sums along every axis of a box of `count` cells, each a row of `row` numbers."""
    as_written()
    step = row
    for axis in range(extent.size - 1, -1, -1):
        span = step * extent[axis]
        for start in range(0, count * row, span):
            end = start + span - step
            rest = end - (end - start) % WIDTH if step >= WIDTH else start
            for i in range(start, rest, WIDTH):
                store(table, i + step, add(load(table, i + step), load(table, i)))
            for i in range(rest, end):
                table[ix(i + step)] += table[ix(i)]
        step = span


@inner
def strips(source: Floats, cells: Ints, extent: Ints, row: int, table: Floats) -> None:
    """Row i of `table` becomes the sum of the rows of `source` from `cells[0]` to `cells[i]`."""
    as_written()
    for i in range(cells.size):
        start = cells[i] * row
        for j in range(0, row - WIDTH + 1, WIDTH):
            store(table, i * row + j, load(source, start + j))
        for j in range(row - row % WIDTH, row):
            table[ix(i * row + j)] = source[ix(start + j)]
    accumulate(table, extent, cells.size, row)

"""Max-min on a lattice, visiting each block once.

For a lower corner u, walk the upper corner v down from the top:
`m[v] = min(mean[u, v], m[v + e_1], ..., m[v + e_d])`. Then `m[x]` is Min's best reply at every
x >= u at once, and the estimate is the largest m over all u. That walk is a serial chain, so the
vector lanes hold eight neighbouring values of u's last coordinate.
"""

from typing import Any, NamedTuple

import numpy as np

from isocore.kernels.base import Floats, Ints, as_written, inner, ix, kernel
from isocore.kernels.boxes import box_above, strips
from isocore.kernels.lanes import (
    WIDTH,
    add,
    count_from,
    filled,
    if_at_most,
    largest_lane,
    lesser,
    load,
    maximum,
    minimum,
    over,
    splat,
    store,
    times,
)


class Rows(NamedTuple):
    """A flat lattice, seen as rows of `length` cells on a lattice of shape `lead`."""

    total: Floats
    weight: Floats  # empty if every cell has weight 1
    lead: Ints
    length: int


class _Work(NamedTuple):
    """Arrays marked "lanes" hold eight numbers for each entry."""

    sums: Floats  # for each row above u: the column totals of the strip from u up to it
    weights: Floats  # the same for weights. If all are equal, one number stands for a row
    within: Floats  # if all are equal: `sums`, accumulated within each tile of eight cells
    inverse: Floats  # lanes: lane j of entry k is one over the number of cells from j to k
    means: Floats  # lanes: room for a row
    m: Floats  # lanes
    best: Floats  # lanes, for each cell
    goal: Floats


class _Walk(NamedTuple):
    """A row of upper corners, against the eight lower corners that start under its first cell.

    These are offsets, because slicing costs as much as a short walk.
    """

    length: int
    column: int  # in `sums`, `weights` and `within`
    slot: int  # in `m`
    cell: int  # in `best` and `goal`
    corner: int  # the flat index of the first lane's u


@inner
def _step(work: _Work, walk: _Walk, k: int, mean: Any, run: Any) -> Any:
    """Visit upper corner k. `run` is m at k + 1, and the result is m at k."""
    slot, cell = (walk.slot + k) * WIDTH, (walk.cell + k) * WIDTH
    run = offer = minimum(lesser(mean, load(work.m, slot)), run)
    store(work.m, slot, run)
    if work.goal.size > 0:
        name = times(count_from(walk.corner), splat(-1.0))
        offer = if_at_most(splat(work.goal[ix(walk.cell + k)]), run, name, splat(-np.inf))
    store(work.best, cell, maximum(offer, load(work.best, cell)))
    return run


@inner
def _walk_weighted(work: _Work, walk: _Walk, live: int) -> None:
    """Only the first `live` lanes are corners.

    Lane j of `means[k]` is the mean from j to k: NaN if empty, and minus infinity if j > k.
    """
    as_written()
    s = w = zero = splat(0.0)
    lanes, low = count_from(0.0), splat(-np.inf)
    for k in range(walk.length):
        here, column = splat(k), ix(walk.column + k)
        s = add(s, if_at_most(lanes, here, splat(work.sums[column]), zero))
        w = add(w, if_at_most(lanes, here, splat(work.weights[column]), zero))
        store(work.means, k * WIDTH, if_at_most(lanes, here, over(s, w), low))
    run = if_at_most(count_from(1.0), splat(live), splat(np.inf), low)
    for k in range(walk.length - 1, -1, -1):
        run = _step(work, walk, k, load(work.means, k * WIDTH), run)


@inner
def _walk_equal(work: _Work, walk: _Walk, share: Any) -> None:
    """Every column has weight `1 / share`.

    Past the first tile, a block's total is that of its whole tiles plus `within`. So those means
    need not be stored on the way up, and still nothing is subtracted.
    """
    as_written()
    within, inverse, means, n = work.within, work.inverse, work.means, walk.length
    s, lanes, ramp = splat(0.0), count_from(0.0), min(n, WIDTH)
    for k in range(ramp):
        s = add(s, if_at_most(lanes, splat(k), splat(work.sums[ix(walk.column + k)]), splat(0.0)))
        mean = times(s, times(share, load(inverse, k * WIDTH)))
        store(means, k * WIDTH, if_at_most(lanes, splat(k), mean, splat(-np.inf)))
    for k in range(WIDTH, n, WIDTH):
        store(means, k * WIDTH, s)
        s = add(s, splat(within[ix(walk.column + min(k + WIDTH, n) - 1)]))
    run = splat(np.inf)
    for k in range(n - 1, WIDTH - 1, -1):
        s = add(load(means, (k & -WIDTH) * WIDTH), splat(within[ix(walk.column + k)]))
        run = _step(work, walk, k, times(s, times(share, load(inverse, k * WIDTH))), run)
    for k in range(ramp - 1, -1, -1):
        run = _step(work, walk, k, load(means, k * WIDTH), run)


@inner
def _walk_row(work: _Work, row: _Walk, reach: int, height: float) -> None:
    """For each tile of the first `reach` lower corners. `height` is 0 unless weights are equal."""
    as_written()
    n, column, slot, cell, corner = row
    for base in range(0, reach, WIDTH):
        walk = _Walk(n - base, column + base, slot, cell + base, corner + base)
        if height > 0:
            _walk_equal(work, walk, splat(1.0 / height))
        else:
            _walk_weighted(work, walk, reach - base)
        slot += n - base


@inner
def _merge_middle(m: Floats, slot: int, size: int, extent: Ints) -> None:
    """Take the minimum with the slots one step up on each middle axis."""
    as_written()
    stride = 1
    for axis in range(extent.size - 1, 0, -1):
        if slot // stride % extent[axis] < extent[axis] - 1:
            for i in range(slot * size, (slot + 1) * size, WIDTH):
                store(m, i, minimum(load(m, i + stride * size), load(m, i)))
        stride *= extent[axis]


@inner
def _walk_box(
    work: _Work, rows: Ints, extent: Ints, n: int, slot_size: int, reach: int, weighted: bool
) -> None:
    """Every block whose lower corner is in the first of `rows`, which are the box above it."""
    as_written()
    slots, slot = rows.size // extent[0], 0
    for i in range(0, slots * slot_size, WIDTH):
        store(work.m, i, splat(np.inf))
    for v in range(rows.size - 1, -1, -1):
        slot = (slot if slot > 0 else slots) - 1
        _merge_middle(work.m, slot, slot_size, extent)
        row = _Walk(n, v * n, slot * slot_size // WIDTH, rows[v] * n, rows[0] * n)
        _walk_row(work, row, reach, 0.0 if weighted else work.weights[ix(v)])


@kernel
def sweep(rows: Rows, reach: Ints, goal: Floats, first: int, step: int) -> Floats:
    """The largest `m[x]` over the lower corners in rows `first, first + step, ...`.

    In row r, only the first `reach[r]` corners have data above them. Given a `goal` for each x,
    return instead minus the flat index of the first corner whose `m[x]` attains it.
    """
    as_written()
    total, weight, lead, n = rows
    weighted, row_count = weight.size > 0, total.size // n
    tiles = (n + WIDTH - 1) // WIDTH
    slot_size = WIDTH * (tiles * n - WIDTH * tiles * (tiles - 1) // 2)
    cells, extent = np.empty(row_count, np.int64), np.empty(lead.size, np.int64)
    # With equal weights, one weight for each row stands for all of its cells.
    width = n if weighted else 1
    if not weighted:
        weight = filled(row_count, 1.0)
    sums, weights = filled(total.size, 0.0), filled(weight.size, 0.0)
    # m needs one slot for each position on the middle axes, reused down the first axis.
    m, best = filled(row_count // lead[0] * slot_size, 0.0), filled(total.size * WIDTH, -np.inf)
    means, inverse = filled(n * WIDTH, 0.0), filled(n * WIDTH, 0.0)
    tiled, within = filled(0 if weighted else total.size, 0.0), filled(total.size, 0.0)
    for start in range(0, tiled.size, n):
        for k in range(n):
            tiled[start + k] = total[start + k] + (tiled[start + k - 1] if k % WIDTH else 0.0)
    for k in range(n):
        widths = add(splat(k + 1.0), times(count_from(0.0), splat(-1.0)))
        store(inverse, k * WIDTH, over(splat(1.0), maximum(widths, splat(1.0))))

    work = _Work(sums, weights, within, inverse, means, m, best, goal)
    for u in range(first, row_count, step):
        count = box_above(lead, u, cells, extent)
        strips(total, cells[:count], extent, n, sums)
        strips(weight, cells[:count], extent, width, weights)
        if not weighted and n > WIDTH:
            strips(tiled, cells[:count], extent, n, within)
        _walk_box(work, cells[:count], extent, n, slot_size, reach[u], weighted)

    for x in range(total.size):
        sums[x] = largest_lane(best, x * WIDTH)
    return sums

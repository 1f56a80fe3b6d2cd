"""Max-min on a lattice, visiting each block once.

For a lower corner u, move the upper corner v down from the top:
`m[v] = min(mean[u, v], m[v + e_1], ..., m[v + e_d])`. Then `m[x]` is Min's best reply at every
x >= u at once, and the estimate is the largest m over all u. Each step needs the last, so the
vector lanes hold eight neighbouring values of u's last coordinate.

The lower corners of one row are visited together, or in spans if the row is long: m takes memory in
proportion to the row's length times the span's.
"""

from typing import Any, NamedTuple

import numpy as np

from isocore.arrays import Floats, Ints
from isocore.kernels.base import boolean, disable_unrolling, inlined, ix, kernel
from isocore.kernels.boxes import box_above, strips
from isocore.kernels.lanes import (
    HALF,
    WIDTH,
    add,
    aligned,
    count_from,
    filled,
    fold_into,
    greater,
    if_at_most,
    lesser,
    load,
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
    inverse: Floats  # one over n, n - 1, ..., 1, and then NaN
    shares: Floats  # if all are equal: `inverse` over the weight of a column
    means: Floats  # lanes: room for a row
    m: Floats  # lanes: the running minima of the module's formula
    best: Floats  # four numbers for each cell, whose largest is its result so far
    goal: Floats  # as given to `sweep`
    offers: Floats  # as given to `sweep`
    length: int  # of a whole row


class _Row(NamedTuple):
    """A row of upper corners, against the eight lower corners that start under its first cell.

    These are offsets, because slicing costs as much as visiting a short row.
    """

    length: int
    column: int  # in `sums`, `weights` and `within`
    slot: int  # in `m`
    cell: int  # in `best` and `goal`
    corner: int  # the flat index of the first lane's u


@inlined
def _step(work: _Work, row: _Row, k: int, mean: Any, run: Any, locating: bool) -> Any:
    """Visit upper corner k. `run` is m at k + 1, and the result is m at k."""
    slot, cell = (row.slot + k) * WIDTH, (row.cell + k) * HALF
    run = offer = minimum(lesser(mean, load(work.m, slot)), run)
    store(work.m, slot, run)
    if locating:
        corner = load(work.offers, row.corner)
        offer = if_at_most(splat(work.goal[ix(row.cell + k)]), run, corner, splat(-np.inf))
    fold_into(work.best, cell, offer)
    return run


@inlined
def _visit_weighted(work: _Work, row: _Row, count: int) -> None:
    """Only the first `count` lanes are corners.

    Lane j of `means[k]` is the mean from j to k: NaN if empty, and minus infinity if j > k.
    """
    disable_unrolling()
    s = w = zero = splat(0.0)
    lanes, low = count_from(0.0), splat(-np.inf)
    for k in range(row.length):
        here, column = splat(k), ix(row.column + k)
        s = add(s, if_at_most(lanes, here, splat(work.sums[column]), zero))
        w = add(w, if_at_most(lanes, here, splat(work.weights[column]), zero))
        store(work.means, k * WIDTH, if_at_most(lanes, here, over(s, w), low))
    run = if_at_most(count_from(1.0), splat(count), splat(np.inf), low)
    for k in range(row.length - 1, -1, -1):
        run = _step(work, row, k, load(work.means, k * WIDTH), run, work.goal.size > 0)


@inlined
def _visit_equal(work: _Work, row: _Row, last: int, locating: bool) -> None:
    """Lane j of `shares[last - k:]` is one over the weight from j to k, or NaN if j > k.

    Past the first tile, a block's total is that of its whole tiles plus `within`. So those means
    need not be stored on the way up, and still nothing is subtracted.
    """
    disable_unrolling()
    within, shares, means, n = work.within, work.shares, work.means, row.length
    s, ramp = splat(0.0), min(n, WIDTH)
    for k in range(ramp):
        share, zero = load(shares, last - k), splat(0.0)
        s = add(s, if_at_most(zero, share, splat(work.sums[ix(row.column + k)]), zero))
        store(means, k * WIDTH, greater(times(s, share), splat(-np.inf)))
    for k in range(WIDTH, n, WIDTH):
        store(means, k * WIDTH, s)
        s = add(s, splat(within[ix(row.column + min(k + WIDTH, n) - 1)]))
    run = splat(np.inf)
    k = n - 1
    while k >= WIDTH:
        tile = k & -WIDTH
        before = load(means, tile * WIDTH)
        while k >= tile:
            s = add(before, splat(within[ix(row.column + k)]))
            run = _step(work, row, k, times(s, load(shares, last - k)), run, locating)
            k -= 1
    for k in range(ramp - 1, -1, -1):
        run = _step(work, row, k, load(means, k * WIDTH), run, locating)


@inlined
def _visit_row(work: _Work, row: _Row, reach: int, height: float) -> None:
    """For each tile of the first `reach` lower corners. `height` is 0 unless weights are equal."""
    disable_unrolling()
    n, column, slot, cell, corner = row
    for k in range(0, work.shares.size if height > 0 else 0, WIDTH):
        store(work.shares, k, times(splat(1.0 / height), load(work.inverse, k)))
    for base in range(0, reach, WIDTH):
        tile = _Row(n - base, column + base, slot, cell + base, corner + base)
        if height == 0:
            _visit_weighted(work, tile, reach - base)
        elif work.goal.size > 0:
            _visit_equal(work, tile, work.length - 1, boolean(True))
        else:  # a copy without the test for a goal is faster
            _visit_equal(work, tile, work.length - 1, boolean(False))
        slot += n - base


@inlined
def _merge_middle(m: Floats, slot: int, size: int, extent: Ints) -> None:
    """Take the minimum with the slots one step up on each middle axis."""
    disable_unrolling()
    stride = 1
    for axis in range(extent.size - 1, 0, -1):
        if slot // stride % extent[axis] < extent[axis] - 1:
            for i in range(slot * size, (slot + 1) * size, WIDTH):
                store(m, i, minimum(load(m, i + stride * size), load(m, i)))
        stride *= extent[axis]


@inlined
def _slot_size(n: int, corners: int) -> int:
    """The numbers in `m` for a row of n cells, against its first lower corners."""
    tiles = (corners + WIDTH - 1) // WIDTH
    return WIDTH * (tiles * n - WIDTH * tiles * (tiles - 1) // 2)


@inlined
def _visit_box(
    work: _Work, rows: Ints, extent: Ints, start: int, reach: int, weighted: bool
) -> None:
    """Every block from `reach` lower corners, which begin at `start` in the first of `rows`.

    `rows` are the box above them.
    """
    disable_unrolling()
    n, slots, slot = work.length, rows.size // extent[0], 0
    slot_size = _slot_size(n - start, reach)
    for i in range(0, slots * slot_size, WIDTH):
        store(work.m, i, splat(np.inf))
    for v in range(rows.size - 1, -1, -1):
        slot = (slot if slot > 0 else slots) - 1
        _merge_middle(work.m, slot, slot_size, extent)
        cell, corner = rows[v] * n + start, rows[0] * n + start
        row = _Row(n - start, v * n + start, slot * slot_size // WIDTH, cell, corner)
        _visit_row(work, row, reach, 0.0 if weighted else work.weights[ix(v)])


@kernel
def sweep(
    rows: Rows, span: int, reach: Ints, goal: Floats, offers: Floats, first: int, step: int
) -> Floats:
    """The largest `m[x]` over the lower corners in spans `first, first + step, ...`.

    Each row is divided into spans of `span` corners. In row r, only the first `reach[r]` corners
    have data above them; all do if it is empty. Given a `goal` for each x, return instead the
    largest `offers[u]` among the corners u that attain it. `offers` has eight spare entries.
    """
    disable_unrolling()
    total, weight, lead, n = rows
    weighted, row_count = weight.size > 0, total.size // n
    tiles, spans = (n + WIDTH - 1) // WIDTH, (n + span - 1) // span
    cells, extent = np.empty(row_count, np.int64), np.empty(lead.size, np.int64)
    # With equal weights, one weight for each row stands for all of its cells.
    width = n if weighted else 1
    if not weighted:
        weight = filled(row_count, 1.0)
    sums, weights = aligned(total.size), aligned(weight.size)
    # m needs one slot for each position on the middle axes, reused down the first axis.
    m = aligned(row_count // lead[0] * _slot_size(n, span))
    means, best = aligned(n * WIDTH), filled(total.size * HALF, -np.inf)
    inverse, shares = aligned((tiles + 1) * WIDTH), aligned((tiles + 1) * WIDTH)
    tiled, within = aligned(0 if weighted else total.size), aligned(total.size)
    for start in range(0, tiled.size, n):
        running = 0.0
        for k in range(n):
            running = total[ix(start + k)] + (running if k & (WIDTH - 1) else 0.0)
            tiled[ix(start + k)] = running
    for k in range(inverse.size):
        inverse[k] = 1 / (n - k) if k < n else np.nan

    work = _Work(sums, weights, within, inverse, shares, means, m, best, goal, offers, n)
    for item in range(first, row_count * spans, step):
        u, start = item // spans, item % spans * span
        corners = min(span, (reach[u] if reach.size else n) - start)
        if corners <= 0:
            continue
        count = box_above(lead, u, cells, extent)
        strips(total, cells[:count], extent, n, sums)
        strips(weight, cells[:count], extent, width, weights)
        if not weighted and n > WIDTH:
            strips(tiled, cells[:count], extent, n, within)
        _visit_box(work, cells[:count], extent, start, corners, weighted)

    for x in range(total.size):
        at = x * HALF
        sums[ix(x)] = max(
            max(best[ix(at)], best[ix(at + 1)]), max(best[ix(at + 2)], best[ix(at + 3)])
        )
    return sums

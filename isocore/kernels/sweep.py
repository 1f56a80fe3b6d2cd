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
from isocore.kernels.base import boolean, disable_unrolling, inlined, int64, ix, kernel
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
    running_sum,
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
    partial_sums: Floats  # the present row of `sums`, accumulated within each tile of eight cells
    partial_weights: Floats  # the same for `weights`, unless all are equal
    inverse: Floats  # one over n, n - 1, ..., 1, and then NaN
    shares: Floats  # if all are equal: `inverse` over the weight of a column
    means: Floats  # lanes: room for a row
    m: Floats  # lanes: the running minima of the module's formula
    depth: Ints  # how far the present row is from the top of the box, on each middle axis
    best: Floats  # four numbers for each cell, whose largest is its result so far
    goal: Floats  # as given to `sweep`
    offers: Floats  # as given to `sweep`
    length: int  # of a whole row


class _Row(NamedTuple):
    """A row of upper corners, against the eight lower corners that start under its first cell.

    These are offsets, because slicing costs as much as visiting a short row.
    """

    length: int
    column: int  # in `sums` and `weights`
    slot: int  # in `m`
    above: int  # from there to the slot one step up on a middle axis, or 0 if there is none
    cell: int  # in `best` and `goal`
    corner: int  # the flat index of the first lane's u


@inlined
def _step(work: _Work, row: _Row, k: int, mean: Any, run: Any, locating: bool) -> Any:
    """Visit upper corner k. `run` is m at k + 1, and the result is m at k."""
    slot, cell = (row.slot + k) * WIDTH, (row.cell + k) * HALF
    least = lesser(mean, load(work.m, slot))
    if row.above:
        least = minimum(load(work.m, slot + row.above), least)
    run = offer = minimum(least, run)
    store(work.m, slot, run)
    if locating:
        corner = load(work.offers, row.corner)
        offer = if_at_most(splat(work.goal[ix(row.cell + k)]), run, corner, splat(-np.inf))
    fold_into(work.best, cell, offer)
    return run


@inlined
def _visit_tile(work: _Work, row: _Row, count: int, weighted: bool, locating: bool) -> None:
    """Eight lower corners, of which the first `count` are real, against each upper corner k.

    Lane j holds the block from j to k. Its mean is NaN if it is empty, and minus infinity if j > k.
    Past the first tile, its total is that of its whole tiles plus `partial_sums`. So those means
    need not be stored on the way up, and still nothing is subtracted.
    """
    disable_unrolling()
    n, last, means = row.length, work.length - 1, work.means
    first = work.length - n  # the row's first cell in the partial sums
    s = w = zero = splat(0.0)
    lanes, low, ramp = count_from(0.0), splat(-np.inf), min(n, WIDTH)
    for k in range(ramp):
        here, column = splat(k), ix(row.column + k)
        if weighted:
            s = add(s, if_at_most(lanes, here, splat(work.sums[column]), zero))
            w = add(w, if_at_most(lanes, here, splat(work.weights[column]), zero))
            store(means, k * WIDTH, if_at_most(lanes, here, over(s, w), low))
        else:
            share = load(work.shares, last - k)
            s = add(s, if_at_most(zero, share, splat(work.sums[column]), zero))
            store(means, k * WIDTH, greater(times(s, share), low))
    for k in range(WIDTH, n, WIDTH):
        end = ix(first + min(k + WIDTH, n) - 1)
        store(means, k * WIDTH, s)
        s = add(s, splat(work.partial_sums[end]))
        if weighted:
            store(means, (k + 1) * WIDTH, w)
            w = add(w, splat(work.partial_weights[end]))
    run = splat(np.inf)
    if weighted:
        run = if_at_most(count_from(1.0), splat(count), run, low)
    k = n - 1
    while k >= WIDTH:
        tile = k & -WIDTH
        s, w = load(means, tile * WIDTH), load(means, (tile + 1) * WIDTH)
        while k >= tile:
            mean = add(s, splat(work.partial_sums[ix(first + k)]))
            if weighted:
                mean = over(mean, add(w, splat(work.partial_weights[ix(first + k)])))
            else:
                mean = times(mean, load(work.shares, last - k))
            run = _step(work, row, k, mean, run, locating)
            k -= 1
    for k in range(ramp - 1, -1, -1):
        run = _step(work, row, k, load(means, k * WIDTH), run, locating)


@inlined
def _visit_row(work: _Work, row: _Row, reach: int, height: float) -> None:
    """For each tile of the first `reach` lower corners. `height` is 0 unless weights are equal."""
    disable_unrolling()
    n, column, slot, above, cell, corner = row
    first, locating = work.length - n, work.goal.size > 0
    for k in range(WIDTH, n, WIDTH):
        store(work.partial_sums, first + k, running_sum(load(work.sums, column + k)))
        if height == 0:
            store(work.partial_weights, first + k, running_sum(load(work.weights, column + k)))
    for k in range(0, work.shares.size if height > 0 else 0, WIDTH):
        store(work.shares, k, times(splat(1.0 / height), load(work.inverse, k)))
    for base in range(0, reach, WIDTH):
        tile = _Row(n - base, column + base, slot, above, cell + base, corner + base)
        # Each call is compiled with its own constants, which takes their tests out of the loops.
        if height == 0:
            _visit_tile(work, tile, reach - base, boolean(True), locating)
        elif locating or above:
            _visit_tile(work, tile, reach - base, boolean(False), locating)
        else:
            tile = _Row(n - base, column + base, slot, int64(0), cell + base, corner + base)
            _visit_tile(work, tile, reach - base, boolean(False), boolean(False))
        slot += n - base


@inlined
def _merge_middle(work: _Work, slot: int, size: int, extent: Ints) -> int:
    """Take the minimum with the slots one step up on the middle axes, and move `depth` on.

    The nearest such slot is left to `_step`, which saves a pass. The result is `_Row.above`.
    """
    disable_unrolling()
    m, depth, stride, carry, above = work.m, work.depth, size, 1, 0
    for axis in range(extent.size - 1, 0, -1):
        if depth[ix(axis)] > 0 and above == 0:
            above = stride
        elif depth[ix(axis)] > 0:
            for i in range(slot * size, (slot + 1) * size, WIDTH):
                store(m, i, minimum(load(m, i + stride), load(m, i)))
        stride *= extent[ix(axis)]
        deeper = depth[ix(axis)] + carry
        carry = int(deeper == extent[ix(axis)])
        depth[ix(axis)] = 0 if carry else deeper
    return above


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
        above = _merge_middle(work, slot, slot_size, extent)
        cell, corner = rows[v] * n + start, rows[0] * n + start
        row = _Row(n - start, v * n + start, slot * slot_size // WIDTH, above, cell, corner)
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
    cells = np.empty(row_count, np.int64)
    extent, depth = np.empty(lead.size, np.int64), np.empty(lead.size, np.int64)
    # With equal weights, one weight for each row stands for all of its cells.
    width = n if weighted else 1
    if not weighted:
        weight = filled(row_count, 1.0)
    for axis in range(lead.size):
        depth[axis] = 0
    sums, weights = filled(total.size + WIDTH, 0.0), filled(weight.size + WIDTH, 0.0)
    # m needs one slot for each position on the middle axes, reused down the first axis.
    m = aligned(row_count // lead[0] * _slot_size(n, span))
    means, best = aligned((n + 1) * WIDTH), filled(total.size * HALF, -np.inf)
    room = (tiles + 1) * WIDTH
    partial, inverse, shares = (aligned(room), aligned(room)), aligned(room), aligned(room)
    for k in range(room):
        inverse[k] = 1 / (n - k) if k < n else np.nan

    work = _Work(sums, weights, *partial, inverse, shares, means, m, depth, best, goal, offers, n)
    for item in range(first, row_count * spans, step):
        u, start = item // spans, item % spans * span
        corners = min(span, (reach[u] if reach.size else n) - start)
        if corners <= 0:
            continue
        count = box_above(lead, u, cells, extent)
        strips(total, cells[:count], extent, n, sums)
        strips(weight, cells[:count], extent, width, weights)
        _visit_box(work, cells[:count], extent, start, corners, weighted)

    for x in range(total.size):
        at = x * HALF
        sums[ix(x)] = max(
            max(best[ix(at)], best[ix(at + 1)]), max(best[ix(at + 2)], best[ix(at + 3)])
        )
    return sums[: total.size]

"""Max-min on a lattice, visiting each block once.

For a lower corner u, walk the upper corner v down from the top:
`m[v] = min(mean[u, v], m[v + e_1], ..., m[v + e_d])`. Then `m[x]` is Min's best reply at every
x >= u at once, and the estimate is the largest m over all u. That walk is a serial chain, so the
vector lanes hold eight neighbouring values of u's last coordinate.
"""

from typing import NamedTuple

import numpy as np

from isocore.kernels.base import Floats, Ints, as_written, inner, int64, ix, kernel, slack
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


@inner
def _weighted_means(sums: Floats, weights: Floats, means: Floats) -> None:
    """Lane j of entry k becomes the mean from j to k: NaN if empty, minus infinity if j > k."""
    as_written()
    s = w = zero = splat(0.0)
    lanes = count_from(0.0)
    for k in range(sums.size):
        here = splat(k)
        s = add(s, if_at_most(lanes, here, splat(sums[k]), zero))
        w = add(w, if_at_most(lanes, here, splat(weights[k]), zero))
        store(means, k * WIDTH, if_at_most(lanes, here, over(s, w), splat(-np.inf)))


@inner
def _equal_means(sums: Floats, height: float, inverse: Floats, means: Floats) -> None:
    """The same where every column has weight `height`, by tabulated reciprocals."""
    as_written()
    s, share, lanes = splat(0.0), splat(1.0 / height), count_from(0.0)
    ramp = min(sums.size, WIDTH - 1)
    for k in range(ramp):
        s = add(s, if_at_most(lanes, splat(k), splat(sums[k]), splat(0.0)))
        mean = times(s, times(share, load(inverse, k * WIDTH)))
        store(means, k * WIDTH, if_at_most(lanes, splat(k), mean, splat(-np.inf)))
    for k in range(ramp, sums.size):
        s = add(s, splat(sums[ix(k)]))
        store(means, k * WIDTH, times(s, times(share, load(inverse, k * WIDTH))))


@inner
def _descend(means: Floats, m: Floats, live: int, corner: int, goal: Floats, best: Floats) -> None:
    """Walk down a row, updating m and `best`. Only the first `live` lanes are corners."""
    as_written()
    low = splat(-np.inf)
    run = if_at_most(count_from(1.0), splat(live), splat(np.inf), low)
    name = times(count_from(corner), splat(-1.0))
    for at in range(best.size - WIDTH, -1, -WIDTH):
        run = offer = minimum(lesser(load(means, at), load(m, at)), run)
        store(m, at, run)
        if goal.size > 0:
            offer = if_at_most(splat(goal[ix(at // WIDTH)]), run, name, low)
        store(best, at, maximum(offer, load(best, at)))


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
    for k in range(n):
        widths = add(splat(k + 1.0), times(count_from(0.0), splat(-1.0)))
        store(inverse, k * WIDTH, over(splat(1.0), maximum(widths, splat(1.0))))

    for u in range(first, row_count, step):
        count = box_above(lead, u, cells, extent)
        strips(total, cells[:count], extent, n, sums)
        strips(weight, cells[:count], extent, width, weights)
        slots, slot = count // extent[0], 0
        for i in range(0, slots * slot_size, WIDTH):
            store(m, i, splat(np.inf))
        for v in range(count - 1, -1, -1):
            slot = (slot if slot > 0 else slots) - 1
            _merge_middle(m, slot, slot_size, extent)
            at, end = slot * slot_size, (cells[v] + 1) * n
            for base in range(0, reach[u], WIDTH):
                a, b, x = ix(v * n + base), ix(v * n + n), end - n + base
                if weighted:
                    _weighted_means(sums[a:b], weights[a:b], means)
                else:
                    _equal_means(sums[a:b], weights[ix(v)], inverse, means)
                row = best[ix(x * WIDTH) : ix(end * WIDTH)]
                _descend(means, m[ix(at) :], reach[u] - base, u * n + base, goal[ix(x) :], row)
                at += row.size

    for x in range(total.size):
        sums[x] = largest_lane(best, x * WIDTH)
    return sums


class Replies(NamedTuple):
    """Places sorted by their lower corner, and room for Min's answer at each."""

    place: Ints
    lower: Ints
    group: Ints  # where each run of equal lower corners starts, and the end
    upper: Ints
    weight: Floats


@kernel
def reply(
    total: Floats, weight: Floats, shape: Ints, asked: Replies, grain: float, first: int, step: int
) -> None:
    """For each place x and its corner u, find the last v >= x that minimises `mean[u, v]`."""
    as_written()
    cells, extent = np.empty(total.size, np.int64), np.empty(shape.size, np.int64)
    least, weights = np.empty(total.size), np.empty(total.size)
    chosen = np.empty(total.size, np.int64)
    for g in range(first, asked.group.size - 1, step):
        u = asked.lower[asked.group[g]]
        count = box_above(shape, u, cells, extent)
        strips(total, cells[:count], extent, int64(1), least)
        strips(weight, cells[:count], extent, int64(1), weights)
        for i in range(count):
            least[i] = least[i] / weights[i] if weights[i] > 0 else 1e300
            chosen[i] = i
        stride = 1
        for axis in range(shape.size - 1, -1, -1):
            span = stride * extent[axis]
            for start in range(0, count, span):
                for i in range(start + span - stride - 1, start - 1, -1):
                    here, later = ix(i), ix(i + stride)
                    margin = slack(least[here], grain)
                    if chosen[later] < chosen[here]:
                        margin = -margin
                    if least[later] <= least[here] + margin:
                        least[here], chosen[here] = least[later], chosen[later]
            stride = span
        for j in range(asked.group[g], asked.group[g + 1]):
            offset, local, stride = asked.place[j] - u, 0, 1
            for axis in range(shape.size - 1, -1, -1):
                local += offset % shape[axis] * stride
                offset //= shape[axis]
                stride *= extent[axis]
            asked.upper[j], asked.weight[j] = cells[chosen[local]], weights[chosen[local]]

"""Max-min on a lattice, visiting each block once.

For a lower corner u, walk the upper corner v down from the top:
`m[v] = min(mean[u, v], m[v + e_1], ..., m[v + e_d])`. Then `m[x]` is Min's best reply at every
x >= u at once, and the estimate is the largest m over all u. That walk is a serial chain, so the
vector lanes hold eight neighbouring values of u's last coordinate.
"""

from typing import NamedTuple

import numpy as np

from isocore.kernels.base import Floats, Ints, ix, kernel, slack
from isocore.kernels.boxes import box_above, strips
from isocore.kernels.lanes import (
    WIDTH,
    add,
    aligned,
    count_from,
    greater,
    if_at_most,
    lesser,
    load,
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


@kernel
def sweep(rows: Rows, reach: Ints, goal: Floats, first: int, step: int) -> Floats:
    """The largest `m[x]` over the lower corners in rows `first, first + step, ...`.

    In row r, only the first `reach[r]` corners have data above them. Given a `goal` for each x,
    return instead minus the flat index of the first corner whose `m[x]` attains it.
    """
    total, weight, lead, n = rows
    weighted, locating = weight.size > 0, goal.size > 0
    row_count = total.size // n
    tiles = (n + WIDTH - 1) // WIDTH
    slot_size = WIDTH * (tiles * n - WIDTH * tiles * (tiles - 1) // 2)
    cells, extent = np.empty(row_count, np.int64), np.empty(lead.size, np.int64)
    sums, weights = np.empty(total.size), np.empty(weight.size)
    ones, heights = np.empty(row_count), np.empty(row_count)
    # m needs one slot for each position on the middle axes, reused down the first axis.
    m = aligned(row_count // lead[0] * slot_size)
    best, means, inverse = aligned(total.size * WIDTH), aligned(n * WIDTH), aligned(n * WIDTH)
    zero, low, high, lanes = splat(0.0), splat(-np.inf), splat(np.inf), count_from(0.0)
    for i in range(row_count):
        ones[i] = 1.0
    for i in range(0, best.size, WIDTH):
        store(best, i, low)
    for k in range(n):
        widths = add(splat(k + 1.0), times(lanes, splat(-1.0)))
        store(inverse, k * WIDTH, over(splat(1.0), greater(widths, splat(1.0))))

    for u in range(first, row_count, step):
        if reach[u] == 0:
            continue
        count = box_above(lead, u, cells, extent)
        strips(total, cells[:count], extent, n, sums)
        if weighted:
            strips(weight, cells[:count], extent, n, weights)
        else:
            strips(ones, cells[:count], extent, np.int64(1), heights)
        slots = count // extent[0]
        for i in range(0, slots * slot_size, WIDTH):
            store(m, i, high)
        slot = 0
        for v in range(count - 1, -1, -1):
            slot = (slot if slot > 0 else slots) - 1
            at = slot * slot_size
            stride = 1
            for axis in range(lead.size - 1, 0, -1):
                if slot // stride % extent[axis] < extent[axis] - 1:
                    for i in range(at, at + slot_size, WIDTH):
                        store(m, i, lesser(load(m, i + stride * slot_size), load(m, i)))
                stride *= extent[axis]
            for base in range(0, reach[u], WIDTH):
                # Up the row for the means. A lane whose corner lies past k has no block yet.
                source, length = v * n + base, n - base
                ramp = min(length, WIDTH - 1)
                s = w = zero
                if weighted:
                    for k in range(ramp):
                        here = splat(k)
                        s = if_at_most(lanes, here, add(s, splat(sums[ix(source + k)])), zero)
                        w = if_at_most(lanes, here, add(w, splat(weights[ix(source + k)])), zero)
                        store(means, k * WIDTH, if_at_most(lanes, here, over(s, w), low))
                    for k in range(ramp, length):
                        s = add(s, splat(sums[ix(source + k)]))
                        w = add(w, splat(weights[ix(source + k)]))
                        store(means, k * WIDTH, over(s, w))
                else:
                    share = splat(1.0 / heights[v])
                    for k in range(ramp):
                        here = splat(k)
                        s = add(s, if_at_most(lanes, here, splat(sums[ix(source + k)]), zero))
                        mean = times(s, times(share, load(inverse, k * WIDTH)))
                        store(means, k * WIDTH, if_at_most(lanes, here, mean, low))
                    for k in range(ramp, length):
                        s = add(s, splat(sums[ix(source + k)]))
                        store(means, k * WIDTH, times(s, times(share, load(inverse, k * WIDTH))))
                # Down the row for the minimum.
                run = if_at_most(lanes, splat(reach[u] - 1 - base), high, low)
                name = times(count_from(u * n + base), splat(-1.0))
                target = cells[v] * n + base
                for k in range(length - 1, -1, -1):
                    run = lesser(lesser(load(means, k * WIDTH), load(m, at + k * WIDTH)), run)
                    store(m, at + k * WIDTH, run)
                    offer = run
                    if locating:
                        offer = if_at_most(splat(goal[ix(target + k)]), run, name, low)
                    place = (target + k) * WIDTH
                    store(best, place, greater(offer, load(best, place)))
                at += length * WIDTH

    for x in range(total.size):
        top = best[ix(x * WIDTH)]
        for i in range(1, WIDTH):
            top = max(top, best[ix(x * WIDTH + i)])
        sums[x] = top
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
    cells, extent = np.empty(total.size, np.int64), np.empty(shape.size, np.int64)
    least, weights = np.empty(total.size), np.empty(total.size)
    chosen = np.empty(total.size, np.int64)
    for g in range(first, asked.group.size - 1, step):
        u = asked.lower[asked.group[g]]
        count = box_above(shape, u, cells, extent)
        strips(total, cells[:count], extent, np.int64(1), least)
        strips(weight, cells[:count], extent, np.int64(1), weights)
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

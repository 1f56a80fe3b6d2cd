"""The exact LSE on any partial order, by splitting along minimum cuts.

A set with mean mu splits into the upper subset with the largest total of `w (y - mu)`, and the
rest. Each part is then fitted alone, and a set that does not split is one level of the fit.

That subset is a minimum cut, found by Hochbaum's pseudoflow algorithm (highest label first). Each
vertex starts with the excess `w (y - mu)`, which may flow up the edges to cancel deficits. Only
the edges of a forest carry flow, and only its roots keep an excess. A tree is strong if that
excess is positive, and otherwise weak. While an edge leads up from a strong tree to a weak one,
the two are merged. The trees that stay strong are the upper subset.

No tree crosses the cut, so both parts start from the forest that they have. The first forest joins
each vertex to its first successor, which carries flow along a long chain in a single pass.
"""

from typing import Any, NamedTuple

import numpy as np

from isocore.arrays import Floats, Ints
from isocore.kernels.base import helper, inlined, ix, kernel

# The label of a vertex that is known to be above the cut, as are all the sets that are waiting.
_UPPER = 1 << 30
_SHALLOW = 40  # a first forest of at most this depth costs more than it saves, and is left out
# At a root, `amount` is the excess. Elsewhere it is the flow towards `parent`, which is at least 0
# if the parent is the edge's upper end, and otherwise at most 0. `child` is the first of the
# `children`, which `sibling` and `previous` link. `sibling` also links the queued roots. The edges
# before `edge` have been searched in vain.
_LINKS = "parent", "child", "sibling", "previous", "children", "edge"
_NODE = np.dtype([("amount", "f8"), *((name, "u4") for name in _LINKS)], align=True)  # 32 bytes


class _Forest(NamedTuple):
    """The state of the search. Vertex number `none`, one past the last, ends every list.

    Labels never fall from parent to child, and fall by at most 1 along an edge. A weak root has
    the label 0. So if no vertex has some label, no tree above that label can reach a deficit.
    """

    start: Any
    head: Any
    node: Any  # a `_NODE` for each vertex
    label: Any
    level: Any  # for each label: its number of vertices, and its first and last strong root
    queue: Any
    none: int
    steps: Ints  # one number: how many more visits to a vertex are allowed


@inlined
def _attach(forest: _Forest, v: Any, parent: Any) -> None:
    node = forest.node
    first = node[parent]["child"]
    node[v]["parent"], node[v]["sibling"], node[v]["previous"] = parent, first, forest.none
    node[parent]["children"] += 1
    node[first]["previous"] = node[parent]["child"] = v


@inlined
def _detach(forest: _Forest, v: Any) -> None:
    node = forest.node
    before, after = node[v]["previous"], node[v]["sibling"]
    node[before]["sibling"], node[after]["previous"] = after, before
    parent = node[node[v]["parent"]]
    parent["child"] = after if before == forest.none else parent["child"]
    parent["children"] -= 1
    node[v]["parent"] = forest.none


@inlined
def _enqueue(forest: _Forest, root: Any) -> None:
    node, level, at = forest.node, forest.level, forest.label[root]
    empty = level[at, 1] == forest.none
    node[root]["sibling"] = forest.none
    node[ix(forest.none) if empty else ix(level[at, 2])]["sibling"] = root
    level[at, 1], level[at, 2] = root if empty else level[at, 1], root


@inlined
def _is_strong_root(forest: _Forest, v: Any) -> Any:
    return (forest.node[v]["parent"] == forest.none) & (forest.node[v]["amount"] > 0)


@inlined
def _restart(forest: _Forest, members: Any, y: Floats, w: Floats, mu: float) -> bool:
    """Move the excesses for a new mu to the roots. Drop each edge whose flow would be negative.

    Returns whether there are both strong and weak trees. If not, the set is one level.
    """
    start, _, node, label, level, queue, none, _ = forest
    count = strong = 0
    for v in members:  # for now, `edge` counts the children that have yet to pass on their excess
        node[v]["amount"], node[v]["edge"] = w[v] * (y[v] - mu), node[v]["children"]
        queue[ix(count)] = v
        count += int(node[v]["child"] == none)
    for i in range(members.size):  # children come before their parents
        v = queue[i]
        above, amount = node[v]["parent"], node[v]["amount"]
        if above == none:
            continue
        node[above]["edge"] -= 1
        queue[ix(count)] = above
        count += int(node[above]["edge"] == 0)
        if (amount if above > v else -amount) >= 0:
            node[above]["amount"] += amount
        else:
            _detach(forest, v)
    for i in range(members.size - 1, -1, -1):
        v = queue[ix(i)]
        label[v] = label[node[v]["parent"]] | _is_strong_root(forest, v)  # `none` has the label 0
        strong, node[v]["edge"] = strong + label[v], start[v]
    level[0, 0], level[1, 0], level[0, 1], level[1, 1] = members.size - strong, strong, none, none
    count = 0
    for v in members:
        queue[ix(count)] = v
        count += int(_is_strong_root(forest, v))
    # From the top down is quicker on small sets, but takes quadratic time on a deep tree.
    for i in range(count):
        _enqueue(forest, queue[i if members.size > 2048 else count - 1 - i])
    return 0 < strong < members.size


@inlined
def _find_merger(forest: _Forest, root: Any, high: int) -> tuple[Any, Any]:
    """An edge from the root's tree to a vertex with the label `high - 1`, or `none` twice.

    Vertices with the label `high` are searched depth first. Those without such an edge get the
    next label, after their children.
    """
    start, head, node, label, level, _, none, steps = forest
    v = ix(root)
    while True:
        steps[0] -= 1
        for edge in range(node[v]["edge"], start[v + ix(1)]):
            if label[ix(head[ix(edge)])] == high - 1:
                node[v]["edge"] = edge
                return v, ix(head[ix(edge)])
        node[v]["edge"], child = start[v + ix(1)], node[v]["child"]
        while child == none or label[child] != high:
            if child != none:
                child = node[child]["sibling"]
                continue
            level[ix(high), 0] -= 1
            level[ix(high + 1), 0] += 1
            label[v], node[v]["edge"] = high + 1, start[v]
            child, v = node[v]["sibling"], ix(node[v]["parent"])
            if v == ix(none):
                return v, v
        v = ix(child)


@inlined
def _merge(forest: _Forest, root: Any, v: Any, parent: Any) -> None:
    """Hang the root's tree from `parent` by its vertex v, and push its excess to the new root.

    Where an edge cannot take all of it, the tree splits, and the rest stays at a new strong root.
    """
    node, none = forest.node, ix(forest.none)
    excess, flow = node[root]["amount"], 0.0
    while v != none:
        old = ix(node[v]["parent"])
        if old != none:
            _detach(forest, v)
        _attach(forest, v, parent)
        node[v]["amount"], flow = flow, -node[v]["amount"]
        v, parent = old, v
    v = ix(root)
    while excess > 0 and ix(node[v]["parent"]) != none:
        parent, flow = ix(node[v]["parent"]), node[v]["amount"]
        node[v]["amount"] = flow + excess
        if parent < v and flow + excess > 0:
            excess = -flow
            _detach(forest, v)
            _enqueue(forest, v)
        forest.steps[0] -= 1
        v = parent
    before = node[v]["amount"]
    node[v]["amount"] += excess
    if before <= 0 < before + excess:
        _enqueue(forest, v)


@inlined
def _is_dead_end(forest: _Forest, root: Any) -> bool:
    """Whether the root is alone in its tree, and all its successors are above the cut."""
    if forest.node[root]["child"] != forest.none:
        return False
    least = _UPPER
    for edge in range(forest.start[root], forest.start[root + ix(1)]):
        least = min(least, forest.label[ix(forest.head[ix(edge)])])
    return least == _UPPER


@helper
def _minimum_cut(forest: _Forest, members: Any, stop: Ints) -> int:
    """Move the lower subset to the front of `members`, and return its size."""
    _, _, node, label, level, queue, none, steps = forest
    high = top = 1
    while high >= 0 and steps[0] >= 0 and not stop[0]:
        root = level[ix(high), 1]
        if root == none:
            high -= 1
            continue
        level[ix(high), 1] = node[root]["sibling"]
        if high > 0 and level[ix(high - 1), 0] == 0:
            queue[0], count = root, 1
            while count > 0:
                count -= 1
                v = queue[ix(count)]
                level[label[v], 0] -= 1
                label[v], child = _UPPER, node[v]["child"]
                while child != none:
                    queue[ix(count)], count, child = child, count + 1, node[child]["sibling"]
            continue
        if high == top:
            top += 1
            level[ix(top), 0], level[ix(top), 1] = 0, none
        tail, head = _find_merger(forest, root, high)
        if tail != ix(none):
            _merge(forest, root, tail, head)
        elif _is_dead_end(forest, root):
            level[ix(high + 1), 0] -= 1
            label[root] = _UPPER
        else:
            _enqueue(forest, root)
            high += 1
    size = 0
    for i in range(members.size):
        members[ix(size)] = queue[ix(i - size)] = v = members[i]
        size += int(label[v] != _UPPER)
    for i in range(size, members.size):
        members[ix(i)] = queue[ix(i - size)]
    return size


@kernel
def min_cut_lse(y: Floats, w: Floats, start: Ints, head: Ints, steps: Ints, stop: Ints) -> Floats:
    """Fit subject to `f[i] <= f[j]` for each j in `head[start[i]:start[i + 1]]`.

    Each edge leads to a higher number. Values at vertices of weight 0 mean nothing. Each visit to
    a vertex takes 1 from `steps[0]`. The fit ends if that falls below 0, or if `stop[0]` is set.
    """
    n = y.size
    node, label = np.empty(n + 1, _NODE), np.empty(n + 1, np.uint32)
    members, queue = np.empty(n, np.uint32), np.empty(n + 1, np.uint32)
    level = np.empty((n + 3, 3), np.uint32)
    edges = start.astype(np.uint32), head.astype(np.uint32)  # more of them fit in the cache
    forest = _Forest(edges[0], edges[1], node, label, level, queue, n, steps)
    out, label[n] = np.empty(n), 0
    for v in range(n - 1, -1, -1):  # for now, a label is the depth in the first forest
        members[v], node[v]["children"], node[v]["parent"], node[v]["child"] = v, 0, n, n
        label[v] = label[head[start[v]]] + 1 if start[v] < start[v + 1] else 0
    if label.max() > _SHALLOW:
        for v in range(n):
            if start[v] < start[v + 1]:
                _attach(forest, ix(v), ix(head[start[v]]))
    waiting = [(0, n, -np.inf, np.inf)]  # runs of `members`, with bounds on their fitted values
    while waiting and steps[0] >= 0 and not stop[0]:
        a, b, floor, ceiling = waiting.pop()
        part, total, weight, with_data, lower_with_data = members[a:b], 0.0, 0.0, 0, 0
        for v in part:
            total, weight, with_data = total + w[v] * y[v], weight + w[v], with_data + (w[v] > 0)
        mu, size = min(max(total / weight, floor), ceiling), 0
        if with_data > 1 and _restart(forest, part, y, w, mu):
            size = _minimum_cut(forest, part, stop)
        for i in range(size):
            lower_with_data += w[part[i]] > 0
        if 0 < lower_with_data < with_data:
            waiting.append((a + size, b, mu, ceiling))
            waiting.append((a, a + size, floor, mu))
        else:
            for v in part:
                out[v] = mu
    return out

"""Places for a graph's vertices, in layers, so that every edge outside a cycle points up."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from isocore.kernels.base import Floats
from isocore.lessons.graph import Graph

_SWEEPS = 4
_BOW = 0.3  # how far an edge within a cycle bends out of its layer


class Layout(NamedTuple):
    """x is between 0 and 1, and y is the layer. `routes` holds the points along each edge."""

    places: Floats
    routes: list[Floats]
    layers: int
    widest: int  # the most vertices in one layer


def _layers(graph: Graph) -> list[int]:
    strictly = graph.below & ~graph.below.T
    layer = np.zeros(len(strictly), int)
    for vertex in np.argsort(strictly.sum(axis=0)):
        layer[vertex] = layer[strictly[:, vertex]].max(initial=-1) + 1
    for vertex in np.flatnonzero(~strictly.any(axis=0) & strictly.any(axis=1)):
        layer[vertex] = layer[strictly[vertex]].min() - 1  # a source sits just under what it feeds
    return list(layer.tolist())


def _spread(layer: list[int], group: list[int], links: list[tuple[int, int]]) -> Floats:
    """Order each layer by its neighbours' mean place, up and down in turn. Groups stay whole."""
    rows = [[v for v, at in enumerate(layer) if at == level] for level in range(max(layer) + 1)]
    x = np.zeros(len(layer))
    for row in rows:
        row.sort(key=group.__getitem__)
        x[row] = (np.arange(len(row)) + 0.5) / len(row)
    for sweep in range(_SWEEPS):
        neighbours: dict[int, list[int]] = {}
        for link in links:
            a, b = link[::-1] if sweep % 2 else link
            neighbours.setdefault(group[b], []).append(a)
        for row in rows[::-1] if sweep % 2 else rows:
            pull = {v: x[neighbours.get(group[v], [group[v]])].mean() for v in row}
            ranked = [v for *_, v in sorted((pull[v], x[group[v]], v) for v in row)]
            x[ranked] = (np.arange(len(row)) + 0.5) / len(row)
    return x


def layout(graph: Graph) -> Layout:
    layer, group, n = _layers(graph), graph.leader, len(graph.names)
    paths = []
    for a, b in graph.edges:
        # A long edge takes a place in each layer that it crosses, so it meets no vertex.
        crossed = range(layer[a] + 1, layer[b])
        bends = range(len(layer), len(layer) + len(crossed))
        layer += crossed
        group += bends
        if a != b:
            paths.append([a, *bends, b])
    links = [(a, b) for path in paths for a, b in pairwise(path) if layer[a] != layer[b]]
    places = np.c_[_spread(layer, group, links), layer]
    routes = [places[path] for path in paths]
    for k, (start, *_, end) in enumerate(routes):
        if start[1] == end[1]:
            bow = [0, _BOW if end[0] > start[0] else -1.5 * _BOW]
            routes[k] = np.array([start, (start + end) / 2 + bow, end])
    return Layout(places[:n], routes, max(layer) + 1, int(np.bincount(layer[:n]).max()))

"""From an entry of the catalogue to its graph.

The files are used as their sources publish them, so each says how it is to be read. They have been
checked against their SHA-256 by then, and nothing here needs to guard against damage.
"""

import functools
import lzma
import struct
from collections.abc import Callable
from pathlib import Path

import numpy as np

from cnp_ray.graph.model import Graph, build_graph
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.instances.catalogue import GraphEntry
from cnp_ray.instances.download import fetch
from cnp_ray.instances.generators import GENERATORS
from cnp_ray.readers.reading import read_network

_LARGEST = ", largest component"  # may follow any reading


def catalogue_graph(entry: GraphEntry) -> Graph:
    """The graph, which is downloaded or generated if need be."""
    if not entry.file:
        return GENERATORS[entry.name]()
    graph = READERS[entry.reading.removesuffix(_LARGEST)](fetch(entry))
    return _largest_component(graph) if entry.reading.endswith(_LARGEST) else graph


def _largest_component(graph: Graph) -> Graph:
    is_kept = ResidualGraph(graph).numbers(graph.node_count) == 1
    edges = graph.edges()
    new_index = np.cumsum(is_kept) - 1
    labels = [graph.labels[node] for node in np.flatnonzero(is_kept).tolist()]
    return build_graph(labels, *new_index[edges[is_kept[edges[:, 0]]]].T)


def _read_graph_tool(path: Path) -> Graph:
    """The structure in an xz-compressed, little-endian file of graph-tool's binary format.

    After 8 bytes of preamble come a comment, a flag for direction, the number of nodes, and each
    node's out-neighbours. Lengths have 8 bytes, and a node as few as the graph's size allows.
    """
    data = lzma.decompress(path.read_bytes())

    def length_at(offset: int) -> int:
        return struct.unpack_from("<Q", data, offset)[0]

    offset = 16 + length_at(8) + 1
    node_count = length_at(offset)
    offset += 8
    kind = np.min_scalar_type(node_count).newbyteorder("<")
    lists = []
    for _ in range(node_count):
        lists.append(np.frombuffer(data, kind, length_at(offset), offset + 8))
        offset += 8 + lists[-1].nbytes
    tails = np.repeat(np.arange(node_count), list(map(len, lists)))
    return build_graph(range(node_count), tails, np.concatenate(lists))


# The catalogue's graphs are simple, whatever their files repeat.
_read_simple = functools.partial(read_network, keeps_edges=False)

READERS: dict[str, Callable[[Path], Graph]] = {
    "adjacency": functools.partial(_read_simple, format="adjacency"),
    "edges": functools.partial(_read_simple, format="edges"),
    "metis": functools.partial(_read_simple, format="metis"),
    "dimacs from 0": functools.partial(_read_simple, format="edges", columns=(2, 3), header=True),
    "graph-tool": _read_graph_tool,
}

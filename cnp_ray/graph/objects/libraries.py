"""The graphs of NetworkX and igraph."""

from typing import Any

import numpy as np

from cnp_ray.graph.draft import Draft


def from_networkx(network: Any) -> Draft:
    index = {node: place for place, node in enumerate(network)}
    draft = Draft(list(index), directed=network.is_directed())
    for tail, head, values in network.edges(data=True):
        draft.add_edge(index[tail], index[head])
        draft.weighted |= "weight" in values
    for node, values in network.nodes(data=True):
        draft.describe(index[node], values)
    return draft


def from_igraph(network: Any) -> Draft:
    """Nodes go by their `name`, if that tells them apart, and else by their index."""
    ends = np.array(network.get_edgelist(), np.int64).reshape(-1, 2)
    draft = Draft(range(network.vcount()), ends[:, 0], ends[:, 1], network.is_directed())
    draft.weighted = network.is_weighted()
    for name in network.vs.attribute_names():
        draft.attributes[name] = dict(enumerate(network.vs[name]))
    if names := list(draft.attributes.get("name", {}).values()):
        if len(set(names) - {None}) == len(names):
            draft.labels = names
        else:
            draft.notes.append("named nodes by their indices, as their names repeat or are missing")
    return draft

"""A number for every node: from an attribute, the degrees, a file or a Python object."""

import os
from decimal import Decimal
from typing import Any

import numpy as np

from cnp_ray._support.errors import InputError, suggestion
from cnp_ray.graph.model import Graph
from cnp_ray.readers.values.entries import Entries, Labels


def read_values(graph: Graph, spec: Any, role: str, encoding: str | None = None) -> list[Decimal]:
    """The value of each node, in node order, from what the user gave as `spec`.

    `role` is what messages call the values, and `encoding` is that of the graph's file.
    """
    labels = Labels(graph)
    if isinstance(spec, str) and spec in graph.attributes:
        entries = Entries(f"The attribute {spec!r}", graph.labels, graph.attributes[spec])
    elif isinstance(spec, str) and spec == "degree":
        return list(map(Decimal, np.diff(graph.indptr).tolist()))
    elif isinstance(spec, str | os.PathLike):
        from cnp_ray.readers.values.files import entries_of_file, split_spec

        if (place := split_spec(str(spec))) is None:
            raise InputError(_nowhere(graph, str(spec), role))
        entries = entries_of_file(place, labels, role, encoding)
    elif hasattr(spec, "items") and not hasattr(spec, "columns"):
        pairs = list(spec.items())
        entries = Entries(f"The {role}s", [key for key, _ in pairs], [value for _, value in pairs])
    elif isinstance(spec, list | tuple | np.ndarray) and getattr(spec, "ndim", 1) == 1:
        entries = Entries(f"The {role}s", None, list(spec))
    else:
        raise InputError(
            f"{role} must be a node attribute, degree, a file, a mapping or a Series, "
            f"not a {type(spec).__name__}."
        )
    return entries.by_node(labels, role)


def _nowhere(graph: Graph, spec: str, role: str) -> str:
    names = list(graph.attributes)
    have = f"The nodes have: {', '.join(names[:12])}." if names else "The nodes have no attributes."
    hint = suggestion(spec, [*names, "degree"])
    return f"The {role} {spec!r} is no node attribute, not degree, and no file.{hint} {have}"

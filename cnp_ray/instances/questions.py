"""What is asked of one graph, with the benchmark's own k, costs and budget where they apply."""

from dataclasses import replace

from cnp_ray._support.errors import InputError
from cnp_ray.graph.model import Graph
from cnp_ray.instances.catalogue import entry_of
from cnp_ray.instances.download import fetch_costs, read_costs
from cnp_ray.problems.options import NODE_VALUES, ProblemOptions

STANDARD = "standard"


def completed(
    asked: ProblemOptions, graph: Graph, name: str, standard_k: int | None = None
) -> ProblemOptions:
    """With the costs and weights read, and the standard limit if none was given."""
    for role in NODE_VALUES:
        if isinstance(spec := getattr(asked, role), str):
            asked = replace(asked, **{role: spec.replace("{name}", name)})
    if isinstance(asked.cost, str) and asked.cost == STANDARD not in graph.attributes:
        if (entry := entry_of(graph.fingerprint)) is None:
            raise InputError(
                f"Only the 42 standard graphs have standard costs, and {name} is none."
            )
        asked = replace(asked, cost=read_costs(fetch_costs(entry)))
    asked = asked.with_node_values(graph)
    if asked.limit_name is None and asked.cost is None:
        return replace(asked, k=standard_k)
    if asked.limit_name is None and (entry := entry_of(graph.fingerprint)):
        return replace(asked, budget=entry.k if asked.cost.digest == entry.cost_digest else None)
    return asked

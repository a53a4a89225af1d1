"""`instances list`, `fetch` and `info`."""

import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cnp_ray._support.text import printable
from cnp_ray.cli import options

if TYPE_CHECKING:
    from cnp_ray.instances.selection import Reader

app = typer.Typer(no_args_is_help=True, help="The standard graphs, and facts about any graph.")


@app.command("list")
def list_instances(as_json: options.Json = False) -> None:
    """List the standard graphs and the generated stand-ins."""
    from cnp_ray.analysis.rendering import as_terminal
    from cnp_ray.analysis.tables import Cell, Table
    from cnp_ray.instances.catalogue import catalogue, suite
    from cnp_ray.instances.download import local_file

    keys = [
        "name",
        "suite",
        "nodes",
        "edges",
        "k",
        "vns_2015_best",
        "best_known",
        "source",
        "available",
    ]
    rows: list[list[Any]] = [
        [
            e.name,
            e.suite,
            e.nodes,
            e.edges,
            e.k,
            e.vns_2015_best,
            e.best_known,
            e.listed_in,
            bool(local_file(e)),
        ]
        for e in catalogue()
    ]
    rows += [
        [e.stand_in_name, "generated", e.nodes, e.edges, e.k, None, None, None, True]
        for e in suite("paper")
    ]
    if as_json:
        print(json.dumps([dict(zip(keys, row, strict=True)) for row in rows]))
        return
    cells = [[*map(Cell, row[:-1]), Cell("yes" if row[-1] else "no")] for row in rows]
    print(as_terminal(Table("", [key.replace("_", " ") for key in keys], cells)), end="")


@app.command()
def fetch(
    names: Annotated[
        list[str] | None, typer.Argument(help="paper, realworld or names.  [default: all 42]")
    ] = None,
    costs: Annotated[
        bool, typer.Option("--costs", help="Also fetch their standard costs.")
    ] = False,
) -> None:
    """Download standard graphs into the cache, and check their SHA-256."""
    from cnp_ray.cli.output import tell
    from cnp_ray.instances.catalogue import catalogue
    from cnp_ray.instances.download import fetch_costs
    from cnp_ray.instances.selection import find_sources

    for word in ",".join(names or ["paper", "realworld"]).split(","):
        for source in find_sources("paper" if word.lower() == "all" else word, tell):
            print(printable(f"{source.name or word}: {source.path}"))
            for entry in (e for e in catalogue() if costs and e.name == source.name):
                print(printable(f"{entry.name}, costs: {fetch_costs(entry)}"))


@app.command()
@options.reads_graphs
def info(
    graph: options.GraphName,
    as_json: options.Json = False,
    *,
    read: "Reader",
) -> None:
    """Count a graph's nodes, edges, components and connected pairs."""
    from cnp_ray.graph.residual import component_sizes, pairs_within
    from cnp_ray.instances.catalogue import published
    from cnp_ray.problems.pairs import FewestPairs

    network, defaults = options.one_graph(graph, read)
    sizes = component_sizes(network)
    facts = {
        "nodes": network.node_count,
        "edges": network.edge_count,
        "pairs": pairs_within(sizes),
        "components": len(sizes),
        "largest_component": int(sizes[0]),
    }
    if "k" in defaults:
        facts["k"] = k = int(defaults["k"])
        if entry := published(network.fingerprint, FewestPairs(k)):
            facts["best_known"] = entry.best_known
    lines = (f"{name.replace('_', ' ')}: {value:,}" for name, value in facts.items())
    print(json.dumps(facts) if as_json else "\n".join(lines))

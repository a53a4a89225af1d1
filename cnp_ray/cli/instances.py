"""`instances list`, `fetch` and `info`."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cnp_ray._support.errors import InputError
from cnp_ray._support.text import printable
from cnp_ray.cli import options

if TYPE_CHECKING:
    from cnp_ray.instances.sources import Reader

app = typer.Typer(no_args_is_help=True, help="The benchmark graphs, and facts about any graph.")

_LISTED_BY_DEFAULT = ("paper", "realworld", "generated")


@app.command("list")
def list_instances(
    suites: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SUITE]...",
            help="paper, realworld, generated, spatial, dismantling or distance.  "
            "[default: the first three]",
        ),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """List the cases of some suites, with their best known values."""
    from cnp_ray.analysis.tables.model import Cell, Table
    from cnp_ray.analysis.tables.rendering import as_terminal
    from cnp_ray.instances.catalogue import SUITES

    known = [*SUITES, "generated"]
    chosen = ",".join(suites or _LISTED_BY_DEFAULT).lower().split(",")
    if unknown := [suite for suite in chosen if suite not in known]:
        raise InputError(f"Unknown suite {unknown[0]!r}. Choose from {', '.join(known)}.")
    rows = [row for suite in chosen for row in _rows_of(suite)]
    keys = [key for key in rows[0] if any(row[key] is not None for row in rows)]
    if as_json:
        print(json.dumps([{key: row[key] for key in keys} for row in rows]))
        return
    shown = [row | {"available": "yes" if row["available"] else "no"} for row in rows]
    cells = [[Cell(row[key]) for key in keys] for row in shown]
    others = [suite for suite in known if suite not in chosen]
    note = f"Other suites, which this command lists if you name them: {', '.join(others)}."
    headers = [key.replace("_", " ") for key in keys]
    print(as_terminal(Table("", headers, cells, note if others else "")), end="")


def _rows_of(suite: str) -> Iterator[dict[str, Any]]:
    from cnp_ray.instances.catalogue import cases
    from cnp_ray.instances.download import local_file

    for case in cases("paper" if suite == "generated" else suite):
        row = {
            "name": case.name,
            "suite": suite,
            "nodes": case.graph.nodes,
            "edges": case.graph.edges,
        }
        for name in ("k", "max_component", "hops"):
            row[name] = int(case.options[name]) if name in case.options else None
        values = {
            "vns_2015_best": case.vns_2015_best,
            "best_known": case.best_known,
            "source": case.listed_in or None,
        }
        if suite == "generated":
            yield row | dict.fromkeys(values) | {"name": case.stand_in_name, "available": True}
        else:
            yield row | values | {"available": not case.graph.file or bool(local_file(case.graph))}


@app.command()
def fetch(
    names: Annotated[
        list[str] | None, typer.Argument(help="Suites or names.  [default: paper and realworld]")
    ] = None,
    costs: Annotated[
        bool, typer.Option("--costs", help="Also fetch the standard costs of those that have any.")
    ] = False,
) -> None:
    """Download benchmark graphs into the cache, and check their SHA-256."""
    from cnp_ray.cli.output import tell
    from cnp_ray.instances import download
    from cnp_ray.instances.sources import find_sources

    for word in ",".join(names or ["paper", "realworld"]).split(","):
        sources = find_sources("paper" if word.lower() == "all" else word, tell)
        for source in {s.entry or s.path: s for s in sources}.values():
            entry = source.entry
            place = download.fetch(entry) if entry and entry.file else source.path
            print(printable(f"{source.graph_name or word}: {place or 'generated when it is used'}"))
            if costs and entry and entry.cost_digest:
                print(printable(f"{entry.name}, costs: {download.fetch_costs(entry)}"))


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
    from cnp_ray.problems.options import ProblemOptions

    elements, _, defaults = options.one_graph(graph, read, ProblemOptions())
    network = elements.network
    sizes = component_sizes(network)
    facts = {
        "nodes": network.node_count,
        "edges": network.edge_count,
        "pairs": pairs_within(sizes),
        "components": len(sizes),
        "largest_component": int(sizes[0]),
    }
    if defaults:
        facts |= {name: int(value) for name, value in defaults.items()}
        formulation = ProblemOptions(**defaults).formulation(elements)
        if entry := published(network.fingerprint, formulation):
            facts["best_known"] = entry.best_known
    lines = (f"{name.replace('_', ' ')}: {value:,}" for name, value in facts.items())
    print(json.dumps(facts) if as_json else "\n".join(lines))

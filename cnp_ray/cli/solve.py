"""`solve`."""

import os
import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from cnp_ray._errors import InputError
from cnp_ray._text import csv_text
from cnp_ray.cli import options
from cnp_ray.cli.answer_text import answer_as_json, answer_as_text
from cnp_ray.cli.output import FAILURE, IMAGE_FORMATS, INTERRUPTED, check_output, tell, write_output

if TYPE_CHECKING:
    from cnp_ray.cli.live import LiveText
    from cnp_ray.graph.model import Graph
    from cnp_ray.instances.selection import Reader
    from cnp_ray.problems.asking import Asked


@options.reads_graphs
@options.asks
def solve(
    graph: options.GraphName,
    asked: "Asked",
    t_max: Annotated[float | None, Option(help="CPU seconds of search.  [default: 10]")] = None,
    seed: Annotated[int, Option(help="The random seed.")] = 0,
    variant: Annotated[str, Option(help="A variant's name, or module:factory.")] = "VNS-A",
    max_iterations: options.MaxIterations = None,
    workers: Annotated[
        int | None,
        Option(help="Try this many seeds at once, on Ray.  [default: 1, or a cluster's cores]"),
    ] = None,
    address: options.Address = None,
    cooperate: options.Cooperate = False,
    protect: Annotated[
        str | None, Option(metavar="NODES", help="Nodes that may not be deleted: a file, or a,b,c.")
    ] = None,
    start: Annotated[
        str | None, Option(metavar="NODES", help="A solution to start from: a file, or a,b,c.")
    ] = None,
    as_json: options.Json = False,
    output: Annotated[
        Path | None, Option("--output", "-o", help="Also write the result to a .csv or .json file.")
    ] = None,
    plot: Annotated[
        Path | None, Option(help="Draw before and after to a .png, .svg or .pdf file.")
    ] = None,
    *,
    read: "Reader",
) -> None:
    """Find the critical nodes of one network. Ctrl-C gives the best so far."""
    from cnp_ray.answers.searching import carry_out
    from cnp_ray.answers.solving import choose_workers, plan_solve
    from cnp_ray.cli.live import LiveText
    from cnp_ray.graph.value_places import split_spec
    from cnp_ray.instances.questions import completed

    places = [split_spec(spec) for spec in (asked.cost, asked.weight) if spec]
    inputs = [Path(name) for name in (graph, protect) if name] + [p.path for p in places if p]
    for path, extensions in [(output, ("csv", "json")), (plot, IMAGE_FORMATS)]:
        if path:
            check_output(path, extensions, inputs)
    network, standard_k = options.one_graph(graph, read)
    question = completed(asked, network, graph, standard_k).question(network)
    protected, first = (
        _nodes("--protect", protect, network) or [],
        _nodes("--start", start, network),
    )
    venue, count = choose_workers(workers, address, LiveText())
    plan = plan_solve(
        network, question, t_max, seed, variant, max_iterations, protected, first, count, cooperate
    )
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    try:
        with _progress(is_on_ray=venue is not None) as progress:
            result = carry_out(plan, venue, progress)
    except InputError:
        raise
    except (RuntimeError, ValueError) as error:
        tell(f"Error: {variant} failed: {error}")
        raise Exit(FAILURE) from error
    json_text = answer_as_json(asked, question, result)
    print(json_text if as_json else answer_as_text(network, question, result))
    if output:
        is_json = output.suffix.lower() == ".json"
        text = (
            json_text + "\n"
            if is_json
            else csv_text([["node"], *([node] for node in result.nodes)])
        )
        write_output(output, text.encode())
    if plot:
        from cnp_ray.analysis.picture import before_and_after
        from cnp_ray.analysis.style import image_bytes

        write_output(
            plot,
            image_bytes(
                before_and_after(network, result, question.pairs_name), plot.suffix[1:].lower()
            ),
        )
    if result.interrupted:
        tell("Interrupted: this is the best solution so far.")
        raise Exit(INTERRUPTED)


def _progress(is_on_ray: bool) -> "LiveText":
    from cnp_ray.cli.live import LiveText

    if not is_on_ray:
        return LiveText()
    from cnp_ray.cli.display import Progress  # slow to import, for its tables

    return Progress()


def _nodes(option: str, given: str | None, graph: "Graph") -> list[str] | None:
    from cnp_ray.graph.node_lists import read_node_list

    if given is None:
        return None
    known = set(map(str, graph.labels))
    if os.path.isfile(given):
        nodes = read_node_list(Path(given)).labels(known)
    else:
        nodes = [given] if given in known else list(filter(None, map(str.strip, given.split(","))))
    if not nodes:
        tell(f"{option} {given!r} lists no nodes, so it has no effect.")
    return nodes

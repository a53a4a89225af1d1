"""`verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from cnp_ray._errors import InputError
from cnp_ray._numbers import resolve_k
from cnp_ray._text import counted, printable
from cnp_ray.cli import options
from cnp_ray.cli.output import FAILURE

if TYPE_CHECKING:
    from cnp_ray.instances.selection import Reader


@options.reads_graphs
def verify(
    paths: Annotated[
        list[Path], Argument(metavar="DIR|FILE...", help="Experiment folders or solution files.")
    ],
    graph: Annotated[
        str | None,
        Option(help="The graph of the solution files, unless they have an `# instance:` line."),
    ] = None,
    k: Annotated[
        str | None, Option("--k", "-k", help="The size that the solution files must have.")
    ] = None,
    objective: Annotated[
        int | None, Option(help="The value that the solution files must have.")
    ] = None,
    *,
    read: "Reader",
) -> None:
    """Rescore solutions with NetworkX. An experiment must also be sound and complete."""
    is_sound = True
    for path in paths:
        if path.is_file():
            faults, summary = _check_solution(path, graph, k, objective, read)
        else:
            faults, summary = _check_experiment(path)
        is_sound &= not faults
        for line in [f"MISMATCH {fault}" for fault in faults] or [f"OK {summary}"]:
            print(printable(line))
    if not is_sound:
        raise Exit(FAILURE)


def _check_experiment(folder: Path) -> tuple[list[str], str]:
    from cnp_ray.analysis import verification
    from cnp_ray.store.experiment import load

    experiment = load(folder)
    summary = (
        f"{folder}: {counted(experiment.runs.num_rows, 'run')}, complete and rescored with NetworkX"
    )
    return verification.verify(experiment), summary


def _check_solution(
    path: Path, graph_name: str | None, k: str | None, objective: int | None, read: "Reader"
) -> tuple[list[str], str]:
    from cnp_ray.analysis.verification import Scorer
    from cnp_ray.graph.node_lists import read_node_list

    listed = read_node_list(path)
    if (graph_name := graph_name or listed.facts.get("instance")) is None:
        raise InputError(
            f"{path} is no experiment folder. If it is a solution, name its graph with --graph."
        )
    graph, standard_k = options.one_graph(graph_name, read)
    size = k or listed.facts.get("k") or standard_k
    if objective is None and (claim := listed.facts.get("objective")) is not None:
        if not claim.isdecimal():
            raise InputError(f"{path}: the objective must be a whole number, not {claim!r}.")
        objective = int(claim)
    scorer = Scorer(graph)
    nodes = listed.labels(scorer.network)
    count = None if size is None else resolve_k(size, graph.node_count, graph_name)
    if faults := [f"{path}: {fault}" for fault in scorer.faults(nodes, count, objective)]:
        return faults, ""
    pairs = scorer.connected_pairs(nodes)
    return (
        [],
        f"{path}: deleting {counted(len(nodes), 'node')} of {graph_name} leaves {pairs} pairs",
    )

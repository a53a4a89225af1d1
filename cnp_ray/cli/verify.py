"""`verify`."""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from cnp_ray._support.errors import InputError
from cnp_ray._support.text import counted, printable
from cnp_ray.cli import options
from cnp_ray.cli.output import FAILURE

if TYPE_CHECKING:
    from cnp_ray.analysis.rescoring import Scorer
    from cnp_ray.instances.selection import Reader
    from cnp_ray.problems.options import ProblemOptions


@options.reads_graphs
@options.asks
def verify(
    paths: Annotated[
        list[Path], Argument(metavar="DIR|FILE...", help="Experiment folders or solution files.")
    ],
    graph: Annotated[
        str | None,
        Option(help="The graph of the solution files, unless they have an `# instance:` line."),
    ] = None,
    objective: Annotated[
        str | None, Option(metavar="NUMBER", help="The value that the solution files must have.")
    ] = None,
    measure: Annotated[
        str | None,
        Option(metavar="pairs|largest", help="Take the files for orders, and give their area."),
    ] = None,
    *,
    asked: "ProblemOptions",
    read: "Reader",
) -> None:
    """Rescore solutions with NetworkX. An experiment must also be sound and complete."""
    is_sound = True
    for path in paths:
        if path.is_file():
            faults, summary = _check_solution(path, graph, asked, objective, measure, read)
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
    path: Path,
    graph_name: str | None,
    asked: "ProblemOptions",
    objective: str | None,
    measure: str | None,
    read: "Reader",
) -> tuple[list[str], str]:
    from cnp_ray.analysis.rescoring import Scorer
    from cnp_ray.instances.questions import completed
    from cnp_ray.readers.node_lists import read_node_list

    listed = read_node_list(path)
    if (graph_name := graph_name or listed.facts.get("instance")) is None:
        raise InputError(
            f"{path} is no experiment folder. If it is a solution, name its graph with --graph."
        )
    graph, standard_k = options.one_graph(graph_name, read)
    is_order = listed.is_ranking or measure is not None
    claim = (
        listed.facts.get("area" if is_order else "objective") if objective is None else objective
    )
    if claim is not None and not re.fullmatch(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]{1,3})?", claim):
        raise InputError(f"{path}: the objective must be a number, not {claim!r}.")
    asked = completed(asked.beside(listed.facts), graph, graph_name, standard_k)
    recorded = (
        asked.formulation(graph, graph_name).options if asked.limit_name and not is_order else {}
    )
    recorded = recorded | ({"hops": str(asked.hop_count)} if asked.hops and not recorded else {})
    scorer = Scorer(graph, recorded, {name: own.texts() for name, own in asked.node_values.items()})
    nodes = listed.labels(scorer.network)
    if is_order:
        if measure not in (None, listed.facts.get("measure")) and objective is None:
            claim = None
        measure = measure or listed.facts.get("measure", "pairs")
        return _check_order(path, scorer, nodes, listed.is_ranking, measure, claim)
    if faults := [f"{path}: {fault}" for fault in scorer.faults(nodes, claim)]:
        return faults, ""
    deleting = f"deleting {counted(len(nodes), 'node')} of {graph_name}"
    return [], f"{path}: {deleting} {scorer.scored(nodes)[1]}"


def _check_order(
    path: Path, scorer: "Scorer", nodes: list[str], is_whole: bool, measure: str, claim: str | None
) -> tuple[list[str], str]:
    """A ranking leaves out only protected nodes. After any other list, the rest follow."""
    from cnp_ray.problems.ranking import checked_measure

    if faults := [f"{path}: {fault}" for fault in scorer.listing_faults(nodes)]:
        return faults, ""
    order = nodes if is_whole else list(dict.fromkeys([*nodes, *scorer.network]))
    area = float(scorer.area(order, checked_measure(measure)))
    found = f"an area of {area!r} ({area:.2%}) under the curve of {measure}"
    if claim is not None and not math.isclose(float(claim), area, rel_tol=1e-12):
        return [f"{path}: the area is given as {claim}, but the order has {found}"], ""
    return [], f"{path}: the order of {counted(len(order), 'node')} has {found}"

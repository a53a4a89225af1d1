"""`verify`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from cnp_ray._support.errors import InputError
from cnp_ray._support.text import counted, printable
from cnp_ray.cli import options
from cnp_ray.cli.output import FAILURE, tell
from cnp_ray.problems.registry import OPTIONS, Role, options_with, problem_stated_by

if TYPE_CHECKING:
    from cnp_ray.analysis.rescoring import Scorer
    from cnp_ray.graph.model import Graph
    from cnp_ray.instances.sources import Reader
    from cnp_ray.problems.options import ProblemOptions
    from cnp_ray.readers.nodes.lists import NodeList


@options.reads_graphs
@options.states_problem()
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
    *,
    problem: "ProblemOptions",
    read: "Reader",
) -> None:
    """Rescore solutions with NetworkX. An experiment must also be sound and complete.

    A solution file is checked against the problem that it records, unless flags say otherwise.
    With --measure, the files are taken for orders of deletion.
    """
    is_sound = True
    for path in paths:
        if path.is_file():
            faults, summary = _check_solution(path, graph, problem, objective, read)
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
    late = len(experiment._late_results()) + len(experiment.runs["late_objective"].drop_null())
    if late:
        summary += (
            f". {counted(late, 'run')} overran t_max, and reports leave out the late solutions"
        )
    return verification.verify(experiment), summary


def _check_solution(
    path: Path,
    graph_name: str | None,
    problem: "ProblemOptions",
    objective: str | None,
    read: "Reader",
) -> tuple[list[str], str]:
    """The faults of a solution file, and what to say if it has none."""
    from cnp_ray.analysis.rescoring import SupplyScorer
    from cnp_ray.readers.nodes.lists import read_node_list

    listed = read_node_list(path)
    if (graph_name := graph_name or listed.facts.get("instance")) is None:
        raise InputError(
            f"{path} is no experiment folder. If it is a solution, name its graph with --graph."
        )
    recorded = _recorded_options(path, listed)
    deleting = problem.with_defaults({"delete": recorded.get("delete")})
    graph, defaults = options.one_graph(graph_name, read, deleting.graph_to_search)
    nodes = listed.labels(graph, tell)
    problem = _problem_of(listed, recorded, options.with_protected(problem, graph), graph)
    scorer = _scorer(problem.with_defaults(defaults), graph, graph_name)
    is_order, noun = problem.get("measure") is not None, graph._noun
    claim = listed.facts.get("area" if is_order else "objective")
    if is_order and problem.get("measure") != (listed.facts | listed.options).get(
        "measure", "pairs"
    ):
        claim = None  # it is the area under another curve
    claim = claim if objective is None else objective
    if claim is not None and not re.fullmatch(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]{1,3})?", claim):
        raise InputError(f"{path}: the objective must be a number, not {claim!r}.")
    protected = list(map(str, problem.get("protected") or ()))
    if is_order and not listed.is_ranking:  # any other list is the beginning of an order
        placed = {*nodes, *protected}
        nodes += [node for node in scorer.candidates if node not in placed]

    faults, outcome = scorer.check(nodes, claim)
    if not faults and isinstance(scorer, SupplyScorer) and "lost" in listed.facts:
        faults = scorer.check_loss(nodes, listed.facts["lost"])
    if not is_order:
        outcome = f"deleting {counted(len(nodes), noun)} of {graph_name} {outcome}"
    if protected:
        outcome += f", and spares {counted(len(set(protected)), f'protected {noun}')}"
    return [f"{path}: {fault}" for fault in faults], f"{path}: {outcome}"


def _recorded_options(path: Path, listed: "NodeList") -> dict[str, Any]:
    """The options that a solution file records, other than its sets of nodes."""
    recorded: dict[str, Any] = dict(listed.options or _options_in_comments(listed.facts))
    if listed.is_ranking:
        recorded.setdefault("measure", "pairs")
    try:
        problem_stated_by(recorded)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return recorded


def _problem_of(
    listed: "NodeList", recorded: dict[str, Any], given: "ProblemOptions", graph: "Graph"
) -> "ProblemOptions":
    """The options given as flags, and for the rest those that the file records."""
    if listed.protected is not None:
        recorded["protected"] = listed.protected.labels(graph, tell, takes_parallel=True)
    if listed.sources is not None:
        recorded["sources"] = listed.sources.labels(graph._network, tell)
    if given.get("measure"):  # any list may be taken for an order, whatever it was made for
        recorded = {name: own for name, own in recorded.items() if given.problem.takes(name)}
    return given.with_defaults(recorded)


def _options_in_comments(facts: dict[str, str]) -> dict[str, str]:
    """The `# name: value` comments that state the problem. Any others are the author's notes."""
    names = (facts.keys() & OPTIONS) - {"nodes"}  # which would be the graph's size
    names -= set(options_with(Role.NODE_SET))
    if len(names.intersection(options_with(Role.LIMIT))) > 1:
        names.discard("k")  # beside another limit, it is only the solution's size
    return {name: facts[name] for name in names}


def _scorer(problem: "ProblemOptions", graph: "Graph", graph_name: str) -> "Scorer":
    from cnp_ray.analysis.rescoring import scorer_for
    from cnp_ray.instances.standard import with_standard_values

    read = with_standard_values(problem, graph, graph_name, tell)
    if read.limit_name is None:  # any number of nodes will do
        stated = {name: str(value) for name, value in read.parameters.items()}
    else:
        stated = read.formulation(graph, graph_name).options
    node_values = {name: own.texts() for name, own in read.with_role(Role.NODE_VALUES).items()}
    node_sets = {
        name: list(map(str, own.labels(graph)))
        for name, own in read.with_role(Role.NODE_SET).items()
    }
    if problem.get("protected") is not None:  # even an empty list says that nothing is protected
        node_sets.setdefault("protected", [])
    stated |= dict.fromkeys(node_sets.keys() & {"sources"}, "")
    return scorer_for(graph, stated, node_values, node_sets)

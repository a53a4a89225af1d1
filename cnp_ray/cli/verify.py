"""`verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from cnp_ray._support.errors import InputError
from cnp_ray._support.text import counted, printable
from cnp_ray.cli import options
from cnp_ray.cli.output import FAILURE, tell

if TYPE_CHECKING:
    from cnp_ray.instances.sources import Reader
    from cnp_ray.problems.options import ProblemOptions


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
        for fault in faults:
            print(printable(f"MISMATCH {fault}"))
        if faults:
            is_sound = False
        else:
            print(printable(f"OK {summary}"))
    if not is_sound:
        raise Exit(FAILURE)


def _check_experiment(path: Path) -> tuple[list[str], str]:
    """The faults of an experiment, and what to say if it has none."""
    from cnp_ray.analysis.checking.experiments import faults_of
    from cnp_ray.store.experiment import opened

    folder = opened(path)
    runs = counted(folder.runs.num_rows, "run")
    summary = f"{path}: {runs}, complete and rescored with NetworkX"
    late = len(folder.late_results()) + len(folder.runs["late_objective"].drop_null())
    if late:
        summary += (
            f". {counted(late, 'run')} overran t_max, and reports leave out the late solutions"
        )
    return faults_of(folder), summary


def _check_solution(
    path: Path,
    graph_name: str | None,
    problem: "ProblemOptions",
    objective: str | None,
    read: "Reader",
) -> tuple[list[str], str]:
    """The faults of a solution file, and what to say if it has none."""
    from cnp_ray.analysis.checking.solution_files import SolutionFile

    file = SolutionFile(path)
    graph_name = graph_name or file.graph_name
    if graph_name is None:
        raise InputError(
            f"{path} is no experiment folder. If it is a solution, name its graph with --graph."
        )
    deleting = problem.with_defaults({"delete": file.options.get("delete")})
    target = options.one_graph(graph_name, read, deleting)
    given = options.with_lists_read(problem, target.elements)
    faults, outcome = file.check(target, given, objective, tell)
    return [f"{path}: {fault}" for fault in faults], f"{path}: {outcome}"

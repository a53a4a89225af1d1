"""`launch` and `resume`."""

import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from cnp_ray._support.text import counted, printable
from cnp_ray.cli import options
from cnp_ray.cli.output import FAILURE, INTERRUPTED, tell

if TYPE_CHECKING:
    from cnp_ray._support.progress import Observer
    from cnp_ray.instances.sources import Reader
    from cnp_ray.problems.options import ProblemOptions
    from cnp_ray.runner.experiments import LaunchOutcome
    from cnp_ray.runner.work.options import LaunchOptions


@options.reads_graphs
@options.states_problem("launch")
def launch(
    more: Annotated[
        list[str] | None,
        Argument(metavar="FILE", help="More instances, as from a glob that a shell expands."),
    ] = None,
    instances: Annotated[
        list[str] | None,
        Option(
            metavar="LIST",
            help="all, a suite (paper, realworld, spatial, dismantling, distance, generated), "
            "names, files, folders or globs, comma-separated.  [default: all]",
        ),
    ] = None,
    plan: Annotated[
        Path | None,
        Option(metavar="FILE", help="A plan file in TOML. Other options override it."),
    ] = None,
    seeds: Annotated[int | None, Option(help="How many seeds.  [default: 1]")] = None,
    first_seed: Annotated[int | None, Option(help="The first of them.  [default: 0]")] = None,
    variants: Annotated[
        str | None,
        Option(
            metavar="LIST",
            help="all, paper, labels as reports print them, CNDetector, PyCNP or "
            "module:factory[+name=value], comma-separated."
            "  [default: all]",
        ),
    ] = None,
    t_max: Annotated[float | None, Option(help="CPU seconds for each run.  [default: 1]")] = None,
    max_iterations: options.MaxIterations = None,
    *,
    problem: "ProblemOptions",
    h_max: Annotated[
        int | None, Option(help="The strongest shake of the paper's variants.  [default: 25]")
    ] = None,
    frequency: Annotated[
        str | None, Option(help="moves, improvements or both.  [default: moves]")
    ] = None,
    improvement: Annotated[
        str | None, Option(help="first, best or both.  [default: first]")
    ] = None,
    preset: Annotated[
        str | None,
        Option(help="paper: its graphs and variants, 10,000 s, both frequency policies."),
    ] = None,
    cooperate: options.Cooperate = False,
    workers: options.Workers = None,
    address: options.Address = None,
    out: Annotated[
        Path | None, Option(help="A new folder for the logs.  [default: under results/]")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Print the plan and stop.")] = False,
    read: "Reader",
) -> None:
    """Run every instance, variant and seed on Ray, and log the runs.

    --k, --budget and --max-component may list several values, as in 1%,5%,50.
    """
    from cnp_ray.cli.display import describe_plan
    from cnp_ray.runner import experiments
    from cnp_ray.runner.work.options import LaunchOptions, make_plan

    given = LaunchOptions(
        plan,
        instances=[*(instances or []), *(more or [])] or None,
        seeds=seeds,
        first_seed=first_seed,
        variants=variants,
        t_max=t_max,
        max_iterations=max_iterations,
        h_max=h_max,
        frequency=frequency,
        improvement=improvement,
        preset=preset,
        cooperate=cooperate or None,
        workers=workers,
        address=address,
        out=out,
        dry_run=dry_run or None,
        **_keywords(problem, read),
    )
    backend = given.backend(tell)
    folder = experiments.choose_folder(given)
    runs = make_plan(given, tell)
    if given.get("dry_run"):
        print(describe_plan(runs, backend, runs.run_count))
        return
    tell(f"{describe_plan(runs, backend, runs.run_count)}\nFolder: {folder}")
    _follow(
        folder, given, lambda observer: experiments.start(runs, given, backend, folder, observer)
    )


@options.reads_graphs
@options.states_problem("launch")
def resume(
    folder: options.Folder,
    seeds: Annotated[int | None, Option(help="Extend the experiment to this many seeds.")] = None,
    variants: Annotated[str | None, Option(metavar="LIST", help="Add these variants.")] = None,
    instances: Annotated[
        list[str] | None, Option(metavar="LIST", help="Add these instances.")
    ] = None,
    plan: Annotated[
        Path | None, Option(metavar="FILE", help="Add what this plan file has.")
    ] = None,
    workers: Annotated[
        int | None, Option(help="Runs at a time.  [default: as the last time]")
    ] = None,
    address: options.Address = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Say what would run, and stop.")] = False,
    *,
    problem: "ProblemOptions",
    read: "Reader",
) -> None:
    """Run an experiment's missing, interrupted and failed runs, and any that are added to it.

    This runs the plug-ins and programs that the folder names: --dry-run lists them.
    The options for the problem and for reading are those of new instances, by default the launch's.
    """
    from cnp_ray.cli.display import describe_plan
    from cnp_ray.runner import resuming
    from cnp_ray.runner.work.options import LaunchOptions
    from cnp_ray.runner.work.plan import Plan

    given = LaunchOptions(
        plan,
        seeds=seeds,
        variants=variants,
        instances=instances or None,
        workers=workers,
        address=address,
        dry_run=dry_run or None,
        **_keywords(problem, read),
    )
    backend = resuming.backend_for(folder, given, tell)

    def run(observer: "Observer") -> "LaunchOutcome | None":
        def announce(runs: Plan, missing: int) -> None:
            observer.notify(
                describe_plan(runs, backend, missing) if missing else "Nothing is missing."
            )

        return resuming.resume(folder, given, backend, observer, announce)

    _follow(folder, given, run)


def _keywords(problem: "ProblemOptions", read: Any) -> dict[str, Any]:
    """The flags for the problem and for reading, as far as they were given."""
    unless_set = ("skip_incomplete", "skip_zones", "add_edges")
    return (
        problem.stated | read.keywords | {name: read.keywords[name] or None for name in unless_set}
    )


def _follow(
    folder: Path, given: "LaunchOptions", run: "Callable[[Observer], LaunchOutcome | None]"
) -> None:
    from cnp_ray.analysis.tables.rendering import as_terminal
    from cnp_ray.cli.display import Progress, best_rows, best_values_table
    from cnp_ray.store.folder import Folder
    from cnp_ray.store.rows import FAILED

    address = given.get("address")
    again = shlex.join(
        ["cnp-ray", "resume", str(folder), *(["--address", address] if address else [])]
    )
    try:
        with Progress() as progress:
            ending = run(progress)
    except OSError as error:
        tell(f"Error: the experiment in {folder} had to stop: {error.strerror or error}.")
        tell(f"What was stored is safe. Once that is mended, continue with: {again}")
        raise Exit(FAILURE) from error
    if ending is None:
        return
    print(as_terminal(best_values_table(best_rows(ending.tracker))))
    print(f"Results: {printable(str(folder))}")
    if ending.interrupted:
        tell(f"Interrupted. Continue with: {again}")
        raise Exit(INTERRUPTED)
    unsolved = Folder(folder).variants_without_solution()
    for label in unsolved:
        tell(f"{label} found no solution in any run.")
    if failed := ending.tracker.ended[FAILED]:
        tell(
            f"{counted(failed, 'run')} failed; `cnp-ray status` gives the reasons. "
            f"Try again with: {again}"
        )
    if failed or unsolved:
        raise Exit(FAILURE)
    tell(f"For tables and statistics: {shlex.join(['cnp-ray', 'report', str(folder)])}")

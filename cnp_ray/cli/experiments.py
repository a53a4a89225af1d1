"""`launch` and `resume`."""

import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from cnp_ray._support.text import counted, printable
from cnp_ray.cli import options
from cnp_ray.cli.output import FAILURE, INTERRUPTED, tell

if TYPE_CHECKING:
    from cnp_ray._support.progress import Observer
    from cnp_ray.instances.sources import Reader
    from cnp_ray.problems.options import ProblemOptions
    from cnp_ray.runner.experiments import LaunchOutcome


@options.reads_graphs
@options.states_problem(leaving_out=("measure", "protected"))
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
    seeds: Annotated[int, Option(help="How many seeds.")] = 1,
    first_seed: Annotated[int, Option(help="The first of them.")] = 0,
    variants: Annotated[
        str | None,
        Option(
            metavar="LIST",
            help="all, paper, names or module:factory[+name=value], comma-separated."
            "  [default: all]",
        ),
    ] = None,
    t_max: Annotated[float | None, Option(help="CPU seconds a run.  [default: 1]")] = None,
    max_iterations: options.MaxIterations = None,
    *,
    problem: "ProblemOptions",
    h_max: Annotated[
        int | None, Option(help="The strongest shake of the paper's variants.  [default: 25]")
    ] = None,
    frequency: Annotated[
        str | None, Option(help="moves, improvements or both.  [default: moves]")
    ] = None,
    improvement: Annotated[str, Option(help="first, best or both.")] = "first",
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
    from cnp_ray.runner.hosting.backend import choose_backend
    from cnp_ray.runner.work.options import make_plan

    backend = choose_backend(workers, address, tell)
    folder = experiments.choose_folder(out)
    plan = make_plan(
        [*(instances or []), *(more or [])] or None,
        seeds,
        first_seed=first_seed,
        variants=variants,
        t_max=t_max,
        max_iterations=max_iterations,
        problem=problem,
        h_max=h_max,
        frequency=frequency,
        improvement=improvement,
        preset=preset,
        cooperate=cooperate,
        notify=tell,
        read=read,
    )
    (print if dry_run else tell)(describe_plan(plan, backend, plan.run_count))
    if not dry_run:
        tell(f"Folder: {folder}")
        _follow(
            folder, address, lambda observer: experiments.start(plan, backend, folder, observer)
        )


def resume(
    folder: options.Folder,
    seeds: Annotated[int | None, Option(help="Extend the experiment to this many seeds.")] = None,
    workers: options.Workers = None,
    address: options.Address = None,
) -> None:
    """Run an experiment's missing, interrupted and failed runs."""
    from cnp_ray.cli.display import describe_plan
    from cnp_ray.runner import experiments
    from cnp_ray.runner.hosting.backend import choose_backend
    from cnp_ray.runner.work.tracker import RunTracker

    backend = choose_backend(workers, address, tell)

    def announce(tracker: RunTracker) -> None:
        runs = tracker.missing_count
        tracker.observer.notify(
            describe_plan(tracker.plan, backend, runs) if runs else "Nothing is missing."
        )

    _follow(
        folder,
        address,
        lambda observer: experiments.resume(folder, seeds, backend, observer, announce),
    )


def _follow(folder: Path, address: str | None, run: "Callable[[Observer], LaunchOutcome]") -> None:
    from cnp_ray.analysis.rendering import as_terminal
    from cnp_ray.cli.display import Progress, best_rows, best_values_table
    from cnp_ray.store.rows import FAILED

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
    print(as_terminal(best_values_table(best_rows(ending.tracker))))
    print(f"Results: {printable(str(folder))}")
    if ending.interrupted:
        tell(f"Interrupted. Continue with: {again}")
        raise Exit(INTERRUPTED)
    if failed := ending.tracker.ended[FAILED]:
        tell(
            f"{counted(failed, 'run')} failed; `cnp-ray status` gives the reasons. "
            f"Try again with: {again}"
        )
        raise Exit(FAILURE)
    tell(f"For tables and statistics: {shlex.join(['cnp-ray', 'report', str(folder)])}")

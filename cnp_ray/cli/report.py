"""`report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from cnp_ray.cli.output import tell, write_output


def report(
    folders: Annotated[list[Path], Argument(metavar="DIR...", help="Experiment folders.")],
    format: Annotated[
        str | None,
        Option(
            "--format",
            help="table, markdown, csv, latex, html, or ioh for IOHanalyzer."
            "  [default: by --output, else table]",
        ),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write to this file, or for ioh, this folder.")
    ] = None,
    table: Annotated[
        str | None,
        Option(help="Only one table: paper, wide, summary, ranks, pairs, seeds or best."),
    ] = None,
    variants: Annotated[
        str | None, Option(metavar="LIST", help="Only these variants, in this order.")
    ] = None,
    instances: Annotated[
        str | None, Option(metavar="LIST", help="Only these instances. * and ? are wildcards.")
    ] = None,
    rename: Annotated[
        list[str] | None,
        Option(metavar="OLD=NEW", help="Show a variant or instance by another name. Repeatable."),
    ] = None,
    baseline: Annotated[
        str | None, Option(metavar="NAME", help="Test this variant against each other one.")
    ] = None,
    target_gap: Annotated[
        str | None, Option(metavar="P%", help="For time to target: how close a run must come.")
    ] = None,
    cutoff: Annotated[
        float | None, Option(help="Report the results after this many CPU seconds.")
    ] = None,
    count_late: Annotated[
        bool, Option("--count-late", help="Also count solutions that came after t_max.")
    ] = False,
    pool_versions: Annotated[
        str | None,
        Option(
            metavar="LIST", help="Pool the runs of these variants, or all, whatever their code."
        ),
    ] = None,
    figures: Annotated[Path | None, Option(help="Also write the figures to this folder.")] = None,
    figure_format: Annotated[str, Option(help="svg, png or pdf.")] = "svg",
) -> None:
    """Make tables, statistics and figures. The experiments need not be finished."""
    from cnp_ray.analysis.loading.results import Results
    from cnp_ray.analysis.reports.report import format_for, write_report
    from cnp_ray.analysis.statistics.caveats import caveats
    from cnp_ray.analysis.statistics.subject import Subject

    chosen = format_for(format, output)
    results = Results(folders, cutoff, count_late, pool_versions, variants, instances, rename)
    subject = Subject(results, baseline, target_gap)
    text = write_report(subject, output, chosen, table, figures, figure_format, write_output)
    if output or chosen in ("csv", "latex"):
        for warning in caveats(results):
            tell(warning)
    if not output or chosen == "ioh":
        print(text, end="")

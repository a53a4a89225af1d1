"""`report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from cnp_ray._support.errors import InputError
from cnp_ray.cli.output import IMAGE_FORMATS, check_output, tell, write_output

_FORMAT_OF_SUFFIX = {
    ".md": "markdown",
    ".csv": "csv",
    ".tex": "latex",
    ".html": "html",
    ".htm": "html",
}


def report(
    folders: Annotated[list[Path], Argument(metavar="DIR...", help="Experiment folders.")],
    format: Annotated[
        str | None,
        Option(
            "--format",
            help="table, markdown, csv, latex or html.  [default: by --output, else table]",
        ),
    ] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="Write to this file.")] = None,
    table: Annotated[
        str | None, Option(help="Only one table: paper, summary, ranks, pairs or best.")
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
    from cnp_ray.analysis.caveats import caveats
    from cnp_ray.analysis.report import FORMATS, render_report
    from cnp_ray.analysis.results import Results

    chosen = (
        format or _FORMAT_OF_SUFFIX.get(output.suffix.lower() if output else "", "table")
    ).lower()
    for name, value, known in [
        ("format", chosen, FORMATS),
        ("figure format", figure_format, IMAGE_FORMATS),
    ]:
        if value not in known:
            raise InputError(f"Unknown {name} {value!r}. Choose from {', '.join(known)}.")
    results = Results(folders, cutoff, count_late, pool_versions)
    if output:
        check_output(output, inputs=[path for e in results.experiments for path in e._files()])
    text = render_report(results, chosen, table)
    if output or chosen in ("csv", "latex"):
        for warning in caveats(results):
            tell(warning)
    if output:
        write_output(output, text.encode())
    else:
        print(text, end="")
    if figures:
        from cnp_ray.analysis.figures import draw, drawable
        from cnp_ray.analysis.style import image_bytes

        images = {
            kind: image_bytes(draw(results, kind), figure_format) for kind in drawable(results)
        }
        try:
            figures.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot write to {figures}: {error.strerror}.") from error
        for kind, image in images.items():
            write_output(figures / f"{kind}.{figure_format}", image)

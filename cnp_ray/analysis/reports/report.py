"""A whole report: its text in one of the formats, and its files."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.files import check_output, write_file
from cnp_ray._support.text import csv_text, printable
from cnp_ray.analysis.loading.results import Folders, Results
from cnp_ray.analysis.loading.selection import Names, Renaming
from cnp_ray.analysis.loading.versions import Pooling
from cnp_ray.analysis.reports.findings import findings, scope, table_scope
from cnp_ray.analysis.statistics.caveats import caveats
from cnp_ray.analysis.statistics.comparison import Comparison
from cnp_ray.analysis.statistics.subject import Subject
from cnp_ray.analysis.statistics.summary import SCHEMA, summary_rows
from cnp_ray.analysis.tables import comparing, descriptive, latex, rendering
from cnp_ray.analysis.tables.latex_text import latex_text
from cnp_ray.analysis.tables.model import Table

FORMATS = ("table", "markdown", "csv", "latex", "html", "ioh")
FIGURE_FORMATS = ("svg", "png", "pdf")
TABLES: dict[str, Callable[[Results, Comparison], Table]] = {
    "paper": lambda results, _: descriptive.layout_table(results),
    "wide": comparing.wide_table,
    "summary": lambda results, _: descriptive.summary_table(results),
    "ranks": comparing.ranks_table,
    "pairs": comparing.pairs_table,
    "seeds": comparing.seeds_table,
    "best": lambda results, _: descriptive.best_table(results),
}
_USUAL_TABLES = ("paper", "summary", "ranks", "pairs")
_TABLES_WITH_BASELINE = ("wide", "summary", "ranks", "pairs", "seeds")
_FORMAT_OF_SUFFIX = {
    ".md": "markdown",
    ".csv": "csv",
    ".tex": "latex",
    ".html": "html",
    ".htm": "html",
}
_TEXT_FORMATS: dict[str, tuple[Callable[[Table], str], Callable[[str], str]]] = {
    "table": (rendering.as_terminal, printable),
    "markdown": (rendering.as_markdown, lambda text: f"- {rendering.markdown_text(text)}"),
    "latex": (latex.as_latex, lambda text: f"% {latex_text(text)}"),
}

PathLike = str | os.PathLike[str]


def report(
    experiments: Folders,
    output: PathLike | None = None,
    *,
    format: str | None = None,
    table: str | None = None,
    figures: PathLike | None = None,
    figure_format: str = "svg",
    cutoff: float | None = None,
    count_late: bool = False,
    pool_versions: Pooling = None,
    variants: Names = None,
    instances: Names = None,
    rename: Renaming = None,
    baseline: str | None = None,
    target_gap: float | str | None = None,
) -> str:
    """Make the report of `cnp-ray report`: findings, tables and figures.

    Parameters
    ----------
    experiments : path, Experiment, or a list of them
        The experiments. They need not be finished.
    output : path, optional
        Also write the report to this file. For the format ``"ioh"`` it is a new folder.
    format : {"table", "markdown", "csv", "latex", "html", "ioh"}, optional
        By default it follows the extension of `output`, and is otherwise ``"table"``.
    table : {"paper", "wide", "summary", "ranks", "pairs", "seeds", "best"}, optional
        Only this table.
    figures : path, optional
        Also write the figures to this folder.
    figure_format : {"svg", "png", "pdf"}, default "svg"
        The format of those figures.
    cutoff : float, optional
        Report the results as they stood after this many CPU seconds.
    count_late : bool, default False
        Also count the solutions that came after ``t_max``.
    pool_versions : str or list of str, optional
        Variants, or ``"all"``, whose runs are pooled although their code differs.
    variants : str or list of str, optional
        Only these variants, in this order. ``*`` and ``?`` are wildcards.
    instances : str or list of str, optional
        Only these instances, likewise.
    rename : dict, optional
        New names for variants and instances, by their old ones.
    baseline : str, optional
        Test this variant against each other one, in place of all pairs.
    target_gap : float or str, optional
        For time to target, how many percent above the target a run may be, as ``2`` or ``"2%"``.

    Returns
    -------
    str
        The report. For the format ``"ioh"`` it is a sentence on the export.

    Raises
    ------
    InputError
        If a folder cannot be read, a file cannot be written, or a name or an option is unknown.

    Examples
    --------
    >>> import cnp_ray
    >>> print(cnp_ray.report("results/sample", format="latex", table="wide").splitlines()[0])
    % These tables need \\usepackage{booktabs,longtable}
    """
    results = Results(experiments, cutoff, count_late, pool_versions, variants, instances, rename)
    subject = Subject(results, baseline, target_gap)
    return write_report(subject, output, format_for(format, output), table, figures, figure_format)


def format_for(asked: str | None, output: PathLike | None) -> str:
    """The format that was asked for, or else the one that goes with the output's extension."""
    usual = _FORMAT_OF_SUFFIX.get(Path(output or "").suffix.lower(), "table")
    return _one_of("format", str(asked or usual).lower(), FORMATS)


def _one_of(noun: str, value: str, known: Iterable[str]) -> str:
    if value not in known:
        raise InputError(f"Unknown {noun} {value!r}. Choose from {', '.join(known)}.")
    return value


def write_report(
    subject: Subject,
    output: PathLike | None,
    output_format: str,
    table: str | None,
    figures: PathLike | None,
    figure_format: str,
    write: Callable[[Path, bytes], None] = write_file,
) -> str:
    """Make a report, and write the files that are asked for. Returns its text."""
    _one_of("figure format", figure_format, FIGURE_FORMATS)
    if table is not None:
        _one_of("table", table, TABLES)
    images = {}
    if figures:
        from cnp_ray.analysis.figures.drawing import image_files

        images = image_files(subject, figure_format)
    if output_format == "ioh":
        text = _export(subject.results, output)
    else:
        if output:
            logs = [
                path for experiment in subject.results.experiments for path in experiment.files()
            ]
            check_output(Path(output), inputs=logs)
        text = _text(subject, output_format, table)
        if output:
            write(Path(output), text.encode())
    for name, image in images.items():
        write(_with_its_folder(Path(figures or "", name)), image)
    return text


def _with_its_folder(path: Path) -> Path:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {path.parent}: {error.strerror}.") from error
    return path


def _export(results: Results, output: PathLike | None) -> str:
    from cnp_ray.analysis.reports.iohprofiler import ioh_files, unit_of

    if not output:
        raise InputError(f"The format ioh needs a folder as its {option('output')}.")
    # Files left from another export would be read as part of this one.
    if (folder := Path(output)).is_file() or any(folder.glob("*")):
        raise InputError(f"Will not export to {folder}: it must be a new or empty folder.")
    if not any(sample.runs for sample in results.samples.values()):
        raise InputError("There is nothing to export: no finished run has a solution.")
    for name, content in ioh_files(results):
        write_file(_with_its_folder(folder / name), content)
    exported = f"Exported to {folder}, where {unit_of(results).meaning}."
    return "".join(
        f"{printable(text)}\n" for text in [f"{scope(results)} {exported}", *caveats(results)]
    )


def _text(subject: Subject, output_format: str, only: str | None) -> str:
    """The whole report, or `only` one table. CSV holds one table: by default the summary."""
    results = subject.results
    if output_format == "csv" and only in (None, "summary"):
        return csv_text([SCHEMA.names, *(list(row.values()) for row in summary_rows(results))])
    compared = subject.comparison
    names = [only] if only else _TABLES_WITH_BASELINE if compared.baseline else _USUAL_TABLES
    chosen = [
        replace(TABLES[name](results, compared), scope=table_scope(results)) for name in names
    ]
    if output_format == "csv":
        return rendering.as_csv(chosen[0])
    chosen = [table for table in chosen if table.rows]
    if output_format == "html":
        from cnp_ray.analysis.reports.page import as_page

        return as_page(subject, chosen)
    render_table, render_sentence = _TEXT_FORMATS[output_format]
    opening = [scope(results), *findings(results, compared), *caveats(results)]
    closing = compared.notes if only in (None, "ranks", "pairs") else []
    blocks = [
        latex.PACKAGES if output_format == "latex" else "",
        "".join(f"{render_sentence(text)}\n" for text in opening),
        *map(render_table, chosen),
        "".join(f"{render_sentence(text)}\n" for text in closing),
    ]
    return "\n".join(filter(None, blocks))

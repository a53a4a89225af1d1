"""Which figures there are, and drawing them by name."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from cnp_ray._support.errors import InputError
from cnp_ray.analysis.figures import overall, panels
from cnp_ray.analysis.figures.critical_difference import critical_difference
from cnp_ray.analysis.figures.layout import print_style
from cnp_ray.analysis.figures.style import image_bytes
from cnp_ray.analysis.loading.results import Folders, Results
from cnp_ray.analysis.loading.samples import Task
from cnp_ray.analysis.loading.selection import Names, Renaming
from cnp_ray.analysis.loading.versions import Pooling
from cnp_ray.analysis.statistics.subject import Subject

MOST_PANELS = 48
PANELS_ON_A_PAGE = 18
_TARGET = "The target is the best known value or, for a graph without one, the best found here."
_BAND = "the median over seeds, and the band between the quartiles."


class Kind(NamedTuple):
    draw: Callable[..., Figure]
    title: str
    caption: str
    panels: Callable[[Results], Sequence[Any]] | None = None  # what it has a panel for
    fewest_variants: int = 0  # that must have finished runs on one instance


def _solved(results: Results) -> list[Task]:
    return [task for task in results.tasks if results.best_found(task) is not None]


FIGURES = {
    "critical-difference": Kind(
        critical_difference,
        "Mean ranks and significance",
        "Further left is better. The dots of a bar join variants between which the report's tests "
        "found no significant difference. With a baseline, only differences from it are tested.",
        fewest_variants=2,
    ),
    "performance-profile": Kind(
        overall.performance_profile,
        "Performance profile",
        "Higher is better. At the left edge is the share of instances on which a variant is best.",
        fewest_variants=2,
    ),
    "ecdf": Kind(
        overall.ecdf,
        "Distribution of run times",
        "Over all runs, and 17 targets an instance: the lowest value known or found, and from 0.1% "
        "to 100% above it. Higher is better.",
        fewest_variants=1,
    ),
    "k": Kind(panels.against_k, "Against k", f"The final value: {_BAND}", lambda r: r.sweeps),
    "convergence": Kind(
        panels.convergence,
        "Convergence",
        f"The best value so far: {_BAND} Where a variant is far behind, the scale is stretched "
        "near the best value.",
        _solved,
    ),
    "time-to-target": Kind(
        panels.time_to_target,
        "Time to target",
        f"{_TARGET} A curve ends below 100% if some runs never came within the title's gap.",
        _solved,
    ),
    "gaps": Kind(overall.final_gaps, "Final gaps", f"One dot a run, over all instances. {_TARGET}"),
    "activity": Kind(
        overall.activity,
        "Worker activity",
        "Workers inside a run, by variant. Pauses of over a minute are cut.",
    ),
}


def plot(
    experiments: Folders,
    kind: str = "convergence",
    cutoff: float | None = None,
    *,
    count_late: bool = False,
    pool_versions: Pooling = None,
    variants: Names = None,
    instances: Names = None,
    rename: Renaming = None,
    baseline: str | None = None,
    target_gap: float | str | None = None,
) -> Figure:
    """Draw one of the report's figures.

    Parameters
    ----------
    experiments : path, Experiment, or a list of them
        The experiments. They need not be finished.
    kind : str, default "convergence"
        Or ``"time-to-target"``, ``"k"``, ``"ecdf"``, ``"performance-profile"``,
        ``"critical-difference"``, ``"gaps"`` or ``"activity"``. The manual describes them.
    cutoff : float, optional
        Draw the results as they stood after this many CPU seconds.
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
    matplotlib.figure.Figure
        The figure, which a notebook shows and ``savefig`` writes to a file.

    Raises
    ------
    InputError
        If a folder cannot be read, `kind` is unknown, or there is nothing to draw.

    Examples
    --------
    >>> import cnp_ray
    >>> len(cnp_ray.plot("results/sample").axes)  # a panel for each instance
    6
    """
    if not isinstance(kind, str) or kind not in FIGURES:
        raise InputError(f"Unknown figure {kind!r}. Choose from {', '.join(FIGURES)}.")
    results = Results(experiments, cutoff, count_late, pool_versions, variants, instances, rename)
    return draw(Subject(results, baseline, target_gap), kind)


def _obstacle(results: Results, kind: str) -> str | None:
    """Why this figure cannot be drawn, if it cannot."""
    if not _solved(results):
        return "no finished run has a solution"
    if kind == "k" and not results.sweeps:
        return "no graph has runs at several k"
    if len(results.methods) < FIGURES[kind].fewest_variants:
        return "there is only one variant"
    if FIGURES[kind].fewest_variants and not results.complete_tasks:
        return "no instance has finished runs of every variant"
    return None


def drawable(subject: Subject) -> list[str]:
    return [kind for kind in FIGURES if not _obstacle(subject.results, kind)]


def draw(subject: Subject, kind: str) -> Figure:
    """One figure, with the first panels if there are too many."""
    if obstacle := _obstacle(subject.results, kind):
        raise InputError(f"There is nothing to draw as {kind!r}: {obstacle}.")
    with print_style():
        if (panels_of := FIGURES[kind].panels) is None:
            return FIGURES[kind].draw(subject)
        wanted = panels_of(subject.results)
        figure = FIGURES[kind].draw(subject, wanted[:MOST_PANELS])
        if wanted[MOST_PANELS:]:
            figure.supxlabel(f"{figure.get_supxlabel()} (first {MOST_PANELS} of {len(wanted)})")
        return figure


def image_files(subject: Subject, image_format: str) -> dict[str, bytes]:
    """Every figure, by its file's name. As PDF, one with many panels gets a file for each page."""
    figures = {}
    for kind in drawable(subject) or ["convergence"]:  # drawing that raises the reason
        panels_of = FIGURES[kind].panels
        wanted = panels_of(subject.results) if panels_of and image_format == "pdf" else []
        if len(wanted) <= PANELS_ON_A_PAGE:
            figures[kind] = draw(subject, kind)
            continue
        for page, first in enumerate(range(0, len(wanted), PANELS_ON_A_PAGE), 1):
            with print_style():
                figure = FIGURES[kind].draw(subject, wanted[first : first + PANELS_ON_A_PAGE])
            figures[kind if page == 1 else f"{kind}-{page}"] = figure
    return {
        f"{name}.{image_format}": image_bytes(drawn, image_format)
        for name, drawn in figures.items()
    }

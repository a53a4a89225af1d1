"""One row of descriptive statistics for each instance and variant."""

from typing import Any

import numpy as np
import pyarrow as pa

from cnp_ray.analysis.loading.results import Folders, Results
from cnp_ray.analysis.loading.samples import fits_int64, gap_percent
from cnp_ray.analysis.loading.selection import Names, Renaming
from cnp_ray.analysis.loading.versions import Pooling
from cnp_ray.store.rows import FAILED, INTERRUPTED

_COUNTS = ["runs", "failed", "interrupted", "best"]
SCHEMA = pa.schema(
    [
        ("instance", pa.string()),
        ("k", pa.int64()),
        ("variant", pa.string()),
        ("t_max", pa.float64()),
        *((name, pa.int64()) for name in _COUNTS),
        *((name, pa.float64()) for name in ["mean", "median", "std"]),
        ("hits", pa.int64()),
        ("time_to_best_s", pa.float64()),
        ("paper_2015", pa.int64()),
        ("gap_2015_percent", pa.float64()),
        ("best_known", pa.int64()),
        ("gap_best_known_percent", pa.float64()),
        ("below_best_known", pa.bool_()),
        ("revision", pa.int64()),
        ("problem", pa.string()),
        ("code", pa.string()),
        ("no_solution", pa.int64()),
        ("late_solutions", pa.int64()),
        ("cpu_s", pa.float64()),
        ("planned", pa.int64()),
        ("partial", pa.bool_()),
        ("timing", pa.string()),
    ]
)


def summarize(
    experiments: Folders,
    cutoff: float | None = None,
    *,
    count_late: bool = False,
    pool_versions: Pooling = None,
    variants: Names = None,
    instances: Names = None,
    rename: Renaming = None,
) -> pa.Table:
    """Describe the results of each variant on each instance.

    Parameters
    ----------
    experiments : path, Experiment, or a list of them
        The experiments. They need not be finished.
    cutoff : float, optional
        Describe the results as they stood after this many CPU seconds.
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

    Returns
    -------
    pyarrow.Table
        A row for each instance and variant, with the number of runs, the best, mean and median
        value, the median time to best, and the gaps to the published values. ``partial`` is true
        if these are the values of fewer runs than were planned, or than another variant has.

    Raises
    ------
    InputError
        If a folder cannot be read, or `cutoff` is beyond an experiment's ``t_max``.

    Examples
    --------
    >>> import cnp_ray
    >>> summary = cnp_ray.summarize("results/sample")
    >>> summary.num_rows, summary["runs"][0].as_py()
    (30, 3)
    """
    results = Results(experiments, cutoff, count_late, pool_versions, variants, instances, rename)
    rows = summary_rows(results)
    schema = SCHEMA
    if not all(fits_int64(row["best"] or 0) for row in rows):
        rows = [row | {"best": row["best"] and float(row["best"])} for row in rows]
        schema = schema.set(schema.get_field_index("best"), pa.field("best", pa.float64()))
    return pa.Table.from_pylist(rows, schema)


def summary_rows(results: Results) -> list[dict[str, Any]]:
    rows = []
    targets = {task: results.exact_target(task) or 0 for task in results.tasks}
    timings = {method: results.timing(method).value for method in results.methods}
    for task, method in ((t, m) for t in results.tasks for m in results.methods):
        if (sample := results.samples.get((task, method))) is None:
            continue
        values = sample.objectives
        entry = task.published
        row: dict[str, Any] = dict.fromkeys(SCHEMA.names) | {
            "instance": results.tasks[task],
            "k": task.formulation.k,
            "problem": task.formulation.brief,
            "variant": results.methods[method],
            "revision": method.revision,
            "code": method.code,
            "no_solution": len(sample.without_solution),
            "late_solutions": sum(sample.late_solutions),
            "cpu_s": float(np.median(sample.cpu_s)) if sample.cpu_s else None,
            "t_max": method.stopping.t_max,
            "runs": len(values),
            "failed": sample.failed + sample.left_out[FAILED],
            "planned": len(sample.planned),
            "partial": results.is_partial(task, method),
            "timing": timings[method],
            "interrupted": sample.left_out[INTERRUPTED],
            "paper_2015": entry and entry.paper_value,
            "best_known": task.best_known,
        }
        if (best := sample.best) is not None:
            row |= {
                "best": best,
                "mean": float(sample.mean),
                "median": float(np.median(values)),
                "std": float(values.std(ddof=1)) if len(values) > 1 else None,
                "hits": sum(run.exact <= targets[task] for run in sample.runs.values()),
                "time_to_best_s": float(
                    np.median([r.time_to_best_s for r in sample.runs.values()])
                ),
                "gap_2015_percent": gap_percent(best, row["paper_2015"]),
                "gap_best_known_percent": gap_percent(best, row["best_known"]),
                "below_best_known": entry and best < entry.best_known,
            }
        rows.append(row)
    return rows

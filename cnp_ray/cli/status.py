"""`status`."""

import shlex
from collections import Counter

from cnp_ray._support.exact import plain
from cnp_ray._support.text import printable
from cnp_ray.cli import options

_FAILURES_SHOWN = 10


def status(folder: options.Folder) -> None:
    """Show how far an experiment has come, also while it runs."""
    from cnp_ray.analysis.loading.results import Results
    from cnp_ray.analysis.loading.samples import Task
    from cnp_ray.analysis.tables.rendering import as_terminal
    from cnp_ray.cli.display import best_values_table
    from cnp_ray.store.experiment import opened
    from cnp_ray.store.files import is_live
    from cnp_ray.store.rows import DONE, FAILED, INTERRUPTED, objective_of

    experiment = opened(folder)
    manifest = experiment.manifest
    runs = experiment.runs.select(["run_id", "status", "error", "log"]).to_pylist()
    counts = Counter(run["status"] for run in runs)
    if is_live(folder):
        state = "running"
    elif counts[DONE] == manifest.run_count:
        state = "complete"
    else:
        state = f"stopped. Continue with: {shlex.join(['cnp-ray', 'resume', str(folder)])}"
    print(printable(f"{folder}: {state}"))
    print(
        f"{counts[DONE]} of {manifest.run_count} runs done ({manifest.stopping}), "
        f"{counts[FAILED]} failed, "
        f"{counts[INTERRUPTED]} interrupted, {manifest.run_count - len(runs)} to go\n"
    )
    late = experiment.late_results()
    best: dict[str, tuple[float | None, str | None]] = {
        row["instance"]: (plain(objective_of(row)), f"{row['configuration']}, seed {row['seed']}")
        for row in experiment.best.drop_columns("solution").to_pylist()
        if row["run_id"] not in late
    }
    rows = [
        (
            Task(i.name, i.fingerprint, experiment.formulations[i.name]),
            *best.get(i.name, (None, None)),
        )
        for i in manifest.instances
    ]
    if late:  # an older release kept late solutions as the best, so these are from the trajectories
        results = Results(folder)
        in_time = {task[1:]: results.best_found(task) for task in results.tasks}
        rows = [row if row[2] else (row[0], in_time[row[0][1:]], None) for row in rows]
    print(as_terminal(best_values_table(rows)), end="")
    for run in [run for run in runs if run["status"] == FAILED][:_FAILURES_SHOWN]:
        log = f". Its output is in {folder / run['log']}" if run["log"] else ""
        print(printable(f"{run['run_id']} failed: {run['error']}{log}"))

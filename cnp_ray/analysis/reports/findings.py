"""The results in a few sentences, and how they were obtained."""

from statistics import geometric_mean

import numpy as np
import pyarrow.compute as pc

from cnp_ray._support.text import counted, duration
from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.statistics.comparison import Comparison
from cnp_ray.analysis.statistics.verdicts import verdicts
from cnp_ray.store.folder import Folder

_NAMES_SHOWN = 8


def scope(results: Results) -> str:
    runs = sum(sample.finished for sample in results.samples.values())
    instances = counted(len(results.tasks), "instance")
    if results.unchosen_tasks:
        instances += f" (chosen from {len(results.tasks) + results.unchosen_tasks:,})"
    return (
        f"{counted(runs, 'finished run')} of {counted(len(results.methods), 'variant')} on "
        f"{instances}, {_limits(results)}."
    )


def table_scope(results: Results) -> str:
    """The runs and the time limit, for a table that may be printed alone."""
    counts = {
        name: {results.sample(task, method).finished for task in results.tasks}
        for method, name in results.methods.items()
    }
    all_counts = set[int]().union(*counts.values())
    runs = f"{counted(max(all_counts, default=0), 'run')} of each variant on each instance"
    if len(all_counts) > 1:
        spans = (f"{name} {_span(of_variant)}" for name, of_variant in counts.items())
        runs = f"Runs on each instance: {', '.join(spans)}"
    return f"{runs}; {_limits(results)}."


def _span(counts: set[int]) -> str:
    return f"{min(counts)} to {max(counts)}" if len(counts) > 1 else str(min(counts))


def _limits(results: Results) -> str:
    limits = ", ".join(dict.fromkeys(str(method.stopping) for method in results.methods))
    if results.cutoff:
        return f"{limits} (cut off from longer runs)"
    return f"{limits}, with late solutions counted" if results.count_late else limits


def findings(results: Results, comparison: Comparison) -> list[str]:
    solved = {
        task: best for task in results.tasks if (best := results.best_found(task)) is not None
    }
    if not solved:
        has_finished = any(sample.finished for sample in results.samples.values())
        return ["No run had a solution in time." if has_finished else "No run has finished yet."]
    sentences = verdicts(comparison)
    short = [
        name
        for method, name in results.methods.items()
        if any(results.lacks_runs(task, method) for task in results.tasks)
    ]
    if sentences and short:
        sentences[0] += f" That rests on too few runs of {', '.join(short)}."
    finder = "any variant" if len(results.methods) > 1 else next(iter(results.methods.values()))
    if len(results.tasks) == 1:
        [(task, best)] = solved.items()
        entry = task.published
        known = f" The best known value is {entry.best_known:,}." if entry else ""
        asked = task.formulation.brief.replace("=", " = ")
        outcome = task.formulation.outcome(best)
        return [
            f"The best solution of {results.graph_names[task]} ({asked}) {outcome}.{known}",
            *sentences,
        ]
    known_values = {task: task.published.best_known for task in solved if task.published}
    if known_values:
        reached = sum(solved[task] <= value for task, value in known_values.items())
        below = [
            results.tasks[task] for task, value in known_values.items() if solved[task] < value
        ]
        sentence = (
            f"The best run of {finder} is at or below the best known value on {reached} of "
            f"{counted(len(known_values), 'benchmark instance')}"
        )
        if below:
            sentence += f", and below it on {len(below)}: {', '.join(below[:_NAMES_SHOWN])}"
        if len(below) > _NAMES_SHOWN:
            sentence += " and others"
        sentences.append(f"{sentence}.")
    sentences += _against_best_known(results)
    in_2015 = {t: value for t in solved if (value := t.published and t.published.paper_value)}
    if in_2015:
        signs = [int(np.sign(solved[task] - value)) for task, value in in_2015.items()]
        sentences.append(
            f"Against the 2015 paper's best values, the best run of {finder} is lower on "
            f"{signs.count(-1)}, equal on {signs.count(0)} and higher on {signs.count(1)}."
        )
    return sentences


def _against_best_known(results: Results) -> list[str]:
    """How the medians of the best variant compare with the best known values."""
    sentences: list[tuple[float, str]] = []
    tasks = {task: task.published for task in results.tasks if task.published}
    for method, name in results.methods.items():
        samples = {task: results.sample(task, method) for task in tasks}
        if not samples or any(
            results.is_partial(task, method) or not samples[task].runs for task in tasks
        ):
            continue  # medians of other instances, or of the luckier runs, could not be compared
        medians = {task: float(np.median(sample.objectives)) for task, sample in samples.items()}
        pairs = [(medians[task], entry.best_known) for task, entry in tasks.items()]
        at_most = sum(m <= v for m, v in pairs)
        below = sum(m < v for m, v in pairs)
        ratio = geometric_mean([m / v for m, v in pairs if m and v] or [1])
        text = (
            f"The median of {name} is at or below the best known value on {at_most}, below it on "
            f"{below}, and {ratio:.3f} times it (geometric mean, without zeros)."
        )
        if optima := [medians[t] == e.best_known for t, e in tasks.items() if e.proven_optimal]:
            text += f" That median reaches {sum(optima)} of the {len(optima)} proven optima."
        sentences.append((ratio, text))
    return [min(sentences)[1]] if sentences else []


def provenance(experiment: Folder) -> dict[str, str]:
    manifest = experiment.manifest
    runs = experiment.runs

    def listed(column: str) -> str:
        values = sorted(pc.unique(runs[column].drop_null()).to_pylist())
        more = f" and {len(values) - _NAMES_SHOWN} more" if values[_NAMES_SHOWN:] else ""
        return ", ".join(values[:_NAMES_SHOWN]) + more

    by_host = runs.group_by("host").aggregate([("host_speed", "mean")]).drop_null().sort_by("host")
    speeds = [f"{row['host']} {row['host_speed_mean']:.0f}" for row in by_host.to_pylist()]
    software = (
        ", ".join(map(" ".join, launch["versions"].items())) for launch in manifest.launches
    )
    return {
        "Folder": experiment.path.resolve().name,
        "Started": ", ".join(launch["started_at"] for launch in manifest.launches),
        "Plan": f"{counted(len(manifest.instances), 'instance')}, "
        f"{counted(len(manifest.configurations), 'variant')}, "
        f"{counted(manifest.seeds, 'seed')} from {manifest.first_seed}, {manifest.stopping}",
        "Runs stored": f"{runs.num_rows:,} of {manifest.run_count:,}",
        "CPU time": duration(pc.sum(runs["cpu_s"]).as_py() or 0),
        "Hosts": listed("host"),
        "Host speeds": ", ".join(speeds[:_NAMES_SHOWN]) or "not recorded",
        "CPU models": listed("cpu_model"),
        "Software": "; ".join(dict.fromkeys(software)),
    }

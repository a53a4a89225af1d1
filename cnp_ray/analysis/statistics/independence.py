"""Signs that runs or instances, which the tests take for independent, are not."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Sample

FEWEST_ALIKE_RUNS = 3  # two seeds may well take the same course on a small graph


def doubts_of_independence(results: Results) -> Iterator[str]:
    if any(method.team_size for method in results.methods):
        yield (
            "Cooperative runs are not independent: those of an instance count as one run, "
            "with their CPU times added up."
        )
    yield from _repeated_instances(results)
    configurations = {
        configuration.label: configuration
        for experiment in results.experiments
        for configuration in experiment.manifest.configurations
    }
    for method, name in results.methods.items():
        configuration = configurations[method.configuration]
        samples = results.samples_of(method)
        if not configuration.foreign_code or all(sample.finished < 2 for sample in samples):
            continue
        if not configuration.is_given_seed:
            yield (
                f"The command of {name} has no {{seed}}. Unless the program seeds itself, its runs "
                "on an instance are one run repeated, and the tests over seeds overstate."
            )
        elif _ignores_its_seed(samples):
            yield (
                f"{name} took the same course with every seed. If it does not use its seed, its "
                "runs on an instance are one run repeated, and the tests over seeds overstate."
            )
        elif any(map(_starts_from_earlier_runs, samples)):
            yield (
                f"Later runs of {name} began with the very result of an earlier one. If it keeps "
                "solutions in a file, its runs are not independent, and have more than t_max."
            )


def _repeated_instances(results: Results) -> Iterator[str]:
    names = defaultdict(list)
    for task, name in results.tasks.items():
        names[task.fingerprint, task.formulation].append(name)
    if repeated := [" and ".join(alike[:2]) for alike in names.values() if alike[1:]]:
        yield (
            f"Some instances are one graph with one problem, as {repeated[0]} are. "
            "The ranks and tests count each of them."
        )


def _ignores_its_seed(samples: list[Sample]) -> bool:
    """Whether on each instance every run's values are the first ones of the longest run's."""
    telling = [sample for sample in samples if len(sample.runs) >= FEWEST_ALIKE_RUNS]
    for sample in telling:
        courses = [run.steps()[1] for run in sample.runs.values()]
        longest = max(courses, key=len)
        if not all(np.array_equal(course, longest[: len(course)]) for course in courses):
            return False
    return bool(telling)


def _starts_from_earlier_runs(sample: Sample) -> bool:
    """Whether most runs began with a value that a lower seed took several steps to reach."""
    reached: set[float] = set()
    inherited = 0
    for run in sample.runs.values():
        values = run.steps()[1]
        inherited += not reached.isdisjoint(values[:2])  # the first may be a mere fallback
        if len(values) > 3:
            reached.add(values[-1])
    return inherited >= 2 and 2 * inherited >= len(sample.runs)

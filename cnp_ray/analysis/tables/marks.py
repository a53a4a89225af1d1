"""Which values a table marks for caution, and which it may set in bold."""

import itertools
from collections.abc import Callable, Iterable

from cnp_ray._support.exact import Number
from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Method, Sample, Task
from cnp_ray.analysis.tables.model import FAILED, PARTIAL


def cautions(results: Results, task: Task, method: Method) -> str:
    """The marks of a value that comes from one sample."""
    sample = results.sample(task, method)
    marks = PARTIAL if sample.runs and results.is_partial(task, method) else ""
    return marks + FAILED if sample.failed or sample.rerun else marks


def overall_cautions(
    results: Results, methods: Iterable[Method], tasks: Iterable[Task] = ()
) -> str:
    """The marks of a rank or a test, which leaves no run out for lack of a solution."""
    cases = list(itertools.product(tasks or results.tasks, methods))
    marks = PARTIAL if any(results.lacks_runs(*case) for case in cases) else ""
    samples = [results.sample(*case) for case in cases]
    return marks + FAILED if any(sample.failed or sample.rerun for sample in samples) else marks


def winners(
    results: Results, task: Task, value_of: Callable[[Sample], Number | None]
) -> set[Method]:
    """The methods whose value is bold: it is the lowest, in a comparison of equal runs."""
    samples = {method: results.sample(task, method) for method in results.methods}
    if any(results.lacks_runs(task, method) for method in samples if samples[method].finished):
        return set()
    values = {method: value_of(sample) for method, sample in samples.items()}
    lowest = min((value for value in values.values() if value is not None), default=None)
    return {
        method
        for method, value in values.items()
        if value is not None and value == lowest and not results.is_partial(task, method)
    }

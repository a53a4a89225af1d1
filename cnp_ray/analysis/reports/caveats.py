"""What a reader must know before trusting a report's numbers."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import mean, median

from cnp_ray._support.errors import option
from cnp_ray._support.text import counted
from cnp_ray.analysis.loading import names
from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Method, Sample
from cnp_ray.instances.catalogue import CAVEATS

_LEFT_OUT = {
    "failed": "Left out of all values: {} that failed.",
    "interrupted": "Left out of all values: {} that got interrupted.",
    "missing": "The plan is not finished: {} still to go.",
    "repeated": "Left out: {} with the same seed, settings and code as one already counted.",
}


def caveats(results: Results) -> list[str]:
    counts = results.left_out
    left_out = [
        text.format(counted(counts[r], "run")) for r, text in _LEFT_OUT.items() if counts[r]
    ]
    budgets = [text for method in results.methods for text in _use_of_time(results, method)]
    sources = {task.published.listed_in for task in results.tasks if task.published}
    weak = [
        f"The best known values from {s} {text}." for s, text in CAVEATS.items() if s in sources
    ]
    return [*left_out, *budgets, *_what_is_kept_apart(results), *_hosts(results), *weak]


def _samples(results: Results, method: Method) -> list[Sample]:
    return [results.sample(task, method) for task in results.tasks]


def _use_of_time(results: Results, method: Method) -> Iterator[str]:
    """Whether a variant overran, had nothing in time, or was starved."""
    name = results.methods[method]
    samples = _samples(results, method)
    used = [cpu_s for sample in samples for cpu_s in sample.cpu_s]
    runs = counted(len(used), "run")
    if late := [count for sample in samples for count in sample.late_solutions]:
        effect = f"They do not count, unless you pass {option('count_late', True)}."
        if results.count_late:
            effect = "They are counted here, so this is no comparison at equal time."
        yield (
            f"{name} overran: {len(late)} of its {runs} reported "
            f"{counted(sum(late), 'solution')} after t_max, "
            f"and it used up to {max(used):.3g} CPU s. {effect}"
        )
    if empty := sum(len(sample.without_solution) for sample in samples):
        moment = "at the cut-off" if results.cutoff else "in time"
        yield (
            f"{name} had no solution {moment} in {empty} of its {runs}. These enter no mean, and "
            "the ranks count each as twice the worst value on its instance."
        )
    if starved := [cpu_s for sample in samples for cpu_s in sample.starved_cpu_s]:
        yield (
            f"{name} was starved in {len(starved)} of its {runs}: it took its time by the wall "
            f"clock, but got a median of only {median(starved):.3g} CPU s. If it stops by the wall "
            "clock, give it an idle machine or fewer workers."
        )


def _what_is_kept_apart(results: Results) -> Iterator[str]:
    if any(method.team_size for method in results.methods):
        yield (
            "Cooperative runs are not independent: those of an instance count as one run, "
            "with their CPU times added up."
        )
    if revised := ", ".join(label for (label,) in names.revised(results.methods)):
        yield f"The revisions of {revised} differ, and are shown apart."
    if edited := ", ".join(dict.fromkeys(label for label, _ in names.edited(results.methods))):
        yield (
            f"The code of {edited} differs between runs, so its versions are shown apart. "
            f"If the change does not matter, {option('pool_versions')} pools them."
        )
    if results.pooled:
        yield f"Pooled on request, whatever their code: {', '.join(sorted(results.pooled))}."
    if len({method.stopping for method in results.methods}) > 1:
        yield "The budgets differ, so each budget of a variant is shown apart."
    if len({task.name for task in results.tasks}) < len(results.tasks):
        yield "Instances of one name differ in the problem or the graph: each is shown apart."


def _hosts(results: Results) -> Iterator[str]:
    """How much the hosts differed, and whether that favoured a variant."""
    samples = results.samples.values()
    if len(cpu_models := {model for sample in samples for model in sample.cpu_models}) > 1:
        models = ", ".join(sorted(map(str, cpu_models)))
        yield f"The runs used different CPU models ({models}): a second is not the same on all."
    by_host = defaultdict(list)
    for host, speed in (run for sample in samples for run in sample.host_speeds):
        by_host[host].append(speed)
    if len(hosts := {host: median(measured) for host, measured in by_host.items()}) < 2:
        return
    text = f"The {len(hosts)} hosts differed in speed by {_spread(hosts)}."
    variants = {
        name: mean(speeds)
        for method, name in results.methods.items()
        if (speeds := [s for sample in _samples(results, method) for _, s in sample.host_speeds])
    }
    if len(variants) > 1:
        text += f" The mean speed that each variant got differs by {_spread(variants)}."
    yield text


def _spread(speeds: dict[str, float]) -> str:
    slowest, *_, fastest = sorted(speeds, key=speeds.__getitem__)
    share = f"{speeds[fastest] / speeds[slowest] - 1:.0%}"
    return share if share == "0%" else f"up to {share} ({fastest} over {slowest})"

"""What a reader must know before trusting a report's numbers."""

import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import mean, median

from cnp_ray._support.errors import command, option
from cnp_ray._support.text import counted
from cnp_ray.analysis.loading import names
from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Method, Timing
from cnp_ray.analysis.statistics.independence import doubts_of_independence
from cnp_ray.instances.catalogue import CAVEATS

_LEFT_OUT = {
    "failed": "Left out of all values: {} that failed by a fault of the machines.",
    "interrupted": "Left out of all values: {} that got interrupted.",
    "missing": "The plan is not finished: {} still to go.",
    "repeated": "Left out: {} with the same seed, settings and code as an earlier one.",
}
# Variants' CPU times, and the speeds that they got of one host, are mentioned if they differ by
# these factors. Lower ones would be met by chance.
UNEQUAL_TIME = 1.5
UNEQUAL_SPEED = 1.25
UNEQUAL_WAITING = 2.5  # likewise for wall time, against t_max and against other variants


def caveats(results: Results) -> list[str]:
    counts = results.left_out
    found = [text.format(counted(counts[r], "run")) for r, text in _LEFT_OUT.items() if counts[r]]
    for method in results.methods:
        found += _missing_and_failed_runs(results, method)
        found += _use_of_time(results, method)
        found += _timing(results, method)
    found += _limit_on_iterations(results)
    found += _work_off_the_clock(results)
    found += doubts_of_independence(results)
    found += _what_is_kept_apart(results)
    found += _hosts(results)
    found += _uncounted_children(results)
    sources = {task.published.listed_in for task in results.tasks if task.published}
    found += [
        f"The best known values from {source} {text}."
        for source, text in CAVEATS.items()
        if source in sources
    ]
    return found


def _missing_and_failed_runs(results: Results, method: Method) -> Iterator[str]:
    name = results.methods[method]
    samples = results.samples_of(method)
    finished = sum(sample.finished for sample in samples)
    if short := [task for task in results.tasks if results.lacks_runs(task, method)]:
        expected = sum(results.expected_runs(task, method) for task in results.tasks)
        share = f"{finished:,} of {expected:,} runs" if finished < expected else "unfinished teams"
        yield (
            f"{name} has fewer runs than were planned, or than another variant has, on "
            f"{counted(len(short), 'instance')} ({share}). Its values and its rank may mislead."
        )
    if failed := sum(sample.failed for sample in samples):
        runs = counted(sum(len(sample.cpu_s) for sample in samples), "run")
        yield (
            f"{name} failed in {failed} of its {runs}. Each counts with the best solution that it "
            "had reported in time, or else as a run without one."
        )
    if rerun := sum(sample.rerun for sample in samples):
        yield (
            f"{name} had a second chance: {command('resume')} replaced {counted(rerun, 'run')} "
            "in which the same code had failed."
        )


def _timing(results: Results, method: Method) -> Iterator[str]:
    name = results.methods[method]
    timing = results.timing(method)
    if timing is Timing.SELF_REPORTED:
        yield (
            f"The times of {name}, and its values before the last, are as reported by the solver, "
            "converted to CPU time."
        )
    if timing is Timing.FINAL_ONLY:
        yield (
            f"Only the final answer of {name} is known. It may have had that long before its time "
            f"to best, but {option('cutoff')} finds nothing of it until then."
        )


def _limit_on_iterations(results: Results) -> Iterator[str]:
    """Each variant decides what an iteration is, so such a limit makes no two of them equal."""
    if all(method.stopping.max_iterations is None for method in results.methods):
        return
    used = {
        name: mean(cpu_s)
        for method, name in results.methods.items()
        if (cpu_s := [one for sample in results.samples_of(method) for one in sample.cpu_s])
    }
    if len(used) > 1 and max(used.values()) > UNEQUAL_TIME * min(used.values()):
        least, *_, most = sorted(used, key=used.__getitem__)
        yield (
            f"Iterations are limited, so this is no comparison at equal time: a run of {most} took "
            f"{used[most]:.3g} CPU s on average, and one of {least} {used[least]:.3g}."
        )


def _work_off_the_clock(results: Results) -> Iterator[str]:
    """A busy machine stretches all runs alike. A variant that waits may have others work for it."""
    stretches = {}  # wall time over CPU time
    long_lasting = set()
    for method in results.methods:
        samples = [sample for sample in results.samples_of(method) if not sample.failed]
        used = [cpu_s for sample in samples for cpu_s in sample.cpu_s]
        # By the median, as a launch that was suspended has a few runs of any length.
        wall_s = sum(median(one.wall_s) * len(one.wall_s) for one in samples if one.wall_s)
        if sum(used):
            stretches[method] = wall_s / sum(used)
        if wall_s > UNEQUAL_WAITING * len(used) * (method.stopping.t_max or math.inf):
            long_lasting.add(method)
    for method, stretch in stretches.items():
        if method in long_lasting and stretch > UNEQUAL_WAITING * min(stretches.values()):
            yield (
                f"{results.methods[method]} took {stretch:.3g} times its CPU time by the wall "
                "clock, far more than others. Work that it leaves to a GPU or a server is not "
                "counted in t_max."
            )


def _uncounted_children(results: Results) -> Iterator[str]:
    """Only Linux tells the CPU time of every process that has ended."""
    labels = {method.configuration for method in results.methods}
    for experiment in results.experiments:
        manifest = experiment.manifest
        systems = {launch.get("system", "Linux") for launch in manifest.launches} - {"Linux"}
        foreign = [one.label for one in manifest.configurations if one.foreign_code]
        if systems and (affected := [label for label in foreign if label in labels]):
            yield (
                f"On {' and '.join(sorted(systems))}, the CPU time of a solver's child processes "
                f"is partly missing once they have ended. If {' or '.join(affected)} starts any, "
                "it had more time than is logged."
            )


def _use_of_time(results: Results, method: Method) -> Iterator[str]:
    """Whether a variant overran, had nothing in time, or was starved."""
    name = results.methods[method]
    samples = results.samples_of(method)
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
            f"{name} had no solution {moment} in {empty} of its {runs}. These enter no mean. "
            "On an instance, the variant with the smaller share of such runs ranks better."
        )
    if starved := [cpu_s for sample in samples for cpu_s in sample.starved_cpu_s]:
        yield (
            f"{name} was starved in {len(starved)} of its {runs}: it took its time by the wall "
            f"clock, but got a median of only {median(starved):.3g} CPU s. If it stops by the wall "
            "clock, give it an idle machine or fewer workers."
        )


def _what_is_kept_apart(results: Results) -> Iterator[str]:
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
    hosts = {host: median(measured) for host, measured in by_host.items()}
    variants = {
        name: mean(speeds)
        for method, name in results.methods.items()
        if (speeds := [s for sample in results.samples_of(method) for _, s in sample.host_speeds])
    }
    sentences = []
    if len(hosts) > 1:
        sentences.append(f"The {len(hosts)} hosts differed in speed by {_spread(hosts)}.")
    # One host is slower while it is busy, which matters if variants ran in different launches.
    speeds = list(variants.values())
    if len(speeds) > 1 and (sentences or max(speeds) > UNEQUAL_SPEED * min(speeds)):
        sentences.append(f"The mean speed that each variant got differs by {_spread(variants)}.")
    if sentences:
        yield " ".join(sentences)


def _spread(speeds: dict[str, float]) -> str:
    slowest, *_, fastest = sorted(speeds, key=speeds.__getitem__)
    share = f"{speeds[fastest] / speeds[slowest] - 1:.0%}"
    return share if share == "0%" else f"up to {share} ({fastest} over {slowest})"

"""Groups the runs of several experiments into samples that may be compared."""

import itertools
import operator
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from cnp_ray._support.checks import seconds
from cnp_ray._support.errors import InputError, command
from cnp_ray._support.exact import plain
from cnp_ray._support.text import counted
from cnp_ray.analysis.samples import FinishedRun, Method, Sample, Task
from cnp_ray.analysis.trajectories import Curves, as_one_run, from_log
from cnp_ray.instances.catalogue import CAVEATS
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.store.experiment import Experiment, load
from cnp_ray.store.rows import DONE, objective_columns, objective_of

Folder = Experiment | str | os.PathLike[str]
Folders = Folder | Sequence[Folder]

_COLUMNS = [
    "instance",
    "configuration",
    "revision",
    "seed",
    "status",
    "time_to_best_s",
    "cpu_model",
]

_Group = tuple[str, str, int]
_group = operator.itemgetter("instance", "configuration", "revision")


class Results:
    """The runs of some experiments, as a `Sample` for each task and method.

    `tasks` and `methods` map each to the name under which reports show it.
    """

    def __init__(self, folders: Folders, cutoff: float | None = None) -> None:
        given = [folders] if isinstance(folders, Experiment | str | os.PathLike) else folders
        self.experiments = [f if isinstance(f, Experiment) else load(f) for f in given]
        if not self.experiments:
            raise InputError("No experiment folder was given.")
        self.cutoff = None if cutoff is None else seconds("The cut-off", cutoff)
        self.samples: dict[tuple[Task, Method], Sample] = {}
        self.cpu_models: set[str] = set()
        self._counts: Counter[str] = Counter()
        found = (item for e in self.experiments for item in e._revisions().items())
        newest = dict(sorted((label, revisions[-1]) for label, revisions in found))
        for experiment in self.experiments:
            self._add(experiment, newest)
        self.tasks = _distinct_names(
            [task for task, _ in self.samples],
            [
                lambda t: t.name,
                lambda t: f"{t.name} ({t.formulation.brief.partition(',')[0]})",
                lambda t: f"{t.name} ({t.formulation.brief})",
                lambda t: f"{t.name} ({t.formulation.title})",
                lambda t: f"{t.name} ({t.formulation.title}, {t.fingerprint[:6]})",
            ],
        )
        methods = list(dict.fromkeys(method for _, method in self.samples))
        revisions = Counter(label for label, _ in {(m.configuration, m.revision) for m in methods})
        self._revised = [label for label, count in sorted(revisions.items()) if count > 1]
        self._criteria_differ = len({method.stopping for method in methods}) > 1
        self.methods = {method: self._name(method) for method in methods}

    def _name(self, method: Method) -> str:
        details = [f"revision {method.revision}"] if method.configuration in self._revised else []
        if self._criteria_differ:
            details.append(str(method.stopping))
        return f"{method.name} ({', '.join(details)})" if details else method.name

    def sample(self, task: Task, method: Method) -> Sample:
        return self.samples.get((task, method)) or Sample()

    @property
    def sweeps(self) -> list[list[Task]]:
        """For each graph with finished runs at several limits, those tasks by rising limit."""
        by_graph = defaultdict(list)
        for task in self.tasks:
            if self.best_found(task) is not None:
                by_graph[task.name, task.fingerprint, task.formulation.family].append(task)
        return [
            sorted(tasks, key=lambda task: task.formulation.limit)
            for tasks in by_graph.values()
            if len(tasks) > 1
        ]

    def best_found(self, task: Task) -> float | None:
        runs = [run for method in self.methods for run in self.sample(task, method).runs.values()]
        return min((run.objective for run in runs), default=None)

    def target(self, task: Task) -> float | None:
        """The best known value, or for a graph without one, the best that any run found."""
        return self.best_found(task) if task.best_known is None else task.best_known

    def _add(self, experiment: Experiment, newest: dict[str, int]) -> None:
        manifest = experiment._manifest
        rows = experiment.runs.select(_COLUMNS + objective_columns(experiment.runs)).to_pylist()
        samples = self._planned_samples(experiment, rows, newest)
        cooperative = {c.label for c in manifest.configurations if c.cooperative}
        curves = cache(lambda: Curves(experiment))
        teams: dict[_Group, list[int]] = defaultdict(list)
        for place, row in enumerate(rows):
            if (sample := samples.get(group := _group(row))) is None:
                raise InputError(
                    f"{experiment.path} has a run that is not in its plan. Run {command('verify')}."
                )
            if row["status"] != DONE:
                sample.left_out[row["status"]] += 1
                self._counts[row["status"]] += 1
                continue
            self.cpu_models.add(row["cpu_model"])
            if row["configuration"] in cooperative:
                teams[group].append(place)
            else:
                steps = partial(lambda place: curves().steps(place), place)
                run = FinishedRun(plain(objective_of(row)), row["time_to_best_s"], steps)
                self._add_run(sample, row["seed"], run)
        for group, places in teams.items():
            team = as_one_run(experiment.runs, places, curves())
            self._add_run(samples[group], manifest.first_seed, team)
        self._counts["missing"] += max(0, manifest.run_count - experiment.runs.num_rows)

    def _planned_samples(
        self, experiment: Experiment, rows: list[dict[str, Any]], newest: dict[str, int]
    ) -> dict[_Group, Sample]:
        """The sample for each instance, configuration and revision of an experiment's plan.

        The runs that are still to come are counted towards the highest revision.
        """
        manifest, stored = experiment._manifest, experiment._revisions()
        done = Counter(_group(row) for row in rows if row["status"] == DONE)
        samples = {}
        for record, configuration in itertools.product(manifest.instances, manifest.configurations):
            formulation = experiment._formulations[record.name]
            graph_name = record.name.removesuffix(formulation.sweep_suffix)
            task, label = Task(graph_name, record.fingerprint, formulation), configuration.label
            *older, last = stored.get(label) or [newest.get(label, 1)]
            seeds = {revision: done[record.name, label, revision] for revision in older}
            seeds[last] = manifest.seeds - sum(seeds.values())
            for revision, count in seeds.items():
                team_size = count if configuration.cooperative else None
                method = Method(label, revision, self._stopping(experiment, team_size), team_size)
                sample = self.samples.setdefault((task, method), Sample()) if count else Sample()
                samples[record.name, label, revision] = sample
        return samples

    def _stopping(self, experiment: Experiment, team_size: int | None) -> StoppingCriterion:
        stopping = experiment._manifest.stopping.times(team_size or 1)
        if self.cutoff is not None:
            if stopping.t_max is not None and stopping.t_max < self.cutoff:
                raise InputError(
                    f"The cut-off {self.cutoff:g} s is past the {stopping} of {experiment.path}."
                )
            stopping = StoppingCriterion(self.cutoff, stopping.max_iterations)
        return stopping

    def _add_run(self, sample: Sample, seed: int, run: FinishedRun) -> None:
        if seed in sample.runs:
            self._counts["repeated"] += 1
            return
        if self.cutoff is not None:
            times, objectives = run.steps()
            if (count := int(np.searchsorted(times, self.cutoff, side="right"))) == 0:
                self._counts["empty"] += 1
                return
            early = times[:count], objectives[:count]
            run = FinishedRun(
                from_log(objectives[count - 1]), float(times[count - 1]), lambda: early
            )
        sample.runs[seed] = run

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before trusting the numbers."""
        remarks = {
            "failed": "Left out of all values: {} that failed.",
            "interrupted": "Left out of all values: {} that got interrupted.",
            "missing": "The plan is not finished: {} still to go.",
            "repeated": "Left out: {} with the same seed and settings as one already counted.",
            "empty": "Left out: {} with no solution yet at the cut-off.",
        }
        notes = [
            text.format(counted(self._counts[key], "run"))
            for key, text in remarks.items()
            if self._counts[key]
        ]
        if any(method.team_size for method in self.methods):
            notes.append(
                "Cooperative runs are not independent: those of an instance count as one run, "
                "with their CPU times added up."
            )
        if self._revised:
            notes.append(
                f"The revisions of {', '.join(self._revised)} differ, and are shown apart."
            )
        if self._criteria_differ:
            notes.append("The budgets differ, so each budget of a variant is shown apart.")
        if any(task.name != name for task, name in self.tasks.items()):
            notes.append(
                "Instances of one name differ in the problem or the graph: each is shown apart."
            )
        sources = {task.published.listed_in for task in self.tasks if task.published}
        notes += [
            f"The best known values from {source} {caveat}."
            for source, caveat in CAVEATS.items()
            if source in sources
        ]
        if len(self.cpu_models) > 1:
            models = ", ".join(sorted(map(str, self.cpu_models)))
            notes.append(
                f"The runs used different CPU models ({models}): a second is not the same on all."
            )
        return notes


def _distinct_names(keys: list[Task], namers: list[Callable[[Task], str]]) -> dict[Task, str]:
    """For each key the first name that no other key shares."""
    distinct = list(dict.fromkeys(keys))
    names = {key: namers[-1](key) for key in distinct}
    for namer in reversed(namers[:-1]):
        uses = Counter(map(namer, distinct))
        names |= {key: namer(key) for key in distinct if uses[namer(key)] == 1}
    return names

"""Groups the runs of several experiments into samples that may be compared."""

import itertools
import operator
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from cnp_ray._support.checks import seconds
from cnp_ray._support.errors import InputError, command
from cnp_ray._support.exact import Number, plain
from cnp_ray.analysis.loading import names
from cnp_ray.analysis.loading.entries import Entries, Row
from cnp_ray.analysis.loading.samples import NO_SOLUTION, FinishedRun, Method, Sample, Task, Timing
from cnp_ray.analysis.loading.selection import Names, Renaming, chosen, new_names, renamed
from cnp_ray.analysis.loading.versions import Pooling, Version, assign_versions, pooled_labels
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.store.experiment import Experiment, opened
from cnp_ray.store.folder import Folder
from cnp_ray.store.rows import counts

OneExperiment = Experiment | str | os.PathLike[str]
Folders = OneExperiment | Sequence[OneExperiment]

_Group = tuple[str, str, Version]
_group = operator.itemgetter("instance", "configuration", "version")


class _Entry(NamedTuple):
    """A run, or a team, that stands for one seed of a sample."""

    run: FinishedRun | None
    rows: list[Row]
    source: Entries
    is_partial_team: bool = False

    @property
    def precedence(self) -> tuple[Any, ...]:
        """Of several for one seed the earliest counts, so that trying again gains nothing.

        Among equally early ones it is the worst, so the order of the folders never matters.
        """
        started_us = min(row["started_us"] or 0 for row in self.rows)
        if self.run is None:
            return started_us, -NO_SOLUTION, 0
        return started_us, -self.run.exact, -self.run.time_to_best_s


class Results:
    """The runs of some experiments, as a `Sample` for each task and method.

    `tasks` and `methods` map each to the name under which reports show it. A run counts with what
    it had at its deadline, or at `cutoff`, or with `count_late` at its end. `variants` and
    `instances` narrow the results down, as if the experiments had nothing else.
    """

    def __init__(
        self,
        folders: Folders,
        cutoff: float | None = None,
        count_late: bool = False,
        pool_versions: Pooling = None,
        variants: Names = None,
        instances: Names = None,
        rename: Renaming = None,
    ) -> None:
        # A graph or a table can be iterated too, but is no collection of folders.
        is_other = hasattr(folders, "nodes") or hasattr(folders, "columns")
        given: Any = folders
        if isinstance(folders, str | bytes) or not isinstance(folders, Iterable) or is_other:
            given = [folders]
        self.experiments = list(map(opened, given))
        if not self.experiments:
            raise InputError("No experiment folder was given.")
        self.cutoff = None if cutoff is None else seconds("The cut-off", cutoff)
        self.count_late = count_late
        self.samples: dict[tuple[Task, Method], Sample] = {}
        # By task and configuration, how many runs are left out for each reason.
        self._left_out: dict[tuple[Task, str], Counter[str]] = defaultdict(Counter)
        known = [one for folder in self.experiments for one in folder.manifest.configurations]
        self.pooled = pooled_labels(pool_versions, known)
        sources = [Entries(folder, self.cutoff, count_late) for folder in self.experiments]
        versions = [self._versions(source) for source in sources]
        newest = _newest_versions(versions)
        by_seed: dict[tuple[Task, Method, int], list[_Entry]] = defaultdict(list)
        for source, of_source in zip(sources, versions, strict=True):
            for label, stored in of_source.items():
                if not stored:  # its runs are all still to come
                    stored.append(newest.get(label, Version(1, None)))
            for key, entry in self._entries(source, self._planned_samples(source, of_source)):
                by_seed[key].append(entry)
        for (task, method, seed), entries in by_seed.items():
            self._count_first(task, method, seed, entries)
        for sample in self.samples.values():
            sample.runs = dict(sorted(sample.runs.items()))
        self._select(variants, instances, rename)

    def _select(self, variants: Names, instances: Names, rename: Renaming) -> None:
        """Keep only the chosen tasks and methods, and name them."""
        tasks = names.of_tasks([task for task, _ in self.samples])
        methods = names.of_methods([method for _, method in self.samples])
        self.unchosen_tasks = len(tasks) - len(chosen(instances, tasks, "instance"))
        # What is left may need fewer details to be told apart. The longer names stay valid.
        chosen_tasks = names.of_tasks(chosen(instances, tasks, "instance"))
        chosen_methods = names.of_methods(chosen(variants, methods, "variant"))
        tasks = {task: [shorter[0], *tasks[task]] for task, shorter in chosen_tasks.items()}
        methods = {
            method: [shorter[0], *methods[method]] for method, shorter in chosen_methods.items()
        }
        new = new_names(rename, [*itertools.chain(*methods.values(), *tasks.values())])
        self.tasks = renamed(tasks, new)
        self.methods = renamed(methods, new)
        self.graph_names = {task: new.get(task.name, task.name) for task in tasks}
        self._aliases = methods
        self.samples = {
            (task, method): sample
            for (task, method), sample in self.samples.items()
            if task in tasks and method in methods
        }

    def method_named(self, name: str) -> Method:
        """The one method that has this name, or had it before it was renamed."""
        found = [method for method, shown in self.methods.items() if shown == name]
        aliases = {
            method: [self.methods[method], *older] for method, older in self._aliases.items()
        }
        if len(found := found or chosen([name], aliases, "variant")) > 1:
            listed = ", ".join(self.methods[method] for method in found)
            raise InputError(f"{name} stands for several variants. Name one of {listed}.")
        return found[0]

    @property
    def left_out(self) -> Counter[str]:
        """How many runs enter no value, by the reason."""
        labels = {method.configuration for method in self.methods}
        keys = itertools.product(self.tasks, labels)
        return sum((self._left_out[key] for key in keys), Counter())

    @cached_property
    def complete_tasks(self) -> list[Task]:
        """The tasks on which every method has a finished run. Only these enter a comparison."""
        return [t for t in self.tasks if all(self.sample(t, m).finished for m in self.methods)]

    def samples_of(self, method: Method) -> list[Sample]:
        """A variant's sample on each instance."""
        return [self.sample(task, method) for task in self.tasks]

    def sample(self, task: Task, method: Method) -> Sample:
        return self.samples.get((task, method)) or Sample()

    def expected_runs(self, task: Task, method: Method) -> int:
        """The runs that a fair comparison needs: those planned, and as many as any rival has."""
        return max(len(self.sample(task, method).planned), self._most_runs[task])

    @cached_property
    def _most_runs(self) -> dict[Task, int]:
        return {
            task: max(self.sample(task, method).finished for method in self.methods)
            for task in self.tasks
        }

    def lacks_runs(self, task: Task, method: Method) -> bool:
        """Whether fewer runs count than are expected. The missing ones may be the worst."""
        sample = self.sample(task, method)
        return sample.finished < self.expected_runs(task, method) or sample.has_partial_team

    def is_partial(self, task: Task, method: Method) -> bool:
        """Whether a sample's values are those of only some of the expected runs."""
        return self.lacks_runs(task, method) or bool(self.sample(task, method).without_solution)

    def timing(self, method: Method) -> Timing:
        """What the times in a method's trajectories are."""
        samples = self.samples_of(method)
        if 2 * sum(one.final_only for one in samples) > sum(one.finished for one in samples):
            return Timing.FINAL_ONLY
        if any(sample.self_reported for sample in samples):
            return Timing.SELF_REPORTED
        return Timing.MEASURED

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

    def exact_best(self, task: Task) -> Number | None:
        bests = (self.sample(task, method).exact_best for method in self.methods)
        return min((best for best in bests if best is not None), default=None)

    def best_found(self, task: Task) -> float | None:
        best = self.exact_best(task)
        return None if best is None else plain(best)

    def exact_target(self, task: Task) -> Number | None:
        """The best known value, or for a graph without one, the best that any run found."""
        return self.exact_best(task) if task.best_known is None else task.best_known

    def target(self, task: Task) -> float | None:
        return self.best_found(task) if task.best_known is None else task.best_known

    def _versions(self, source: Entries) -> dict[str, list[Version]]:
        """The versions of each label in an experiment. Each of its rows gets its "version"."""
        by_label = defaultdict(list)
        for row in source.rows:
            by_label[row["configuration"]].append(row)
            row["version"] = None
        return {
            configuration.label: assign_versions(
                by_label[configuration.label], configuration, configuration.label in self.pooled
            )
            for configuration in source.experiment.manifest.configurations
        }

    def _entries(
        self, source: Entries, planned: dict[_Group, tuple[Task, Method]]
    ) -> Iterable[tuple[tuple[Task, Method, int], _Entry]]:
        """What an experiment has for each task, method and seed. All else is noted as left out."""
        experiment = source.experiment
        manifest = experiment.manifest
        teams: dict[_Group, list[Row]] = defaultdict(list)
        for row in source.rows:
            if (group := _group(row)) not in planned:
                raise InputError(
                    f"{experiment.path} has a run that is not in its plan. Run {command('verify')}."
                )
            task, method = planned[group]
            if not counts(row):
                self.sample(task, method).left_out[row["status"]] += 1
                self._left_out[task, method.configuration][row["status"]] += 1
            elif method.team_size:
                teams[group].append(row)
            else:
                yield (task, method, row["seed"]), _Entry(source.run(row), [row], source)
        for group, rows in teams.items():
            task, method = planned[group]
            entry = _Entry(source.team(rows), rows, source, len(rows) != method.team_size)
            yield (task, method, manifest.first_seed), entry
        stored = Counter((row["instance"], row["configuration"]) for row in source.rows)
        tasks = _tasks_of(experiment)
        for name, configuration in itertools.product(tasks, manifest.configurations):
            missing = max(0, manifest.seeds - stored[name, configuration.label])
            self._left_out[tasks[name], configuration.label]["missing"] += missing

    def _count_first(self, task: Task, method: Method, seed: int, entries: list[_Entry]) -> None:
        """Add one of the entries for a seed to its sample. They had the same random numbers."""
        entry = entries[0]
        if entries[1:]:
            entry = min(entries, key=lambda one: one.precedence)
            self._left_out[task, method.configuration]["repeated"] += len(entries) - 1
        sample = self.samples[task, method]
        if entry.run:
            sample.runs[seed] = entry.run
        else:
            sample.without_solution.add(seed)
        sample.has_partial_team |= entry.is_partial_team
        for row in entry.rows:
            entry.source.note_conduct(sample, row)

    def _planned_samples(
        self, source: Entries, versions: dict[str, list[Version]]
    ) -> dict[_Group, tuple[Task, Method]]:
        """The task and method for each instance, configuration and version of an experiment's plan.

        The runs that are still to come are counted towards the last version.
        """
        experiment = source.experiment
        manifest = experiment.manifest
        counted = Counter(map(_group, filter(counts, source.rows)))
        planned = {}
        tasks = _tasks_of(experiment).items()
        for (name, task), configuration in itertools.product(tasks, manifest.configurations):
            label = configuration.label
            *older, last = versions[label]
            seeds = {version: counted[name, label, version] for version in older}
            seeds[last] = manifest.seeds - sum(seeds.values())
            for version, count in seeds.items():
                team_size = count if configuration.is_cooperative else None
                stopping = self._stopping(experiment, team_size)
                method = Method(label, version.revision, stopping, team_size, version.code)
                planned[name, label, version] = task, method
                if count or counted[name, label, version]:
                    sample = self.samples.setdefault((task, method), Sample())
                    sample.planned.update(manifest.seed_range[: 1 if team_size else None])
        return planned

    def _stopping(self, experiment: Folder, team_size: int | None) -> StoppingCriterion:
        stopping = experiment.manifest.stopping.times(team_size or 1)
        if self.cutoff is not None:
            if stopping.t_max is not None and stopping.t_max < self.cutoff:
                raise InputError(
                    f"The cut-off {self.cutoff:g} s is past the {stopping} of {experiment.path}."
                )
            stopping = StoppingCriterion(self.cutoff, stopping.max_iterations)
        return stopping


def _newest_versions(by_folder: list[dict[str, list[Version]]]) -> dict[str, Version]:
    """Each label's version of the highest revision. Of equal ones it is the last."""
    newest: dict[str, Version] = {}
    for versions in by_folder:
        for label, stored in versions.items():
            if stored and stored[-1].revision >= newest.get(label, stored[-1]).revision:
                newest[label] = stored[-1]
    return newest


def _tasks_of(experiment: Folder) -> dict[str, Task]:
    """An experiment's tasks, by the names of its instances."""
    tasks = {}
    for record in experiment.manifest.instances:
        formulation = experiment.formulations[record.name]
        graph_name = record.name.removesuffix(formulation.sweep_suffix)
        tasks[record.name] = Task(graph_name, record.fingerprint, formulation)
    return tasks

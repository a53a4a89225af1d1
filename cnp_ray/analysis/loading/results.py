"""Groups the runs of several experiments into samples that may be compared."""

import itertools
import math
import operator
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import Any

from cnp_ray._support.checks import seconds
from cnp_ray._support.errors import InputError, command
from cnp_ray._support.exact import plain
from cnp_ray.analysis.loading import names
from cnp_ray.analysis.loading.samples import FinishedRun, Method, Sample, Steps, Task
from cnp_ray.analysis.loading.selection import Names, Renaming, chosen, new_names, renamed
from cnp_ray.analysis.loading.trajectories import Curves, as_one_run, from_log
from cnp_ray.analysis.loading.versions import Pooling, Version, assign_versions, pooled_labels
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.store.experiment import Experiment, opened
from cnp_ray.store.folder import Folder
from cnp_ray.store.rows import DONE, objective_columns, objective_of

OneExperiment = Experiment | str | os.PathLike[str]
Folders = OneExperiment | Sequence[OneExperiment]

_COLUMNS = ["instance", "configuration", "revision", "code", "seed", "status", "time_to_best_s"]
_COLUMNS += ["cpu_s", "wall_s", "iterations", "late_objective", "host", "host_speed", "cpu_model"]
# A run is starved if its CPU time is below the first share of t_max, and its wall time is above the
# second. A solver that simply finishes early takes little of either.
STARVED_CPU_SHARE = 0.8
STARVED_WALL_SHARE = 0.9

Row = dict[str, Any]
_Group = tuple[str, str, Version]
_group = operator.itemgetter("instance", "configuration", "version")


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
        tables = [self._rows_and_versions(experiment) for experiment in self.experiments]
        newest = _newest_versions([versions for _, versions in tables])
        for experiment, (rows, versions) in zip(self.experiments, tables, strict=True):
            for label, stored in versions.items():
                if not stored:  # its runs are all still to come
                    stored.append(newest.get(label, Version(1, None)))
            self._add(experiment, rows, self._planned_samples(experiment, rows, versions))
        self._select(variants, instances, rename)

    def _select(self, variants: Names, instances: Names, rename: Renaming) -> None:
        """Keep only the chosen tasks and methods, and name them."""
        tasks = names.of_tasks([task for task, _ in self.samples])
        methods = names.of_methods([method for _, method in self.samples])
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

    @property
    def complete_tasks(self) -> list[Task]:
        """The tasks on which every method has a finished run. Only these enter a comparison."""
        return [t for t in self.tasks if all(self.sample(t, m).finished for m in self.methods)]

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

    def _rows_and_versions(self, experiment: Folder) -> tuple[list[Row], dict[str, list[Version]]]:
        """An experiment's runs, each with its "version", and the versions of each label."""
        rows = experiment.runs.select(_COLUMNS + objective_columns(experiment.runs)).to_pylist()
        by_label = defaultdict(list)
        for row in rows:
            by_label[row["configuration"]].append(row)
            row["version"] = None
        return rows, {
            configuration.label: assign_versions(
                by_label[configuration.label], configuration, configuration.label in self.pooled
            )
            for configuration in experiment.manifest.configurations
        }

    def _add(self, experiment: Folder, rows: list[Row], samples: dict[_Group, Sample]) -> None:
        manifest = experiment.manifest
        stopping = experiment.manifest.stopping
        cooperative = {one.label for one in manifest.configurations if one.is_cooperative}
        curves = cache(lambda: Curves(experiment))
        tasks = _tasks_of(experiment)
        until_s = math.inf if self.count_late else stopping.deadline_s
        teams: dict[_Group, list[int]] = defaultdict(list)
        for place, row in enumerate(rows):
            if (sample := samples.get(group := _group(row))) is None:
                raise InputError(
                    f"{experiment.path} has a run that is not in its plan. Run {command('verify')}."
                )
            counts = self._left_out[tasks[row["instance"]], row["configuration"]]
            if row["status"] != DONE:
                sample.left_out[row["status"]] += 1
                counts[row["status"]] += 1
                continue
            steps = partial(lambda place: curves().steps(place, until_s), place)
            # Before release 0.2, a run's result was its last solution, however late.
            is_late = row["late_objective"] or (row["time_to_best_s"] or 0) > stopping.deadline_s
            if row["configuration"] in cooperative:
                teams[group].append(place)
            elif not self._add_run(sample, row["seed"], _as_run(row, steps, is_late)):
                counts["repeated"] += 1
                continue
            _note_usage(sample, row, stopping)
            if is_late:
                times = curves().steps(place)[0]
                sample.late_solutions.append(int((times > stopping.deadline_s).sum()))
        for group, places in teams.items():
            team = as_one_run(experiment.runs, places, curves(), until_s)
            if not self._add_run(samples[group], manifest.first_seed, team):
                self._left_out[tasks[group[0]], group[1]]["repeated"] += 1
        stored = Counter((row["instance"], row["configuration"]) for row in rows)
        for name, configuration in itertools.product(tasks, manifest.configurations):
            missing = max(0, manifest.seeds - stored[name, configuration.label])
            self._left_out[tasks[name], configuration.label]["missing"] += missing

    def _planned_samples(
        self, experiment: Folder, rows: list[Row], versions: dict[str, list[Version]]
    ) -> dict[_Group, Sample]:
        """The sample for each instance, configuration and version of an experiment's plan.

        The runs that are still to come are counted towards the last version.
        """
        manifest = experiment.manifest
        done = Counter(_group(row) for row in rows if row["status"] == DONE)
        samples = {}
        tasks = _tasks_of(experiment).items()
        for (name, task), configuration in itertools.product(tasks, manifest.configurations):
            label = configuration.label
            *older, last = versions[label]
            seeds = {version: done[name, label, version] for version in older}
            seeds[last] = manifest.seeds - sum(seeds.values())
            for version, count in seeds.items():
                team_size = count if configuration.is_cooperative else None
                stopping = self._stopping(experiment, team_size)
                method = Method(label, version.revision, stopping, team_size, version.code)
                sample = self.samples.setdefault((task, method), Sample()) if count else Sample()
                samples[name, label, version] = sample
        return samples

    def _stopping(self, experiment: Folder, team_size: int | None) -> StoppingCriterion:
        stopping = experiment.manifest.stopping.times(team_size or 1)
        if self.cutoff is not None:
            if stopping.t_max is not None and stopping.t_max < self.cutoff:
                raise InputError(
                    f"The cut-off {self.cutoff:g} s is past the {stopping} of {experiment.path}."
                )
            stopping = StoppingCriterion(self.cutoff, stopping.max_iterations)
        return stopping

    def _add_run(self, sample: Sample, seed: int, run: FinishedRun | None) -> bool:
        """Add a run, which is None if it has no solution. False if its seed was counted before."""
        if seed in sample.runs or seed in sample.without_solution:
            return False
        if run and self.cutoff is not None:
            times, objectives = run.steps()
            run = _run_of((times[times <= self.cutoff], objectives[times <= self.cutoff]))
        if run:
            sample.runs[seed] = run
        else:
            sample.without_solution.add(seed)
        return True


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


def _note_usage(sample: Sample, row: Row, stopping: StoppingCriterion) -> None:
    cpu_s = row["cpu_s"] or 0.0
    t_max = stopping.t_max or 0.0
    sample.cpu_s.append(cpu_s)
    sample.cpu_models.add(row["cpu_model"])
    if row["host_speed"]:
        sample.host_speeds.append((row["host"], row["host_speed"]))
    had_reason_to_stop = row["objective"] == 0 or (
        stopping.max_iterations is not None and row["iterations"] == stopping.max_iterations
    )
    took_its_time = (row["wall_s"] or 0) > STARVED_WALL_SHARE * t_max
    if cpu_s < STARVED_CPU_SHARE * t_max and took_its_time and not had_reason_to_stop:
        sample.starved_cpu_s.append(cpu_s)


def _as_run(row: Row, steps: Callable[[], Steps], is_late: bool) -> FinishedRun | None:
    if is_late:
        run = _run_of(steps())
        if not run or run.time_to_best_s != row["time_to_best_s"]:
            return run
    if row["objective"] is None:
        return None
    return FinishedRun(plain(objective_of(row)), row["time_to_best_s"], steps)


def _run_of(steps: Steps) -> FinishedRun | None:
    times, objectives = steps
    if not len(times):
        return None
    return FinishedRun(from_log(objectives[-1]), float(times[-1]), lambda: steps)

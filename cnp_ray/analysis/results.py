"""Groups the runs of several experiments into samples that may be compared."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cache, partial
from typing import TypeVar

import numpy as np

from cnp_ray._errors import InputError
from cnp_ray._numbers import seconds
from cnp_ray._text import counted
from cnp_ray.analysis.curves import Curves
from cnp_ray.analysis.samples import FinishedRun, Method, Sample, Task
from cnp_ray.analysis.teams import as_one_run
from cnp_ray.search.budget import Budget
from cnp_ray.search.variants import Configuration
from cnp_ray.store.experiment import Experiment, load
from cnp_ray.store.layout import DONE

Folder = Experiment | str | os.PathLike[str]
Folders = Folder | Sequence[Folder]
Key = TypeVar("Key", bound=Hashable)

_COLUMNS = [
    "instance",
    "configuration",
    "seed",
    "status",
    "objective",
    "time_to_best_s",
    "cpu_model",
]


class Results:
    """`tasks` and `methods` map to the names under which they are shown."""

    def __init__(self, folders: Folders, cutoff: float | None = None) -> None:
        given = [folders] if isinstance(folders, Experiment | str | os.PathLike) else folders
        self.experiments = [f if isinstance(f, Experiment) else load(f) for f in given]
        if not self.experiments:
            raise InputError("No experiment folder was given.")
        self.cutoff = None if cutoff is None else seconds("The cut-off", cutoff)
        self.samples: dict[tuple[Task, Method], Sample] = {}
        self.cpu_models: set[str] = set()
        self._counts: Counter[str] = Counter()
        for experiment in self.experiments:
            self._add(experiment)
        self.tasks = _distinct_names(
            [task for task, _ in self.samples],
            [
                lambda t: t.name,
                lambda t: f"{t.name} (k={t.k})",
                lambda t: f"{t.name} (k={t.k}, {t.fingerprint[:6]})",
            ],
        )
        self.methods = _distinct_names(
            [method for _, method in self.samples],
            [lambda m: m.name, lambda m: f"{m.name} ({m.budget})"],
            force_last=len({method.budget for _, method in self.samples}) > 1,
        )

    def sample(self, task: Task, method: Method) -> Sample:
        return self.samples.get((task, method)) or Sample()

    def best_found(self, task: Task) -> int | None:
        runs = [run for method in self.methods for run in self.sample(task, method).runs.values()]
        return min((run.objective for run in runs), default=None)

    def target(self, task: Task) -> int | None:
        """The best known value, or for a graph without one, the best that any run found."""
        return task.best_known or self.best_found(task)

    def _add(self, experiment: Experiment) -> None:
        manifest = experiment._manifest
        methods = {c.label: self._method(c, experiment) for c in manifest.configurations}
        samples = {
            (record.name, label): self.samples.setdefault(
                (Task(record.name, record.fingerprint, record.k), method), Sample()
            )
            for record in manifest.instances
            for label, method in methods.items()
        }
        curves = cache(lambda: Curves(experiment))
        teams: dict[tuple[str, str], list[int]] = defaultdict(list)
        for place, row in enumerate(experiment.runs.select(_COLUMNS).to_pylist()):
            if (sample := samples.get(key := (row["instance"], row["configuration"]))) is None:
                raise InputError(
                    f"{experiment.path} has a run that is not in its plan. Run `cnp-ray verify`."
                )
            if row["status"] != DONE:
                sample.left_out[row["status"]] += 1
                self._counts[row["status"]] += 1
                continue
            self.cpu_models.add(row["cpu_model"])
            if methods[row["configuration"]].team_size:
                teams[key].append(place)
            else:
                steps = partial(lambda place: curves().steps(place), place)
                run = FinishedRun(row["objective"], row["time_to_best_s"], steps)
                self._add_run(sample, row["seed"], run)
        for key, places in teams.items():
            self._add_run(samples[key], 0, as_one_run(experiment.runs, places, curves()))
        self._counts["missing"] += max(0, manifest.run_count - experiment.runs.num_rows)

    def _method(self, configuration: Configuration, experiment: Experiment) -> Method:
        manifest = experiment._manifest
        team_size = manifest.seeds if configuration.cooperative else None
        budget = manifest.budget.times(team_size or 1)
        if self.cutoff is not None:
            if budget.t_max is not None and budget.t_max < self.cutoff:
                raise InputError(
                    f"The cut-off {self.cutoff:g} s is past the {budget} of {experiment.path}."
                )
            budget = Budget(self.cutoff, budget.max_iterations)
        return Method(configuration.label, budget, team_size)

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
            run = FinishedRun(int(objectives[count - 1]), float(times[count - 1]), lambda: early)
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
        if len({method.budget for method in self.methods}) > 1:
            notes.append("The budgets differ, so each budget of a variant is shown apart.")
        if any(task.name != name for task, name in self.tasks.items()):
            notes.append("Instances of one name differ in k or in the graph, and are shown apart.")
        if len(self.cpu_models) > 1:
            models = ", ".join(sorted(map(str, self.cpu_models)))
            notes.append(
                f"The runs used different CPU models ({models}): a second is not the same on all."
            )
        return notes


def _distinct_names(
    keys: list[Key], namers: list[Callable[[Key], str]], force_last: bool = False
) -> dict[Key, str]:
    """For each key the first name that no other key shares."""
    distinct = list(dict.fromkeys(keys))
    names = {key: namers[-1](key) for key in distinct}
    for namer in [] if force_last else reversed(namers[:-1]):
        uses = Counter(map(namer, distinct))
        names |= {key: namer(key) for key in distinct if uses[namer(key)] == 1}
    return names

"""Checks a user's options and makes a plan of them, before anything starts."""

import contextlib
import functools
import os
from collections.abc import Mapping, Sequence
from typing import Any

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import READING_OPTIONS, InputError, option
from cnp_ray._support.progress import Notify
from cnp_ray.instances.selection import Instance, select_instances
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.problems.registry import options_of
from cnp_ray.readers.reading import read_network
from cnp_ray.runner.code.bundle import Bundle, bundles_of, importing_from_plans
from cnp_ray.runner.hosting.backend import RayBackend, choose_backend
from cnp_ray.runner.plan_files.model import PlanFile
from cnp_ray.runner.plan_files.reading import read_plan_file
from cnp_ray.runner.work.plan import MAX_SEEDS, Plan
from cnp_ray.search.configuration import Configuration
from cnp_ray.search.naming import check_usable, configurations
from cnp_ray.search.programs import Program
from cnp_ray.search.stopping import StoppingCriterion, checked_stopping

PROBLEM_OPTIONS = options_of("launch")
# What a preset gives to the options that the user leaves out.
_PRESETS: dict[str | None, dict[str, Any]] = {
    None: {"instances": "all", "variants": "all", "frequency": "moves", "t_max": 1.0},
    "paper": {"instances": "paper", "variants": "paper", "frequency": "both", "t_max": 10_000.0},
}


class LaunchOptions:
    """The options of `launch` or `resume` by keyword: those given, and else those of a plan file.

    The commands and the Python functions both make one. None counts as not given.
    """

    def __init__(self, plan: str | os.PathLike[str] | None = None, **given: Any) -> None:
        self.file = PlanFile() if plan is None else read_plan_file(plan)
        self._given = {name: value for name, value in given.items() if value is not None}
        self._all = self.file.options | self._given
        if (preset := self.get("preset")) not in _PRESETS:
            with self.blaming("preset"):
                raise InputError(f"Unknown preset {preset!r}. The only one is paper.")
        self._usual = _PRESETS[preset]

    def get(self, name: str, default: Any = None) -> Any:
        return self._all.get(name, default)

    def is_from_file(self, name: str) -> bool:
        return name in self._all and name not in self._given

    def blaming(self, *names: str) -> contextlib.AbstractContextManager[None]:
        """Within this block, errors name those of these options that come from the plan file."""
        return self.file.blaming(*filter(self.is_from_file, names))

    def backend(self, notify: Notify, usual_workers: int | None = None) -> RayBackend:
        with self.blaming("workers"):
            return choose_backend(self.get("workers", usual_workers), self.get("address"), notify)

    def seeds(self) -> range:
        with self.blaming("first_seed"):
            first = whole_number("first_seed", self.get("first_seed", 0), 0)
        with self.blaming("seeds"):
            return range(first, first + whole_number("seeds", self.get("seeds", 1), 1, MAX_SEEDS))

    def stopping(self) -> StoppingCriterion:
        with self.blaming("t_max", "max_iterations"):
            limits = self.get("t_max"), self.get("max_iterations")
            return checked_stopping(*limits, self._usual["t_max"])

    def problem(self) -> ProblemOptions:
        given = {name: self._given[name] for name in PROBLEM_OPTIONS if name in self._given}
        in_file = self.file.options
        filed = {name: in_file[name] for name in PROBLEM_OPTIONS if name in in_file}
        problem = ProblemOptions(self.get("encoding"), **given)
        with self.file.blaming(*filed):
            ProblemOptions(**filed)  # `with_defaults` would drop one of two that conflict
            return problem.with_defaults(filed)

    def reading(self) -> dict[str, Any]:
        """The keywords for `read_graph`."""
        return {name: self._all[name] for name in READING_OPTIONS if name in self._all}

    def instances(
        self, problem: ProblemOptions, reading: Mapping[str, Any], notify: Notify
    ) -> list[Instance]:
        selection = self.get("instances", self._usual["instances"])
        with self.blaming("instances", *PROBLEM_OPTIONS, *READING_OPTIONS):
            read = functools.partial(read_network, **reading)
            return select_instances(selection, problem, notify, read)

    def configurations(
        self, stated: set[str], known: Sequence[Configuration] = ()
    ) -> list[Configuration]:
        """The listed variants. `known` are a folder's, whose names may be listed too."""
        names = {configuration.name for configuration in self.file.defined}
        with self.blaming("variants", "frequency", "improvement", "h_max", "cooperate"):
            return configurations(
                self.get("variants", self._usual["variants"]),
                self.get("frequency", self._usual["frequency"]),
                self.get("improvement", "first"),
                self.get("h_max"),
                bool(self.get("cooperate")),
                stated,
                [*self.file.defined, *(stored for stored in known if stored.name not in names)],
            )

    def loaded(
        self, chosen: Sequence[Configuration], stated: set[str], stopping: StoppingCriterion
    ) -> dict[str, Bundle]:
        """Import and check these configurations' code, and take the snapshot of it."""
        with importing_from_plans(chosen):
            for configuration in chosen:
                keys = [f"variants.{configuration.name}"] if configuration.definition else []
                with self.file.blaming(*keys):
                    _check_runs_on_workers(configuration, stopping)
                    check_usable([configuration], stated)
        return bundles_of(chosen)


def _check_runs_on_workers(configuration: Configuration, stopping: StoppingCriterion) -> None:
    if configuration.variant.startswith("__main__:"):
        raise InputError("Workers cannot import __main__: put the variant in a module of its own.")
    if isinstance(configuration, Program) and stopping.t_max is None:
        raise InputError(f"A program has no iterations to count, so it needs {option('t_max')}.")


def options_in(instances: Sequence[Instance]) -> set[str]:
    """The problem options that a variant must support for these instances."""
    return {name for instance in instances for name in instance.formulation.options}


def warn_of_missing_seeds(chosen: Sequence[Configuration], seeds: range, notify: Notify) -> None:
    names = dict.fromkeys(one.name for one in chosen if not one.is_given_seed)
    if len(seeds) > 1:
        for name in names:
            notify(
                f"The command of {name} has no {{seed}}. Unless the program seeds itself, its "
                f"{len(seeds)} runs on an instance are one run repeated, and no sample."
            )


def make_plan(options: LaunchOptions, notify: Notify) -> Plan:
    seeds = options.seeds()
    stopping = options.stopping()
    problem = options.problem()
    # Mistakes in the variants show before any graph is read.
    options.loaded(
        options.configurations(problem.needing_support), problem.needing_support, stopping
    )
    instances = options.instances(problem, options.reading(), notify)
    for instance in instances:
        instance.formulation.check_time(instance.graph, stopping.t_max)
    stated = problem.needing_support | options_in(instances)  # a suite's cases have their own
    chosen = options.configurations(stated)
    if len(seeds) == 1 and any(configuration.is_cooperative for configuration in chosen):
        notify(f"With one seed, a run has no other to cooperate with. Raise {option('seeds')}.")
    warn_of_missing_seeds(chosen, seeds, notify)
    return Plan(
        instances, chosen, seeds, stopping, bundles=options.loaded(chosen, stated, stopping)
    )

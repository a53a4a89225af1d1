"""Which runs an experiment consists of, and in what order."""

import itertools
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from cnp_ray._support.exact import Number
from cnp_ray.graph.model import Nodes, unlabelled
from cnp_ray.instances.selection import Instance
from cnp_ray.problems.formulation import Formulation
from cnp_ray.runner.code.bundle import Bundle
from cnp_ray.runner.work.messages import RunKey
from cnp_ray.search.configuration import Configuration
from cnp_ray.search.problem_data import ProblemData, problem_for
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.store.rows import run_id

MAX_SEEDS = 1_000_000


@dataclass(frozen=True)
class Plan:
    """An experiment: every instance with every configuration and seed."""

    instances: list[Instance]
    configurations: Sequence[Configuration]
    seeds: range
    stopping: StoppingCriterion
    bundles: dict[str, Bundle] = field(default_factory=dict, kw_only=True)  # by label
    # A starting solution, and its objective if known. Only `solve` and `rank` give one.
    start: Nodes | None = field(default=None, kw_only=True)
    start_objective: Number | None = field(default=None, kw_only=True)

    @property
    def run_count(self) -> int:
        return len(self.seeds) * len(self.instances) * len(self.configurations)

    def keys(self) -> Iterator[RunKey]:
        """All runs, seed by seed, so that an experiment is balanced wherever it stops."""
        places = range(len(self.instances)), range(len(self.configurations))
        for seed in self.seeds:
            for instance, configuration in itertools.product(*places):
                yield RunKey(seed, instance, configuration)

    def problem(self, instance: int, run_seed: int = 0) -> ProblemData:
        """An instance as a solver may see it, with no name and no labels."""
        chosen = self.instances[instance]
        return problem_for(
            chosen.graph, chosen.formulation, run_seed, self.start, self.start_objective
        )

    @property
    def warm_up_instances(self) -> list[Formulation]:
        """Tiny problems that need the same kernels as the instances do."""
        return list(
            dict.fromkeys(instance.formulation.warm_up_instance(1) for instance in self.instances)
        )

    def needs_compiling(self, compiled: Container[str]) -> bool:
        cases = itertools.product(self.configurations, self.warm_up_instances)
        return any(chosen.kernels(formulation) not in compiled for chosen, formulation in cases)

    def without_labels(self) -> "Plan":
        """This plan without the graphs' labels and attributes."""
        instances = [replace(i, graph=unlabelled(i.graph)) for i in self.instances]
        return replace(self, instances=instances)

    def run_seed(self, key: RunKey) -> int:
        instance = self.instances[key.instance]
        configuration = self.configurations[key.configuration]
        return configuration.run_seed(instance.graph.fingerprint, instance.formulation, key.seed)

    def identity(self, key: RunKey) -> dict[str, Any]:
        """The columns that name a run in every table."""
        name = self.instances[key.instance].name
        configuration = self.configurations[key.configuration]
        return {
            "run_id": run_id(name, configuration.label, key.seed),
            "instance": name,
            "variant": configuration.name,
            "configuration": configuration.label,
            "seed": key.seed,
        }

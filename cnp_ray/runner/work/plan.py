"""Which runs an experiment consists of, and in what order."""

import itertools
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cnp_ray.graph.model import Graph
from cnp_ray.instances.selection import Instance
from cnp_ray.problems.formulation import Formulation
from cnp_ray.runner.work.messages import RunKey
from cnp_ray.search.protocol import Problem
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.variants import Configuration
from cnp_ray.store.rows import run_id

MAX_SEEDS = 1_000_000


@dataclass(frozen=True)
class Plan:
    instances: list[Instance]
    configurations: list[Configuration]
    seeds: range
    stopping: StoppingCriterion
    # Set by `solve`, which has one instance.
    deletable: NDArray[np.bool_] | None = field(default=None, kw_only=True)
    start: NDArray[np.int32] | None = field(default=None, kw_only=True)

    @property
    def run_count(self) -> int:
        return len(self.seeds) * len(self.instances) * len(self.configurations)

    def keys(self) -> Iterator[RunKey]:
        """Seed by seed, so that an experiment is balanced wherever it stops."""
        places = range(len(self.instances)), range(len(self.configurations))
        for seed in self.seeds:
            for instance, configuration in itertools.product(*places):
                yield RunKey(seed, instance, configuration)

    def problem(self, instance: int, run_seed: int = 0) -> Problem:
        """What a solver may see: no name and no labels."""
        own = self.instances[instance]
        graph, formulation = own.graph, own.formulation
        deletable = np.ones(graph.node_count, bool) if self.deletable is None else self.deletable
        return Problem(
            _unlabelled(graph), own.k, run_seed, deletable, self.start, _asked=formulation
        )

    @property
    def warm_up_instances(self) -> list[Formulation]:
        """Small questions that take the same kernels as the instances' own."""
        return list(
            dict.fromkeys(instance.formulation.warm_up_instance(1) for instance in self.instances)
        )

    def needs_compiling(self, compiled: Container[str]) -> bool:
        cases = itertools.product(self.configurations, self.warm_up_instances)
        return any(chosen.kernels(formulation) not in compiled for chosen, formulation in cases)

    def unlabelled(self) -> "Plan":
        instances = [replace(i, graph=_unlabelled(i.graph)) for i in self.instances]
        return replace(self, instances=instances)

    def run_seed(self, key: RunKey) -> int:
        instance, configuration = (
            self.instances[key.instance],
            self.configurations[key.configuration],
        )
        return configuration.run_seed(instance.graph.fingerprint, instance.formulation, key.seed)

    def identity(self, key: RunKey) -> dict[str, Any]:
        """The columns that name a run in every table."""
        name, configuration = (
            self.instances[key.instance].name,
            self.configurations[key.configuration],
        )
        return {
            "run_id": run_id(name, configuration.label, key.seed),
            "instance": name,
            "variant": configuration.variant,
            "configuration": configuration.label,
            "seed": key.seed,
        }


def _unlabelled(graph: Graph) -> Graph:
    return Graph(graph.indptr, graph.indices, range(graph.node_count))

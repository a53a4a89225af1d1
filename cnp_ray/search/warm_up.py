"""Compiles the kernels that a request needs, or loads them, before any clock starts."""

from collections.abc import Iterable

import numpy as np

from cnp_ray._jit import compiling
from cnp_ray.graph.model import build_graph
from cnp_ray.search.budget import Budget
from cnp_ray.search.protocol import Problem
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.variants import Configuration


def warm_up(chosen: Iterable[Configuration]) -> None:
    """Run each kind of variant on a small ring, for long enough to call all its kernels."""
    nodes = np.arange(24)
    ring = build_graph(range(len(nodes)), nodes, np.roll(nodes, 1))
    problem = Problem(ring, k=3, seed=0, deletable=np.ones(len(nodes), bool))
    for kernels, configuration in {c.kernels: c for c in chosen}.items():
        with compiling(kernels):
            run = Recorder(problem, Budget(None, max_iterations=3))
            if configuration.is_plug_in:
                run.report([])
            else:
                run.execute(configuration.factory())

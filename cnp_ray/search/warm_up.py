"""Compiles the kernels, or loads them from the cache, before any clock starts."""

import numpy as np

from cnp_ray._jit import compiling
from cnp_ray.graph.model import build_graph
from cnp_ray.search.budget import Budget
from cnp_ray.search.protocol import Problem
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.variants import configurations


def warm_up() -> None:
    """Run each kind of variant on a small ring, for long enough to call every kernel."""
    nodes = np.arange(24)
    ring = build_graph(range(len(nodes)), nodes, np.roll(nodes, 1))
    problem = Problem(ring, k=4, seed=0, deletable=np.ones(len(nodes), bool))
    with compiling():
        for configuration in configurations("VNS-I-N1,VNS-A"):
            Recorder(problem, Budget(None, max_iterations=16)).execute(configuration.factory())

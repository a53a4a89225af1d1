"""The public protocol of a plug-in: what it is given, and what it must do.

The built-in variants report to the same `Run`, but are given the fuller `ProblemData`.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cnp_ray.graph.model import Graph


@dataclass(frozen=True)
class Problem:
    """The input of one run, as a solver of your own receives it.

    Nodes are numbered from 0. Labels, the instance's name and its published values are withheld.
    A solver is given costs, weights, a cap, hops, sources or links to delete only if its factory
    lists them in ``supported_options``. For links, `graph` has a node of weight 0 on each link,
    after the network's own nodes, and only those are `deletable`.

    Parameters
    ----------
    graph : Graph
        The graph, whose labels are its node numbers.
    k : int
        The most nodes that a solution may have. If the limit is not a count, all of them.
    seed : int
        This run's own random seed, below ``2**31``.
    deletable : numpy.ndarray of bool
        For each node, whether a solution may delete it.
    start : numpy.ndarray of int, optional
        A feasible solution to start from, if the user gave one.
    cost : numpy.ndarray of int64, optional
        What deleting each node costs, as whole numbers on the scale of `budget`.
    budget : int, optional
        The most that a solution's nodes may cost together.
    weight : numpy.ndarray of int64, optional
        The weight of each node, as whole numbers on the scale of `max_component`.
    max_component : int, optional
        The largest size or weight that a component may keep.
    hops : int, optional
        The distance up to which a pair counts. Without it, every connected pair does.
    sources : numpy.ndarray of bool, optional
        For each node, whether it is a source. With sources, the objective is the supply.

    Examples
    --------
    >>> import cnp_ray, numpy
    >>> graph = cnp_ray.read_graph([(0, 1), (1, 2)])
    >>> problem = cnp_ray.Problem(graph, k=1, seed=0, deletable=numpy.ones(3, bool))
    >>> problem.k, problem.cost, problem.hops
    (1, None, None)
    """

    graph: Graph
    k: int
    seed: int
    deletable: NDArray[np.bool_]
    start: NDArray[np.int32] | None = None
    _: KW_ONLY
    cost: NDArray[np.int64] | None = None
    budget: int | None = None
    weight: NDArray[np.int64] | None = None
    max_component: int | None = None
    hops: int | None = None
    sources: NDArray[np.bool_] | None = None


class Run(Protocol):
    """The clock and the log of one run, as a solver's ``solve`` method receives them.

    Examples
    --------
    A solver that tries random sets of nodes:

    >>> import cnp_ray, numpy
    >>> class RandomSets:
    ...     def __init__(self, problem: cnp_ray.Problem):
    ...         self.problem, self.random = problem, numpy.random.default_rng(problem.seed)
    ...
    ...     def solve(self, run: cnp_ray.Run):
    ...         allowed = numpy.flatnonzero(self.problem.deletable)
    ...         run.report(allowed[: self.problem.k])
    ...         while run.next_iteration():
    ...             run.report(self.random.choice(allowed, self.problem.k, replace=False))
    >>> import sys, types
    >>> sys.modules["my_solvers"] = types.SimpleNamespace(RandomSets=RandomSets)  # or a file
    >>> path = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]
    >>> cnp_ray.solve(path, k=1, variant="my_solvers:RandomSets", max_iterations=50).nodes
    ['c']
    """

    @property
    def remaining_s(self) -> float:
        """The CPU seconds that are left. Infinite if only the iterations are limited."""

    def should_stop(self) -> bool:
        """Whether the solver must return now. It is cheap enough for an inner loop.

        Returns
        -------
        bool
            True once time is up, the user has interrupted, or no better solution can exist.
        """

    def next_iteration(self) -> bool:
        """Count one more iteration.

        Returns
        -------
        bool
            False if the solver must return instead, because of `should_stop` or
            ``max_iterations``.
        """

    def report(self, nodes: ArrayLike, h: int = 0, *, objective: Any = None) -> Any:
        """Offer a solution. It is scored exactly, and logged if it is the best so far.

        Parameters
        ----------
        nodes : array_like of int
            Distinct node numbers. Fewer than k are filled up with nodes of high degree.
        h : int, default 0
            A number of your own for the log, such as the strength of the shake.
        objective : number, optional
            The objective by the solver's own count, to be compared with the true one.

        Returns
        -------
        int or float
            The solution's objective. Infinite if the run had to stop during a long count.

        Raises
        ------
        ValueError
            If the nodes are not a feasible solution, or `objective` is not theirs.
        """


class Solver(Protocol):
    def solve(self, run: Run) -> None:
        """Report solutions until `run` says stop."""


PlugInFactory = Callable[[Problem], Solver]

"""What a variant is given and what it must do. The built-in variants use nothing more."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cnp_ray._support.exact import Number
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.node_values import NodeValues, quantize
from cnp_ray.problems.pairs import FewestPairs

_LARGEST_TOTAL = 2**52  # so that sums are exact as floats too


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
    _stated: Formulation | None = field(default=None, kw_only=True, repr=False)
    _start_objective: Number | None = field(default=None, kw_only=True, repr=False)

    @cached_property
    def _formulation(self) -> Formulation:
        return self._stated or FewestPairs(self.k)

    @property
    def cost(self) -> NDArray[np.int64] | None:
        """What deleting each node costs, as whole numbers on the scale of `budget`, or None."""
        return self._costs[0]

    @property
    def budget(self) -> int | None:
        """The most that a solution's nodes may cost together, or None."""
        return self._costs[1]

    @property
    def weight(self) -> NDArray[np.int64] | None:
        """The weight of each node, as whole numbers on the scale of `max_component`, or None."""
        return self._weights[0]

    @property
    def max_component(self) -> int | None:
        """The largest size or weight that a component may keep, or None."""
        return self._weights[1]

    @property
    def hops(self) -> int | None:
        """The distance up to which a pair counts, or None if every connected pair does."""
        return getattr(self._formulation, "hops", None)

    @property
    def sources(self) -> NDArray[np.bool_] | None:
        """For each node, whether it is a source. None unless the objective is the supply."""
        sources = getattr(self._formulation, "sources", None)
        return sources and sources.flags(self.graph)

    @cached_property
    def _costs(self) -> tuple[NDArray[np.int64] | None, int | None]:
        return self._in_whole_numbers(self._formulation.cost, "budget")

    @cached_property
    def _weights(self) -> tuple[NDArray[np.int64] | None, int | None]:
        formulation = self._formulation
        weight = formulation.weights(self.graph) if formulation.has_weights() else None
        return self._in_whole_numbers(weight, "max_component")

    def _in_whole_numbers(
        self, node_values: NodeValues | None, limit_name: str
    ) -> tuple[NDArray[np.int64] | None, int | None]:
        """Node values and, if the problem has it, the limit on their total, on one scale."""
        limit, is_limited = self._formulation.limit, self._formulation.limit_name == limit_name
        if node_values is None:
            return None, int(limit) if is_limited else None
        within = node_values.units_within(limit) if is_limited else None
        units, whole_limit = quantize(node_values.units, within, _LARGEST_TOTAL)
        return units, whole_limit if is_limited else None


def problem_for(
    graph: Graph,
    formulation: Formulation,
    seed: int = 0,
    start: Nodes | None = None,
    start_objective: Number | None = None,
) -> Problem:
    """A formulation as a solver may see it, without the graph's labels and attributes."""
    return Problem(
        graph._unlabelled(),
        graph.node_count if formulation.k is None else formulation.k,
        seed,
        formulation.deletable(graph),
        None if start is None else start.astype(np.int32),
        _stated=formulation,
        _start_objective=start_objective,
    )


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

    def report(self, nodes: ArrayLike, h: int = 0) -> Any:
        """Offer a solution. It is scored exactly, and logged if it is the best so far.

        Parameters
        ----------
        nodes : array_like of int
            Distinct node numbers. Fewer than k are filled up with nodes of high degree.
        h : int, default 0
            A number of your own for the log, such as the strength of the shake.

        Returns
        -------
        int or float
            The solution's objective. Infinite if the run had to stop during a long count.

        Raises
        ------
        ValueError
            If the nodes are not a feasible solution.
        """


class Solver(Protocol):
    def solve(self, run: Run) -> None:
        """Report solutions until `run` says stop."""


Factory = Callable[[Problem], Solver]

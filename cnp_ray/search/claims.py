"""Compares the objective that a solver gives for its solution with the true one."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from cnp_ray._support.exact import Number, shown
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.node_values import NodeValues
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.problem_data import ProblemData

_FLOAT_ERROR = Fraction(1, 10**9)  # relative, for a sum that a solver has made in floats


def check_claim(problem: ProblemData, nodes: Array, claim: Any, objective: Number) -> None:
    """Raise ValueError unless `claim` is the objective of these nodes.

    `objective` is that of the solution as it is stored. A solver may just as well count it before
    it is filled up to k, or with the whole numbers that it was given as costs and weights.
    """
    if _agrees(claim, objective) or _is_value_of(problem, nodes, claim):
        return
    cause = f"the solver gives {claim} as its objective, but the solution has {shown(objective)}"
    if nodes.min(initial=1) > 0 and _is_value_of(problem, nodes - 1, claim):
        raise ValueError(f"{cause}. It has numbered the nodes from 1: number them from 0")
    raise ValueError(f"{cause}. Check that it numbers the nodes from 0, and counts each pair once")


def _is_value_of(problem: ProblemData, nodes: Array, claim: Any) -> bool:
    exact = problem.formulation
    in_whole_numbers: dict[str, Any] = {
        name: NodeValues(getattr(problem, name), 0)
        for name in ("cost", "weight")
        if getattr(exact, name)
    }
    residual = ResidualGraph(problem.graph, nodes)
    formulations = [exact, replace(exact, **in_whole_numbers)]
    return any(_agrees(claim, formulation.objective(residual)) for formulation in formulations)


def _agrees(claim: Any, objective: Number) -> bool:
    """A claim in text, which comes as a Decimal, need only be right in the digits that it has."""
    try:
        error = abs(Fraction(str(claim)) - objective)
    except ValueError:
        return False
    if isinstance(claim, Decimal):
        last_digit = Fraction(10) ** int(claim.as_tuple().exponent)
        if 2 * error <= last_digit:
            return True
    return error <= _FLOAT_ERROR * objective

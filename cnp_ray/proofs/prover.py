"""What a problem's prover must do. The registry names one for each problem that has any."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from cnp_ray._support.exact import Number
from cnp_ray.graph.model import Nodes
from cnp_ray.problems.registry import load
from cnp_ray.search.problem_data import ProblemData


class ProofNews(NamedTuple):
    """News from a proof: no solution is below `bound`. `nodes` is a new best solution, if any."""

    bound: Number
    nodes: Nodes | None = None


Report = Callable[[ProofNews], None]


class Prover(ABC):
    """An exact method, which gives lower bounds on its way to the optimum."""

    def __init__(self, problem: ProblemData) -> None:
        self.problem = problem

    @abstractmethod
    def too_large(self, known: Number = 0, deleted: int = 0) -> str | None:
        """Why no useful bound can be had, in words that follow "the graph".

        `known` and `deleted` are the objective and the size of the best solution, if there is one.
        """

    @abstractmethod
    def prove(self, known: Number, report: Report) -> None:
        """Report bounds until the optimum, given a solution of value `known`.

        This may never end, and it looks at no clock: `prover_process.py` ends it from outside.
        """

    def compile_kernels(self) -> None:  # noqa: B027
        """Compile or load what `prove` calls, before its clock starts."""


def prover_for(problem: ProblemData) -> Prover:
    """The prover that the registry names for a problem."""
    reference = problem.formulation.problem_type.prover
    assert reference is not None, "this problem has no prover"
    return load(reference)(problem)

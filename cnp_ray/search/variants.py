"""The built-in variants: the paper's four, and VNS-A."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from cnp_ray._support.errors import InputError
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.registry import load
from cnp_ray.search.annealing.elite import SharedPool
from cnp_ray.search.configuration import ANNEALING, Configuration
from cnp_ray.search.problem_data import Factory, ProblemData
from cnp_ray.search.protocol import Solver

PAPER_VARIANTS = ("VNS-I-N1", "VNS-I-N2", "VNS-D-N1", "VNS-D-N2")
# Raise a variant's revision whenever a seed may give another result than before.
REVISIONS = dict.fromkeys(PAPER_VARIANTS, 1) | {ANNEALING: 3}
DEFAULT_H_MAX = 25
FREQUENCIES = ("moves", "improvements")
IMPROVEMENTS = ("first", "best")


@dataclass(frozen=True)
class BuiltIn(Configuration):
    """A built-in variant. VNS-A has only `cooperative`, and the paper's only the other three."""

    frequency: str | None = None
    improvement: str | None = None
    h_max: int | None = None
    cooperative: bool = False

    @property
    def plain_label(self) -> str:
        parts = [self.variant]
        if self.frequency not in (None, FREQUENCIES[0]):
            parts.append(str(self.frequency))
        if self.improvement not in (None, IMPROVEMENTS[0]):
            parts.append(str(self.improvement))
        if self.h_max not in (None, DEFAULT_H_MAX):
            parts.append(f"h{self.h_max}")
        if self.cooperative:
            parts.append("cooperative")
        return "+".join(parts)

    @property
    def revision(self) -> int:
        return REVISIONS[self.variant]

    @property
    def is_cooperative(self) -> bool:
        return self.cooperative

    def columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in super().columns()}

    def check_support(self, options: Iterable[str]) -> None:
        if self.variant != ANNEALING:
            self._refuse(options, f"{ANNEALING} does.")

    def with_changes(self, changes: dict[str, Any], word: str) -> Self:
        if changes:
            raise InputError(
                f"The plan has no {word}. Add its settings to the table of {self.name}."
            )
        return self

    def kernels(self, formulation: Formulation) -> str:
        if self.variant != ANNEALING:
            return "paper"
        return f"{formulation.kind}-{formulation.limit_name}-{formulation.noun}"

    def factory(self, pool: SharedPool | None = None) -> Factory:
        """What makes this configuration's solver. A cooperative one without `pool` gets its own."""
        if self.cooperative:
            from cnp_ray.search.annealing.cooperation import CooperativeVns

            return lambda problem: CooperativeVns(
                problem, pool or SharedPool(problem.formulation.k)
            )
        if self.variant == ANNEALING:
            return _registered_solver
        from cnp_ray.search.paper import PaperSettings, PaperVns

        settings = PaperSettings(
            increasing=self.variant.startswith("VNS-I"),
            use_n2=self.variant.endswith("N2"),
            h_max=self.h_max or DEFAULT_H_MAX,
            count_moves=self.frequency != "improvements",
            best_improvement=self.improvement == "best",
        )
        return lambda problem: PaperVns(problem, settings)


def _registered_solver(problem: ProblemData) -> Solver:
    """VNS-A, in the form that the registry names for this kind of problem."""
    return load(problem.formulation.problem_type.solver)(problem)

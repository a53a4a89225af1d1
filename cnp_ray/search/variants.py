"""The built-in variants, and the configuration: any variant with its settings."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.registry import load, named, problem_type
from cnp_ray.search import plug_ins
from cnp_ray.search.annealing.elite import SharedPool
from cnp_ray.search.protocol import Factory, Problem, Solver

PAPER_VARIANTS = ("VNS-I-N1", "VNS-I-N2", "VNS-D-N1", "VNS-D-N2")
ANNEALING = "VNS-A"
# Raise a variant's revision whenever a seed may give another result than before.
REVISIONS = dict.fromkeys(PAPER_VARIANTS, 1) | {ANNEALING: 3}
DEFAULT_H_MAX = 25
FREQUENCIES = ("moves", "improvements")
IMPROVEMENTS = ("first", "best")

ALWAYS_SUPPORTED = {"k", "protected"}  # every solver is given `k` and `deletable`
# In a program's command. Doubled braces stand for single ones.
PLACEHOLDER = re.compile(r"\{\{|\}\}|\{(\w+)\}")


@dataclass(frozen=True)
class Definition:
    """What a plan file says of one configuration. With a `command`, it is an outside program."""

    name: str  # of its table in the file
    folder: str  # of the file, to which all paths are relative
    settings: dict[str, Any] = field(default_factory=dict)
    varied: list[str] = field(default_factory=list)  # the settings that its label shows
    command: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)  # that it needs, other than its code
    memory_mb: int | None = None

    @property
    def label(self) -> str:
        shown = (f"+{name}={plug_ins.text_of(self.settings[name])}" for name in sorted(self.varied))
        return self.name + "".join(shown)

    @property
    def placeholders(self) -> set[str]:
        """The names in braces that the command holds."""
        return {name for word in self.command for name in PLACEHOLDER.findall(word) if name}


@dataclass(frozen=True)
class Configuration:
    """A variant with its settings.

    `variant` is a built-in one's name, a peer's, or module:factory. For a program it is the name
    that its plan file gives it. VNS-A has only `cooperative`, and a plug-in only `settings`.
    """

    variant: str
    frequency: str | None = None
    improvement: str | None = None
    h_max: int | None = None
    cooperative: bool = False
    settings: str = ""  # as in +depth=2+rate=0.5
    definition: Definition | None = None

    @property
    def label(self) -> str:
        """The variant's name, followed by the settings that are not the defaults."""
        if self.definition:
            return self.definition.label
        changed = [
            text
            for text, value, default in [
                (f"{self.frequency}", self.frequency, FREQUENCIES[0]),
                (f"{self.improvement}", self.improvement, IMPROVEMENTS[0]),
                (f"h{self.h_max}", self.h_max, DEFAULT_H_MAX),
                ("cooperative", self.cooperative, False),
            ]
            if value not in (None, default)
        ]
        return "+".join([self.variant, *changed]) + self.settings

    @property
    def name(self) -> str:
        """The label without its settings."""
        return self.definition.name if self.definition else self.variant

    @property
    def is_program(self) -> bool:
        return bool(self.definition and self.definition.command)

    @property
    def is_plug_in(self) -> bool:
        """Whether it is a user's Python code, or a peer's."""
        return not self.is_program and (":" in self.variant or self.variant in plug_ins.PEERS)

    @property
    def is_built_in(self) -> bool:
        return not self.is_program and not self.is_plug_in

    @property
    def keywords(self) -> dict[str, Any]:
        """The settings that a plug-in's factory is called with."""
        return self.definition.settings if self.definition else plug_ins.keywords(self.settings)

    @property
    def revision(self) -> int:
        """The revision of the algorithm that is installed now."""
        if self.is_plug_in:
            return plug_ins.revision(self.variant, self.keywords)
        return 1 if self.is_program else REVISIONS[self.variant]

    def check_support(self, options: Iterable[str]) -> None:
        """Refuse a problem with options that the variant knows nothing of."""
        if self.is_built_in and self.variant == ANNEALING:
            return
        supported, advice = set[str](), ""
        if self.definition and self.is_program:
            supported, advice = self.definition.placeholders, "a program does if its command has it"
        elif self.is_plug_in:
            supported = plug_ins.supported_options(self.variant)
            advice = "a plug-in does if it says so in `supported_options`"
        if lacking := sorted(set(options) - supported - ALWAYS_SUPPORTED):
            raise InputError(
                f"{self.name} does not support {' and '.join(map(named, lacking))}. "
                f"{ANNEALING} does{advice and ', and '}{advice}."
            )

    def kernels(self, formulation: Formulation) -> str:
        """The name of the compiled code that its runs need."""
        if not self.is_built_in:
            return f"scoring-{formulation.kind}"
        own = f"{formulation.kind}-{formulation.limit_name}-{formulation.noun}"
        return own if self.variant == ANNEALING else "paper"

    def run_seed(self, fingerprint: str, formulation: Formulation, seed: int) -> int:
        """A run's own random seed.

        It depends on its graph, problem, configuration and seed alone.
        """
        title = replace(formulation, protected=None).title  # as it was in 0.1, so that seeds repeat
        identity = f"{fingerprint} {title.removeprefix('k=')} {self.label} {seed}"
        return int.from_bytes(hashlib.sha256(identity.encode()).digest()[:4], "big") >> 1

    def factory(self, pool: SharedPool | None = None) -> Factory:
        """What makes this configuration's solver. A cooperative one without `pool` gets its own."""
        if self.is_plug_in:
            return plug_ins.factory(self.variant, self.keywords)
        if self.cooperative:
            from cnp_ray.search.annealing.cooperation import CooperativeVns

            return lambda problem: CooperativeVns(
                problem, pool or SharedPool(problem._formulation.k)
            )
        if self.variant == ANNEALING:
            return _own_solver
        from cnp_ray.search.paper import PaperSettings, PaperVns

        settings = PaperSettings(
            increasing=self.variant.startswith("VNS-I"),
            use_n2=self.variant.endswith("N2"),
            h_max=self.h_max or DEFAULT_H_MAX,
            count_moves=self.frequency != "improvements",
            best_improvement=self.improvement == "best",
        )
        return lambda problem: PaperVns(problem, settings)


def _own_solver(problem: Problem) -> Solver:
    """VNS-A, in the form that the registry names for this kind of problem."""
    return load(problem_type(problem._formulation.kind).solver)(problem)

"""The variants by name, and the settings that turn one into a configuration."""

import hashlib
import itertools
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, replace

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError, option, suggestion
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.registry import load, problem_type
from cnp_ray.search import plug_ins
from cnp_ray.search.annealing.elite import SharedPool
from cnp_ray.search.protocol import Factory, Problem, Solver

PAPER_VARIANTS = ("VNS-I-N1", "VNS-I-N2", "VNS-D-N1", "VNS-D-N2")
ANNEALING = "VNS-A"
# Raise a variant's revision whenever a seed may give another result than before.
REVISIONS = dict.fromkeys(PAPER_VARIANTS, 1) | {ANNEALING: 2}
DEFAULT_H_MAX = 25
FREQUENCIES = ("moves", "improvements")
IMPROVEMENTS = ("first", "best")

_ALWAYS_SUPPORTED = {"k", "protected"}  # every solver is given `k` and `deletable`
_GROUPS = {"all": (*PAPER_VARIANTS, ANNEALING), "paper": PAPER_VARIANTS}


@dataclass(frozen=True)
class Configuration:
    """A variant with its settings. VNS-A has only `cooperative`, a plug-in only `settings`."""

    variant: str
    frequency: str | None = None
    improvement: str | None = None
    h_max: int | None = None
    cooperative: bool = False
    settings: str = ""  # as in +depth=2+rate=0.5

    @property
    def label(self) -> str:
        """The variant's name, followed by the settings that are not the defaults."""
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
    def is_plug_in(self) -> bool:
        return ":" in self.variant

    @property
    def revision(self) -> int:
        """The revision of the algorithm that is installed now."""
        if not self.is_plug_in:
            return REVISIONS[self.variant]
        return plug_ins.revision(self.variant, self.settings)

    def check_support(self, options: Iterable[str]) -> None:
        """Refuse a problem with options that the variant knows nothing of."""
        if self.variant == ANNEALING:
            return
        supported = plug_ins.supported_options(self.variant) if self.is_plug_in else set()
        if lacking := sorted(set(options) - supported - _ALWAYS_SUPPORTED):
            advice = ", and a plug-in does if it says so in `supported_options`"
            raise InputError(
                f"{self.variant} does not support {' and '.join(map(option, lacking))}. "
                f"{ANNEALING} does{advice if self.is_plug_in else ''}."
            )

    def kernels(self, formulation: Formulation) -> str:
        """The name of the compiled code that its runs need."""
        if self.is_plug_in:
            return f"scoring-{formulation.kind}"
        return (
            f"{formulation.kind}-{formulation.limit_name}" if self.variant == ANNEALING else "paper"
        )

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
            return plug_ins.factory(self.variant, self.settings)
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


def configurations(
    variants: str | Sequence[str],
    frequency: str = "moves",
    improvement: str = "first",
    h_max: int | None = None,
    cooperate: bool = False,
    options: Set[str] = frozenset(),
) -> list[Configuration]:
    """The configurations that a user's list of variants and settings names.

    `options` are the problem's. `all` means the built-in variants that support them.
    """
    settings = list(
        itertools.product(
            _choices("frequency", frequency, FREQUENCIES),
            _choices("improvement", improvement, IMPROVEMENTS),
            [DEFAULT_H_MAX if h_max is None else whole_number("h_max", h_max, 1, 2**31 - 1)],
        )
    )
    words = variants.split(",") if isinstance(variants, str) else variants
    if options - _ALWAYS_SUPPORTED:
        words = [ANNEALING if str(word).strip().lower() == "all" else word for word in words]
    names = dict.fromkeys(name for word in words for name in _expand(str(word).strip()))
    if not names:
        raise InputError("No variant was given.")
    if cooperate and ANNEALING not in names:
        raise InputError(f"Only {ANNEALING} can cooperate, and it is not among the variants.")
    chosen = []
    for name in names:
        if name in PAPER_VARIANTS:
            chosen += [Configuration(name, *setting) for setting in settings]
        else:
            variant, own = plug_ins.split(name)
            is_team = bool(cooperate) and name == ANNEALING
            chosen.append(Configuration(variant, cooperative=is_team, settings=own))
        chosen[-1].check_support(options)
    return chosen


def _choices(name: str, value: str, allowed: Sequence[str]) -> Sequence[str]:
    if str(value).lower() == "both":
        return allowed
    if str(value).lower() not in allowed:
        raise InputError(f"{name} must be {', '.join(allowed)} or both, not {value!r}.")
    return [value.lower()]


def _expand(word: str) -> Sequence[str]:
    if ":" in word:
        plug_ins.revision(*(parts := plug_ins.split(word)))  # refuses what cannot be loaded
        return ["".join(parts)]
    if word.lower() in _GROUPS:
        return _GROUPS[word.lower()]
    if word.upper() in _GROUPS["all"]:
        return [word.upper()]
    known = [*_GROUPS["all"], *_GROUPS]
    raise InputError(
        f"Unknown variant {word!r}.{suggestion(word, known)} "
        f"Choose from {', '.join(known)} or module:factory."
    )

"""Checks a user's options and makes a plan of them, before anything starts."""

from collections.abc import Sequence

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError, option
from cnp_ray.instances.selection import Selection, select_instances
from cnp_ray.instances.sources import Notify, Reader
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.readers.reading import read_graph
from cnp_ray.runner.work.plan import MAX_SEEDS, Plan
from cnp_ray.search.stopping import checked_stopping
from cnp_ray.search.variants import configurations

# What a preset gives to the options that the user leaves out.
_PRESETS = {
    None: ("all", "all", "moves", 1.0),
    "paper": ("paper", "paper", "both", 10_000.0),
}


def make_plan(
    instances: Selection | None,
    seeds: int,
    *,
    first_seed: int = 0,
    variants: str | Sequence[str] | None,
    t_max: float | None,
    max_iterations: int | None,
    problem: ProblemOptions,
    h_max: int | None,
    frequency: str | None,
    improvement: str,
    preset: str | None,
    cooperate: bool,
    notify: Notify,
    read: Reader = read_graph,
) -> Plan:
    if preset not in _PRESETS:
        raise InputError(f"Unknown preset {preset!r}. The only one is paper.")
    usual_instances, usual_variants, usual_frequency, usual_t_max = _PRESETS[preset]
    first_seed = whole_number("first_seed", first_seed, 0)
    seed_range = range(first_seed, first_seed + whole_number("seeds", seeds, 1, MAX_SEEDS))
    stopping = checked_stopping(t_max, max_iterations, usual_t_max)
    variants = usual_variants if variants is None else variants
    settings = variants, frequency or usual_frequency, improvement, h_max, cooperate
    chosen = configurations(*settings, problem.needing_support)  # before any graph is read
    if cooperate and seeds == 1:
        notify(f"With one seed, a run has no other to cooperate with. Raise {option('seeds')}.")
    if any(configuration.variant.startswith("__main__:") for configuration in chosen):
        raise InputError("Workers cannot import __main__: put the variant in a module of its own.")
    selected = select_instances(
        usual_instances if instances is None else instances, problem, notify, read
    )
    for instance in selected:
        instance.formulation.check_time(instance.graph, stopping.t_max)
    # The cases of a suite bring options of their own.
    stated = problem.needing_support.union(*(i.formulation.options for i in selected))
    return Plan(selected, configurations(*settings, stated), seed_range, stopping)

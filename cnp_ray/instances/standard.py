"""The benchmark's own costs and budget, for options that ask for them."""

from cnp_ray._support.errors import InputError
from cnp_ray._support.progress import Notify
from cnp_ray.graph.elements import Elements
from cnp_ray.instances.catalogue import standard_case
from cnp_ray.instances.download import fetch_costs, read_costs
from cnp_ray.problems.known_options import Role
from cnp_ray.problems.options import ProblemOptions

STANDARD = "standard"


def with_standard_values(
    options: ProblemOptions, elements: Elements, name: str, notify: Notify
) -> ProblemOptions:
    """The options with their node values read for this graph.

    `{name}` in a file's path stands for the graph's name, and `cost="standard"` for the costs of
    the benchmark. Those costs come with a budget, which applies if no limit is given.
    """
    specs = options.with_role(Role.NODE_VALUES, Role.NODE_SET).items()
    options = options.replace(
        **{role: spec.replace("{name}", name) for role, spec in specs if isinstance(spec, str)}
    )
    cost = options.get("cost")
    if isinstance(cost, str) and cost == STANDARD and STANDARD not in elements.attributes:
        if (case := standard_case(elements.graph.fingerprint)) is None:
            raise InputError(
                f"Only the 42 standard graphs have standard costs, and {name} is none."
            )
        options = options.replace(cost=read_costs(fetch_costs(case.graph)))
    options = options.read_for(elements, notify)
    if options.limit_name is None and options.get("cost") and options.problem_type.takes("budget"):
        case = standard_case(elements.graph.fingerprint)
        if case and options.get("cost").digest == case.graph.cost_digest:
            return options.replace(budget=case.k)
    return options

"""`solve`: one graph, one answer, and no experiment folder."""

import time
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import Number, plain
from cnp_ray.answers.explaining import counting_time, explain
from cnp_ray.answers.proving import Proof, choose_proof, search_and_prove
from cnp_ray.answers.result import Result
from cnp_ray.answers.searching import (
    DEFAULT_T_MAX,
    callers_graph,
    choose_workers,
    deletable_nodes,
    search,
)
from cnp_ray.graph.model import Graph, indices_of
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.instances.questions import completed
from cnp_ray.instances.selection import Instance
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.tracker import LoggingObserver, Observer
from cnp_ray.search.stopping import checked_stopping
from cnp_ray.search.variants import ANNEALING, configurations

if TYPE_CHECKING:
    from cnp_ray.runner.hosting.backend import RayBackend


def solve(
    graph: Any,
    k: int | str | None = None,
    t_max: float | None = None,
    seed: int = 0,
    *,
    budget: float | str | None = None,
    max_component: float | str | None = None,
    cost: Any = None,
    weight: Any = None,
    hops: int | None = None,
    variant: str = ANNEALING,
    max_iterations: int | None = None,
    protected: Iterable[Hashable] = (),
    start: Iterable[Hashable] | None = None,
    workers: int | None = None,
    cooperate: bool = False,
    address: str | None = None,
    prove: bool = False,
) -> Result:
    """Find k nodes (or a share such as "5%") whose deletion leaves the fewest connected pairs.

    With `cost` and `budget`, the deleted nodes' total cost is bounded instead. With `weight`, a
    pair counts the product of its nodes' weights. `max_component` asks for the fewest or cheapest
    nodes that leave no component above that size or weight. Costs and weights are a node
    attribute's name, "degree", a file, a mapping or a Series. With `hops`, only the pairs that
    are at most so many edges apart count.

    `graph` is a NetworkX or igraph graph, a square matrix, a table or list of edges, or a path.
    The search takes `t_max` CPU seconds (10 by default); Ctrl-C returns the best so far.
    `protected` nodes are never deleted, and the result is no worse than `start`.
    Several `workers` each try one seed, from `seed` up, on Ray; with `cooperate` they share
    their best solutions. With the `address` of a cluster there is one a core, and else one.

    With `prove`, most of the time goes to a lower bound, which fills `lower_bound` and `optimal`.
    A small graph that is given no budget gets a brief proof anyway.
    """
    observer = LoggingObserver()
    asked = ProblemOptions(k, budget, max_component, cost, weight, hops)
    network = callers_graph(graph, observer)
    formulation = completed(asked, network, "the graph").formulation(network)
    backend, count = choose_workers(workers, address, observer)
    plan = plan_solve(
        network,
        formulation,
        t_max,
        seed,
        variant,
        max_iterations,
        protected,
        start,
        count,
        cooperate,
    )
    proof = choose_proof(plan, prove, t_max is None and max_iterations is None, backend)
    return carry_out(plan, backend, observer, proof)


def head_of(
    graph: Graph,
    formulation: Formulation,
    ranking: Iterable[Hashable],
    protected: Iterable[Hashable],
) -> list[Any]:
    """The solution that following a ranking gives."""
    order, deletable = indices_of(graph, ranking, "Ranking"), deletable_nodes(graph, protected)
    order = np.array(list(dict.fromkeys(order[deletable[order]].tolist())), np.int32)
    return [graph.labels[node] for node in formulation.head(graph, order).tolist()]


def plan_solve(
    graph: Graph,
    formulation: Formulation,
    t_max: float | None,
    seed: int,
    variant: str,
    max_iterations: int | None,
    protected: Iterable[Hashable],
    start: Iterable[Hashable] | None,
    workers: int,
    cooperate: bool,
) -> Plan:
    budget = checked_stopping(t_max, max_iterations, DEFAULT_T_MAX)
    seed = whole_number("seed", seed, 0)
    seeds = range(seed, seed + workers)
    if cooperate and len(seeds) == 1:
        raise InputError("Cooperation needs at least 2 workers.")
    chosen = configurations(variant, cooperate=cooperate, options=formulation.options.keys())
    if len(chosen) != 1:
        raise InputError(f"solve takes one variant, and {variant!r} names {len(chosen)}.")
    deletable = deletable_nodes(graph, protected)
    if infeasibility := formulation.infeasibility(graph, deletable):
        raise InputError(infeasibility)
    first = None if start is None else np.unique(indices_of(graph, start, "Starting solution"))
    if first is not None and (violation := formulation.violation(ResidualGraph(graph, first))):
        raise InputError(f"The starting solution {violation}.")
    if first is not None and not deletable[first].all():
        label = graph.labels[first[deletable[first].argmin()]]
        raise InputError(f"The starting solution has the protected node {label!r}.")
    formulation.check_time(graph, budget.t_max)
    return Plan(
        [Instance("graph", graph, formulation)],
        chosen,
        seeds,
        budget,
        deletable=deletable,
        start=first,
    )


def carry_out(plan: Plan, backend: "RayBackend | None", observer: Observer, proof: Proof) -> Result:
    graph, formulation = plan.instances[0].graph, plan.instances[0].formulation
    began = time.thread_time()
    before = formulation.pairs(ResidualGraph(graph))
    count_s = time.thread_time() - began if formulation.is_slow_to_score else 0
    # Explaining takes about two more counts.
    budget = plan.stopping.less(count_s + min(2 * count_s, counting_time(plan.stopping.t_max)))
    if proof is Proof.NONE:
        found, bound = search(replace(plan, stopping=budget), backend, observer), None
    else:
        found, bound = search_and_prove(replace(plan, stopping=budget), backend, observer, proof)
    trajectory, nodes, interrupted = found
    residual = ResidualGraph(graph, nodes)
    after = (
        trajectory[-1].objective if formulation.is_slow_to_score else formulation.pairs(residual)
    )
    values = {
        "objective": after if formulation.is_slow_to_score else formulation.objective(residual),
        "pairs_before": before,
        "pairs_after": after,
        "cost": formulation.cost_of(residual),
        "largest_component": formulation.largest_component(residual)[0],
    }
    bound = bound if values["objective"] else 0
    explanation = explain(plan, residual, interrupted, observer)
    return Result(
        nodes=[graph.labels[node] for node in nodes.tolist()],
        component_sizes=np.sort(residual.sizes)[::-1].tolist(),
        trajectory=[step._replace(objective=plain(step.objective)) for step in trajectory],
        interrupted=interrupted,
        worth=_plain(
            {graph.labels[node]: worth for node, worth in zip(*explanation[:2], strict=False)}
        ),
        baselines=_plain(explanation.baselines),
        lower_bound=bound,
        optimal=values["objective"] == bound,
        _exact=values,
        _explanation=explanation,
        **_plain(values),
    )


def _plain(values: Mapping[Any, Number]) -> dict[Any, Any]:
    return {name: plain(value) for name, value in values.items()}

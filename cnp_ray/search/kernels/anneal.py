"""Simulated annealing on labelled parts, with |S| floating around a target at a moving price."""

import numpy as np

from cnp_ray._jit import inline, kernel
from cnp_ray.search.kernels.base import Adjacency, Array, new_record, pairs, random_bits
from cnp_ray.search.kernels.heat_bath import QUANTILES, TABLE_BITS, new_tree
from cnp_ray.search.kernels.moves import (
    Annealer,
    propose_deletion,
    propose_heat_bath,
    propose_return,
)
from cnp_ray.search.kernels.parts import load, new_parts, relabel

EXPONENTIAL = -np.log(QUANTILES).astype(np.float32)
NOTHING_KEPT = 1 << 62

ROUNDS = 48  # of proposals between two updates of price and temperature
DRIFT = 50.0  # the most that log(price) can move in one anneal
RAMP = 0.5  # the share of an anneal during which the target falls to k

# Where the graph shatters, and where one giant part holds all the pairs.
HEAT_BATH_SHARES = (0.5, 0.05)
DELETIONS_A_RETURN = (1.0, 2.0)
FINAL_TEMPERATURES = (0.02, 0.05)


def new_annealer(graph: Adjacency, stream: Array) -> Annealer:
    node_count = len(graph.deletable)
    plan = new_record(
        k=0,
        length=0,  # in units of work
        temperature=0.0,  # at the start, as a share of the price
        excess=0.0,  # how far above k the target starts
        stiffness=0.0,  # by what share of the price each node beyond the target is dearer
        relabel_every=0,
        count_leaves=1,
        use_heat_bath=1,
    )
    now = new_record(
        price=0.0,  # of one more deleted node, in pairs
        target=0.0,
        spring=0.0,
        typical_size=0,
        dominance=0.0,  # the largest part's share of the bound
        heat_bath_credit=0.0,
        settled_price=0.0,  # the mean over the second half
        proposals=0,
        movable_count=0,
        relabelled_at=0,
        best_bound=0,
        best_count=0,
    )
    merging, best_solution = np.zeros(node_count + 3, np.int64), np.zeros(node_count, np.uint32)
    parts, tree = new_parts(node_count), new_tree(node_count)
    movable = np.zeros(node_count, np.uint32)
    own_graph = graph._replace(deletable=graph.deletable.copy())  # a regional shake narrows it
    return Annealer(own_graph, parts, tree, stream, movable, merging, best_solution, plan, now)


@inline
def _measure_parts(a: Annealer) -> None:
    """Call right after relabelling, when the labels in use are the lowest ones."""
    p = a.parts
    largest = 0
    for label in range(1, len(a.graph.deletable) + 2 - p.totals.free):
        largest = max(largest, p.size[label])
    a.now.dominance = pairs(largest) / max(1, p.totals.bound)
    a.now.relabelled_at = p.totals.work


@kernel
def begin_anneal(a: Annealer, deleted: Array, price: float) -> None:
    load(a.graph, a.parts, deleted)
    a.now.movable_count = 0
    for v in range(len(deleted)):
        a.movable[a.now.movable_count] = v
        a.now.movable_count += a.graph.deletable[v]
    a.parts.totals.work = 0
    a.now.price, a.now.best_bound = price, NOTHING_KEPT
    a.now.heat_bath_credit = a.now.settled_price = 0.0
    _measure_parts(a)


@inline
def _keep_if_best(a: Annealer) -> None:
    p = a.parts
    # Only late states count. The start may be better, but would give recombination nothing new.
    is_late = 2 * p.totals.work > a.plan.length
    if p.totals.bound < a.now.best_bound and p.totals.count <= a.plan.k and is_late:
        a.now.best_bound, a.now.best_count = p.totals.bound, p.totals.count
        for slot in range(p.totals.count):
            a.best_solution[slot] = p.solution[slot]


@inline
def _by_dominance(a: Annealer, values: tuple[float, float]) -> float:
    return values[0] + a.now.dominance * (values[1] - values[0])


@inline
def _slack(bits: int, heat: float) -> float:
    """Metropolis' rule, drawn before the move is priced."""
    return heat * EXPONENTIAL[bits >> np.uint64(64 - TABLE_BITS)]


@inline
def _propose_batch(a: Annealer, heat: float) -> None:
    work, deletions = 0, int(_by_dominance(a, DELETIONS_A_RETURN) + 0.5)
    for _ in range(ROUNDS):
        a.now.proposals += 1 + deletions
        for _ in range(deletions):
            bits = random_bits(a.stream)
            work += propose_deletion(a, bits, _slack(bits, heat))
        if a.parts.totals.count:
            bits = random_bits(a.stream)
            merge_limit = a.now.price * (np.uint16(bits) / 65536) ** 2
            work += propose_return(a, random_bits(a.stream), _slack(bits, heat), merge_limit)
        _keep_if_best(a)
    a.parts.totals.work += work


@inline
def _propose_heat_baths(a: Annealer, heat: float, other_work: int) -> None:
    share = _by_dominance(a, HEAT_BATH_SHARES) * a.plan.use_heat_bath
    a.now.heat_bath_credit += other_work * share / (1 - share)
    while a.now.heat_bath_credit > 0:
        before = a.parts.totals.work
        propose_heat_bath(a, heat)
        _keep_if_best(a)
        a.now.heat_bath_credit -= a.parts.totals.work - before


@inline
def _steer_price(a: Annealer, progress: float, step: float) -> None:
    """Raise the price while too many nodes are deleted, and lower it while too few are."""
    now = a.now
    pull = min(1.0, max(-1.0, (a.parts.totals.count - now.target - 0.4) / 2))
    now.price = min(max(0.5, now.price * (1 + min(0.05, DRIFT * step) * pull)), 1e15)
    now.spring = a.plan.stiffness * now.price
    now.target = a.plan.k + a.plan.excess * max(0.0, 1 - progress / RAMP)
    # Halving a part of s nodes saves s * s / 4 pairs, so the price tells how large parts are.
    now.typical_size = 0.5 * np.sqrt(now.price)
    if progress > 0.5:
        now.settled_price += 2 * step * now.price


@kernel
def anneal(a: Annealer, work: int) -> bool:
    """Go on with the plan. True once its length is used up."""
    totals, plan = a.parts.totals, a.plan
    limit = totals.work + work
    if totals.work == 0:
        _steer_price(a, 0.0, 0.0)
    while totals.work < plan.length:
        began = totals.work
        if began >= limit:
            return False
        progress = began / plan.length
        final = min(plan.temperature / 2, _by_dominance(a, FINAL_TEMPERATURES))
        heat = a.now.price * (plan.temperature + (final - plan.temperature) * progress)
        _propose_batch(a, heat)
        _propose_heat_baths(a, heat, totals.work - began)
        if totals.work - a.now.relabelled_at > plan.relabel_every:
            relabel(a.graph, a.parts)
            _measure_parts(a)
        _steer_price(a, progress, (totals.work - began) / plan.length)
    return True

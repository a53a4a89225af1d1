"""Simulated annealing on labelled parts (see `parts.py`), with a relaxed budget.

The cost of S may float around a target. Each unit of it is charged a Lagrange multiplier, in pairs,
which is steered up while too much is deleted and down while too little is. The temperature is
relative: the *heat* in Metropolis' rule is temperature x multiplier x a typical node's cost.
"""

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.base import Adjacency, Array, Record, new_record, random_bits
from cnp_ray.search.kernels.heat_bath import QUANTILES, TABLE_BITS, new_tree
from cnp_ray.search.kernels.moves import (
    AnnealState,
    propose_deletion,
    propose_heat_bath,
    propose_reinsertion,
    propose_shift,
)
from cnp_ray.search.kernels.parts import Parts

EXPONENTIAL = -np.log(QUANTILES).astype(np.float32)
NOTHING_KEPT = 1 << 62

ROUNDS = 48  # rounds of proposals between two updates of multiplier and temperature
MULTIPLIER_DRIFT = 25.0  # how far the multiplier's logarithm can move in a whole anneal
# Thermal noise alone keeps about this x budget x exp(-1 / temperature) deleted.
THERMAL_NODES = 14.0
# The first share of an anneal lowers the target to the budget, and the last cools to zero.
RAMP = 0.5
QUENCH = 0.2


def new_anneal_state(graph: Adjacency, parts: Parts, stream: Array) -> AnnealState:
    """The state of one anneal. The caller fills in `plan` and the first multiplier."""
    plan = new_record(
        budget=0,
        unit=1.0,  # what a typical deleted node costs
        length=0,  # in units of work
        temperature=0.0,  # at the start, relative to the multiplier
        final_temperature=0.0,
        excess=0.0,  # how far above the budget the target starts
        leeway=0.0,  # how far above the target S may stay without raising the multiplier
        # The share by which the multiplier grows with each typical node beyond the target.
        stiffness=0.0,
        heat_bath_share=0.0,  # of the work
        deletions=0,  # deletions proposed for each reinsertion
        shifts=0,  # shifts proposed for each reinsertion
        roughness=1.0,  # how many times hotter shifts are
        least_thermal=0.25,  # the share of the thermal nodes that the target always includes
    )
    now = new_record(
        multiplier=0.0,  # the pairs that one more unit of cost must save
        least_multiplier=0.0,
        temperature=0.0,
        target=0.0,
        spring=0.0,  # the multiplier's growth for each unit of cost beyond the target
        typical_size=0,  # of a part, as the multiplier implies it
        leaves_are_nodes=1,  # 0 with weights, where heavy leaves need not be several nodes
        step=0.0,  # the share of the anneal that the last batch took
        turn=0,  # the place in `movable` of the last deletion proposed
        heat_bath_credit=0.0,  # work that heat-bath moves are owed
        log_multiplier=0.0,  # summed over the second half, each weighted by its step
        log_multiplier_weight=0.0,
        proposals=0,
        best_bound=NOTHING_KEPT,
        best_count=0,
    )
    movable = np.flatnonzero(graph.deletable).astype(np.uint32)
    tree = new_tree(len(graph.deletable))
    return AnnealState(graph, parts, tree, stream, movable, np.zeros_like(movable), plan, now)


@inline
def _keep_if_best(p: Parts, best_solution: Array, plan: Record, now: Record) -> None:
    # Only late states count. The start may be better, but would give recombination nothing new.
    is_late = 2 * p.totals.work > plan.length
    if p.totals.bound < now.best_bound and p.totals.spent <= plan.budget and is_late:
        now.best_bound = p.totals.bound
        now.best_count = p.totals.count
        for slot in range(p.totals.count):
            best_solution[slot] = p.solution[slot]


@inline
def _slack(bits: int, heat: float) -> float:
    """The largest delta that Metropolis' rule will accept.

    It is drawn before the move is evaluated, so that the evaluation can stop early.
    """
    return heat * EXPONENTIAL[bits >> np.uint64(64 - TABLE_BITS)]


@inline
def _steer(plan: Record, now: Record, spent: int, progress: float) -> None:
    """Cool, and raise the multiplier while too much is spent or lower it while too little is."""
    cooled = plan.temperature + (plan.final_temperature - plan.temperature) * progress
    now.temperature = max(1e-9, cooled * min(1.0, max(0.0, 1 - progress) / QUENCH))
    # Heat alone keeps some nodes deleted. A higher multiplier to offset them would close cuts.
    thermal = plan.budget * THERMAL_NODES * np.exp(-1 / now.temperature)
    now.target = plan.budget + plan.excess * max(0.0, 1 - progress / RAMP)
    now.target += min(thermal + plan.leeway, max(plan.least_thermal * thermal, spent - now.target))
    gap = spent - now.target - 0.4 * plan.unit * (thermal + plan.leeway < plan.unit)
    pull = 1.0 if progress > 1 else min(1.0, max(-1.0, gap / 2 / plan.unit))
    now.least_multiplier = 0.25 / plan.unit
    now.multiplier *= 1 + min(0.05, MULTIPLIER_DRIFT * now.step) * pull
    now.multiplier = min(max(2 * now.least_multiplier, now.multiplier), 1e30)
    now.spring = plan.stiffness * now.multiplier / plan.unit
    # Halving a part of s nodes saves s * s / 4 pairs, so the multiplier tells how large parts are.
    now.typical_size = 0.5 * np.sqrt(now.multiplier * plan.unit)
    if 0.5 < progress <= 1:
        now.log_multiplier += now.step * np.log(now.multiplier)
        now.log_multiplier_weight += now.step


@inline
def propose_round(a: AnnealState, heat: float, cap: int | None) -> int:
    """Propose some deletions and shifts, then one reinsertion. Returns the work done."""
    graph = a.graph
    p = a.parts
    plan = a.plan
    now = a.now
    work = 0
    now.proposals += 1
    for _ in range(plan.deletions):
        now.turn = now.turn + 1 if now.turn + 1 < len(a.movable) else 0
        v = a.movable[np.uint32(now.turn)]
        work += propose_deletion(graph, p, now, v, _slack(random_bits(a.stream), heat))
    for _ in range(plan.shifts):
        if p.totals.count:
            bits = random_bits(a.stream)
            slack = _slack(bits, heat * plan.roughness)
            work += propose_shift(graph, p, now, random_bits(a.stream), bits, slack, cap)
    if p.totals.count:
        bits = random_bits(a.stream)
        slack = _slack(bits, heat)
        limit = now.multiplier * (np.uint16(bits) / 65536) ** 2
        work += propose_reinsertion(graph, p, now, random_bits(a.stream), slack, limit, cap)
    return work


@kernel
def anneal(a: AnnealState, until: int) -> None:
    """Anneal until the total work reaches `until`.

    Past the plan's length the multiplier only rises, which forces S back within the budget.
    """
    p = a.parts
    plan = a.plan
    now = a.now
    while p.totals.work < until:
        began = p.totals.work
        _steer(plan, now, p.totals.spent, began / plan.length)
        heat = now.temperature * now.multiplier * plan.unit
        work = 0
        for _ in range(ROUNDS):
            work += propose_round(a, heat, None)
            _keep_if_best(p, a.best_solution, plan, now)
        p.totals.work += work
        share = plan.heat_bath_share
        now.heat_bath_credit += (p.totals.work - began) * share / (1 - share)
        while now.heat_bath_credit > 0:
            before = p.totals.work
            propose_heat_bath(a, heat, None)
            _keep_if_best(p, a.best_solution, plan, now)
            now.heat_bath_credit -= p.totals.work - before
        now.step = (p.totals.work - began) / plan.length


@kernel
def anneal_capped(a: AnnealState, cap: int, until: int) -> None:
    """Anneal under a cap until the total work reaches `until`.

    The caller steers the multiplier and the temperature in `a.now`.
    """
    p = a.parts
    plan = a.plan
    now = a.now
    heat = now.temperature * (now.multiplier * plan.unit)
    while p.totals.work < until:
        began = p.totals.work
        work = 0
        for _ in range(ROUNDS):
            work += 1 + propose_round(a, heat, cap)
        p.totals.work += work
        share = plan.heat_bath_share
        now.heat_bath_credit += (p.totals.work - began) * share / (1 - share)
        while now.heat_bath_credit > 0:
            before = p.totals.work
            propose_heat_bath(a, heat, cap)
            now.heat_bath_credit -= p.totals.work - before

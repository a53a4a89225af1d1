"""Simulated annealing on the two-sided state (see `clauses.py`), where one giant component remains.

A flip is charged its change in cost, and is rewarded for the weight that the giant loses. The
reward is steered so that the cost stays near a target, and a spring pulls it there meanwhile. The
pairs within the cut-off side count too. Its components are kept in a union-find, which sees every
merger at once and a split only when it is rebuilt, every few sweeps.
"""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.anneal import EXPONENTIAL
from cnp_ray.search.kernels.base import NONE, Adjacency, Array, Record, arcs, degree, root_of
from cnp_ray.search.kernels.clauses import Assignment, Clauses, cost_and_weight, flip
from cnp_ray.search.kernels.heat_bath import TABLE_BITS

SWEEPS_PER_EPOCH = 6  # between two rebuilds of the components and of the list of proposals
BATCH = 4096  # the most proposals between two updates of reward and temperature
HOPELESS = 12.0  # a flip that costs this many times the heat is not proposed in this epoch
STEERING = 300.0  # how fast the reward follows the spring, over a whole anneal
# The first share of an anneal moves the target to the budget, and the last halves the temperature.
RAMP = 0.25
QUENCH = 0.05
# Array entries are read in order here, and so faster than in the other kernels.
READS_PER_WORK = 4


class Components(NamedTuple):
    """The components of the cut-off side. Label 0 stands for the giant's side, and has size 0."""

    label: Array  # by variable
    above: Array  # by label: its parent in the union-find
    size: Array  # by root label
    marked: Array  # by root label: the last proposal that looked at it
    queue: Array


class TwoSidedState(NamedTuple):
    """Everything that one anneal reads and writes. `annealing/two_sided.py` has the records."""

    clauses: Clauses
    graph: Adjacency  # of the variables. Only the deletable ones may flip
    weight: Array  # by variable
    assignment: Assignment
    components: Components
    proposed: Array  # proposed[:now.count] are the variables of this epoch
    best: Array  # `is_cut_off` of the best feasible state
    plan: Record
    now: Record


@inline
def _rebuild_components(s: TwoSidedState) -> float:
    """Label the true components of the cut-off side, and return the pairs within them."""
    c = s.components
    now = s.now
    pairs = 0.0
    now.labels = now.largest = 0
    for i in range(len(c.label)):
        c.label[i] = s.assignment.is_cut_off[i] * NONE
    for root in range(len(c.label)):
        if c.label[root] != NONE:
            continue
        now.labels += 1
        label = np.uint32(now.labels)
        head = np.uint64(0)
        tail = np.uint64(1)
        size = 0
        c.label[root] = label
        c.queue[0] = root
        while head < tail:
            i = c.queue[head]
            head += np.uint64(1)
            size += s.weight[i]
            now.reads += 8 + 2 * degree(s.graph, i)
            for arc in arcs(s.graph, i):
                j = s.graph.neighbour[arc]
                is_new = c.label[j] == NONE
                c.queue[tail] = j
                c.label[j] = label if is_new else c.label[j]
                tail += np.uint64(is_new)
        c.above[label] = label
        c.size[label] = size
        now.largest = max(now.largest, size)
        pairs += 0.5 * size * size
    return pairs


@inline
def _begin_epoch(s: TwoSidedState, progress: float) -> None:
    """Keep the state if it is the best so far, and list the flips that have a chance."""
    a = s.assignment
    plan = s.plan
    now = s.now
    pairs = _rebuild_components(s)
    giant = plan.total_weight - a.totals.weight
    value = pairs * (plan.pair_factor > 0) + 0.5 * giant * giant
    value = np.float64(a.totals.cost) if plan.is_capped else value
    is_feasible = a.totals.cost <= plan.budget and max(giant, now.largest) <= plan.cap
    # Only late states count. The start may be better, but would give recombination nothing new.
    if is_feasible and value < now.best_value and progress > 0.5:
        now.best_value = value
        for i in range(len(s.best)):
            s.best[i] = a.is_cut_off[i]
    count = np.uint64(0)
    limit = HOPELESS * now.heat
    reward = now.reward
    for i in range(len(s.best)):
        cost, weight = cost_and_weight(a.change[i])
        s.proposed[count] = i
        count += np.uint64(s.graph.deletable[i] & (cost - reward * weight < limit))
    now.count = count
    now.sweeps_left = SWEEPS_PER_EPOCH
    now.reads += 3 * len(s.best)


@inline
def _steer(s: TwoSidedState, progress: float) -> None:
    """Cool, move the target, and lower the reward while too much is spent or else raise it."""
    plan = s.plan
    now = s.now
    totals = s.assignment.totals
    cooled = min(1.0, progress / (1 - QUENCH))
    now.heat = plan.temperature + (plan.final_temperature - plan.temperature) * cooled
    now.heat *= plan.unit * min(1.0, 0.5 + 0.5 * max(0.0, 1 - progress) / QUENCH)
    giant = plan.total_weight - totals.weight
    goal = np.float64(plan.budget)
    if plan.is_capped:
        goal = totals.cost + (giant - plan.cap) * now.reward
    # Past the plan's length, ever more room is left, which forces a feasible state.
    room = plan.unit * (0.5 * (cooled == 1) + (max(1.0, progress) - 1) * plan.overtime_pull)
    goal += room if plan.is_capped else -room
    now.target = goal + (plan.first_cost - goal) * max(0.0, 1 - progress / RAMP)
    tension = min(0.5, max(-0.5, plan.spring * (totals.cost - now.target)))
    now.reward *= 1 - min(0.1, STEERING * (progress - now.progress)) * tension
    now.reward = min(max(now.reward, 1e-12), 1e12)
    now.pair_cost = plan.pair_factor * now.reward / max(giant, plan.total_weight / 4, 1)
    now.progress = progress


@inline
def _join(s: TwoSidedState, i: int, slack: float) -> bool:
    """Add i to the components beside it, unless the pairs that this joins exceed the slack."""
    c = s.components
    now = s.now
    now.joins += 1
    c.marked[0] = now.joins
    count = np.uint64(0)
    size = s.weight[i]
    pairs = 0
    for arc in arcs(s.graph, i):
        root = root_of(c.above, c.label[s.graph.neighbour[arc]])
        is_new = c.marked[root] != now.joins
        c.marked[root] = now.joins
        c.queue[count] = root
        count += np.uint64(is_new)
        pairs += size * c.size[root] * is_new
        size += c.size[root] * is_new
    now.reads += 8 + 3 * degree(s.graph, i)
    if now.pair_cost * pairs > slack or size > s.plan.cap:
        return False
    if count == 0:
        now.labels += 1
        c.queue[0] = c.above[now.labels] = now.labels
    for place in range(1, np.int64(count)):
        c.above[c.queue[place]] = c.queue[0]
    c.label[i] = c.queue[0]
    c.size[c.queue[0]] = size
    return True


@inline
def _leave(s: TwoSidedState, i: int, slack: float) -> bool:
    """Take i out of its component, unless the pairs that this saves leave the slack negative."""
    c = s.components
    root = root_of(c.above, c.label[i])
    if s.now.pair_cost * s.weight[i] * (c.size[root] - s.weight[i]) < -slack:
        return False
    c.size[root] -= s.weight[i]
    c.label[i] = 0
    return True


@inline
def _propose(s: TwoSidedState, first: int, last: int) -> None:
    """Propose to flip each of proposed[first:last], by Metropolis' rule."""
    a = s.assignment
    now = s.now
    spring = s.plan.spring
    bits = np.uint64(now.bits)
    heat = now.heat
    reward = now.reward
    most_saved = now.pair_cost * now.largest * s.plan.mean_weight  # by leaving a component
    price = max(0.3, 1 + spring * (a.totals.cost - now.target))
    for place in range(first, last):
        i = s.proposed[place]
        # Knuth's linear congruential generator: only its top bits are used.
        bits = bits * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        cost, weight = cost_and_weight(a.change[i])
        slack = heat * EXPONENTIAL[bits >> np.uint64(64 - TABLE_BITS)] + reward * weight
        slack -= cost * (price + 0.5 * spring * cost)
        if slack + most_saved * a.is_cut_off[i] <= 0:
            continue
        if _leave(s, i, slack) if a.is_cut_off[i] else _join(s, i, slack):
            now.reads += 16 + 2 * flip(s.clauses, a, i)
            price = max(0.3, 1 + spring * (a.totals.cost - now.target))
    now.bits = np.int64(bits)
    now.reads += 40 + 3 * np.int64(last - first) // 2


@kernel
def anneal_two_sided(s: TwoSidedState, until: int) -> None:
    """Anneal until the total work reaches `until`."""
    now = s.now
    while now.reads < until * READS_PER_WORK:
        progress = now.reads / (s.plan.length * READS_PER_WORK)
        _steer(s, progress)
        if now.sweeps_left == 0:
            _begin_epoch(s, progress)
        last = min(now.count, now.place + BATCH)
        _propose(s, np.uint32(now.place), np.uint32(last))
        now.place = last if last < now.count else 0
        now.sweeps_left -= last == now.count

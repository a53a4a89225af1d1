"""Simulated annealing on labelled parts, none of which may weigh more than a cap.

The moves still count pairs, at a price that rises until they no longer matter. So parts grow
slowly and evenly, and only the last of an anneal fills them to the cap.
"""

import numpy as np

from cnp_ray._jit import kernel
from cnp_ray.search.kernels.anneal import ROUNDS, drawn_slack
from cnp_ray.search.kernels.base import random_bits
from cnp_ray.search.kernels.moves import (
    Annealer,
    propose_deletion,
    propose_heat_bath,
    propose_return,
    propose_shift,
)


@kernel
def anneal_capped(a: Annealer, cap: int, until: int) -> None:
    """Go on until this much work is done, at the price and temperature of `a.now`."""
    graph, p, plan, now = a.graph, a.parts, a.plan, a.now
    worth = now.price * plan.unit
    heat = now.temperature * worth
    while p.totals.work < until:
        began, work = p.totals.work, 0
        for _ in range(ROUNDS):
            now.proposals += 1
            for _ in range(plan.deletions):
                now.turn = now.turn + 1 if now.turn + 1 < len(a.movable) else 0
                v = a.movable[np.uint32(now.turn)]
                work += propose_deletion(graph, p, now, v, drawn_slack(random_bits(a.stream), heat))
            for _ in range(plan.shifts):
                if p.totals.count:
                    bits = random_bits(a.stream)
                    slack = drawn_slack(bits, heat * plan.roughness)
                    work += propose_shift(graph, p, now, random_bits(a.stream), bits, slack, cap)
            if p.totals.count:
                bits = random_bits(a.stream)
                slack, limit = drawn_slack(bits, heat), now.price * (np.uint16(bits) / 65536) ** 2
                work += propose_return(graph, p, now, random_bits(a.stream), slack, limit, cap)
            work += 1
        p.totals.work += work
        share = plan.heat_bath_share
        now.heat_bath_credit += (p.totals.work - began) * share / (1 - share)
        while now.heat_bath_credit > 0:
            before = p.totals.work
            propose_heat_bath(a, heat, cap)
            now.heat_bath_credit -= p.totals.work - before

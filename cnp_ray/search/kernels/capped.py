"""Simulated annealing on labelled parts, none of which may weigh more than a cap.

The moves still count pairs, at a price that rises until they no longer matter. So parts grow
slowly and evenly, and only the last of an anneal fills them to the cap.
"""

from cnp_ray._jit import kernel
from cnp_ray.search.kernels.anneal import ROUNDS, propose_round
from cnp_ray.search.kernels.moves import (
    Annealer,
    propose_heat_bath,
)


@kernel
def anneal_capped(a: Annealer, cap: int, until: int) -> None:
    """Go on until this much work is done, at the price and temperature of `a.now`."""
    p, plan, now = a.parts, a.plan, a.now
    heat = now.temperature * (now.price * plan.unit)
    while p.totals.work < until:
        began, work = p.totals.work, 0
        for _ in range(ROUNDS):
            work += 1 + propose_round(a, heat, cap)
        p.totals.work += work
        share = plan.heat_bath_share
        now.heat_bath_credit += (p.totals.work - began) * share / (1 - share)
        while now.heat_bath_credit > 0:
            before = p.totals.work
            propose_heat_bath(a, heat, cap)
            now.heat_bath_credit -= p.totals.work - before

"""A seed gives the trajectory that it always gave, and every part of the search shows in one."""

import json

import numpy as np
import pytest
from pinned import CASES, PINNED

from cnp_ray.search.annealing import schedule
from cnp_ray.search.dismantling import operators as dismantling
from cnp_ray.search.distance import operators as distance
from cnp_ray.search.links import operators as links
from cnp_ray.search.supply import operators as supply

EXPECTED = json.loads(PINNED.read_text())


def nothing(*_):
    return None


def argument(place):
    """A step that hands back one of its arguments untouched."""
    return lambda *arguments: arguments[place]


def given_order(_graph, _closed, order, _sizes):
    order[:] = np.arange(len(order))


def without(shakes, h):
    if isinstance(shakes, dict):
        return {other: value for other, value in shakes.items() if other != h}
    return tuple(other for other in shakes if other != h)


# The case that must notice, a name below cnp_ray.search, and what switches that part off.
PARTS = [
    *(
        ("k, giant component", "annealing.schedule.SHAKES", without(schedule.SHAKES, h))
        for h in schedule.SHAKES
    ),
    ("k, giant component", "annealing.two_sided.PAIR_FACTOR", 0),
    ("k, giant component", "pairs.operators.is_narrow", lambda _: True),
    ("k, twins", "pairs.improvement.merged_twins", nothing),
    *(
        (
            "large cap",
            "dismantling.operators.LARGE_CAP_SHAKES",
            without(dismantling.LARGE_CAP_SHAKES, h),
        )
        for h in (schedule.PAIRS, *schedule.TWO_SIDED)
    ),
    ("k", "annealing.schedule.BASE_SHARE", 1e6),
    ("k", "annealing.numbering.list_components", given_order),
    ("k", "annealing.vns.AnnealingVns.choose_base", lambda _, elite: elite.best),
    ("k", "annealing.elite.LEAST_DISTANCE", 1),
    ("k, giant component", "pairs.operators.recombine", nothing),
    ("k, giant component", "pairs.improvement.Improver.quench_briefly", argument(2)),
    ("k", "pairs.shakes.Shaker.learn", nothing),
    ("k", "pairs.annealer.HEAT_BATH_SHARES", (0, 0)),
    ("k, mesh", "pairs.annealer.SHIFTS_PER_ROUND", 0),
    ("k, mesh", "pairs.improvement.coarsen", lambda *_: []),
    ("small k", "pairs.exchanges.LARGEST_K", 0),
    ("budget", "pairs.constraints.PACKING_ROUNDS", 0),
    ("budget", "pairs.constraints.FORBIDDEN_WORTH", -1),
    ("budget", "pairs.operators.PairsOperators.note_best", nothing),
    ("budget", "pairs.operators.recombine", nothing),
    *(
        ("cap, mesh", "dismantling.operators.SHAKES", without(dismantling.SHAKES, h))
        for h in dismantling.SHAKES
    ),
    ("cap with costs and weights", "dismantling.operators.DismantlingOperators.recombine", nothing),
    ("cap with costs and weights", "dismantling.operators.DismantlingOperators.note_best", nothing),
    ("cap", "dismantling.operators.decycled", lambda _, level, *__: level.graph.deletable),
    ("cap", "dismantling.annealer.HEAT_BATH_SHARE", 0),
    ("cap, mesh", "dismantling.annealer.SHIFTS_PER_ROUND", 0),
    ("cap, mesh", "dismantling.operators.coarsen", lambda *_: []),
    *(
        ("hops", "distance.operators.TEMPERATURE", without(distance.TEMPERATURE, h))
        for h in distance.TEMPERATURE
    ),
    ("hops", "distance.cuts.CutShake.cut", lambda _, __, deleted, ___: np.flatnonzero(deleted)),
    ("hops", "distance.annealer.NEAR", 0),
    ("hops", "distance.annealer.OPTIMISM", 0),
    ("hops", "distance.estimates.Estimates.renew", nothing),
    (
        "team",
        "pairs.operators.PairsOperators.cross",
        lambda _, __, base, ___, length: (base, length),
    ),
    ("team", "pairs.operators.PairsOperators.quench", argument(2)),
    *(("links", "links.operators.SHAKES", without(links.SHAKES, h)) for h in links.SHAKES),
    *(
        ("links under a cap", "links.operators.CAP_SHAKES", without(links.CAP_SHAKES, h))
        for h in links.CAP_SHAKES
    ),
    ("rank links", "ordering.steps.LinkSteps.greedy", argument(1)),
    *(("supply", "supply.operators.SHAKES", without(supply.SHAKES, h)) for h in supply.SHAKES),
    ("supply", "supply.operators.INWARD_SHARE", 0),
    ("rank by pairs", "ordering.steps.Steps.greedy", argument(1)),
    ("rank by pairs", "ordering.steps.Steps.polished", argument(1)),
    ("rank by pairs", "ordering.steps.Steps.prefix", nothing),
    ("rank by pairs", "ordering.vns.DEPTHS", (0,)),
    ("rank by pairs", "ordering.order.Order.interleaved", argument(0)),
    ("rank by largest", "ordering.order.Order.interleaved", argument(0)),
]


@pytest.mark.parametrize("case", CASES)
def test_a_seed_gives_its_pinned_trajectory(case):
    assert CASES[case]() == EXPECTED[case]


@pytest.mark.parametrize(("case", "part", "switched_off"), PARTS)
@pytest.mark.slow
def test_switching_off_a_part_changes_a_pinned_trajectory(case, part, switched_off, monkeypatch):
    monkeypatch.setattr(f"cnp_ray.search.{part}", switched_off)
    assert CASES[case]() != EXPECTED[case]

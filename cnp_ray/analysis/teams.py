"""Runs that cooperated are one search, on one clock: the CPU time that they all have used."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray.analysis.curves import Steps


class TeamMember(NamedTuple):
    started_s: float
    wall_s: float
    cpu_s: float
    steps: Steps


def team_steps(members: Sequence[TeamMember]) -> Steps:
    """The team's improvements. Each run is taken to have used its CPU time at an even rate."""
    starts, lengths, used = np.array([member[:3] for member in members]).T
    starts, rates = starts - starts.min(), used / np.maximum(lengths, 1e-9)
    moments = np.concatenate(
        [
            start + member.steps[0] / max(rate, 1e-9)
            for member, start, rate in zip(members, starts, rates, strict=True)
        ]
    )
    order = np.argsort(moments, kind="stable")
    lowest = np.minimum.accumulate(np.concatenate([member.steps[1] for member in members])[order])
    is_new = np.append(True, np.diff(lowest) < 0)
    spent: NDArray[np.float64] = np.array(
        [np.clip(moment - starts, 0, lengths) @ rates for moment in moments[order][is_new]]
    )
    return spent, lowest[is_new]

"""One anneal of one level under a cap on the components.

The moves still minimise pairs plus a penalty on the cost. The multiplier rises until only the cap
holds parts back, so they grow evenly and fill up last.
"""

from dataclasses import dataclass

import numpy as np

from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.anneal import anneal_capped, new_anneal_state
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.parts import DELETED, Parts, relabel
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import SLICE_WORK

FINAL_TEMPERATURE = 0.08  # below it hardly any move is accepted, so more cooling is wasted work
LOOSEST = 3.0  # the multiplier at tightness 0, over the pairs that one node has in a full part
# The mix of moves. A heat-bath searches a whole part, which is dear where cells are large.
HEAT_BATH_SHARE = 0.5
DELETIONS_PER_ROUND = 2
COARSE_HEAT_BATH_SHARE = 0.05
SHIFTS_PER_ROUND = 4
# A relabelling finds the room that splits have made in parts, at the cost of one sweep.
EPOCH = 10  # the sweeps between two of them
LEAST_EPOCHS = 8
STEPS = 100  # the fewest updates of multiplier and temperature in an anneal


@dataclass(frozen=True)
class CappedCooling:
    temperature: float  # at the start, in typical costs
    tightness: float  # at the start: at 0 parts stay tiny, and at 1 only the cap holds them back


@dataclass
class CappedAnnealer:
    cap: int
    mean_weight: float
    unit: float  # what a typical deleted node costs
    spread: float  # how unequal the costs are, from 1 up. The range of temperatures grows with it
    stream: Array

    def anneal(
        self, run: Run, level: Level, parts: Parts, cooling: CappedCooling, length: float
    ) -> Array:
        """Anneal for this much work, or until the run must stop.

        Returns the deleted nodes as flags.
        """
        state = new_anneal_state(level.graph, parts, self.stream)
        state.plan["unit"] = self.unit
        totals = parts.totals
        state.now["leaves_are_nodes"] = self.mean_weight == 1
        if level.cell_count:
            state.plan["heat_bath_share"] = COARSE_HEAT_BATH_SHARE
            state.plan["deletions"] = 1
            state.plan["shifts"] = SHIFTS_PER_ROUND
            state.plan["roughness"] = level.roughness(self.unit)
        else:
            state.plan["heat_bath_share"] = HEAT_BATH_SHARE
            state.plan["deletions"] = DELETIONS_PER_ROUND
        epoch = min(EPOCH * level.sweep, max(2 * level.sweep, length / LEAST_EPOCHS))
        totals["work"] = relabelled = 0
        while (
            len(state.movable) and (done := int(totals["work"])) < length and not run.should_stop()
        ):
            if done - relabelled > epoch:
                relabel(level.graph, parts)
                relabelled = done
            self._steer(state.now, cooling, done / length)
            until = int(totals["work"] + min(SLICE_WORK, max(2e4, length / STEPS)))
            anneal_capped(state, self.cap, until)
        return parts.label == DELETED

    def _steer(self, now: Array, cooling: CappedCooling, progress: float) -> None:
        first = cooling.temperature * self.spread
        last = min(FINAL_TEMPERATURE, cooling.temperature / 2) / self.spread
        tightness = np.interp(progress, (0, 1), (cooling.tightness, 1))
        members = max(2.0, self.cap / self.mean_weight)
        worth = LOOSEST * self.mean_weight**2 * members ** (1 + tightness)
        now["temperature"] = first * (last / first) ** progress
        now["multiplier"] = worth / self.unit
        now["typical_size"] = 0.5 * worth**0.5

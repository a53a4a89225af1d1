"""Which shake comes next, and for how long. Both follow what the shakes have gained so far.

Lengths are in sweeps. They never depend on t_max, so a short run is the start of a longer one.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

# The shakes, by the number h that the logs give them. docs/vns-a.md describes each.
WARM, HOT, FRESH, COARSE, COARSE_FRESH, CROSS, DECYCLE, CUT = range(1, 9)
SIDES_FRESH, SIDES_WARM, PAIRS = range(9, 12)
PRICED, GROW_WARM, GROW_FRESH = range(12, 15)

# In the order of their first turns.
SHAKES = (WARM, COARSE_FRESH, COARSE, HOT, FRESH, SIDES_FRESH, SIDES_WARM)
TWO_SIDED = (SIDES_FRESH, SIDES_WARM)
FIRST_LENGTH = 40  # longer first turns judge a shake better, but delay the first good solution
FIRST_WORK = 2e7  # shortens the first turns on huge graphs
LENGTHENING = 2  # a turn takes this many times all of the shake's earlier turns, up to a limit
LONGEST_WARM = 200
SHORTEST_CROSS = 10  # a shorter anneal would cost more to set up than to run
# The other shakes' limits, as multiples of the cube root of all sweeps so far. A longer anneal ends
# lower, but leaves fewer results to recombine.
LONGEST = {HOT: 100, FRESH: 140, COARSE: 42, COARSE_FRESH: 28, DECYCLE: 60, CUT: 10}
LONGEST |= {SIDES_FRESH: 140, SIDES_WARM: 70, PAIRS: 140}
LONGEST |= {GROW_WARM: 20, GROW_FRESH: 20, PRICED: 20}
COARSENING = {COARSE: 50, COARSE_FRESH: 50}  # the sweeps that building the levels takes
# A shake's weight in the division of work ranges from this to this + 1, by its gains. With less, an
# early stroke of luck starves the others; with more, useless shakes keep their turns.
BASE_SHARE = 0.3
LEAST_QUALITY = 0.05  # so that even a poor shake is tried again, at this share of the others' work
# The shakes for a giant component suit few graphs, but those very well. So they get more work, and
# the two-sided ones lose it sooner.
GIANT_SHARE = {SIDES_FRESH: 3.0, SIDES_WARM: 3.0, PAIRS: 5.0}
POLISH = 1.01  # a reheat gains up to this factor on any result, however well that suits the graph
TWO_SIDED_SHARPNESS = 30
LEAST_TWO_SIDED_QUALITY = 0.015


@dataclass
class _Account:
    """What one shake has cost and achieved so far."""

    spent: float = 0.0
    gained: float = 0.0
    lowest: float = math.inf  # the f of its best result
    quality: float = 1.0  # (best f / f of its last result) ** sharpness, at most 1


class ShakeSchedule:
    """Divides a run's work among the shakes."""

    def __init__(
        self,
        sweep: int,
        shakes: Sequence[int] = (),
        sharpness: float = 2,
        first: int = 0,
        needing_giant: Sequence[int] = (),
        shares: Mapping[int, float] = GIANT_SHARE,
    ) -> None:
        """`sharpness` says how hard a shake is penalised for results above the best.

        It is higher for problems on which good and poor solutions differ little in value. The shake
        `first`, if there is such a one, has its first turn before the others. Those in
        `needing_giant` get turns only while the best solution leaves a giant component. `shares`
        multiplies the work of some shakes.
        """
        self._shares = shares
        in_order = sorted(shakes or SHAKES, key=lambda h: h != first)
        self._accounts = {h: _Account() for h in in_order}
        self.sharpness = sharpness
        self._first_length = min(FIRST_LENGTH, max(4, FIRST_WORK / (sweep + 1)))
        self._needing_giant = needing_giant
        self.spent = 0.0
        self._best = 0

    def next(self, has_giant: bool) -> tuple[int, float]:
        """The shake that is furthest behind its share of the work, and its length."""
        most = max(account.gained for account in self._accounts.values()) or 1.0
        tries_all = not self._is_settled()

        def used_up(h: int) -> float:
            account = self._accounts[h]
            if not account.spent and tries_all and h != SIDES_WARM:
                return 0
            share = (math.sqrt(account.gained / most) + BASE_SHARE) * self._shares.get(h, 1)
            return (account.spent + self._length(h) / 2) / (share * self._quality(h))

        eligible = [h for h in self._accounts if has_giant or h not in self._needing_giant]
        h = min(eligible, key=used_up)
        return h, self._length(h)

    def _is_settled(self) -> bool:
        """Whether the graph is huge, and the shakes that were tried hardly beat the two-sided ones.

        A first turn for each of the rest would then take most of a short run.
        """
        tried = {h: account.lowest for h, account in self._accounts.items() if account.spent}
        if self._first_length == FIRST_LENGTH or len(tried) < 2:
            return False
        return min(tried.get(h, math.inf) for h in TWO_SIDED) <= POLISH * min(tried.values())

    def _quality(self, h: int) -> float:
        """How near a shake comes to the best, from just above 0 to 1."""
        if h not in TWO_SIDED:
            return self._accounts[h].quality if self._accounts[h].spent else LEAST_QUALITY
        # A reheat may only keep what other shakes found, so the fresh starts speak for both.
        lowest = self._accounts.get(SIDES_FRESH, self._accounts[h]).lowest
        nearness = min(1.0, (self._best + 1) / (lowest + 1))
        return max(LEAST_TWO_SIDED_QUALITY, nearness**TWO_SIDED_SHARPNESS)

    def _length(self, h: int) -> float:
        longest = LONGEST_WARM if h == WARM else LONGEST[h] * self.spent ** (1 / 3)
        return self._first_length + min(LENGTHENING * self._accounts[h].spent, longest)

    def learn(self, h: int, length: float, before: int, result: int, after: int) -> None:
        """Record a turn of shake h. `before` and `after` are the best f, and `result` is its own.

        The later in the run a gain comes, the more it counts.
        """
        account = self._accounts[h]
        self._best = after
        account.gained += math.log((before + 1) / (after + 1)) * self.spent
        account.lowest = min(account.lowest, result)
        account.quality = max(
            LEAST_QUALITY, min(1.0, (before + 1) / (result + 1)) ** self.sharpness
        )
        account.spent += length + COARSENING.get(h, 0)
        self.spent += length + COARSENING.get(h, 0)

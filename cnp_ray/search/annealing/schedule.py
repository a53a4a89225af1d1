"""Which shake comes next, and for how long. Both follow what the shakes have gained so far.

Lengths are in sweeps. They never depend on t_max, so a short run is the start of a longer one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

# The shakes, by the number h that the logs give them. docs/vns-a.md describes each.
WARM, HOT, FRESH, COARSE, COARSE_FRESH, CROSS, DECYCLE, CUT = range(1, 9)

SHAKES = (WARM, COARSE_FRESH, COARSE, HOT, FRESH)  # in the order of their first turns
FIRST_LENGTH = 40
FIRST_WORK = 2e7  # shortens the first turns on huge graphs
LENGTHENING = 2  # a turn takes this many times all of the shake's earlier turns, up to a limit
LONGEST_WARM = 200
SHORTEST_CROSS = 10
# The other shakes' limits, as multiples of the cube root of all sweeps so far.
LONGEST = {HOT: 100, FRESH: 140, COARSE: 42, COARSE_FRESH: 28, DECYCLE: 60, CUT: 10}
COARSENING = {COARSE: 50, COARSE_FRESH: 50}  # the sweeps that building the levels takes
# A shake's weight in the division of work ranges from this to this + 1, by its gains.
BASE_SHARE = 0.3
LEAST_QUALITY = 0.05


@dataclass
class _Account:
    """What one shake has cost and achieved so far."""

    spent: float = 0.0
    gained: float = 0.0
    quality: float = 1.0  # (best f / f of its last result) ** sharpness, at most 1


class ShakeSchedule:
    """Divides a run's work among the shakes."""

    def __init__(self, sweep: int, shakes: Sequence[int] = (), sharpness: float = 2) -> None:
        """`sharpness` says how hard a shake is penalised for results above the best.

        It is higher for problems on which good and poor solutions differ little in value.
        """
        self._accounts, self.sharpness = {h: _Account() for h in shakes or SHAKES}, sharpness
        self._first_length = min(FIRST_LENGTH, max(4, FIRST_WORK / (sweep + 1)))
        self.spent = 0.0

    def next(self) -> tuple[int, float]:
        """The shake that is furthest behind its share of the work, and its length."""
        most = max(account.gained for account in self._accounts.values()) or 1.0

        def used_up(h: int) -> float:
            account = self._accounts[h]
            share = (math.sqrt(account.gained / most) + BASE_SHARE) * account.quality
            return account.spent and (account.spent + self._length(h) / 2) / share

        h = min(self._accounts, key=used_up)
        return h, self._length(h)

    def _length(self, h: int) -> float:
        longest = LONGEST_WARM if h == WARM else LONGEST[h] * self.spent ** (1 / 3)
        return self._first_length + min(LENGTHENING * self._accounts[h].spent, longest)

    def learn(self, h: int, length: float, before: int, result: int, after: int) -> None:
        """Record a turn of shake h. `before` and `after` are the best f, and `result` is its own.

        The later in the run a gain comes, the more it counts.
        """
        account = self._accounts[h]
        account.gained += math.log((before + 1) / (after + 1)) * self.spent
        account.quality = max(
            LEAST_QUALITY, min(1.0, (before + 1) / (result + 1)) ** self.sharpness
        )
        account.spent += length + COARSENING.get(h, 0)
        self.spent += length + COARSENING.get(h, 0)

"""What a report's tables and figures are made from."""

import functools
import math

from cnp_ray._support.errors import InputError
from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.statistics.comparison import Comparison, comparison


class Subject:
    """The results, and how the user wants them compared. The tests are made once, when needed."""

    def __init__(
        self, results: Results, baseline: str | None = None, target_gap: float | str | None = None
    ) -> None:
        self.results = results
        self._baseline = baseline
        self.target_gap_percent = None if target_gap is None else _percent(target_gap)
        if baseline is not None:
            results.method_named(baseline)  # a wrong name is an error even where no test is shown

    @functools.cached_property
    def comparison(self) -> Comparison:
        return comparison(self.results, self._baseline)


def _percent(given: float | str) -> float:
    try:
        value = float(str(given).strip().removesuffix("%"))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise InputError(f"The target gap must be a percentage such as 2%, not {given!r}.")
    return value

"""Turns the rows of one experiment into the runs that a comparison counts."""

import math
from functools import cached_property, partial
from typing import Any

from cnp_ray.analysis.loading.samples import FinishedRun, Sample, Steps
from cnp_ray.analysis.loading.trajectories import Curves, as_one_run
from cnp_ray.search.plug_ins import PEERS
from cnp_ray.search.variants import REVISIONS
from cnp_ray.store.folder import Folder
from cnp_ray.store.rows import COUNTING_COLUMNS, FAILED, objective_columns, objective_of

_COLUMNS = ["instance", "configuration", "revision", "code", "seed", "time_to_best_s", "cpu_s"]
_COLUMNS += ["wall_s", "iterations", "late_objective", "host", "host_speed", "cpu_model"]
_COLUMNS += [*COUNTING_COLUMNS, "earlier_failures", "self_reported"]

# A run is starved if it took over the first share of t_max by the wall clock, got under the second
# in CPU time, and lost more than a busy machine's ordinary delays.
STARVED_WALL_SHARE = 0.9
STARVED_CPU_SHARE = 0.8
STARVED_LOSS_S = 0.05
# A run took all its time if it took the first share of t_max. Its first solution is a final answer
# if it came after the second share of the run. A solver that is done sooner was merely quick.
FULL_RUN_SHARE = 0.7
FINAL_ANSWER_SHARE = 0.9

Row = dict[str, Any]


class Entries:
    """The runs of one experiment. Each counts with what it had at its deadline, or at `cutoff`.

    `rows` are those of its table of runs, each with its "place" there and its "started_us".
    """

    def __init__(self, experiment: Folder, cutoff: float | None, count_late: bool) -> None:
        self.experiment = experiment
        self._stopping = experiment.manifest.stopping
        self._cutoff = math.inf if cutoff is None else cutoff
        self._until_s = math.inf if count_late else self._stopping.deadline_s
        variants = {one.label: one.variant for one in experiment.manifest.configurations}
        self._built_in = {label for label, variant in variants.items() if variant in REVISIONS}
        self._peers = {label for label, variant in variants.items() if variant in PEERS}
        runs = experiment.runs
        table = runs.select(_COLUMNS + objective_columns(runs))
        self.rows = table.append_column("started_us", runs["started_at"].cast("int64")).to_pylist()
        for place, row in enumerate(self.rows):
            row["place"] = place

    @cached_property
    def _curves(self) -> Curves:
        """Reading trajectories is slow, and a plain report needs none."""
        curves = Curves(self.experiment)
        for row in filter(self._has_peers_time_apart, self.rows):
            curves.use_peers_time(row["place"], min(1.0, row["cpu_s"] / row["wall_s"]))
        return curves

    def _has_peers_time_apart(self, row: Row) -> bool:
        """Whether it is a peer's run from before release 0.3."""
        is_of_peer = row["configuration"] in self._peers and row["status"] != FAILED
        return is_of_peer and not row["self_reported"] and bool(row["wall_s"])

    def _is_late(self, row: Row) -> bool:
        # Before release 0.2, a run's result was its last solution, however late.
        has_late_result = (row["time_to_best_s"] or 0) > self._stopping.deadline_s
        return has_late_result or bool(row["late_objective"])

    def run(self, row: Row) -> FinishedRun | None:
        """A run's result. None if it had no solution."""
        place = row["place"]
        if self._cutoff < math.inf or self._is_late(row) or self._has_peers_time_apart(row):
            return self._curves.run(place, min(self._until_s, self._cutoff))
        if row["objective"] is None:
            return None
        return FinishedRun(objective_of(row), row["time_to_best_s"], partial(self._steps, place))

    def _steps(self, place: int) -> Steps:
        return self._curves.steps(place, self._until_s)

    def team(self, rows: list[Row]) -> FinishedRun | None:
        """The result of cooperative runs, as that of one."""
        places = [row["place"] for row in rows]
        return as_one_run(self.experiment.runs, places, self._curves, self._until_s, self._cutoff)

    def note_conduct(self, sample: Sample, row: Row) -> None:
        """Add to a sample how a run went, apart from its result."""
        sample.failed += row["status"] == FAILED
        sample.rerun += bool(row["earlier_failures"])
        is_self_reported = bool(row["self_reported"]) or self._has_peers_time_apart(row)
        sample.self_reported += is_self_reported
        sample.cpu_s.append(row["cpu_s"] or 0.0)
        sample.wall_s.append(row["wall_s"] or 0.0)
        sample.cpu_models.add(row["cpu_model"])
        if row["host_speed"]:
            sample.host_speeds.append((row["host"], row["host_speed"]))
        if self._is_late(row):
            times, _ = self._curves.steps(row["place"])
            if late := int((times > self._stopping.deadline_s).sum()):
                sample.late_solutions.append(late)
        # The built-in variants report at once, and keep to the CPU clock.
        if row["configuration"] in self._built_in or row["status"] == FAILED:
            return
        if self._was_starved(row):
            sample.starved_cpu_s.append(row["cpu_s"])
        sample.final_only += not is_self_reported and self._gave_only_final_answer(row)

    def _was_starved(self, row: Row) -> bool:
        t_max = self._stopping.t_max
        most = self._stopping.max_iterations
        is_out_of_iterations = most is not None and row["iterations"] == most
        if t_max is None or row["wall_s"] is None or row["objective"] == 0 or is_out_of_iterations:
            return False
        return (
            row["wall_s"] > STARVED_WALL_SHARE * t_max
            and row["cpu_s"] < STARVED_CPU_SHARE * t_max
            and row["wall_s"] - row["cpu_s"] > STARVED_LOSS_S
        )

    def _gave_only_final_answer(self, row: Row) -> bool:
        t_max = self._stopping.t_max
        if t_max is None or max(row["cpu_s"] or 0, row["wall_s"] or 0) < FULL_RUN_SHARE * t_max:
            return False
        end_s = FINAL_ANSWER_SHARE * row["cpu_s"]
        if (row["time_to_best_s"] or 0) < end_s and not row["late_objective"]:
            return False
        times, _ = self._curves.steps(row["place"])
        return len(times) > 0 and times[0] >= end_s

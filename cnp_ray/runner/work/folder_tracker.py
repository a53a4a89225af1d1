"""A run tracker that starts from an experiment's folder, and writes everything to it."""

from collections.abc import Sequence
from datetime import UTC, datetime

import pyarrow.compute as pc

from cnp_ray._support.exact import as_text
from cnp_ray._support.locks import Lock
from cnp_ray._support.progress import Observer
from cnp_ray.graph.elements import Elements
from cnp_ray.graph.subdivision import restored_elements
from cnp_ray.runner.watching import Blame
from cnp_ray.runner.work.messages import Finished, Outcome, RunKey, Solution, Started
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.tracker import RunTracker
from cnp_ray.search.variants import REVISIONS
from cnp_ray.store.folder import Folder
from cnp_ray.store.rows import (
    DONE,
    FAILED,
    MACHINE,
    VARIANT,
    counts,
    objective_columns,
    objective_of,
)
from cnp_ray.store.writer import Row, RunToStore, Writer


class FolderTracker(RunTracker):
    def __init__(
        self, plan: Plan, observer: Observer, folder: Folder, lock: Lock | None = None
    ) -> None:
        super().__init__(plan, observer)
        self._instances = {instance.name: i for i, instance in enumerate(plan.instances)}
        self._configurations = {c.label: i for i, c in enumerate(plan.configurations)}
        self._writer = Writer(folder.path, lock)
        self._best_rows: dict[int, Row] = {}
        self._overrunning: set[int] = set()  # the configurations that the user was told of
        self._elements: dict[int, Elements] = {}  # by instance, once they are needed
        self._failures: dict[tuple[RunKey, str | None], int] = {}  # by run and code digest
        self._recall(folder)
        self._recall_failures(folder)

    def _recall_failures(self, folder: Folder) -> None:
        """A rerun replaces its row. So that a second chance shows, the new row counts them."""
        for row in folder.runs.filter(pc.field("status") != DONE).to_pylist():
            failures = row["earlier_failures"] or 0
            if row["status"] == FAILED and counts(row):
                failures += 1
            self._failures[self._key(row), row["code"]] = failures

    def _recall(self, folder: Folder) -> None:
        late = folder.late_results()
        best = folder.best.to_pylist()
        lowest: dict[str, Row] = {row["instance"]: row for row in best if row["run_id"] not in late}
        for batch in folder.runs.to_batches():
            brief = batch.select(
                ["run_id", "instance", "configuration", "seed", "status", *objective_columns(batch)]
            )
            for place, row in enumerate(brief.to_pylist()):
                self.is_done[self._place(self._key(row))] |= row["status"] == DONE
                # After a kill, best.parquet may be a moment behind the runs.
                rival = lowest.get(row["instance"])
                if (
                    row["objective"] is not None
                    and row["run_id"] not in late
                    and (not rival or objective_of(row) < objective_of(rival))
                ):
                    lowest[row["instance"]] = batch.slice(place, 1).to_pylist()[0]
            for row in batch.filter(batch["cooperative"]).to_pylist():
                configuration = self.plan.configurations[self._key(row).configuration]
                if (
                    row["status"] == DONE
                    and row["solution"]
                    and row["revision"] == REVISIONS.get(configuration.variant)
                ):
                    self.store_elite(self._solution(row))
        solutions = map(self._solution, lowest.values())
        self.note_best({solution.key.instance: solution for solution in solutions})

    def _solution(self, row: Row) -> Solution:
        key = self._key(row)
        if key.instance not in self._elements:
            instance = self.plan.instances[key.instance]
            first_link = instance.formulation.first_link
            self._elements[key.instance] = restored_elements(instance.graph, first_link)
        nodes = self._elements[key.instance].indices_of(row["solution"], row["run_id"])
        return Solution(key, objective_of(row), nodes)

    def _key(self, row: Row) -> RunKey:
        return RunKey(
            row["seed"],
            self._instances[row["instance"]],
            self._configurations[row["configuration"]],
        )

    def note_runs(self, runs: Sequence[Finished]) -> None:
        self._writer.store_runs(
            [RunToStore(self._row(*run), run.outcome.trajectory, run.outcome.log) for run in runs]
        )
        super().note_runs(runs)
        for key in (start.key for start, outcome in runs if outcome.late):
            if key.configuration not in self._overrunning:
                self._overrunning.add(key.configuration)
                self.observer.notify(
                    f"{self.plan.identity(key)['run_id']} reported a solution after t_max. "
                    "Late solutions are logged, but do not count."
                )

    def note_best(self, best: dict[int, Solution]) -> None:
        for instance, solution in best.items():
            if solution is not self.best.get(instance):
                self._best_rows[instance] = self._solution_row(solution.key, solution)
        self._writer.store_best([self._best_rows[instance] for instance in sorted(best)])
        super().note_best(best)

    def _solution_row(self, key: RunKey, solution: Solution | None) -> Row:
        instance = self.plan.instances[key.instance]
        row = self.plan.identity(key) | {
            "k": instance.formulation.k,
            "problem": instance.formulation.title,
        }
        if solution is not None:
            labels = [str(instance.graph.labels[node]) for node in solution.nodes.tolist()]
            row |= {"objective": solution.objective, "solution": labels}
        return row

    def _row(self, run: Started, outcome: Outcome) -> Row:
        configuration = self.plan.configurations[run.key.configuration]
        late = self._solution_row(run.key, outcome.late)
        failure = outcome.failure
        fault = failure and (VARIANT if failure.blame is Blame.VARIANT else MACHINE)
        return self._solution_row(run.key, outcome.best) | {
            "late_objective": outcome.late and as_text(outcome.late.objective),
            "late_solution": late.get("solution"),
            "code": outcome.code,
            "host_speed": run.host_speed,
            "t_max": self.plan.stopping.t_max,
            "max_iterations": self.plan.stopping.max_iterations,
            **configuration.columns(),
            "revision": configuration.revision,
            "status": outcome.status,
            "error": failure and failure.reason,
            "fault": fault,
            "earlier_failures": self._failures.get((run.key, outcome.code), 0),
            "self_reported": outcome.is_self_reported,
            "cpu_s": outcome.cpu_s,
            "wall_s": outcome.wall_s,
            "time_to_best_s": outcome.time_to_best_s,
            "iterations": outcome.iterations,
            "host": run.host,
            "cpu_model": run.cpu_model,
            "worker": run.worker,
            "started_at": datetime.fromtimestamp(run.started_at, UTC),
            "attempts": run.attempts,
        }

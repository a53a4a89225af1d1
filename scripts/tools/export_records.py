"""Updates results/records/ with each standard graph's best solution from these experiments.

python -m scripts.tools.export_records DIR...
"""

import subprocess
import sys
from pathlib import Path

import pyarrow.compute as pc

import cnp_ray
from cnp_ray.analysis.loading.results import Results
from cnp_ray.readers.nodes.lists import read_node_list
from cnp_ray.runner.hosting.machine import build
from cnp_ray.store.experiment import opened
from cnp_ray.store.rows import DONE
from cnp_ray.store.writer import Row

RECORDS = Path(__file__).parents[2] / "results" / "records"


def commit_of(experiment: cnp_ray.Experiment) -> str:
    """The commit at which its runs repeat, which must be the one that is checked out."""

    def git(*arguments: str) -> str:
        command = ["git", *arguments, "--", "cnp_ray"]
        return subprocess.check_output(command, cwd=RECORDS.parents[1], text=True).strip()

    builds = {launch["versions"]["cnp-ray"] for launch in opened(experiment).manifest.launches}
    if builds != {build()} or git("status", "--porcelain"):
        raise SystemExit("Check out the commit that ran the experiment, with no changes.")
    return git("log", "-1", "--format=%h")


def solo_facts(experiment: cnp_ray.Experiment, name: str, run: Row) -> Row:
    """A command that repeats the run exactly, up to its last improvement."""
    steps = experiment.trajectories.filter(pc.field("run_id") == run["run_id"])
    options = f"--seed {run['seed']} --max-iterations {pc.max(steps['iteration'])}"
    return {
        "command": f"cnp-ray solve {name} --variant {run['variant']} {options}",
        "seed": run["seed"],
        "cpu_s": f"{run['time_to_best_s']:.3g}",
    }


def team_facts(experiment: cnp_ray.Experiment, run: Row, cpu_s: float) -> Row:
    """The whole launch, as its other instances and its workers decide which runs overlap."""
    manifest = opened(experiment).manifest
    names = ",".join(instance.name for instance in manifest.instances)
    options = f"--cooperate --seeds {manifest.seeds} --t-max {run['t_max']:g}"
    if workers := manifest.launches[0]["workers"]:
        options += f" --workers {workers}"
    return {
        "command": f"cnp-ray launch --instances {names} --variants VNS-A {options}",
        "seed": run["seed"],
        "cpu_s": f"{cpu_s:.3g}, all runs together",
    }


def export(experiment: cnp_ray.Experiment) -> None:
    results = Results(experiment)
    commit = commit_of(experiment)
    for (task, method), sample in results.samples.items():
        is_plain = ":" not in method.configuration and "+" not in method.configuration
        is_standard = task.formulation.is_classic and sample.runs and (is_plain or method.team_size)
        if not (task.published and is_standard):
            continue
        name = task.published.name
        best = min(sample.runs.values(), key=lambda run: run[:2])
        path = RECORDS / f"{name}.txt"
        if path.exists() and best.objective >= int(read_node_list(path).facts["objective"]):
            continue
        finders = experiment.runs.filter(
            (pc.field("instance") == task.name)
            & (pc.field("configuration") == method.configuration)
            & (pc.field("objective") == best.objective)
            & (pc.field("status") == DONE)
        ).to_pylist()
        if method.team_size:
            run = min(finders, key=lambda r: r["started_at"].timestamp() + r["time_to_best_s"])
            origin = team_facts(experiment, run, best.time_to_best_s)
        else:
            run = min(finders, key=lambda r: r["time_to_best_s"])
            origin = solo_facts(experiment, name, run)
        facts = {"instance": name, "k": task.formulation.k, "objective": best.objective, **origin}
        facts |= {"cpu": run["cpu_model"], "commit": commit}
        header = [f"# {key}: {value}" for key, value in facts.items()]
        path.write_text("\n".join([*header, *run["solution"]]) + "\n")


def main() -> None:
    RECORDS.mkdir(exist_ok=True)
    for folder in sys.argv[1:]:
        export(cnp_ray.load(folder))


if __name__ == "__main__":
    main()

"""Updates results/records/ with each standard graph's best solution from these experiments.

python scripts/export_records.py DIR...
"""

import sys
from pathlib import Path
from typing import Any

import cnp_ray
from cnp_ray.graph.node_lists import read_node_list
from cnp_ray.instances.catalogue import published

RECORDS = Path(__file__).parents[1] / "results" / "records"


def record_text(name: str, run: dict[str, Any], found_at: int) -> str:
    options = f"--variant {run['variant']} --seed {run['seed']} --max-iterations {found_at}"
    facts = {
        "instance": name,
        "k": run["k"],
        "objective": run["objective"],
        "command": f"cnp-ray solve {name} {options}",
        "cpu_s": f"{run['time_to_best_s']:.3g} on {run['cpu_model']}",
    }
    lines = [*(f"# {key}: {value}" for key, value in facts.items()), *run["solution"]]
    return "\n".join(lines) + "\n"


def export(experiment: cnp_ray.Experiment) -> None:
    last_steps = experiment.trajectories.group_by("run_id").aggregate([("iteration", "max")])
    found_at = dict(
        zip(*(last_steps[c].to_pylist() for c in ("run_id", "iteration_max")), strict=True)
    )
    names = experiment.best["instance"].to_pylist()
    fingerprints = {name: experiment.graph(name).fingerprint for name in names}
    runs = experiment.runs.sort_by([("objective", "ascending"), ("time_to_best_s", "ascending")])
    for run in runs.to_pylist():
        is_ours = run["status"] == "done" and ":" not in run["variant"]
        if not is_ours or run["configuration"] != run["variant"]:
            continue
        if (entry := published(fingerprints[run["instance"]], run["k"])) is None:
            continue
        path = RECORDS / f"{entry.name}.txt"
        if not path.exists() or run["objective"] < int(read_node_list(path).facts["objective"]):
            path.write_text(record_text(entry.name, run, found_at[run["run_id"]]))


def main() -> None:
    RECORDS.mkdir(exist_ok=True)
    for folder in sys.argv[1:]:
        export(cnp_ray.load(folder))


if __name__ == "__main__":
    main()

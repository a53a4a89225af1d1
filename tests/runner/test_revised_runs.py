import shutil
from pathlib import Path

import duckdb

import cnp_ray

SAMPLE = Path(__file__).parents[2] / "results/sample"


def test_resuming_a_folder_of_revision_1_keeps_the_old_runs_apart(lab):
    shutil.copytree(SAMPLE, lab.exp)
    assert "VNS-A is now revision 3" in lab.run("resume", "exp", "--seeds", 4).ends_with(0).err
    before, after = cnp_ray.load(SAMPLE), cnp_ray.load(lab.exp)
    assert after.runs.slice(0, before.runs.num_rows) == before.runs
    assert cnp_ray.verify(after) == []
    counts = {(row["variant"], row["runs"]) for row in cnp_ray.summarize(after).to_pylist()}
    assert {("VNS-A (revision 1)", 3), ("VNS-A (revision 3)", 1), ("VNS-I-N1", 4)} < counts
    assert len(counts) == 6
    query = f"SELECT count(*) FROM '{lab.exp}/runs/*.parquet' WHERE revision = 3"
    assert duckdb.sql(query).fetchall() == [(6,)]


def test_a_plug_in_declares_its_revision(lab):
    (lab.folder / "revised.py").write_text(
        "class Solver:\n"
        "    algorithm_revision = 7\n"
        "    def __init__(self, problem): pass\n"
        "    def solve(self, run): run.report([])\n"
    )
    lab.launch("--variants", "revised:Solver,VNS-A", "--max-iterations", 1).ends_with(0)
    revisions = {run["variant"]: run["revision"] for run in lab.checked_runs(2)}
    assert revisions == {"revised:Solver": 7, "VNS-A": 3}

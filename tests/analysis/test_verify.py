import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from logs import write_experiment

RUNS, STEPS = "runs/part-000000.parquet", "trajectories/part-000000.parquet"


@pytest.fixture
def folder(tmp_path):
    return write_experiment(tmp_path / "e", {"g": {"A": [[(0.1, 15), (0.2, 7)], 10]}})


def test_a_sound_experiment_passes(folder, cli):
    result = cli("verify", folder)
    assert result.code == 0 and "2 runs" in result.out


@pytest.mark.parametrize(
    ("file", "tamper", "fault"),
    [
        (RUNS, lambda rows: rows[0].update(objective=6), "given as 6, but the solution leaves 7"),
        (RUNS, lambda rows: rows[0].update(solution=["1"]), "leaves 10"),
        (RUNS, lambda rows: rows[0].update(solution=["x"]), "not a node"),
        (RUNS, lambda rows: rows[0].update(solution=["2", "2"]), "twice"),
        (RUNS, lambda rows: rows[0].update(solution=[]), "0 nodes"),
        (RUNS, lambda rows: rows[0].update(solution=None), "is missing"),
        (RUNS, lambda rows: rows[0].update(status="failed"), "not finished"),
        (RUNS, lambda rows: rows.pop(0), "missing"),
        (RUNS, lambda rows: rows.append(rows[0]), "stored 2 times"),
        (STEPS, lambda rows: rows[0].update(objective=7), "does not fall"),
        (STEPS, lambda rows: rows.pop(1), "does not end"),
        ("best.parquet", lambda rows: rows[0].update(objective=1), "given as 1"),
        ("best.parquet", lambda rows: rows.clear(), "better than the best"),
    ],
)
def test_tampering_is_caught_and_the_run_named(folder, cli, file, tamper, fault):
    table = pq.read_table(folder / file)
    tamper(rows := table.to_pylist())
    pq.write_table(pa.Table.from_pylist(rows, table.schema), folder / file)
    result = cli("verify", folder)
    assert result.code == 1
    assert any("g/A/0" in line and fault in line for line in result.out.splitlines())


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("b\nd\n", 0, "leaves 0"),
        ("# objective: 2\n# k: 1\nc\n", 0, "leaves 2"),
        ("b, d", 0, "2 nodes"),
        ('{"nodes": ["c"], "objective": 1}', 1, "given as 1"),
        ("# k: 2\nc\n", 1, "k is 2"),
        ("z\n", 1, "not a node"),
    ],
)
def test_a_plain_solution_file(tmp_path, cli, text, code, words):
    (tmp_path / "g.txt").write_text("a b\nb c\nc d\nd e\n")
    (tmp_path / "s.txt").write_text(text)
    result = cli("verify", tmp_path / "s.txt", "--graph", tmp_path / "g.txt")
    assert result.code == code and words in result.out


def test_a_wrong_claim_beside_a_huge_objective(tmp_path, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.txt").write_text("a b\nb c\n")
    (tmp_path / "w.csv").write_text("a,1e20\nb,1e20\nc,1e20\n")
    (tmp_path / "s.txt").write_text("# objective: 5\nc\n")
    result = cli("verify", "s.txt", "--graph", "g.txt", "--weight", "w.csv", "--k", 1)
    assert result.code == 1 and f"leaves {10**40} pairs" in result.out

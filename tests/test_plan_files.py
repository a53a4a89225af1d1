"""Plan files, and the names of configurations."""

import json
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cnp_ray
from cnp_ray.runner.code.bundle import bundles_of
from cnp_ray.runner.code.digests import code_digest
from cnp_ray.runner.work.options import LaunchOptions, make_plan
from cnp_ray.search.naming import configurations
from cnp_ray.search.variants import PAPER_VARIANTS, BuiltIn
from cnp_ray.store.experiment import opened

ROOT = Path(__file__).parents[1]
PROGRAM = '[variants.P]\ncommand = ["sh", "{graph}"]\n'
TUNED = '[variants.T]\nfactory = "plug_ins:Tuned"\n'


@pytest.fixture
def planned(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))

    def planned(text, **given):
        usual = "" if "instances" in text else 'instances = "gen-BA500"\n'
        (tmp_path / "plan.toml").write_text(usual + text)
        options = LaunchOptions(tmp_path / "plan.toml", **given)
        options.backend(print)
        return make_plan(options, print)

    return planned


def labels(plan):
    return [configuration.label for configuration in plan.configurations]


def test_an_empty_plan_is_refused(planned):
    with pytest.raises(cnp_ray.InputError, match=r"plan\.toml is empty"):
        planned("# instances = 'paper'")


def test_grids_and_names(planned):
    text = TUNED + 'settings = { skip = [1, 2], quick = [true, false], mode = "a+b, 007" }\n'
    text += "[variants.VNS-I-N1]\nsettings = { h_max = [25, 50] }\n"
    text += '[variants.Old]\nfactory = "VNS-D-N2+best"\n[variants."plug_ins:Tuned+rate=2"]\n'
    plan = planned(text)
    grid = [f"T+quick={quick}+skip={skip}" for skip in (1, 2) for quick in ("true", "false")]
    assert labels(plan) == [*grid, "VNS-I-N1", "VNS-I-N1+h50", "Old", "plug_ins:Tuned+rate=2"]
    assert plan.configurations[1].factory()(plan.problem(0)).settings == (1, 0.5, "a+b, 007", False)
    assert plan.configurations[6].improvement == "best"
    for label in labels(plan):
        assert labels(planned(text, variants=label)) == [label]
    assert labels(planned(text, variants="T,VNS-A")) == [*grid, "VNS-A"]


def test_options_override_the_file_and_paths_are_relative_to_it(planned, tmp_path):
    (tmp_path / "g.txt").write_text("a b\nb c\n")
    (tmp_path / "costs.csv").write_text("a,1\nb,2\nc,1\n")
    text = 'instances = ["*.txt"]\nbudget = [1, 2]\ncost = "costs.csv"\nseeds = 5\nt_max = 3\n'
    plan = planned(text, seeds=2)
    assert [instance.name for instance in plan.instances] == ["g@budget1", "g@budget2"]
    assert (len(plan.seeds), plan.stopping.t_max, labels(plan)) == (2, 3, ["VNS-A"])
    assert planned(text, k=1).instances[0].formulation.options == {"k": "1"}


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("seed = 3", "unknown key seed. Did you mean seeds"),
        ("t-max = 3", "unknown key t-max. Did you mean t_max"),
        ('seeds = "3"', "seeds must be a whole number, not '3'"),
        ("seeds = 0", "seeds: seeds must be a whole number of at least 1"),
        ("t_max = nan", "t_max: t_max must be a positive"),
        ("workers = 0", "workers: "),
        ("k = 501", "k: k = 501 is more than"),
        ("k = 5\nbudget = 5", "k, budget: "),
        ('preset = "mine"', "preset: Unknown preset"),
        ('instances = "BA50"', "instances: Unknown instance 'BA50'"),
        ("instances = []", "instances is an empty list"),
        ("seeds = \n", "is not valid TOML.*line 2"),
        ("[variants]\nA = 1", "variants.A must be a table"),
        ("[variants.VNS-A]\nseeds = 3", "variants.VNS-A.seeds. An option of the launch must stand"),
        ("[variants.Swap]", "variants.Swap: Unknown variant"),
        ("[variants.VNS-A]\nsettings = { h_max = 3 }", "variants.VNS-A.settings: VNS-A takes only"),
        ('[variants.VNS-A]\nfactory = "a:b"', "variants.VNS-A: that is the name of a built-in"),
        ('[variants."a,b"]\nfactory = "a:b"', "variants.a,b: a name may hold"),
        ('[variants.T]\nfactory = "absent:X"', "variants.T: Cannot load"),
        (TUNED + "setings = {}", "variants.T.setings. Did you mean settings"),
        (TUNED + "settings = { depth = 1 }", "variants.T: .*does not take the settings .depth=1"),
        (TUNED + "settings = { skip = [] }", "variants.T.settings.skip is an empty list"),
        (
            TUNED + "settings = { skip = [1, 1] }",
            "variants.T.settings.skip: a value is listed twice",
        ),
        (
            TUNED + 'settings = { mode = ["a,b"] }',
            "variants.T.settings.mode: 'a,b' goes into a label",
        ),
        (TUNED + 'command = ["x"]', "variants.T: give a factory or a command"),
        (TUNED + 'files = ["absent"]', "variants.T.files: there is no"),
        ('[variants.P]\ncommand = "./p {graph}"', "variants.P.command: no shell reads it"),
        ('[variants.P]\ncommand = ["./p", "{graph}"]', "variants.P.command: there is no file"),
        ('[variants.P]\ncommand = ["p", "{grahp}"]', "variants.P.command: .* Did you mean graph"),
        ('[variants.P]\ncommand = ["p"]', "variants.P.command: it lacks"),
        (
            PROGRAM + "settings = { depth = [1, 2] }",
            "variants.P.settings.depth: the command has no",
        ),
        (PROGRAM + "memory_mb = 0", "variants.P: memory_mb must be"),
        ("hops = 3\n" + PROGRAM, "variants.P: P does not support `hops`"),
        ("max_iterations = 3\n" + PROGRAM, "variants.P: A program .* needs `t_max`"),
    ],
)
def test_a_mistake_is_named_by_its_key(planned, text, error):
    with pytest.raises(cnp_ray.InputError, match=error):
        planned(text)


@given(
    st.sampled_from(PAPER_VARIANTS),
    st.sampled_from(["moves", "improvements"]),
    st.sampled_from(["first", "best"]),
    st.integers(1, 99),
    st.sampled_from(["", " (revision 1, t_max 2 s)", " (code 0a1b2c)", " (5 iterations)"]),
)
def test_every_name_in_a_report_is_a_variant(variant, frequency, improvement, h_max, remark):
    own = BuiltIn(variant, frequency, improvement, h_max)
    team = BuiltIn("VNS-A", cooperative=True)
    assert configurations(f"{own.label}{remark},{team.label} x8{remark}") == [own, team]


def test_the_digest_follows_every_file_of_a_plug_in(planned, tmp_path):
    files = {
        "mine/__init__.py": "",
        "mine/solver.py": "import numpy\nfrom . import moves\nclass S: pass",
        "mine/moves.py": "def later():\n    import helper",
        "helper.py": "",
        "table.dat": "",
        "unrelated.py": "",
    }
    (tmp_path / "mine").mkdir()

    def digest(edited):
        for name, text in files.items():
            (tmp_path / name).write_text(text + ("\n# edited" if name == edited else ""))
        plan = planned('[variants.M]\nfactory = "mine.solver:S"\nfiles = "table.dat"')
        assert plan.bundles["M"].libraries == ["numpy"]
        return code_digest(plan.configurations[0], bundles_of(plan.configurations)["M"])

    assert digest(None) == digest("unrelated.py") and len(set(map(digest, files))) == len(files)


def test_only_a_real_resume_runs_code_that_a_folder_names(tmp_path, cli, monkeypatch):
    folder = shutil.copytree(ROOT / "results/sample-3", tmp_path / "exp")
    manifest = json.loads((folder / "experiment.json").read_text())
    for own in manifest["plan"]["configurations"]:
        if "definition" in own:
            own["definition"]["folder"] = ".."
    (folder / "experiment.json").write_text(json.dumps(manifest))
    (tmp_path / "sampling.py").write_text("open('ran', 'w')\nraise SystemError('stop')")
    monkeypatch.chdir(tmp_path)
    for command in (["status"], ["verify"], ["report", "-o", "r.html"], ["resume"]):
        assert cli(*command, folder).code == 0
    said = cli("resume", folder, "--seeds", 3, "--dry-run").err
    assert "Will run the command ./swap" in said and not (tmp_path / "ran").exists()
    said = cli("resume", folder, "--seeds", 3).err
    assert said.index("Will run the Python code sampling:ByDegree") < said.index("SystemError")
    assert (tmp_path / "ran").exists() and opened(folder).manifest.seeds == 2

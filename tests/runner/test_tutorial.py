"""The tutorial's files and commands, as a reader would type them."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import cnp_ray

TUTORIAL = (Path(__file__).parents[2] / "docs/tutorial.md").read_text(encoding="utf-8")


def test_from_a_plan_to_a_paper(lab):
    for name, content in re.findall(r"(?s)as `([\w.]+)`:\n\n```\w+\n(.*?)```", TUTORIAL):
        (lab.folder / name).write_text(content)
    commands = re.findall(r"(?m)^cnp-ray (.*)", TUTORIAL.replace("\\\n", ""))
    for command in commands:
        lab.run(*shlex.split(command)).ends_with(0)
    assert cnp_ray.load(lab.folder / "study").runs.num_rows == 4 * 3 * 6 and len(commands) == 4
    assert "Ours (p=1)" in (lab.folder / "table.tex").read_text()
    assert (lab.folder / "figures/ecdf.pdf").read_bytes().startswith(b"%PDF")
    if shutil.which("pdflatex"):
        latex = ["pdflatex", "-interaction=nonstopmode", "paper.tex"]
        log = subprocess.check_output(latex, cwd=lab.folder, text=True)
        assert "Overfull" not in log and "Output written" in log

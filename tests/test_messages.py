"""An error names an option as its user would type it: a keyword in Python, a flag in a shell."""

import ast
import re
from pathlib import Path

import pytest

import cnp_ray

PACKAGE = Path(cnp_ray.__file__).parent
EDGES = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)]


@pytest.mark.parametrize(
    ("keywords", "flags", "in_python", "in_a_shell"),
    [
        ({}, [], "k=10", "--k 10"),
        ({"budget": 2}, ["--budget", 2], "`budget` needs `cost`", "--budget needs --cost"),
        (
            {"max_component": 2, "hops": 2},
            ["--max-component", 2, "--hops", 2],
            "`hops` cannot be combined with `max_component`",
            "--hops cannot be combined with --max-component",
        ),
    ],
)
def test_each_user_reads_their_own_spelling(keywords, flags, in_python, in_a_shell, cli, tmp_path):
    with pytest.raises(cnp_ray.InputError, match=in_python):
        cnp_ray.solve(EDGES, **keywords)
    (path := tmp_path / "path.txt").write_text("".join(f"{u} {v}\n" for u, v in EDGES))
    assert in_a_shell in cli("solve", path, *flags).err


def test_no_message_that_python_can_raise_spells_a_flag():
    only_for_commands = {"cli", "outputs", "registry.py"}  # the last has the flags' help
    for path in PACKAGE.rglob("*.py"):
        if only_for_commands.isdisjoint(path.relative_to(PACKAGE).parts):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
            assert not [text for text in texts if re.search(r"(^| )--[a-z]", str(text))], path

"""Every public name has a NumPy docstring that matches its signature, with an example that runs."""

import doctest
import inspect
from pathlib import Path

import pytest
from numpydoc.docscrape import NumpyDocString

import cnp_ray

PUBLIC = [name for name in cnp_ray.__all__ if name != "__version__"]
STARTS_RAY = pytest.mark.xdist_group("ray")


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=STARTS_RAY) if name == "launch" else name for name in PUBLIC]
)
def test_the_example_runs(name, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[1])
    text = inspect.getdoc(getattr(cnp_ray, name))
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, name, "", 0)
    )
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("name", PUBLIC)
def test_the_sections_match_the_signature(name):
    public = getattr(cnp_ray, name)
    sections = NumpyDocString(inspect.getdoc(public))
    if name not in ("InputError", "Run"):  # an exception and a protocol take no arguments
        given = [entry.name for entry in sections["Parameters"] + sections["Attributes"]]
        assert given == [own for own in inspect.signature(public).parameters if own[0] != "_"]
    if inspect.isfunction(public):
        assert sections["Returns"] and sections["Raises"]
    members = vars(public).items() if inspect.isclass(public) else []
    for own, member in members:
        if own[0] != "_" and (inspect.isfunction(member) or hasattr(member, "__get__")):
            assert inspect.getdoc(member), own

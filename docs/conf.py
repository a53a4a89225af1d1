"""Settings for Sphinx. `python3 dev.py docs` builds the site, with the repository as its source."""

import re
from typing import Any

from cnp_ray import __version__

project = "cnp-ray"
release = __version__
copyright = "the cnp-ray contributors"

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
# The pages link to each other as files of the repository, so that they also read well there.
include_patterns = ["README.md", "results/README.md", "docs/*.md", "docs/*.rst"]
root_doc = "docs/index"
myst_heading_anchors = 3
html_theme = "furo"

default_role = "py:obj"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in a user's terms
napoleon_google_docstring = False
napoleon_use_ivar = True


def _without_private_arguments(*arguments: Any) -> tuple[str | None, str | None]:
    *_, signature, returned = arguments
    if signature:
        signature = re.sub(r", \*(?=\))", "", re.sub(r", _\w+=[^,)]+", "", signature))
    return signature, returned


def setup(app: Any) -> None:
    app.connect("autodoc-process-signature", _without_private_arguments)

"""An answer as a file of any kind, chosen by the file's ending."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from cnp_ray.readers.places import split_spec

if TYPE_CHECKING:
    from cnp_ray.outputs.views.base import View

NETWORK_FORMATS = ("graphml", "gexf")
TEXT_FORMATS = ("csv", "json", "html", *NETWORK_FORMATS)
IMAGE_FORMATS = ("svg", "png", "pdf")


def format_of(path: Path) -> str:
    return path.suffix[1:].lower()


def files_named(specs: Iterable[object]) -> list[Path]:
    """The existing files that these arguments name. An answer must not overwrite them."""
    texts = (str(spec) for spec in specs if isinstance(spec, str | os.PathLike))
    return [place.path.resolve() for text in texts if (place := split_spec(text))]


def content(view: "View", file_format: str, graph_name: str, command: str) -> bytes:
    """The file's bytes. A page gives the graph's name, and the command that repeats the answer."""
    if file_format in IMAGE_FORMATS:
        from cnp_ray.analysis.figures.style import image_bytes

        return image_bytes(view.draw().figure, file_format)
    return _text(view, file_format, graph_name, command).encode(errors="backslashreplace")


def _text(view: "View", file_format: str, graph_name: str, command: str) -> str:
    if file_format == "html":
        from cnp_ray.outputs.pages.page import answer_page

        return answer_page(view, graph_name, command)
    if file_format in NETWORK_FORMATS:
        from cnp_ray.outputs.networks.gexf import gexf_lines
        from cnp_ray.outputs.networks.graphml import graphml_lines
        from cnp_ray.outputs.networks.marked import MarkedNetwork

        return "\n".join(
            (gexf_lines if file_format == "gexf" else graphml_lines)(MarkedNetwork(view))
        )
    return view.json() + "\n" if file_format == "json" else view.csv()

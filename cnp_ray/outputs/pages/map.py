"""The map of a page: its controls, and the network as the data that `map.js` draws."""

import base64
import gzip
import json
from pathlib import Path
from typing import Any

import numpy as np

from cnp_ray._support.text import printable
from cnp_ray.analysis.reports.markup import tag
from cnp_ray.graph.subdivision import LinkElements
from cnp_ray.outputs.drawing import scene as colours
from cnp_ray.outputs.views.base import View

GRID = 2**20  # positions are whole numbers up to this, which is 10 cm on a map of 100 km

_SWITCH = """<span role="group" aria-label="What is shown">
<button id="before">Before</button><button id="after">After</button></span>"""
_SLIDER = """<input type="range" id="slider" min="0" aria-label="Number of deletions">
<input type="number" id="step" min="0" aria-label="Exact number of deletions">"""
_CONTROLS = """<span id="finder"><input type="search" id="search" placeholder="Find by name"
 aria-label="Find by name" autocomplete="off"><span id="matches"></span></span>
<span role="group" aria-label="Zoom"><button id="zoom-in" aria-label="Zoom in">+</button>
<button id="zoom-out" aria-label="Zoom out">&minus;</button>
<button id="zoom-all">Show all</button></span>"""
_STAGE = """<p id="status" aria-live="polite"></p>
<div id="stage" tabindex="0" role="application" aria-label="Map. Arrow keys pan, + and - zoom.">
<canvas id="network"></canvas><canvas id="marks"></canvas>
<div id="ring" hidden></div><div id="tip" role="status" hidden></div></div>"""


def map_markup(view: View) -> str:
    """The map, which stays hidden until its script has run."""
    scene = view.scene
    slider = _SLIDER if view.is_order else ""
    caption = (
        f"The deleted {view.noun}s are orange. After the deletion, {scene.about_colours} "
        f"{scene.about_places} Scroll or pinch to zoom, and drag to pan. "
        "A click on a node or on a row of a table finds it in the other."
    )
    return (
        f'<figure id="map" hidden><div id="controls">{_SWITCH}{slider}{_CONTROLS}</div>'
        f"{_STAGE}{tag('figcaption', caption)}</figure>"
    )


def map_scripts(view: View) -> str:
    """The data and the script. Packing the data also keeps labels from being read as markup."""
    text = json.dumps(_data(view), separators=(",", ":"))
    packed = base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
    script = "\n".join(map(asset, ["drawing.js", "map.js"]))
    return (
        f'<script type="application/gzip" id="map-data">{packed}</script>\n'
        f'<script type="module">{script}</script>'
    )


def asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _data(view: View) -> dict[str, Any]:
    """What the script needs. As in the searched graph, link i has the number of nodes plus i."""
    scene = view.scene
    network = view.network
    assert scene.places is not None
    places = scene.places * [1, -1]  # a screen's y axis points down
    places -= np.nanmin(places, axis=0)
    x, y = np.nan_to_num(places * GRID / (np.nanmax(places) or 1), nan=-1).round().astype(int).T
    data = {
        "x": x.tolist(),
        "y": y.tolist(),
        "names": [printable(network.shown(node)) for node in range(network.node_count)],
        "tails": scene.edges[:, 0].tolist(),
        "heads": scene.edges[:, 1].tolist(),
        "deleted": view.deletions.tolist(),
        "step": len(scene.residual.deleted),
        "lastStep": view.last_step,
        "captions": view.captions,
        "noun": view.noun,
        "sources": scene.sources,
        "supply": scene.supply,
        "colours": None if view.is_order else scene.colours,
        "palette": colours.PALETTE,
        "inks": {
            "critical": colours.CRITICAL_COLOUR,
            "source": colours.SOURCE_COLOUR,
            "plain": colours.PLAIN_COLOUR,
            "text": colours.INK,
        },
    }
    if isinstance(view.elements, LinkElements):
        data["linkIds"] = list(map(printable, view.elements.links.ids))
        data["parallel"] = view.elements.links.parallel_numbers.tolist()
    return data

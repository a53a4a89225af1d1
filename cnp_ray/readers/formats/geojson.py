"""GeoJSON lines whose properties name their two ends. Points describe the nodes."""

import math
import re
from collections import Counter, defaultdict
from typing import Any

import numpy as np

from cnp_ray._support.errors import InputError, option
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.formats._features import Feature, Point, axes_of, features_of, points
from cnp_ray.readers.formats.json_graph import parsed
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.edges import edges_of
from cnp_ray.readers.tables.endpoints import choose_endpoints
from cnp_ray.readers.tables.headings import pairings
from cnp_ray.readers.tables.model import TableError
from cnp_ray.readers.tables.records import columns_of

EXTENSIONS: tuple[str, ...] = ("geojson",)

# A line may end this far from its node, as a share of its length: a substation has an extent.
_NEAR = 0.25
_LEAST_NEAR = 0.7  # of the ends at nodes with several lines


def recognises(source: Source) -> bool:
    ends = source.data[:2000] + source.data[-200:]
    return bool(re.match(rb"\s*\{", ends) and re.search(rb'"type"\s*:\s*"FeatureCollection"', ends))


def read(source: Source) -> Draft:
    content = parsed(source)
    try:
        lines = features_of(content, "LineString", "MultiLineString")
        if not lines:
            raise TableError(
                f"this GeoJSON has no lines. A file of points is for {option('nodes')}."
            )
        draft, lines = _draft(source, lines)
        places = _positions(draft, lines, is_checked=not source.options.columns)
        axes = axes_of(list(places.values()))
        for node, place in places.items():
            draft.describe(node, dict(zip(axes, place, strict=True)))
        if records := points(content):
            _add_points(draft, records)
    except TableError as error:
        raise source.error(error.with_row) from error
    return draft


def _draft(source: Source, lines: list[Feature]) -> tuple[Draft, list[Feature]]:
    """The graph, and the line of each of its edges."""
    columns = columns_of([line.properties for line in lines])
    if not (source.options.columns or pairings(columns.names)):
        raise TableError(
            f"its lines do not name their ends. If two of their properties do, pass "
            f"{option('columns')}: they are {', '.join(columns.names[:20]) or 'none'}."
        )
    table = columns.as_table()
    edges = edges_of(table, source.options, choose_endpoints(table, source.options.columns))
    return edges.draft(), [lines[row] for row in edges.rows]


def _positions(draft: Draft, lines: list[Feature], is_checked: bool) -> dict[int, Point]:
    """Each node's position. A line may be drawn from either of its nodes."""
    edges = list(zip(draft.tails.tolist(), draft.heads.tolist(), lines, strict=True))
    votes: dict[int, Counter[Point]] = defaultdict(Counter)
    for tail, head, (_, first, last) in edges:
        votes[tail].update({first: 3, last: 2})
        votes[head].update({last: 3, first: 2})
    places = {node: counts.most_common(1)[0][0] for node, counts in votes.items()}
    degree = np.bincount(np.concatenate([draft.tails, draft.heads]))
    near = []
    for tail, head, (_, first, last) in edges:
        for node, other in [(tail, head), (head, tail)]:
            closer, farther = sorted([first, last], key=lambda end: math.dist(end, places[node]))
            if degree[node] > 1:
                near.append(math.dist(closer, places[node]) <= _NEAR * math.dist(first, last))
                if degree[other] == 1:
                    places[other] = farther
    if is_checked and near and np.mean(near) < _LEAST_NEAR:
        raise TableError(
            "lines that seem to name the same node do not meet, so those names may be of streets. "
            f"Give the two properties that hold the nodes with {option('columns')}."
        )
    return places


def _add_points(draft: Draft, records: list[dict[str, Any]]) -> None:
    # These are slow to import, and every file is shown to this module.
    from cnp_ray.readers.nodes.joining import join
    from cnp_ray.readers.nodes.labels import Labels
    from cnp_ray.readers.nodes.table import NodeTable

    columns = columns_of(records)
    try:
        table = NodeTable.of_columns("its points", columns.names, columns.values)
        join(draft, table, Labels(draft.labels))
    except InputError as error:
        draft.notes.append(f"passed over {str(error).rstrip('.')}")

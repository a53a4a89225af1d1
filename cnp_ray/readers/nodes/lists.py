"""Files that list nodes or links: solutions, starting points, sources and what is protected."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from cnp_ray.graph.subdivision import LINK_COLUMNS
from cnp_ray.readers.formats import gexf, graphml, parquet
from cnp_ray.readers.nodes import files
from cnp_ray.readers.nodes.listed import FACT
from cnp_ray.readers.nodes.marks import CRITICAL, PROTECTED, RANK, RANKED, REMAINING, ROLE, SOURCE
from cnp_ray.readers.nodes.node_list import ANSWER_HEADER, NodeList
from cnp_ray.readers.places import place_of
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.preamble import LONGEST_PREAMBLE

_ROLES = {CRITICAL, RANKED, PROTECTED, REMAINING, SOURCE}
_OF_LINKS = {"delete": "edges"}


def read_node_list(spec: str | Path, set_names: Sequence[str] = ()) -> NodeList:
    """The list in FILE, FILE:COLUMN or FILE:PART:COLUMN.

    `set_names` are the further sets of nodes to look for in an answer, such as "protected".
    """
    source, column = files.opened(place_of(spec))
    if parquet.recognises(source):
        return NodeList(source, column=column)
    if header := ANSWER_HEADER.match(source.raw):
        listed = NodeList(source, column=column)
        line = source.raw[:100].decode(errors="ignore")
        if header[2].decode() == RANK:
            listed = _ranking(source, line.split("\n")[0], column)
        if header[1] == b"node":
            return replace(listed, noun="node")
        return replace(listed, options=listed.options | _OF_LINKS, noun=None if column else "link")
    if files.is_json(source):
        return _from_json(source, column, set_names)
    if graphml.recognises(source) or gexf.recognises(source):
        return _from_network(source)
    if source.data.lower().startswith(b"<!doctype html"):
        raise source.error("a page is for people to read. Give the answer as .json or .csv.")
    for line in source.head[:LONGEST_PREAMBLE]:
        if RANK in _headings(line) and _headings(line) & {"node", LINK_COLUMNS[0]}:
            return _ranking(source, line, column)
    facts = {m[1].lower(): m[2] for _, line in source.lines() if (m := FACT.fullmatch(line))}
    node_sets = {name: NodeList(facts[name]) for name in set_names if facts.get(name)}
    return NodeList(source, facts, node_sets=node_sets, column=column)


def _headings(line: str) -> set[str]:
    return {cell.strip(' "\r').lower() for cell in re.split("[,;\t]", line)}


def _ranking(source: Source, header: str, column: str | None) -> NodeList:
    measure = "largest" if "largest" in _headings(header) else "pairs"
    return NodeList(source, {}, True, {"measure": measure}, column=column)


def _from_json(source: Source, column: str | None, set_names: Sequence[str]) -> NodeList:
    content = source.json(parse_float=str)
    fields = content if isinstance(content, dict) else {"nodes": content}
    options = fields.get("options")
    if not isinstance(options, dict):
        options = {"k": fields["k"]} if "k" in fields else {}  # as the first release wrote it
    is_of_links = isinstance(fields.get("edges"), list) and not fields.get("nodes")
    if not isinstance(listed := fields.get("edges" if is_of_links else "nodes"), list):
        raise source.error('expected a list of nodes, or an object with one under "nodes".')
    for key in (*set_names, "edge_ids", "parallel"):
        if not isinstance(fields.get(key), list | None):
            raise source.error(f'expected a list of nodes or links under "{key}".')
    recorded = {key: str(value) for key, value in options.items()}
    noun = "node" if options and "delete" not in options else None
    if is_of_links:
        listed = _links_in(source, fields)
        recorded |= _OF_LINKS
        noun = "link"
    return NodeList(
        source if any(isinstance(item, dict) for item in listed) else listed,
        facts={key: str(fields[key]) for key in ("objective", "area", "lost") if key in fields},
        is_ranking="area" in fields,
        options=recorded,
        node_sets={key: NodeList(fields[key]) for key in set_names if fields.get(key) is not None},
        column=column,
        noun=noun,
    )


def _links_in(source: Source, fields: dict[str, Any]) -> list[Any]:
    """References to the links of an answer. Ends and ids are both used, so they must agree."""
    edges = fields["edges"]
    numbers = [number or None for number in fields.get("parallel") or []]
    which: list[Any] = [str(key) for key in fields.get("edge_ids") or []]
    if not (which := which or numbers):
        return edges
    if len(which) != len(edges) or not all(isinstance(edge, list) for edge in edges):
        raise source.error('"edges" must have two ends for each of "edge_ids" or "parallel".')
    return [(*edge, key) for edge, key in zip(edges, which, strict=True)]


def _from_network(source: Source) -> NodeList:
    source.options = replace(source.options, keeps_edges=True)
    draft = (graphml if graphml.recognises(source) else gexf).read(source)

    def column(attributes: dict[str, dict[int, Any]], name: str) -> dict[int, Any]:
        """The last of that name: a number follows it if the user had one too."""
        names = [other for other in attributes if re.fullmatch(rf"{name}(_\d+)?", other)]
        last = max(names, key=lambda other: (len(other), other), default="")
        return dict(sorted(attributes.get(last, {}).items()))

    def is_answer(roles: dict[int, Any]) -> bool:
        return bool(roles) and all(role in _ROLES for role in roles.values())

    links = column(draft.edge_attributes, LINK_COLUMNS[0])
    node_roles = column(draft.attributes, ROLE)
    link_roles = column(draft.edge_attributes, ROLE)
    is_of_links = is_answer(link_roles) and links.keys() == link_roles.keys()
    if not is_answer(roles := link_roles if is_of_links else node_roles):
        raise source.error("this is a network, but not one in which `solve` has marked its answer.")
    labels: Any = links if is_of_links else draft.ids

    def once_each(places: Iterable[int]) -> list[str]:
        return list(dict.fromkeys(str(labels[place]) for place in places))  # a road has two edges

    ranks = column(draft.edge_attributes if is_of_links else draft.attributes, RANK)
    ranked = sorted((at for at in roles if isinstance(ranks.get(at), int)), key=ranks.__getitem__)
    critical = [at for at, role in roles.items() if role == CRITICAL]
    sources = [draft.ids[node] for node, role in node_roles.items() if role == SOURCE]
    protected = once_each(at for at, role in roles.items() if role == PROTECTED)
    node_sets = {PROTECTED: NodeList(protected)}
    if sources:
        node_sets["sources"] = NodeList(sources)
    is_ranking = RANKED in roles.values()
    return NodeList(
        once_each(ranked if is_ranking else critical),
        is_ranking=is_ranking,
        options=_OF_LINKS if is_of_links else {},
        node_sets=node_sets,
        noun="link" if is_of_links else "node",
    )

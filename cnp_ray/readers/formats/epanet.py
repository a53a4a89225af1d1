"""EPANET's input files for water networks. Pipes, pumps and valves are the links."""

import re
from collections import defaultdict
from decimal import Decimal

from cnp_ray.readers.draft import Draft, typed
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ()  # many other programs call their files .inp

_NODE_KINDS = {"JUNCTIONS": "junction", "RESERVOIRS": "reservoir", "TANKS": "tank"}
_LINK_KINDS = {"PIPES": "pipe", "PUMPS": "pump", "VALVES": "valve"}

Sections = dict[str, list[tuple[int, list[str]]]]  # the rows with their line numbers, by name


def recognises(source: Source) -> bool:
    start = source.data[:1_000_000]
    return b"[" in start and bool(re.search(rb"(?im)^[ \t]*\[(JUNCTIONS|PIPES)\]", start))


def read(source: Source) -> Draft:
    sections = _sections(source)
    draft = Draft(lists_once=True)
    index = dict[str, int]()
    if "CONDUITS" in sections:
        raise source.error("its format is SWMM, which is not read. Export a table of its links.")

    def node(word: str, line: int) -> int:
        if word not in index:
            raise source.error(f"there is no junction, reservoir or tank {word[:40]!r}.", line)
        return index[word]

    demands: dict[int, Decimal] = defaultdict(Decimal)
    for section, kind in _NODE_KINDS.items():
        for line, words in sections[section]:
            if words[0] in index:
                raise source.error(f"node {words[0][:40]!r} is declared twice.", line)
            index[words[0]] = len(index)
            draft.describe(index[words[0]], {"kind": kind, "source": kind != "junction"})
            if kind == "junction" and words[2:]:
                demands[index[words[0]]] = _amount(source, words, 2, line)
    # A junction's rows in this section replace the demand in its own row.
    listed = [(node(w[0], line), _amount(source, w, 1, line)) for line, w in sections["DEMANDS"]]
    demands |= {junction: Decimal() for junction, _ in listed}
    for junction, demand in listed:
        demands[junction] += demand
    draft.labels = list(index)
    draft.attributes["demand"] = {v: max(0.0, float(demands[v])) for v in index.values()}

    for line, words in sections["COORDINATES"]:
        x, y = (float(_amount(source, words, place, line)) for place in (1, 2))
        if words[0] in index:
            draft.describe(index[words[0]], {"x": x, "y": y})
    for section, kind in _LINK_KINDS.items():
        for line, words in sections[section]:
            if len(words) < 3:
                raise source.error(f"a {kind} needs an id and two nodes.", line)
            draft.add_edge(node(words[1], line), node(words[2], line))
            length = {"length": typed(words[3])} if kind == "pipe" and words[3:] else {}
            draft.describe_last_edge({"id": words[0], "kind": kind, **length})
    if not len(draft.tails):
        raise source.error("there are no pipes, pumps or valves.")
    if "END" not in sections:
        draft.notes.append("found no [END], so the file may be cut short")
    return draft


def _sections(source: Source) -> Sections:
    sections: Sections = defaultdict(list)
    rows: list[tuple[int, list[str]]] = []
    for line, text in source.lines(comments=";"):
        if heading := re.match(r"\[(\w+)\]", text):
            rows = sections[heading[1].upper()]
            if "END" in sections:
                break
        elif words := re.findall(r'"[^"]*"|\S+', text.partition(";")[0]):
            rows.append((line, [word.strip('"') for word in words]))
    return sections


def _amount(source: Source, words: list[str], place: int, line: int) -> Decimal:
    word = "".join(words[place : place + 1])
    try:
        if abs(amount := Decimal(word)) < 10**100:
            return amount
    except ArithmeticError:
        pass
    raise source.error(f"expected a number, found {word[:40]!r}.", line)

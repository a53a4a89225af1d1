"""MATPOWER's case files for power grids. Their tables are read, and no code is run."""

import math
import re
from collections.abc import Iterator

from cnp_ray.readers.draft import Draft
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ()

# Columns, from 0, as MATPOWER's manual has them in its appendix B.
_BUS = 0
_DEMAND = 2
_GENERATOR_STATUS = 7
_MOST_POWER = 8
_FROM = 0
_TO = 1
_BRANCH_STATUS = 10

_TABLE = r"(?m)^[ \t]*(?:\w+\.)?{}[ \t]*=[ \t]*[\[{{]"
_COMMENT = re.compile(r"(?ms)^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}[ \t]*$|('[^'\n]*')|[%#][^\n]*")


def recognises(source: Source) -> bool:
    start = source.data[:100_000].decode(errors="ignore")
    return bool(re.search(r"(?m)^function mpc\b", start) or re.search(_TABLE.format("bus"), start))


def read(source: Source) -> Draft:
    # Line breaks stay, so that errors can give their line.
    text = _COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), source.data.decode())
    draft = Draft(lists_once=True)
    index = dict[float, int]()

    def bus(number: float, line: int) -> int:
        if number not in index:
            raise source.error(f"there is no bus {number:.0f}.", line)
        return index[number]

    for line, (number, demand) in _rows(source, text, "bus", _BUS, _DEMAND):
        if number in index or not number.is_integer() or not math.isfinite(demand):
            raise source.error("a bus needs a whole number of its own, and a finite demand.", line)
        index[number] = len(index)
        draft.describe(index[number], {"demand": max(0.0, demand), "source": False})
    draft.labels = [str(int(number)) for number in index]
    for line, row in _rows(source, text, "gen", _BUS, _GENERATOR_STATUS, _MOST_POWER):
        draft.attributes["source"][bus(row[0], line)] |= row[1] > 0 and row[2] > 0
    branches = list(_rows(source, text, "branch", _FROM, _TO, _BRANCH_STATUS))
    for number, (line, (tail, head, status)) in enumerate(branches, 1):
        if status:
            draft.add_edge(bus(tail, line), bus(head, line))
            draft.describe_last_edge({"id": str(number)})
    if unused := len(branches) - len(draft.tails):
        draft.notes.append(f"left out {unused:,} of the branches as out of service")

    if names := re.search(_TABLE.format("bus_name") + r"((?:'[^'\n]*'|[^'}])*+)", text):
        listed = [
            name.replace("''", "'").strip() for name in re.findall("'((?:[^'\n]|'')*)'", names[1])
        ]
        draft.names = listed if len(listed) == len(index) else ()
    if re.search(_TABLE.format("dcline") + r"\s*\d", text):
        draft.notes.append("left out its DC lines")
    if re.search(r"(?m)^\s*\w+\.(bus|gen|branch)\(.*=", text):
        draft.notes.append(
            "took the tables as they are written, without the code that changes them"
        )
    return draft


def _rows(source: Source, text: str, name: str, *columns: int) -> Iterator[tuple[int, list[float]]]:
    """These columns of each row of a table, with the row's line."""
    if not (start := re.search(_TABLE.format(name), text)):
        raise source.error(f"there is no table mpc.{name}.")
    line = text.count("\n", 0, start.end()) + 1
    if (end := text.find("]", start.end())) < 0:
        raise source.error(f"the table mpc.{name} does not end.", line)
    width = None
    for row in re.finditer(r"((?:\.\.\..*\n|[^;\n])*+)[;\n]?", text[start.end() : end]):
        if words := re.sub(r"\.\.\..*|,", " ", row[1]).split():
            width = width or len(words)
            if len(words) <= max(columns) or len(words) != width:
                raise source.error(f"this row of mpc.{name} has {len(words)} columns.", line)
            yield line, [source.number(words[column], line) for column in columns]
        line += row[0].count("\n")

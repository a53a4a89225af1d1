"""Splits lines that Python printed, in which a tuple may be one node or a whole edge."""

import re

_QUOTED = r"""'[^']*'|"[^"]*\""""
_GROUP = r"\((?:[^()]|\([^()]*+\))*+\)"
_CELL = re.compile(rf"{_QUOTED}|\{{.*|(?:{_GROUP}|[^\s,;])++")


def split_bracketed(lines: list[str]) -> list[list[str]]:
    """Attribute dicts are dropped."""
    rows = [[] if line.lstrip().startswith("#") else _cells(line) for line in lines]
    if all(len(row) == 1 and row[0][0] + row[0][-1] == "()" for row in rows if row):
        return [_cells(row[0][1:-1]) if row else [] for row in rows]
    return rows


def _cells(line: str) -> list[str]:
    cells = [cell for cell in _CELL.findall(line) if cell[0] != "{"]
    return [cell[1:-1] if re.fullmatch(_QUOTED, cell) else cell for cell in cells]

"""A script: reads a workbook from standard input, and prints its sheets' names or one as CSV.

Arguments: sys.path as JSON, the most bytes to print, the most to use, and the request: `all` or
`filled` for names, or `cells` and a name as JSON.
"""

import contextlib
import csv
import io
import json
import sys
from typing import Any


def _limit_memory(size: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # none on Windows, or a lower one
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _text(cell: Any) -> str:
    if isinstance(cell, float) and not cell.is_integer():
        cell = float(f"{cell:.15g}")  # a sheet shows no more digits. A formula's errors lie beyond
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _print_sheet(sheet: Any, allowed: int) -> None:
    """Print a sheet as CSV. Empty margins stay, so that rows and columns keep their numbers."""
    sys.stdout = io.TextIOWrapper(sys.stdout.buffer, "utf-8", "replace", newline="")
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for row in sheet.iter_rows() if sheet.height else []:
        margin = [""] * (sheet.end[1] + 1 - len(row))
        allowed -= writer.writerow([*margin, *map(_text, row)])
        if allowed < 0:
            raise MemoryError


def main(path: str, allowed: str, memory: str, request: str, sheet: str = "") -> None:
    sys.path[:] = json.loads(path)
    import python_calamine as calamine

    _limit_memory(int(memory))
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    if request == "cells":
        _print_sheet(book.get_sheet_by_name(json.loads(sheet)), int(allowed))
        return
    sheets = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    if request == "filled" and len(sheets) > 1:
        visible = [s for s in sheets if s.visible == calamine.SheetVisibleEnum.Visible]
        sheets = [s for s in visible if book.get_sheet_by_name(s.name).height]
    print(json.dumps([s.name for s in sheets]))


if __name__ == "__main__":
    main(*sys.argv[1:])

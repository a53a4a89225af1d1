"""Tests on cells, which are text, one at a time or as Arrow arrays."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Mask = NDArray[np.bool_]

# The rows from which a column's kind is judged. More would slow the reading of small files.
SAMPLE_ROWS = 1000

MANTISSA = r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)"  # with a decimal point or comma
NUMBER = rf"{MANTISSA}([eE][+-]?[0-9]+)?"
SPREADSHEET_ERRORS = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"]
PLACEHOLDERS = ["NA", "N/A", "NaN", "nan", "NULL", "null", "None", "<NA>", "\\N", "-", "?"]
ZEROS = ["", "0", "0.0", "0,0", "-", "FALSE", "False", "false"]  # in a matrix
NO_EDGE = [*ZEROS, *PLACEHOLDERS, "#N/A", "Inf", "inf", "INF", "Infinity", "∞"]
ONES = ["1", "1.0", "1,0", "TRUE", "True", "true", "x", "X"]
TOTALS = ["total", "totals", "total:", "grand total", "sum", "all"]  # in lower case
NO_VALUE = ["", *SPREADSHEET_ERRORS, *PLACEHOLDERS]


def as_mask(flags: Any) -> Mask:
    return np.asarray(pc.fill_null(flags, False))


def is_among(column: Any, words: list[str]) -> Mask:
    return as_mask(pc.is_in(column, pa.array(words, column.type)))


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(NUMBER, cell))


def are_numbers(column: Any) -> bool:
    """Whether a column's first values are all numbers, with or without separators of thousands."""
    sample = column[:SAMPLE_ROWS].drop_null()
    sample = sample.filter(~is_among(sample, NO_VALUE))
    return bool(
        pc.all(pc.match_substring_regex(sample, r"^[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)?$")).as_py()
    )

"""Exact numbers and labels of any type, as CSV and JSON hold them."""

import json
import numbers
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from cnp_ray._support.exact import as_text


def csv_cell(value: Any) -> Any:
    """A value for a CSV file. A label that is no number is text, and so is quoted if need be."""
    if isinstance(value, Fraction):
        return as_text(value)
    return value if isinstance(value, numbers.Real | None) else str(value)


def json_text(value: Any) -> str:
    """A value as JSON. A fraction keeps all its digits, and an unusual label becomes text."""
    try:
        return json.dumps(value)
    except TypeError:
        if isinstance(value, Fraction):
            return as_text(value)
    if isinstance(value, Mapping):
        entries = (f"{json.dumps(str(name))}: {json_text(item)}" for name, item in value.items())
        return f"{{{', '.join(entries)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(json_text, value))}]"
    return json.dumps(int(value) if isinstance(value, numbers.Integral) else str(value))

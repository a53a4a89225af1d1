"""Checks on the numbers that users pass."""

import math
import numbers
import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal, InvalidOperation
from typing import Any

from cnp_ray._support.errors import InputError


def whole_number(name: str, value: object, lowest: int, highest: int = 2**62) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < lowest:
        raise InputError(f"{name} must be a whole number of at least {lowest}, not {value!r}.")
    if int(value) > highest:
        raise InputError(f"{name} must be at most {highest:,}, not {value}.")
    return int(value)


def seconds(name: str, value: object) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or not 0 < float(value) < math.inf
    ):
        raise InputError(f"{name} must be a positive, finite number of seconds, not {value!r}.")
    return float(value)


def listed_limits(name: str, given: object) -> list[Any]:
    """The values of a swept limit, from a comma-separated text or any collection."""
    if isinstance(given, str):
        if re.search(r"\d,0\d", given):
            raise InputError(f"Commas in {name} separate values, so {given!r} is no number.")
        return given.split(",")
    if not (values := list(given) if isinstance(given, Iterable) else [given]):
        raise InputError(f"The list of {name} is empty.")
    return values


def resolve_k(k: int | str, node_count: int, graph_name: str, noun: str = "node") -> int:
    """k as a number of nodes, or of whatever `noun` names.

    A share such as "5%" is rounded to the nearest, but never down to 0.
    """
    text = str(k).strip()
    try:
        if text.endswith("%"):
            share = Decimal(text[:-1])
            if not 0 <= share <= 100:
                raise InputError(f"k must be between 0% and 100%, not {text}.")
            count = int((share * node_count / 100).to_integral_value(ROUND_HALF_UP))
            return min(node_count, max(count, int(share > 0)))
        count = int(text)
    except InputError:
        raise
    except (ValueError, InvalidOperation):
        raise InputError(f"k must be a whole number or a share such as 5%, not {k!r}.") from None
    if count < 0:
        raise InputError(f"k must not be negative, but is {count}.")
    if count > node_count:
        raise InputError(f"k = {count} is more than the {node_count} {noun}s of {graph_name}.")
    return count

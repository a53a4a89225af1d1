"""Exact decimal numbers, and their forms as text and for callers."""

from decimal import Decimal
from fractions import Fraction

Number = int | Fraction
"""An exact number: a whole one, or a fraction with a finite decimal form."""


def exact(value: str | int | Decimal | Fraction, places: int = 0) -> Number:
    """`value / 10**places` as an exact number."""
    fraction = Fraction(value) / 10**places
    return fraction.numerator if fraction.denominator == 1 else fraction


def as_text(value: Number | float, grouping: str = "") -> str:
    """A number with all its digits and no exponent. `grouping` separates the thousands."""
    if isinstance(value, float):
        value = exact(repr(value))
    # A denominator of twos and fives divides the power of ten of its own bit length.
    places = value.denominator.bit_length() - 1
    digits = Decimal(f"{value.numerator * 10**places // value.denominator}e-{places}")
    text = format(digits, f"{grouping}f")
    return text.rstrip("0") if places else text


def shown(value: Number | float) -> str:
    return as_text(value, ",")


def plain(value: Number | float) -> int | float:
    """A number as callers get it: an int if it is whole, and otherwise the nearest float."""
    return value if isinstance(value, int) else float(value)

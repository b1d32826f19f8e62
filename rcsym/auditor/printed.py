"""What a printed number stands for, and how to print the right one in its place."""

import math
import re

from rcsym.auditor.amounts import Amount, exactly
from rcsym.formula.plain import decimal_text
from rcsym.formula.tree import Expr

_RECURRING = ("33", "67", "66", "17")  # thirds and sixths, cut short


def lone_number(node: Expr) -> Expr | None:
    """The number, if the formula is nothing more than one, with or without a sign."""
    node = node.args[0] if node.op == "neg" else node
    return node if node.op == "num" else None


def signed(node: Expr) -> float:
    return -float(node.args[0].value) if node.op == "neg" else float(node.value)


def last_digit(number: Expr) -> float:
    return float(number.note.last_digit) if number.note is not None and number.note.last_digit else 0.0


def figures(number: Expr) -> str:
    """The significant digits, with any zeros that were printed after them."""
    digit = number.note.last_digit if number.note is not None else None
    return (
        str(round(number.value / digit)) if digit else (decimal_text(number.value) or "").replace(".", "").lstrip("0")
    )


def is_whole(number: Expr) -> bool:
    """Whether it is printed without decimals, before any power of ten."""
    exponent = number.note.exponent or 0 if number.note is not None else 0
    return math.isclose(last_digit(number), 10.0**exponent) or not last_digit(number)


def as_result(node: Expr) -> Amount:
    """Half a last digit either way, and a whole one upward, as it may have been cut short."""
    number = lone_number(node)
    assert number is not None
    value, digit, digits = float(number.value), last_digit(number), figures(number)
    low, high = value - digit / 2, value + digit * (1 - 1e-9)
    if is_whole(number) and value:  # the zeros that end 1800 may only hold places
        places = min(len(digits) - len(digits.rstrip("0")), len(digits) - 2)
        coarse = digit * 10 ** max(0, places)
        low, high = (
            value - coarse / 2,
            max(high, value + coarse / 2, value + digit * 10 ** max(0, min(places, len(digits) - 3)) * (1 - 1e-9)),
        )
    return Amount(value, low, high).times(-1 if node.op == "neg" else 1)


def as_operand(number: Expr) -> Amount:
    """Of a number whose origin is not known. Round ones are taken to be exact, as constants and choices are."""
    value, digit, digits = float(number.value), last_digit(number), figures(number).rstrip("0")
    if is_whole(number):
        rounded = len(digits) > 3
    else:
        rounded = len(digits) > 2 or (
            len(digits) == 2 and ((digits in _RECURRING and value < 1) or (value < 0.1 and digits[-1] != "5"))
        )
    return Amount(value, value - digit / 2, value + digit / 2) if rounded else exactly(value)


def text_of(node: Expr) -> str:
    """The number as a terminal shows it."""
    number = lone_number(node)
    assert number is not None
    return like(signed(node), number, 0)


def like(value: float, model: Expr | None, more: int = 1) -> str:
    """The value with the model's decimals and power of ten. `more` lets it show digits that the model lacks."""
    if model is None or not last_digit(model) or not math.isfinite(value):
        return f"{value:.4g}" if abs(value) < 1e4 else f"{value:.0f}" if abs(value) < 1e9 else f"{value:.4g}"
    exponent = model.note.exponent or 0
    places = round(-math.log10(last_digit(model) / 10.0**exponent))
    if exponent and value and model.value and abs(math.log10(abs(value) / model.value)) > 0.9:
        exponent += round(math.log10(abs(value) / model.value))
    mantissa = value / 10.0**exponent
    if abs(mantissa) > 1e12 or 0 < abs(mantissa) < 1e-7:
        return f"{value:.4g}"
    needed = 2 - math.floor(math.log10(abs(mantissa))) if mantissa and more else 0
    text = f"{mantissa:.{max(places, needed, 0)}f}"
    if needed > places:
        text = re.sub(rf"(\.\d{{{max(places, 0)}}}\d*?)0+$", r"\1", text).rstrip(".")
    return f"{text}e{exponent}" if exponent else text

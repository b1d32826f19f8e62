"""Writes a formula in the plain arithmetic of rule files."""

from decimal import Decimal
from fractions import Fraction

from rcsym.formula.tree import RELATIONS, Expr

_STRENGTH = {"or": 0, "and": 1, "not": 2, "add": 4, "neg": 5, "mul": 6, "div": 6, "pow": 7} | dict.fromkeys(
    RELATIONS, 3
)


def decimal_text(value: Fraction) -> str | None:
    """The number's exact decimal digits, if they end."""
    places = next((places for places in range(40) if 10**places % value.denominator == 0), None)
    if places is None:
        return None
    return f"{Decimal(f'{value.numerator * 10**places // value.denominator}e-{places}'):f}"


def plain(node: Expr, least: int = 0) -> str:
    """`least` is the binding strength below which the formula needs brackets."""
    text, strength = _bare(node), _STRENGTH.get(node.op, 9)
    if node.op == "num" and "/" in text:
        strength = 6
    return f"({text})" if strength < least else text


def _bare(node: Expr) -> str:
    args = node.args
    match node.op:
        case "sym":
            return node.name
        case "num":
            return decimal_text(node.value) or str(node.value)
        case "pi":
            return "pi"
        case "neg":
            return "-" + plain(args[0], 6)
        case "add":
            rest = (f" - {plain(arg.args[0], 6)}" if arg.op == "neg" else f" + {plain(arg, 5)}" for arg in args[1:])
            return plain(args[0], 5) + "".join(rest)
        case "mul":
            return "*".join(plain(arg, 6) for arg in args)
        case "div":
            return f"{plain(args[0], 6)}/{plain(args[1], 7)}"
        case "pow":
            return f"{plain(args[0], 8)}**{plain(args[1], 8)}"
        case "and" | "or":
            return f" {node.op} ".join(plain(arg, 2) for arg in args) or str(node.op == "and")
        case "not":
            return f"not {plain(args[0], 3)}"
        case op if op in RELATIONS:
            return f" {op} ".join(plain(arg, 4) for arg in args)
    return f"{node.op}({', '.join(plain(arg) for arg in args)})"

"""Polynomials in one variable with formulas for coefficients, and their integrals."""

from rcsym.formula.tree import ONE, ZERO, Expr, add, constant, num

MAX_DEGREE = 40


def coefficients(node: Expr, name: str) -> list[Expr] | None:
    """The coefficients of `name`, lowest power first, or None if the formula is no polynomial in it."""
    if name not in node.names():
        return [node]
    if node.op == "sym":
        return [ZERO, ONE]
    parts = [part for arg in node.args if (part := coefficients(arg, name)) is not None]
    if len(parts) < len(node.args):
        return None
    match node.op:
        case "neg":
            return [-each for each in parts[0]]
        case "add":
            return [add(part[i] for part in parts if i < len(part)) for i in range(max(map(len, parts)))]
        case "div" if len(parts[1]) == 1:
            return [each / parts[1][0] for each in parts[0]]
        case "pow" if (power := constant(node.args[1])) is not None and power.denominator == 1 and power >= 0:
            return _product([parts[0]] * int(power))
        case "mul":
            return _product(parts)
    return None


def _product(factors: list[list[Expr]]) -> list[Expr] | None:
    if sum(len(factor) - 1 for factor in factors) > MAX_DEGREE or sum(len(factor) > 1 for factor in factors) > 12:
        return None
    total = [ONE]
    for factor in factors:
        size = len(total) + len(factor) - 1
        total = [add(a * factor[k - i] for i, a in enumerate(total) if 0 <= k - i < len(factor)) for k in range(size)]
    return total


def integrated(integral: Expr) -> Expr | None:
    """The value of integral(f, x, from, to), where f is a polynomial in x."""
    integrand, variable, start, end = integral.args
    parts = coefficients(integrand, variable.name)
    if parts is None:
        return None

    def antiderivative(at: Expr) -> list[Expr]:
        return [part * at ** (power + 1) / num(power + 1) for power, part in enumerate(parts)]

    return add([*antiderivative(end), *(-term for term in antiderivative(start))])

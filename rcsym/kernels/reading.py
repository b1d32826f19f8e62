"""Reads generated code back into a program, so that what is verified is what runs."""

import ast
import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from rcsym.errors import VerificationError
from rcsym.formula.tree import Expr, all_of, call, num, sym
from rcsym.kernels.program import Check, Line, Program

_OPERATORS: dict[type, str] = {
    ast.Add: "add", ast.Mult: "mul", ast.Div: "div", ast.BitAnd: "and", ast.BitOr: "or", ast.And: "and", ast.Or: "or",
    ast.Eq: "=", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=",
    ast.USub: "neg", ast.Not: "not",
}  # fmt: skip
_CALLS = {
    "where": "if", "choose": "if", "logical_not": "not", "minimum": "min", "maximum": "max", "power": "pow",
    "lesser": "min", "greater": "max", "fabs": "abs", "ln": "log",
}  # fmt: skip


def read_expression(text: str | ast.expr, names: Mapping[str, str]) -> Expr:
    """`names` gives the program's name for each of the code's."""
    node = ast.parse(text.strip(), mode="eval").body if isinstance(text, str) else text

    def read(*parts: ast.expr) -> list[Expr]:
        return [read_expression(part, names) for part in parts]

    match node:
        case ast.Name(id=name):
            return sym(names[name]) if name in names else Expr("pi") if name.lower() == "pi" else _unknown(name)
        case ast.Constant(value=bool(truth)):
            return call("and" if truth else "or")
        case ast.Constant(value=value):
            return num(Fraction(repr(value)))
        case ast.BinOp(left, ast.Sub(), right):
            return call("add", *read(left), call("neg", *read(right)))
        case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]) if type(op) in _OPERATORS:
            return call(_OPERATORS[type(op)], *read(left, right))
        case ast.UnaryOp(op, operand):
            return call(_OPERATORS[type(op)], *read(operand))
        case ast.BoolOp(op, values):
            return call(_OPERATORS[type(op)], *read(*values))
        case ast.IfExp(test, body, orelse):
            return call("if", *read(test, body, orelse))
        case ast.Call(ast.Name(id="mpf"), [value]):
            return read(value)[0]
        case ast.Call(ast.Name(id=name), args):
            return call(_CALLS.get(name.lower(), name.lower()), *read(*args))
    return _unknown(ast.unparse(node))


def _unknown(text: str) -> Expr:
    raise VerificationError(f"the generated code holds '{text}', which is not part of its program")


def read_lambdified(program: Program, function: Callable[..., Any]) -> Program:
    (definition,) = ast.parse(inspect.getsource(function)).body
    assert isinstance(definition, ast.FunctionDef)
    *assignments, last = definition.body
    arguments = [each.arg for each in definition.args.args]
    loads = [each for each in assignments if isinstance(each, ast.Assign) and isinstance(each.value, ast.Subscript)]
    if loads:  # the inputs come as one tuple of arrays, and an index
        places = {ast.unparse(each.value): ast.unparse(each.targets[0]) for each in loads}
        arguments = [places[f"{arguments[0]}[{index}][{arguments[1]}]"] for index in range(len(loads))]
    names = dict(zip(arguments, program.inputs, strict=True))
    lines = []
    for line, assignment in zip(program.lines, assignments[len(loads) :], strict=True):
        assert isinstance(assignment, ast.Assign)
        lines.append(replace(line, value=read_expression(assignment.value, names)))
        names[ast.unparse(assignment.targets[0])] = line.name
    assert isinstance(last, ast.Return) and isinstance(last.value, ast.Tuple)
    valid, *outputs = (read_expression(each, names) for each in last.value.elts)
    return with_code(program, lines, valid, outputs)


def with_code(program: Program, lines: list[Line], valid: Expr, outputs: list[Expr]) -> Program:
    """The program as it was read. Its checks are kept only if the code makes just those."""
    intended = all_of(each.condition for each in (*program.domain, *program.admissible))
    if _conjuncts(valid) != _conjuncts(intended):
        program = replace(program, domain=(), admissible=(Check(valid, "the code's own check"),))
    return replace(program, lines=tuple(lines), outputs=dict(zip(program.outputs, outputs, strict=True)))


def _conjuncts(node: Expr) -> set[str]:
    from rcsym.kernels.printing import Dialect, frozen

    if node.op == "and":
        return set[str]().union(*map(_conjuncts, node.args))
    dialect = Dialect()
    dialect.reciprocals = True
    return {dialect.written(frozen(node, {name: name for name in node.names()}), 0).replace("(", "").replace(")", "")}

"""Runs a program on one set of numbers, in floating point or in mpmath, or on arrays a block at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from rcsym.errors import DomainError, InputError, shortened
from rcsym.formula.numeric import UNDEFINED, evaluate
from rcsym.formula.tree import Expr, all_of
from rcsym.kernels.array_roots import nth_roots
from rcsym.kernels.printing import Dialect, lambdified
from rcsym.kernels.program import Program
from rcsym.kernels.roots import nth_root

BLOCK = 8192  # elements; a block's temporaries then stay in the processor's cache
_NUMPY = ("logical_not", "minimum", "maximum", "power", "sqrt", "log", "abs", "pi")
_REAL = {
    "sqrt": math.sqrt,
    "log": math.log,
    "pow": math.pow,
    "pi": math.pi,
    "abs": abs,
    "min": min,
    "max": max,
    "root": nth_root,
}


def refusal(program: Program, arguments: Sequence[Any], index: tuple[int, ...] | None = None) -> DomainError:
    """Says what is wrong with one set of inputs."""
    values = {
        name: float(value) if abs(value) < 1e308 or value != value else math.inf
        for name, value in zip(program.inputs, arguments, strict=True)
    }
    place = "" if index is None else f"element {index[0] if len(index) == 1 else index}: "
    for check in program.domain:
        if not evaluate(check.condition, values):
            found = ", ".join(
                f"{name} = {values[name]:g}" for name in program.inputs if name in check.condition.names()
            )
            return DomainError(f"{place}{check.complaint}, but {found}", index)
    found = ", ".join(f"{name} = {value:g}" for name, value in values.items())
    complaint = "a formula has no finite value"
    try:
        for line in program.lines:
            values[line.name] = _evaluated(line.value, values)
        complaint = next((c.complaint for c in program.admissible if not evaluate(c.condition, values)), complaint)
    except UNDEFINED:
        pass
    return DomainError(f"{place}{complaint}, for {found}", index)


def _evaluated(node: Expr, values: dict[str, float]) -> Any:
    return nth_root(*(evaluate(each, values) for each in node.args)) if node.op == "root" else evaluate(node, values)


class Scalars:
    nan: Any = math.nan

    def __init__(self, program: Program, dialect: Dialect | None = None, functions: dict[str, Any] = _REAL) -> None:
        self.program, dialect = program, dialect or Dialect()
        self.function = lambdified(program.inputs, program.lines, results_of(program), dialect, functions)

    def __call__(self, arguments: Sequence[Any], strict: bool, index: tuple[int, ...] | None = None) -> Sequence[Any]:
        try:
            results = self.function(*arguments)
            if results[0] and math.isfinite(sum(results)):
                return list(map(self.number, results[1:]))
        except UNDEFINED:
            pass
        if strict:
            raise refusal(self.program, arguments, index)
        return [self.nan] * len(self.program.outputs)

    number: Callable[[Any], Any] = float

    def each(self, arguments: Sequence[Any], strict: bool) -> Sequence[Any]:
        columns = broadcast(self.program, [np.asarray(each, dtype=object) for each in arguments])
        shape = columns[0].shape if columns else ()
        outputs = [np.empty(shape, dtype=object) for _ in self.program.outputs]
        for index in np.ndindex(shape):
            for output, value in zip(
                outputs, self([each[index] for each in columns], strict, index or None), strict=True
            ):
                output[index] = value
        return [output[()] for output in outputs]


class _Exact(Dialect):
    def number(self, value: Fraction) -> str:
        return (
            f"mpf({value.numerator})" if value.denominator == 1 else f"(mpf({value.numerator}) / {value.denominator})"
        )


class Precise(Scalars):
    """Works at mpmath's current precision."""

    def __init__(self, program: Program) -> None:
        import mpmath

        def real(function: Callable[..., Any]) -> Callable[..., Any]:
            return lambda *values: value if isinstance(value := function(*values), mpmath.mpf) else mpmath.nan

        exact = {name: real(getattr(mpmath, name)) for name in ("sqrt", "log")} | {"pow": real(mpmath.power)}
        super().__init__(program, _Exact(), _REAL | exact | {"pi": mpmath.pi, "mpf": mpmath.mpf})
        self.nan, self.number = mpmath.nan, mpmath.mpmathify

    def __call__(self, arguments: Sequence[Any], strict: bool, index: tuple[int, ...] | None = None) -> Sequence[Any]:
        import mpmath

        exact = []
        for name, each in zip(self.program.inputs, arguments, strict=True):
            try:
                exact.append(
                    mpmath.mpf(each.numerator) / each.denominator
                    if isinstance(each, Fraction)
                    else mpmath.mpf(each.item() if isinstance(each, np.generic) else each)
                )
            except (TypeError, ValueError):
                raise InputError(f"{name} must be a number, not {shortened(repr(each))}") from None
        return super().__call__(exact, strict, index)


def broadcast(program: Program, columns: Sequence[np.ndarray]) -> Sequence[np.ndarray]:
    try:
        return np.broadcast_arrays(*columns)
    except ValueError:
        shapes = ", ".join(
            f"{name} {each.shape}" for name, each in zip(program.inputs, columns, strict=True) if each.ndim
        )
        raise InputError(f"the arrays' shapes do not fit together: {shapes}") from None


def numeric_columns(program: Program, arguments: Sequence[Any]) -> list[np.ndarray]:
    columns = []
    for name, each in zip(program.inputs, arguments, strict=True):
        try:
            column = (
                np.ma.filled(each.astype(float), np.nan) if isinstance(each, np.ma.MaskedArray) else np.asarray(each)
            )
            if column.dtype.kind not in "fiuO" or each is None:
                raise TypeError
            columns.append(column.astype(float) if column.dtype.kind == "O" else column)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{name} must be a number or an array of numbers, not {shortened(repr(each))}") from None
    return columns


class _Vectorised(Dialect):
    templates = {
        **Dialect.templates, "if": "where({0}, {1}, {2})", "not": "logical_not({0})", "and": " & ", "or": " | ",
        "min": "minimum({0}, {1})", "max": "maximum({0}, {1})", "pow": "power({0}, {1})",
    }  # fmt: skip
    strengths = {**Dialect.strengths, "if": 9, "not": 9, "and": 4, "or": 4}
    reciprocals = True


def _where(condition: Any, then: Any, otherwise: Any) -> Any:
    """By bits, as numpy.where stalls on a condition that the processor cannot predict."""
    if np.ndim(condition) == 0:
        return then if condition else otherwise
    first, second = (np.asarray(each, dtype=float).view(np.int64) for each in (then, otherwise))
    if second.ndim == 0 and not second:
        return (first * condition).view(float)
    chosen = (first ^ second) * condition
    chosen ^= second
    return chosen.view(float)


class Arrays:
    def __init__(self, program: Program) -> None:
        self.program = program
        functions = {name: getattr(np, name) for name in _NUMPY} | {
            "where": _where,
            "root": nth_roots,
        }
        self.function = lambdified(program.inputs, program.lines, results_of(program), _Vectorised(), functions)

    def __call__(self, arguments: Sequence[Any], strict: bool) -> Sequence[Any]:
        columns = broadcast(self.program, numeric_columns(self.program, arguments))
        shape = columns[0].shape
        outputs = [np.empty(shape) for _ in self.program.outputs]
        flat = [output.reshape(-1) for output in outputs]
        first_bad = self.fill(columns, flat, strict)
        if strict and first_bad is not None:
            index = tuple(map(int, np.unravel_index(first_bad, shape)))
            raise refusal(self.program, [each[index] for each in columns], index or None)
        return [output if shape else float(output) for output in outputs]

    def fill(self, columns: Sequence[np.ndarray], outputs: Sequence[np.ndarray], strict: bool) -> int | None:
        """Returns the first element without a result, if `strict`."""
        with np.errstate(all="ignore"):
            for start, end, block in blocks(columns, BLOCK, 0, outputs[0].size):
                valid, *results = self.function(*block)
                for output, result in zip(outputs, results, strict=True):
                    output[start:end] = result
                    valid = valid & np.isfinite(result)
                if not np.all(valid):
                    bad = start + np.flatnonzero(~np.broadcast_to(valid, end - start))
                    if strict:
                        return int(bad[0])
                    for output in outputs:
                        output[bad] = np.nan
        return None


def results_of(program: Program) -> list[Expr]:
    """Whether the inputs are valid, and then the outputs."""
    return [all_of(each.condition for each in (*program.domain, *program.admissible)), *program.outputs.values()]


def blocks(
    columns: Sequence[np.ndarray], size: int, start: int, stop: int
) -> Iterator[tuple[int, int, Sequence[np.ndarray]]]:
    """Contiguous float64 pieces of broadcast columns, whatever their layout, without copying them whole."""
    if start == stop:
        return
    options: Any = {"op_dtypes": [float] * len(columns), "op_flags": [["readonly", "contig", "aligned"]] * len(columns)}
    pieces: Any = np.nditer(
        columns, ("external_loop", "buffered", "ranged"), order="C", casting="same_kind", buffersize=size, **options
    )
    pieces.iterrange = (start, stop)
    for piece in pieces:
        block = piece if len(columns) > 1 else (piece,)
        yield start, start + len(block[0]), block
        start += len(block[0])

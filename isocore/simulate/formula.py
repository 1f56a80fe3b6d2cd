"""Formulas in x1, x2 and x3. Python's parser reads one; only the nodes listed here are computed."""

import ast
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NoReturn

import numpy as np

from isocore.kernels.base import Floats

MAX_LENGTH = 200
MAX_DEPTH = 30
MAX_VALUE = 1e9

# Each maps to the name of a NumPy function.
_UNARY = ("sqrt", "exp", "log", "sin", "cos", "tanh", "abs", "floor", "ceil", "sign")
FUNCTIONS = {name: name for name in _UNARY} | {"min": "minimum", "max": "maximum"}
_OPERATORS: dict[type, tuple[str, Callable[..., Any]]] = {
    ast.Add: ("+", np.add),
    ast.Sub: ("-", np.subtract),
    ast.Mult: ("*", np.multiply),
    ast.Div: ("/", np.divide),
    ast.Pow: ("**", np.power),
    ast.Lt: ("<", np.less),
    ast.LtE: ("<=", np.less_equal),
    ast.Gt: (">", np.greater),
    ast.GtE: (">=", np.greater_equal),
}
_SPELLINGS = {"^": "**", "−": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "π": "pi"}
_CONSTANTS = {"pi": np.pi, "e": np.e}

_Compute = Callable[[Floats], Any]


class FormulaError(ValueError):
    """A mistake in a formula, at the 0-based character `position` if it has one."""

    def __init__(self, message: str, position: int | None = None) -> None:
        where = "" if position is None else f" (at character {position + 1})"
        super().__init__(f"The formula {message}{where}.")
        self.position = position


class Formula:
    """A parsed formula. `code` is the same formula as NumPy source, for a user to take away."""

    def __init__(self, text: str, d: int) -> None:
        if len(text) > MAX_LENGTH:
            raise FormulaError(f"is longer than {MAX_LENGTH} characters")
        self._variables = [f"x{axis + 1}" for axis in range(d)]
        source = ""
        self._origin: list[int] = []  # each character of the source, as a position in the text
        for position, letter in enumerate(text):
            spelled = " " if letter.isspace() else _SPELLINGS.get(letter, letter.lower())
            if not (spelled.isascii() and spelled.isprintable()) or spelled in "#'\"\\":
                raise FormulaError("has a character that means nothing here", position)
            if source or spelled != " ":
                source += spelled
                self._origin += [position] * len(spelled)
        if not source:
            raise FormulaError("is empty")
        try:
            with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
                tree = ast.parse(source, mode="eval")
        except SyntaxError as error:
            column = error.offset - 1 if error.offset else len(source)
            unpaired = source.count("(") != source.count(")")
            advice = "a bracket has no partner" if unpaired else "a sign such as * may be missing"
            self._fail(f"cannot be read: {advice}", column)
        self._compute, self.code = self._read(tree.body, 0)

    def _fail(self, message: str, column: int) -> NoReturn:
        raise FormulaError(message, self._origin[min(column, len(self._origin) - 1)]) from None

    def _read(self, node: ast.expr, depth: int) -> tuple[_Compute, str]:
        if depth > MAX_DEPTH:
            self._fail(f"is nested more than {MAX_DEPTH} deep", node.col_offset)
        match node:
            case ast.Constant(value=int() | float() as number) if number < 1e300:
                return lambda x: float(number), repr(float(number))
            case ast.Name(id=name) if name in _CONSTANTS:
                return lambda x: _CONSTANTS[name], f"np.{name}"
            case ast.Name(id=name) if name in self._variables:
                return lambda x: x[:, int(name[1]) - 1], name
            case ast.Name():
                known = ", ".join(self._variables)
                self._fail(f"has an unknown name; this design has {known}", node.col_offset)
            case ast.UnaryOp(op=ast.UAdd(), operand=only):
                return self._read(only, depth + 1)
            case ast.UnaryOp(op=ast.USub(), operand=only):
                return self._apply(np.negative, "(-{})", [only], depth)
            case ast.BinOp(left=a, op=op, right=b) if type(op) in _OPERATORS:
                sign, function = _OPERATORS[type(op)]
                return self._apply(function, f"({{}} {sign} {{}})", [a, b], depth)
            case ast.Compare(left=a, ops=[test], comparators=[b]) if type(test) in _OPERATORS:
                sign, function = _OPERATORS[type(test)]
                form = f"(1.0 * ({{}} {sign} {{}}))"
                return self._apply(lambda a, b: 1.0 * function(a, b), form, [a, b], depth)
            case ast.Call(func=ast.Name(id=name), args=parts, keywords=[]) if name in FUNCTIONS:
                count = 1 if name in _UNARY else 2
                if len(parts) != count:
                    needs = "one argument" if count == 1 else "two arguments"
                    self._fail(f"must give {name} {needs}", node.col_offset)
                form = f"np.{FUNCTIONS[name]}({', '.join(['{}'] * count)})"
                return self._apply(getattr(np, FUNCTIONS[name]), form, parts, depth)
            case ast.Call():
                self._fail(f"knows only the functions {', '.join(FUNCTIONS)}", node.col_offset)
        self._fail("takes only numbers, + - * / ^, one < or >, and functions", node.col_offset)

    def _apply(
        self, function: Callable[..., Any], form: str, nodes: list[ast.expr], depth: int
    ) -> tuple[_Compute, str]:
        parts, codes = zip(*(self._read(node, depth + 1) for node in nodes), strict=True)
        return lambda x: function(*(part(x) for part in parts)), form.format(*codes)

    def __call__(self, x: Floats) -> Floats:
        """The values at the rows of x."""
        with np.errstate(all="ignore"):
            values = self._compute(x) + np.zeros(len(x))
        wrong = ~(np.abs(values) <= MAX_VALUE)
        if wrong.any():
            place = ", ".join(f"{t:.3g}" for t in x[wrong.argmax()])
            problem = "has no value" if np.isnan(values[wrong][0]) else f"passes ±{MAX_VALUE:g}"
            raise FormulaError(f"{problem} at ({place})")
        return values


@lru_cache(maxsize=128)
def parse(text: str, d: int) -> Formula:
    return Formula(text, d)

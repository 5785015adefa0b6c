"""One expression, written for a config, for Python and for a spreadsheet."""

import ast
import json
import re
from collections.abc import Sequence

from notchproof.inputs.expressions import EQUAL
from notchproof.inputs.numbers import lone_number

_SIGNS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"},
    **{ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "=", ast.NotEq: "<>"},
}
_BINDING = {ast.Add: 1, ast.Sub: 1, ast.Mult: 2, ast.Div: 2}
# Those that a spreadsheet does not know by the same name, with the same arguments.
_CELL_FUNCTIONS = {
    "log": ("LN({0})", "LOG({0},{1})"),
    "log2": ("LOG({0},2)",),
    "round": ("ROUND({0},0)", "ROUND({0},{1})"),
    "atan2": ("", "ATAN2({1},{0})"),
    "pow": ("", "POWER({0},{1})"),
    "floor": ("INT({0})",),
    "ceil": ("(-INT(-({0})))",),
}
_BUILT_IN = {"abs", "min", "max", "round"}


def tidied(text: str) -> str:
    """Without needless brackets and signs."""
    return ast.unparse(_Signs().visit(ast.parse(text.strip(), mode="eval")))


class _Signs(ast.NodeTransformer):
    """a + -2 * b becomes a - 2 * b, and a - 0 becomes a."""

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        if not isinstance(node.op, ast.Add | ast.Sub):
            return node
        if isinstance(node.right, ast.Constant) and node.right.value == 0:
            return node.left
        if positive := _without_minus(node.right):
            return ast.BinOp(
                node.left, ast.Sub() if type(node.op) is ast.Add else ast.Add(), positive
            )
        return node


def _without_minus(node: ast.expr) -> ast.expr | None:
    """None unless it is a product that starts with a minus."""
    match node:
        case ast.UnaryOp(ast.USub(), operand):
            return operand
        case ast.BinOp(left, ast.Mult() | ast.Div() as sign, right):
            positive = _without_minus(left)
            return positive and ast.BinOp(positive, sign, right)
    return None


def as_config(name: str, entry: dict[str, str]) -> str:
    lines = [f"    {key}: {json.dumps(value, ensure_ascii=False)}" for key, value in entry.items()]
    return "\n".join(["formulas:", f"  {json.dumps(name, ensure_ascii=False)}:", *lines]) + "\n"


def as_python(
    name: str, value: str, valid: str, inputs: Sequence[str], range_inputs: Sequence[str]
) -> str:
    name = "fit_" + re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_")
    value, valid = (re.sub(r"\bln\(", "log(", each) for each in (value, valid))
    optional = re.findall(r"'(\w+)'", "".join(re.findall(r"\bunset\((.*?)\)", valid)))
    valid = re.sub(r"\bunset\(.*?\)", " and ".join(f"{each} is None" for each in optional), valid)
    value = ast.unparse(_Tolerant().visit(ast.parse(value)))
    valid = ast.unparse(_Tolerant(bounds=True).visit(ast.parse(valid)))
    arguments = [*range_inputs, *(f"{each}=None" for each in optional)]
    nodes = ast.walk(ast.parse(f"({value}), ({valid})"))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    imported = sorted(used - _BUILT_IN - {*inputs, *range_inputs, *optional})
    return (
        (f"from math import {', '.join(imported)}\n\n\n" if imported else "")
        + f"def {name}({', '.join(inputs)}):\n    return {value}\n\n\n"
        + f"def {name}_is_valid({', '.join(arguments)}):\n    return {valid}\n"
    )


class _Tolerant(ast.NodeTransformer):
    """In a config, numbers that differ by rounding are equal. Python's == knows no such thing."""

    def __init__(self, bounds: bool = False) -> None:
        self.bounds = bounds  # whether to widen the numbers beside <= and >= by that much too

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        sides = [node.left, *node.comparators]
        if self.bounds and isinstance(node.ops[0], ast.LtE | ast.GtE):
            outward = 1 if isinstance(node.ops[0], ast.LtE) else -1
            last = _widened(sides[-1], outward)
            return ast.Compare(_widened(sides[0], -outward), node.ops, [*sides[1:-1], last])
        is_text = any(isinstance(getattr(each, "value", 0), str) for each in sides)
        if is_text or len(sides) > 2 or not isinstance(node.ops[0], ast.Eq | ast.NotEq):
            return node
        close = ast.Call(ast.Name("isclose"), sides, [])
        return close if isinstance(node.ops[0], ast.Eq) else ast.UnaryOp(ast.Not(), close)


def _widened(node: ast.expr, direction: int) -> ast.expr:
    if (number := lone_number(ast.unparse(node))) is None:
        return node
    return ast.Constant(float(f"{number + direction * 10 * EQUAL * abs(number):.12g}"))


def as_spreadsheet(text: str, inputs: Sequence[str]) -> str:
    """The inputs stand in row 2, from column A, in their order."""
    cells = {name: f"{chr(ord('A') + place)}2" for place, name in enumerate(inputs)}
    return "=" + _cell_text(ast.parse(text, mode="eval").body, {"pi": "PI()"} | cells)


def _cell_text(node: ast.expr, cells: dict[str, str], binding: int = 0) -> str:
    """A spreadsheet's minus binds tighter than its ^, so both get brackets wherever they nest."""

    def inner(each: ast.expr, binding: int = 0) -> str:
        return _cell_text(each, cells, binding)

    match node:
        case ast.Name(name):
            return cells[name]
        case ast.Constant(str(word)):
            return '"' + word.replace('"', '""') + '"'
        case ast.Constant(number):
            return repr(number).upper()
        case ast.UnaryOp(ast.Not(), operand):
            return f"NOT({inner(operand)})"
        case ast.UnaryOp(sign, operand):
            text = "-" * isinstance(sign, ast.USub) + inner(operand, 4)
            return f"({text})" if binding else text
        case ast.BinOp(left, ast.Mod() | ast.FloorDiv() as sign, right):
            pattern = "MOD({},{})" if isinstance(sign, ast.Mod) else "INT({}/{})"
            return pattern.format(inner(left, 4), inner(right, 4))
        case ast.BinOp(left, sign, right):
            own = _BINDING.get(type(sign), 3)
            text = inner(left, own + (own == 3)) + _SIGNS[type(sign)] + inner(right, own + 1)
            return f"({text})" if own < binding else text
        case ast.IfExp(test, yes, no):
            return f"IF({inner(test)},{inner(yes)},{inner(no)})"
        case ast.BoolOp(sign, parts):
            return f"{'AND' if isinstance(sign, ast.And) else 'OR'}({','.join(map(inner, parts))})"
        case ast.Compare(left, signs, rest):
            sides = [inner(each, 1) for each in (left, *rest)]
            tests = [
                a + _SIGNS[type(s)] + b for a, s, b in zip(sides, signs, sides[1:], strict=False)
            ]
            return f"AND({','.join(tests)})"
        case ast.Call(ast.Name(name), arguments):
            texts = list(map(inner, arguments))
            if name in _CELL_FUNCTIONS:
                return _CELL_FUNCTIONS[name][len(texts) - 1].format(*texts)
            listed = ",".join(texts)
            return f"SQRT(SUMSQ({listed}))" if name == "hypot" else f"{name.upper()}({listed})"
    raise ValueError(f"a spreadsheet cannot hold {ast.unparse(node)}")

"""An expression as LaTeX. Only a choice between branches needs a package, which is amsmath."""

import ast
import re
import unicodedata

from notchproof.quantity_names import K1, KT

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi "
    "psi omega Gamma Delta Theta Lambda Sigma Phi Psi Omega"
)
_QUANTITIES = {KT: "K_t", K1: "K_I"}
_SIGNS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mod: r"\bmod", ast.USub: "-", ast.UAdd: "+"},
    **{ast.Lt: "<", ast.LtE: r"\leq", ast.Gt: ">", ast.GtE: r"\geq", ast.Eq: "="},
    **{ast.NotEq: r"\neq", ast.And: r"\wedge", ast.Or: r"\vee", ast.Not: r"\neg "},
}
_NAMED = ("exp", "ln", "sin", "cos", "tan", "sinh", "cosh", "tanh", "min", "max")
_OPERATORS = {name: f"\\{name}" for name in _NAMED} | {"log": r"\ln", "log2": r"\log_{2}"}
_OPERATORS |= {"log10": r"\log_{10}", "asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan"}
_FENCED = {
    "sqrt": r"\sqrt{%s}",
    "abs": r"\left|%s\right|",
    "floor": r"\lfloor %s \rfloor",
    "ceil": r"\lceil %s \rceil",
}
# How tightly each kind of term holds together.
LOGIC, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(6)


def equations(quantity: str, sides: list[str]) -> list[str]:
    """From a right-hand side, and the equations that define its symbols."""
    return [f"{_QUANTITIES.get(quantity) or latex_name(quantity)} = {sides[0]}", *sides[1:]]


def as_latex(text: str) -> str:
    return _term(ast.parse(text, mode="eval").body, LOGIC)


def latex_name(name: str) -> str:
    """ρ for rho, c₁ for c_1, and 2ρ/D for two_rho_over_D. Any other word is set upright."""
    top, is_ratio, bottom = name.partition("_over_")
    if is_ratio and top and bottom:
        sides = (r"\,".join(map(latex_word, side.split("_"))) for side in (top, bottom))
        return r"\frac{{{}}}{{{}}}".format(*sides)
    if match := re.fullmatch(r"([^\W\d_])_?(\d+(?:_\d+)*)", name):
        return f"{latex_word(match[1])}_{{{match[2].replace('_', ',')}}}"
    return latex_word(name)


def latex_word(word: str) -> str:
    if len(word) == 1 and unicodedata.name(word, "").startswith("GREEK"):
        spelt = unicodedata.name(word).split()[-1].replace("LAMDA", "LAMBDA")
        word = spelt.lower() if word.islower() else spelt.title()
    if word in _GREEK.split():
        return f"\\{word}"
    if word == "two" or re.fullmatch("[A-Za-z]", word):
        return word.replace("two", "2")
    return r"\mathrm{{{}}}".format(re.sub(r"\W", r"\\ ", word).replace("_", r"\_"))


def _term(node: ast.expr, tightness: int) -> str:
    """In brackets, unless it holds together at least so tightly."""
    text, own = _written(node)
    return text if own >= tightness else rf"\left({text}\right)"


def _written(node: ast.expr) -> tuple[str, int]:
    match node:
        case ast.Name(name):
            return latex_name(name), POWER if "_over_" in name else ATOM
        case ast.Constant(str(word)):
            return latex_word(word), ATOM
        case ast.Constant(number):
            digits, _, power = repr(number).partition("e")
            return (rf"{digits} \times 10^{{{int(power)}}}", PRODUCT) if power else (digits, ATOM)
        case ast.UnaryOp(sign, operand):
            return _SIGNS[type(sign)] + _term(operand, PRODUCT), SUM
        case ast.BinOp(left, ast.Div() | ast.FloorDiv() as sign, right):
            fraction = rf"\frac{{{_term(left, LOGIC)}}}{{{_term(right, LOGIC)}}}"
            return (fraction if isinstance(sign, ast.Div) else _FENCED["floor"] % fraction), POWER
        case ast.BinOp(left, ast.Pow(), right) | ast.Call(ast.Name("pow"), [left, right]):
            return f"{{{_term(left, ATOM)}}}^{{{_term(right, LOGIC)}}}", POWER
        case ast.BinOp(left, ast.Mult(), right):
            is_signed = isinstance(left, ast.UnaryOp) or _written(left)[1] == SUM > _kind(left)
            first, second = _term(left, SUM if is_signed else PRODUCT), _term(right, PRODUCT)
            # Side by side, two numbers would read as one, and 2 before ½ as a mixed number.
            times = r" \cdot " if re.match(r"(\{|\\frac\{)*\d", second) else r"\,"
            return first + times + second, SUM if is_signed else PRODUCT
        case ast.BinOp(left, sign, right):
            first = _term(left, PRODUCT if isinstance(sign, ast.Mod) else SUM)
            second = _term(right, POWER if isinstance(sign, ast.Mod) else PRODUCT)
            return f"{first} {_SIGNS[type(sign)]} {second}", SUM
        case ast.Compare(left, signs, rest):
            tests = (f"{_SIGNS[type(s)]} {_term(n, SUM)}" for s, n in zip(signs, rest, strict=True))
            return " ".join([_term(left, SUM), *tests]), COMPARISON
        case ast.BoolOp(sign, parts):
            return f" {_SIGNS[type(sign)]} ".join(_term(each, COMPARISON) for each in parts), LOGIC
        case ast.IfExp(test, yes, no):
            first, second, when = (_term(each, LOGIC) for each in (yes, no, test))
            rows = rf"{first} & {when} \\ {second} & \mathrm{{otherwise}}"
            return rf"\begin{{cases}} {rows} \end{{cases}}", LOGIC
        case ast.Call(ast.Name(name), arguments):
            return _called(name, arguments), POWER
    raise ValueError(f"LaTeX cannot hold {ast.unparse(node)}")


def _kind(node: ast.expr) -> int:
    """SUM for a true sum, and less for a product that only starts with a sign."""
    return LOGIC if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult) else SUM


def _called(name: str, arguments: list[ast.expr]) -> str:
    texts = [_term(each, LOGIC) for each in arguments]
    if name in _FENCED:
        return _FENCED[name] % texts[0]
    if name == "hypot":
        return _FENCED["sqrt"] % " + ".join(f"{{{_term(each, ATOM)}}}^{{2}}" for each in arguments)
    if name == "log" and len(texts) == 2:
        return rf"\log_{{{texts[1]}}}\left({texts[0]}\right)"
    return rf"{_OPERATORS.get(name) or latex_word(name)}\left({', '.join(texts)}\right)"

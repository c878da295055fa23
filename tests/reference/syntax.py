"""Formulas in .msy text, respelled so that Python's parser reads them."""

import ast
import re
from functools import cache

DISTRIBUTIONS = ("lognormal", "inverse_gaussian", "resample", "mixture")

SPELLINGS = {
    r"(?<=[\d\]]) (t|fish|eggs)\b": "",  # the model's own units
    r"\.\.": " | ",  # which binds, like a range, more loosely than a sum
    r"\(if ": "choose(",
    r" then | else ": ", ",
    r"\bat\(([\w.]+) = ": r"at('\1', ",
    r"\btrue\b": "True",
    r"\bfalse\b": "False",
}


@cache
def parse(formula: str) -> ast.expr:
    """An `if` must stand in brackets."""
    for pattern, spelling in SPELLINGS.items():
        formula = re.sub(pattern, spelling, formula)

    return ast.parse(formula, mode="eval").body


def named(call: ast.Call) -> dict[str | None, ast.expr]:
    return {keyword.arg: keyword.value for keyword in call.keywords}


def dotted(node: ast.expr) -> tuple[ast.expr, str]:
    """What stands before the first dot, and the names after it."""
    if not isinstance(node, ast.Attribute):
        return node, ""

    owner, names = dotted(node.value)

    return owner, f"{names}.{node.attr}" if names else node.attr

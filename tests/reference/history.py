"""The stock's values before the first year, as in docs/earlier-years.md."""

import ast

from case import ByName, Setting, Stock
from syntax import dotted


def part(value: Setting, owner: str) -> float:
    """That of a fleet, a group or an area, or with no owner the total."""
    if not isinstance(value, ByName):
        assert isinstance(value, float) and not owner
        return value

    if owner or "total" in value.parts:
        return part(value.parts[owner or "total"], "")

    return sum(part(each, "") for each in value.parts.values())


def series(stock: Stock, path: str) -> dict[int, float]:
    owner, _, quantity = path.rpartition(".")
    values: dict[int, float] = {}

    for year, value in stock.history.get(quantity, {}).items():
        values |= enumerate(value if isinstance(value, tuple) else [part(value, owner)], year)

    return values


def listed(stock: Stock, node: ast.expr) -> list[float]:
    """The values of `[1, 2]`, `history.recruits` or `history.recruits[2020..2024]`."""
    match node:
        case ast.List():
            return list(ast.literal_eval(node))
        case ast.Subscript(past, ast.BinOp(first, _, last)):
            values = series(stock, dotted(past)[1])
            years = range(ast.literal_eval(first), ast.literal_eval(last) + 1)
            return [values[year] for year in years]
        case _:
            return list(series(stock, dotted(node)[1]).values())

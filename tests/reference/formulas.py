"""The value of a formula in one year of one path."""

import ast
import math
import operator
import statistics
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from case import LAST_YEAR, START_YEAR, Expression
from fishery import Outcome, Shortfall
from history import listed, series
from sample import Sample
from syntax import DISTRIBUTIONS, dotted, named, parse

if TYPE_CHECKING:
    from paths import Path

# By this much, relatively, a target clears a strict inequality among joined conditions.
CLEARANCE = 4e-9


def exceeds(a: float, b: float) -> bool:
    """The language's `>`, to which numbers within a relative 1e-9 are equal."""
    return a > b and not math.isclose(a, b, rel_tol=1e-9)


def ramp(x: float, low: float, high: float) -> float:
    return min(max((x - low) / (high - low), 0), 1)


OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Gt: exceeds,
    ast.Lt: lambda a, b: exceeds(b, a),
    ast.GtE: lambda a, b: not exceeds(b, a),
    ast.Eq: math.isclose,
}

FUNCTIONS: dict[str, Callable[..., float]] = {
    "min": min,
    "max": max,
    "ices_rule": lambda ssb, trigger: min(1, ssb / trigger),
    "alaska_tier3": lambda ssb, ssb40: ramp(ssb / ssb40, 0.05, 1),
    # The catch is a line from 0 at 10% to the full catch at 40%, and the full catch goes as
    # depletion.
    "pacific_rule": lambda depletion: (
        ramp(depletion, 0.1, 0.4) * 0.4 / min(max(depletion, 0.1), 0.4)
    ),
}

SUMMARIES: dict[str, Callable[[list[float]], float]] = {
    "mean": statistics.fmean,
    "median": statistics.median,
    "geometric_mean": lambda values: math.prod(values) ** (1 / len(values)),
    "sd": statistics.stdev,
    "sum": sum,
    "minimum": min,
    "maximum": max,
    "last": lambda values: values[-1],
    "ever": any,
}


@dataclass(frozen=True)
class Moment:
    path: "Path"
    year: int
    trial: Outcome | None = None  # what is fished, while the year's `hold` is being solved
    at: Outcome | None = None  # what is tried within the brackets of an `at`
    formula: str = ""
    in_overfishing: bool = False

    def value(self, expression: Expression) -> float:
        if not isinstance(expression, str):
            return expression

        return replace(self, formula=expression).evaluate(parse(expression))

    def evaluate(self, node: ast.expr) -> float:
        match node:
            case ast.Constant(float(number) | int(number)):
                return number
            case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
                return OPERATORS[type(sign)](self.evaluate(left), self.evaluate(right))
            case ast.Subscript(yearly, year):
                return self.in_year(round(self.evaluate(year))).evaluate(yearly)
            case ast.Call(ast.Name(function)):
                return self.call(function, node)
            case _:
                return self.named(*dotted(node))

    def margin(self, condition: ast.expr, denied: bool = False) -> float:
        """How far a condition, or its denial, is from failing. It is 0 where it is just met."""
        match condition:
            case ast.Compare(left, [sign], [right]):
                excess = self.evaluate(left) / self.evaluate(right) - 1
                wants_more = isinstance(sign, ast.Gt | ast.GtE) != denied
                is_strict = isinstance(sign, ast.Gt | ast.Lt) != denied
                return (excess if wants_more else -excess) - is_strict * CLEARANCE
            case ast.UnaryOp(ast.Not(), inner):
                return self.margin(inner, not denied)
            case ast.BoolOp(word, parts):
                margins = [self.margin(part, denied) for part in parts]
                return min(margins) if isinstance(word, ast.And) != denied else max(margins)
            case ast.Call(ast.Name("ever"), [inner]):
                margins = [moment.margin(inner, denied) for moment in self.span(condition)]
                return min(margins) if denied else max(margins)
            case _:
                raise ValueError(ast.unparse(condition))

    def in_year(self, year: int) -> "Moment":
        return self if year == self.year else replace(self, year=year, trial=None, at=None)

    def span(self, summary: ast.Call) -> list["Moment"]:
        first, last = START_YEAR, LAST_YEAR

        match named(summary):
            case {"years": ast.BinOp(start, _, end)}:
                first, last = round(self.evaluate(start)), round(self.evaluate(end))
            case {"last": count}:
                first = last + 1 - round(self.evaluate(count))

        return [self.in_year(year) for year in range(first, last + 1)]

    def call(self, function: str, call: ast.Call) -> float:
        if function in DISTRIBUTIONS:
            return self.path.run.written(self.formula, call, self.year)

        if function in FUNCTIONS:
            return FUNCTIONS[function](*map(self.evaluate, [*call.args, *named(call).values()]))

        first = call.args[0]
        if function == "choose":
            return self.evaluate(call.args[1 if self.evaluate(first) else 2])

        if function == "first_year":
            return next((each.year for each in self.span(call) if each.evaluate(first)), math.nan)

        if "over" in named(call):
            return float(getattr(self.over_pool(first), function)())

        if ast.unparse(first).startswith("history."):
            return SUMMARIES[function](listed(self.path.run.fishery.stock, first))

        return SUMMARIES[function]([moment.evaluate(first) for moment in self.span(call)])

    def over_pool(self, node: ast.expr) -> Sample:
        """In a `hold`, the value may not depend on the year's F, so none is tried."""
        known = self.path.peers[0].over_pool

        def value(path: "Path") -> float:
            year = path.year(self.year)
            trial = self.trial and year.fish(year.plan, 0.0)

            return replace(self, path=path, trial=trial).evaluate(node)

        if (node, self.year) not in known:
            known[node, self.year] = Sample((value(p), p.run.weight) for p in self.path.peers)

        return known[node, self.year]

    def named(self, owner: ast.expr, rest: str) -> float:
        run = self.path.run

        match owner:
            case ast.Call(ast.Name("at"), [ast.Constant(str(quantity)), value]):
                return self.limit(quantity, value)[rest]
            case ast.Name("at") if self.at:
                return self.at[rest]
            case ast.Name("year"):
                return self.year
            case ast.Name("history"):
                return series(run.fishery.stock, rest)[self.year]
            case ast.Subscript(ast.Name(request), ast.Name(scenario)):
                return run.study.refer(run, request, scenario, rest, self.year)
            case ast.Name(request) if request in run.study.case.requests:
                return run.study.refer(run, request, run.scenario, rest, self.year)
            case ast.Name(name):
                return self.own(f"{name}.{rest}" if rest else name)
            case _:
                raise ValueError(ast.unparse(owner))

    def limit(self, quantity: str, value: ast.expr) -> Outcome:
        year = self.path.year(self.year)
        outcome = year.hold(
            year.standing, quantity, lambda at: replace(self, at=at).evaluate(value)
        )
        if outcome.short:
            raise Shortfall

        return outcome

    def own(self, name: str) -> float:
        """A quantity or a `let`."""
        path = self.path
        stock = path.run.fishery.stock

        if self.year < START_YEAR and name.rpartition(".")[2] in stock.history:
            return series(stock, name)[self.year]

        if name in path.lets and self.trial:
            return Moment(path, self.year, self.trial).value(path.lets[name])

        if name in path.lets:
            return path.let(name, self.year)

        fished = self.trial or path.fished(self.year)
        if name == "effort" and self.in_overfishing:
            return fished.effort(path.year(self.year).standing.scaled)

        return fished[name]

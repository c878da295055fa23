"""A stock under a scenario: its equilibria, and its years one after another."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from typing import Literal

import numpy as np

from case import START_YEAR, At, Call, Case, Equilibrium, Expression, Hold, Rule, in_year
from population import Biology, Vector
from rules import Plan, fleets_of, in_force, lasting, stopped
from search import highest_peak, rising_root

# Before any dated rule, with each map's first value; and after all have begun, with each map's
# last.
UNDATED, EVENTUALLY = 0, 9999

FALLING = ("spr", "ssb", "depletion")


class NoAnswer(Exception):
    """The question is unreachable, or rests on a shortfall."""


class Shortfall(Exception):
    """An `at` cannot be met in one year."""


@dataclass(frozen=True)
class Outcome:
    """A year, or an equilibrium, under one F."""

    plan: Plan
    spr_biology: Biology
    unfished: Vector  # the cells of SSB0
    numbers: Vector
    f: Vector
    short: bool  # if so the values are rough: they guide a search, but are not compared

    def effort(self, names: tuple[str, ...]) -> float:
        biology = self.plan.biology
        fleets = biology.indices(names or fleets_of(biology.stock, True))

        return float(self.f[fleets].sum() / biology.declared[fleets].sum())

    def __getitem__(self, path: str) -> float:
        biology = self.plan.biology
        stock = biology.stock
        owner, _, quantity = path.rpartition(".")

        cells = (
            biology.area == stock.areas.index(owner) if owner in stock.areas else biology.area >= 0
        )
        names = (
            tuple(biology.names)
            if owner in ("", *stock.areas)
            else stock.groups.get(owner, (owner,))
        )
        fleets = biology.indices(names)

        match quantity:
            case "effort":
                return self.effort(names if owner else self.plan.scaled)
            case "f":
                return float(self.f[fleets].sum())
            case "spr":
                return self.spr_biology.spr(self.f)
            case "exploitation":
                return self[path.replace("exploitation", "dead_catch_n")] / float(
                    self.numbers.sum() or 1
                )
            case "depletion":
                by_cell = biology.spawning(self.numbers, self.f) / self.unfished[cells].sum()
            case "ssb":
                by_cell = biology.spawning(self.numbers, self.f)
            case "ssb0":
                by_cell = self.unfished
            case "biomass":
                by_cell = biology.stock_weight * self.numbers
            case "recruits":
                by_cell = self.numbers * (biology.entry > 0)
            case _:
                by_cell = (
                    self.f[fleets]
                    @ biology.catches[quantity][fleets]
                    * biology.mean_alive(self.numbers, self.f)
                )

        return float(by_cell[cells].sum())


def meet(
    quantity: str, value: Callable[[Outcome], float], fish: Callable[[float], Outcome]
) -> Outcome:
    """The outcome at the effort where the quantity has the value, which may itself depend on the
    outcome.
    """

    def gap(effort: float) -> float:
        outcome = fish(effort)
        wanted = value(outcome)

        # A held effort is that of the fleets that no cap binds, not the reported total.
        got = effort if quantity == "effort" else outcome[quantity]
        excess = (got - wanted) / (abs(wanted) or 1)

        return -excess if quantity in FALLING else excess

    effort, met = rising_root(gap)

    return fish(effort) if met else replace(fish(effort), short=True)


class Fishery:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.stock = case.stock
        self.plans = cache(self.make_plans)
        self.equilibrium = cache(self.find_equilibrium)

        self.unfished = (
            self.stock.r0 * self.biology(in_force(case.rules, UNDATED), UNDATED).unfished_spawning
        )
        self.ssb0 = float(self.unfished.sum())

    def biology(self, rules: list[Rule], year: int) -> Biology:
        settings = self.stock.settings | {
            rule.quantity: rule.value for rule in rules if rule.kind == "set"
        }

        return Biology(self.stock, {path: in_year(value, year) for path, value in settings.items()})

    def lasting_plan(self, year: int) -> Plan:
        rules = lasting(in_force(self.case.rules, year))

        return Plan(self.biology(rules, year), rules)

    def make_plans(self, year: int) -> tuple[Plan, Plan, Biology]:
        """The year's rules, its standing rules, and the biology that its SPR is measured with."""
        rules = in_force(self.case.rules, year)
        plan = Plan(self.biology(rules, year), rules)

        # SPR leaves out the extra mortality of a temporary `set`, and what a map has above its last
        # value.
        path = "stock.extra_mortality"
        sets = [
            rule
            for rule in self.case.rules
            if rule.quantity == path and (rule.first or year) <= year
        ]
        extra = [self.stock.settings[path], *(rule.value for rule in lasting(sets))][-1]
        now, last = in_year(extra, year), in_year(extra, EVENTUALLY)
        assert isinstance(now, float) and isinstance(last, float)

        return (
            plan,
            plan.standing(),
            Biology(self.stock, plan.biology.settings | {path: min(now, last)}),
        )

    def settle(self, plan: Plan, effort: float) -> Outcome:
        biology = plan.biology
        f, short = plan.solve(effort, lambda f: biology.equilibrium(f, self.ssb0))

        numbers = biology.equilibrium(f, self.ssb0)
        collapsed = numbers.sum() < 1e-12

        return Outcome(
            plan, biology, self.unfished, 0 * numbers if collapsed else numbers, f, short
        )

    def settle_at(self, plan: Plan, target: Hold) -> Outcome:
        value = target.value
        assert isinstance(value, float)

        outcome = meet(target.quantity, lambda _: value, lambda effort: self.settle(plan, effort))
        if outcome.short:
            raise NoAnswer

        return outcome

    def find_equilibrium(self, request: Equilibrium) -> Outcome:
        plan = self.lasting_plan(request.as_of or EVENTUALLY)
        if request.target:
            return self.settle_at(plan, request.target)

        settled = cache(lambda effort: self.settle(plan, effort))

        def height(quantity: str, effort: float) -> float:
            outcome = settled(effort)

            return math.nan if outcome.short or outcome["depletion"] == 0 else outcome[quantity]

        # Under a negative elasticity the stock does best at some effort above zero, and the peak
        # lies beyond that.
        best = highest_peak(lambda effort: height("spr", effort), 0.0)
        peak = highest_peak(lambda effort: height("landings", effort), best or 0.0)
        if peak is None:
            raise NoAnswer

        return self.settle(plan, peak)

    def start(self, own: Hold | Literal["unfished"] | None) -> tuple[Vector, dict[int, float]]:
        """Numbers on the first 1 January, and SSB in the years before."""
        plan = self.lasting_plan(UNDATED)
        biology = plan.biology
        start = own or self.stock.numbers

        if isinstance(start, tuple):
            numbers = np.ravel(start).astype(float)
            ssb = float(self.plans(START_YEAR)[0].biology.fecundity @ numbers)
        else:
            if isinstance(start, Hold):
                settled = self.settle_at(plan if own else Plan(biology, []), start)
            else:
                settled = self.settle(stopped(biology), 0.0)

            numbers, ssb = settled.numbers, settled["ssb"]

        earlier = dict.fromkeys(range(START_YEAR - self.stock.ages[0], START_YEAR), ssb)

        return numbers, earlier if own else earlier | self.stock.history

    def years(
        self,
        start: tuple[Vector, dict[int, float]],
        factors: Iterator[float],
        hold: Callable[[int], Hold | None],
    ) -> Iterator["Year"]:
        """Project without end. A year with no `hold` has every fleet stopped."""
        numbers, spawned = start[0], dict(start[1])

        for number in count(START_YEAR):
            # The starting numbers include their recruits.
            factor = next(factors) if number > START_YEAR else 0.0
            year = Year(
                self,
                number,
                numbers,
                spawned.get(number - self.stock.ages[0]),
                factor,
                hold(number),
            )
            yield year

            spawned[number] = year.fished["ssb"]
            numbers = year.plan.biology.survivors(year.fished.numbers, year.fished.f)


class Year:
    def __init__(
        self,
        fishery: Fishery,
        number: int,
        older: Vector,
        parents: float | None,
        factor: float,
        hold: Hold | None,
    ) -> None:
        self.fishery = fishery
        self.older = older
        self.parents = parents  # the SSB that the recruits come of; None where that is this year's
        self.factor = factor
        self.plan, self.standing, self.spr_biology = fishery.plans(number)
        self.fish = cache(self.fish_once)

        if hold is None:
            self.fished = self.fish(stopped(self.plan.biology), 0.0)
            return

        try:
            self.fished = self.hold(self.plan, hold, None)
        except Shortfall:
            self.fished = replace(self.fish(self.plan, 0.0), short=True)

    def numbers(self, f: Vector) -> Vector:
        biology = self.plan.biology
        ssb = float(biology.spawning(self.older, f).sum()) if self.parents is None else self.parents

        return self.older + biology.entry * biology.recruits(ssb / self.fishery.ssb0) * self.factor

    def fish_once(self, plan: Plan, effort: float) -> Outcome:
        f, short = plan.solve(effort, self.numbers)

        return Outcome(plan, self.spr_biology, self.fishery.unfished, self.numbers(f), f, short)

    def hold(self, plan: Plan, hold: Hold, fished: Outcome | None) -> Outcome:
        """For the year's own `hold`, what is fished is what is being tried. For an `at`, it is
        given.
        """
        value = hold.value
        assert value is not None

        if not plan.scaled:
            return self.fish(plan, 0.0)

        if hold.quantity == "effort" and isinstance(value, float):
            return self.fish(plan, value)

        return meet(
            hold.quantity,
            lambda tried: self.evaluate(value, fished or tried, tried),
            lambda effort: self.fish(plan, effort),
        )

    def evaluate(self, expression: Expression, fished: Outcome, tried: Outcome) -> float:
        match expression:
            case At(hold, result):
                outcome = self.hold(self.standing, hold, fished)
                if outcome.short:
                    raise Shortfall
                return outcome[result]
            case Call(function, arguments):
                return FUNCTIONS[function](
                    *(self.evaluate(argument, fished, tried) for argument in arguments)
                )
            case str(name):
                owner, _, rest = name.partition(".")
                request = self.fishery.case.requests.get(owner)
                if isinstance(request, Equilibrium):
                    return self.fishery.equilibrium(request)[rest]
                return tried[rest] if owner == "at" else fished[name]
            case _:
                return expression


def ramp(x: float, low: float, high: float) -> float:
    return min(max((x - low) / (high - low), 0), 1)


FUNCTIONS: dict[str, Callable[..., float]] = {
    "*": lambda a, b: a * b,
    "alaska_tier3": lambda ssb, ssb40: ramp(ssb / ssb40, 0.05, 1),
    # The catch is a line from 0 at 10% to the full catch at 40%, and the full catch goes as
    # depletion.
    "pacific_rule": lambda depletion: (
        ramp(depletion, 0.1, 0.4) * 0.4 / min(max(depletion, 0.1), 0.4)
    ),
}

"""A stock under a scenario: its equilibria, and its years one after another."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from typing import Literal

import numpy as np

from case import START_YEAR, At, Call, Case, Equilibrium, Expression, Hold, Rule
from population import Biology, Layout, Mask, Vector
from rules import Plan, in_force, lasting, stopped
from search import highest_peak, rising_root

# Before any dated rule, with each map's first value; and after all have begun, with its last.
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
    unfished: Vector  # SSB0 by compartment
    numbers: Vector
    f: Vector
    short: bool  # if so the values are rough: they guide a search, but are not compared

    def effort(self, chosen: Mask) -> float:
        counted = chosen if chosen.any() else self.plan.directed

        return float(np.vdot(self.plan.weights("effort", counted), self.f))

    def __getitem__(self, path: str) -> float:
        biology = self.plan.biology
        layout, areas = biology.layout, biology.stock.areas
        owner, _, quantity = path.rpartition(".")

        region = layout.parts[owner] if owner in areas else layout.area >= 0
        fleets = layout.select(tuple(layout.names) if owner in ("", *areas) else (owner,))

        match quantity:
            case "effort":
                return self.effort(fleets if owner else self.plan.scaled)
            case "f":
                return float(np.vdot(self.plan.weights("f", fleets), self.f))
            case "spr":
                return self.spr_biology.spr(self.f)
            case "exploitation":
                killed = self[path.replace("exploitation", "dead_catch_n")]
                return killed / float(self.numbers.sum() or 1)
            case "depletion":
                parts = biology.spawning(self.numbers, self.f) / self.unfished[region].sum()
            case "ssb":
                parts = biology.spawning(self.numbers, self.f)
            case "ssb0":
                parts = self.unfished
            case "biomass":
                parts = biology.biomass * self.numbers
            case "recruits":
                parts = self.numbers * (layout.years_in == 0)
            case _:
                rates = np.einsum("fs,fsc->sc", self.f * fleets, biology.catches[quantity])
                parts = (rates * biology.exposed(self.numbers, self.f)).sum(axis=0)

        return float(parts[region].sum())


def meet(
    quantity: str, value: Callable[[Outcome], float], fish: Callable[[float], Outcome]
) -> Outcome:
    """The outcome at which the quantity has the value, which may itself depend on the outcome."""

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
        self.layout = Layout(case.stock)
        self.plans = cache(self.make_plans)
        self.equilibrium = cache(self.find_equilibrium)

        per_recruit = self.biology(in_force(case.rules, UNDATED), UNDATED).unfished_spawning
        self.ssb0 = self.stock.ssb0 or self.stock.r0 * float(per_recruit.sum())
        self.unfished = self.ssb0 * per_recruit / per_recruit.sum()

    def biology(self, rules: list[Rule], year: int) -> Biology:
        return Biology(self.layout, self.layout.settings(rules, year))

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
        begun = [rule for rule in lasting(list(self.case.rules)) if (rule.first or year) <= year]
        now, last = (self.layout.settings(begun, when)[path] for when in (year, EVENTUALLY))
        settings = plan.biology.settings | {path: np.minimum(now, last)}

        return plan, plan.standing(), Biology(self.layout, settings)

    def steady(self, plan: Plan, effort: float) -> Outcome:
        biology = plan.biology
        f, short = plan.solve(effort, lambda f: biology.equilibrium(f, self.ssb0))

        numbers = biology.equilibrium(f, self.ssb0)
        collapsed = numbers.sum() < 1e-12

        return Outcome(
            plan, biology, self.unfished, 0 * numbers if collapsed else numbers, f, short
        )

    def steady_at(self, plan: Plan, target: Hold) -> Outcome:
        value = target.value
        assert isinstance(value, float)

        outcome = meet(target.quantity, lambda _: value, lambda effort: self.steady(plan, effort))
        if outcome.short:
            raise NoAnswer

        return outcome

    def find_equilibrium(self, request: Equilibrium) -> Outcome:
        plan = self.lasting_plan(request.as_of or EVENTUALLY)
        if request.target:
            return self.steady_at(plan, request.target)

        outcomes = cache(lambda effort: self.steady(plan, effort))

        def height(quantity: str, effort: float) -> float:
            outcome = outcomes(effort)

            return math.nan if outcome.short or outcome["depletion"] == 0 else outcome[quantity]

        # Under a negative elasticity the stock does best at some effort above zero, and the peak
        # lies beyond that.
        best = highest_peak(lambda effort: height("spr", effort), 0.0)
        peak = highest_peak(lambda effort: height("landings", effort), best or 0.0)
        if peak is None:
            raise NoAnswer

        return self.steady(plan, peak)

    def start(self, own: Hold | Literal["unfished"] | None) -> tuple[Vector, dict[int, float]]:
        """Numbers on the first 1 January, and SSB in the years before."""
        plan = self.lasting_plan(UNDATED)
        biology = plan.biology
        start = own or self.stock.numbers

        if isinstance(start, Hold):
            steady = self.steady_at(plan if own else Plan(biology, []), start)
            numbers, ssb = steady.numbers, steady["ssb"]
        elif start == "unfished":
            steady = self.steady(stopped(biology), 0.0)
            numbers, ssb = steady.numbers, steady["ssb"]
        else:
            numbers = self.layout.spread(start, START_YEAR)[0]
            ssb = float(self.plans(START_YEAR)[0].biology.fecundity @ numbers)

        earlier = dict.fromkeys(range(START_YEAR - self.stock.recruit_lag, START_YEAR), ssb)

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
            parents = spawned.get(number - self.stock.recruit_lag)
            year = Year(self, number, numbers, parents, factor, hold(number))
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
        recruits = biology.recruits(ssb / self.fishery.ssb0, self.fishery.ssb0)

        return np.asarray(self.older + biology.entry * recruits * self.factor)

    def fish_once(self, plan: Plan, effort: float) -> Outcome:
        f, short = plan.solve(effort, self.numbers)

        return Outcome(plan, self.spr_biology, self.fishery.unfished, self.numbers(f), f, short)

    def hold(self, plan: Plan, hold: Hold, fished: Outcome | None) -> Outcome:
        """What is fished is given for an `at`. For the year's own `hold` it is what is tried."""
        value = hold.value
        assert value is not None

        if not plan.scaled.any():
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

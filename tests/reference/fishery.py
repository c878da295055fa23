"""A stock under a scenario: its equilibria, and what its fish give in one year."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from case import START_YEAR, Case, Equilibrium, Hold, Rule
from draws import Drawn
from history import series
from population import Biology, Layout, Mask, Vector
from rules import Plan, in_force, lasting, stopped
from search import highest_peak, rising_root

# Before any dated rule, with each map's first value; and after all have begun, with its last.
UNDATED, EVENTUALLY = 0, 9999

FALLING = ("spr", "ssb", "depletion", "summary_biomass")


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

    def f_at_age(self, fleets: Mask, region: Mask) -> Vector:
        biology = self.plan.biology
        x = biology.fishing(self.f * fleets).sum(axis=0)

        # The trace makes the compartments count alike at an age that has no fish.
        weights = (self.numbers + 1e-200) * region
        age = biology.layout.years_in

        return np.asarray(np.bincount(age, weights * x) / np.bincount(age, weights))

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
            case "mean_f" | "apical_f" | "harvest_rate" if not self.numbers.any():
                return replace(self, numbers=biology.per_recruit(self.f))[path]
            case "mean_f":
                counted = biology.first("mean_f_ages", 0.0)[: len(biology.stock.ages)]
                return float(np.average(self.f_at_age(fleets, region), weights=counted))
            case "apical_f":
                return float(self.f_at_age(fleets, region).max())
            case "harvest_rate":
                whole = f"{owner}.summary_biomass" if owner in areas else "summary_biomass"
                return self[path.replace("harvest_rate", "dead_catch")] / self[whole]
            case "summary_biomass":
                is_old = layout.age >= biology.first("summary_age", 0.0)
                parts = biology.biomass * self.numbers * is_old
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

        return numbers, earlier if own else earlier | series(self.stock, "ssb")


class Year:
    """The fish of one year, before any F is chosen."""

    def __init__(
        self,
        fishery: Fishery,
        plans: tuple[Plan, Plan, Biology],
        older: Vector,
        parents: float | None,
        drawn: Drawn,
    ) -> None:
        self.fishery = fishery
        self.plan, self.standing, self.spr_biology = plans
        self.older = older
        self.parents = parents  # the SSB that the recruits come of; None where that is this year's
        self.drawn = drawn
        self.fish = cache(self.fish_once)

    def numbers(self, f: Vector) -> Vector:
        biology = self.plan.biology
        ssb = float(biology.spawning(self.older, f).sum()) if self.parents is None else self.parents
        expected = biology.recruits(ssb / self.fishery.ssb0, self.fishery.ssb0)
        recruits = expected * self.drawn.factor + self.drawn.recruits

        return np.asarray(self.older + biology.entry * recruits)

    def fish_once(self, plan: Plan, effort: float) -> Outcome:
        f, short = plan.solve(effort, self.numbers)

        return Outcome(plan, self.spr_biology, self.fishery.unfished, self.numbers(f), f, short)

    def hold(self, plan: Plan, quantity: str, value: Callable[[Outcome], float]) -> Outcome:
        if not plan.scaled.any():
            return self.fish(plan, 0.0)

        return meet(quantity, value, lambda effort: self.fish(plan, effort))

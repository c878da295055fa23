"""A run under a policy, year after year."""

import ast
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache

from case import START_YEAR, Expression, Hold
from draws import Drawn
from fishery import Outcome, Shortfall, Year
from formulas import Moment
from population import Biology
from rules import Plan, stopped
from runs import Run
from sample import Sample

# The `hold` of each year. A year with none has every fleet stopped.
Policy = Callable[[int], Hold | None]


class Path:
    def __init__(self, run: Run, policy: Policy, lets: Mapping[str, Expression]) -> None:
        self.run = run
        self.policy = policy
        self.lets = {**run.study.case.lets, **lets}

        self.peers = [self]
        self.over_pool: dict[tuple[ast.expr, int], Sample] = {}

        self.year = cache(self.make_year)
        self.fished = cache(self.fish)
        self.let = cache(lambda name, year: Moment(self, year).value(self.lets[name]))

    def plans(self, number: int) -> tuple[Plan, Plan, Biology]:
        plans = plan, _, spr_biology = self.run.fishery.plans(number)
        if not any(rule.formula for rule in plan.rules):
            return plans

        moment = Moment(self, number)
        rules = [
            replace(rule, value=float(moment.value(rule.formula))) if rule.formula else rule
            for rule in plan.rules
        ]
        plan = Plan(plan.biology, rules)

        return plan, plan.standing(), spr_biology

    def make_year(self, number: int) -> Year:
        run = self.run
        numbers, earlier_ssb = run.start()

        # The starting numbers include their recruits.
        drawn = Drawn(0.0)
        if number > START_YEAR:
            before = self.fished(number - 1)
            numbers = before.plan.biology.survivors(before.numbers, before.f) * run.survival(number)
            drawn = run.recruitment(number)

        spawned = number - run.fishery.stock.recruit_lag
        parents = earlier_ssb.get(spawned)
        if START_YEAR <= spawned < number:
            parents = self.fished(spawned)["ssb"]

        return Year(run.fishery, self.plans(number), numbers, parents, drawn)

    def fish(self, number: int) -> Outcome:
        year, hold = self.year(number), self.policy(number)
        if hold is None:
            return year.fish(stopped(year.plan.biology), 0.0)

        value = hold.value
        assert value is not None

        if hold.quantity == "effort" and isinstance(value, float):
            return year.fish(year.plan, value)

        try:
            return year.hold(
                year.plan, hold.quantity, lambda trial: Moment(self, number, trial).value(value)
            )
        except Shortfall:
            return replace(year.fish(year.plan, 0.0), short=True)

    def falls_short(self, last: int) -> bool:
        return any(self.fished(year).short for year in range(START_YEAR, last + 1))


def together(runs: list[Run], policy: Policy, lets: Mapping[str, Expression]) -> list[Path]:
    paths = [Path(run, policy, lets) for run in runs]
    for path in paths:
        path.peers = paths

    return paths


def sample(paths: list[Path], year: int, value: Callable[[Moment], float]) -> Sample:
    return Sample((value(Moment(path, year)), path.run.weight) for path in paths)

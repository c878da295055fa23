"""The results of each kind of request, as in docs/language-requests.md."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import Literal

import numpy as np

from case import (
    START_YEAR,
    Call,
    Case,
    Chance,
    Equilibrium,
    Expression,
    Goal,
    Hold,
    Projection,
    Rebuilding,
    Request,
)
from draws import deviations
from fishery import EVENTUALLY, Fishery, NoAnswer, Shortfall, Year
from population import Vector
from search import rising_root

# Values by year, quantity and statistic. NaN stands for a shortfall, or a year that is not reached.
Key = tuple[int | None, str, str]
Answer = dict[Key, float]

Policy = Callable[[int], Hold | None]


@dataclass(frozen=True)
class Run:
    """One replicate of one member of the pool."""

    fishery: Fishery
    start: tuple[Vector, dict[int, float]]
    chance: Chance
    member: int
    replicate: int

    def years(self, policy: Policy, last: int) -> Iterator[Year]:
        factors = deviations(self.chance, self.member, self.replicate)

        return islice(self.fishery.years(self.start, factors, policy), last - START_YEAR + 1)


def members(
    case: Case, chance: Chance, own_start: Hold | Literal["unfished"] | None
) -> list[list[Run]]:
    runs = []

    for member, values in enumerate(product(*chance.pool.values())):
        lets = case.stock.lets | dict(zip(chance.pool, values, strict=True))
        fishery = Fishery(replace(case, stock=replace(case.stock, lets=lets)))
        start = fishery.start(own_start)
        runs.append(
            [
                Run(fishery, start, chance, member, replicate)
                for replicate in range(chance.replicates or 1)
            ]
        )

    return runs


def exceeds(a: float, b: float) -> bool:
    """The language's `>`, to which numbers within a relative 1e-9 are equal."""
    return a > b and not math.isclose(a, b, rel_tol=1e-9)


def statistics(values: list[float], chance: Chance) -> dict[str, float]:
    if not chance.replicates and not chance.pool:
        return {"": values[0]}

    found = {"mean": float(np.mean(values)), "sd": float(np.std(values, ddof=1))}
    found |= {
        f"q{percent:02}": float(np.percentile(values, percent)) for percent in (5, 25, 50, 75, 95)
    }

    return found | (
        {"min": float(np.min(values)), "max": float(np.max(values))} if chance.pool else {}
    )


def summarize(year: int | None, results: dict[str, list[float]], chance: Chance) -> Answer:
    return {
        (year, name, label): value
        for name in results
        for label, value in statistics(results[name], chance).items()
    }


def constant_for(
    goal: Goal, runs: list[Run], quantity: str, policy: Callable[[Hold], Policy]
) -> float:
    """The constant at which the mean, or the last run that a probability needs, meets the goal.

    It is NaN if some year falls short on the way.
    """

    def gap(constant: float) -> float:
        ends = [
            list(run.years(policy(Hold(quantity, constant)), goal.year))[-1].fished["depletion"]
            for run in runs
        ]
        if goal.probability is None:
            return goal.depletion - float(np.mean(ends))

        needed = math.ceil(goal.probability * len(runs) - 1e-9)

        return goal.depletion - sorted(ends, reverse=True)[needed - 1]

    biomass = runs[0].fishery.plans(START_YEAR)[0].biology.biomass @ runs[0].start[0]
    guess = 1.0 if quantity == "effort" else float(biomass) / 100
    constant, met = rising_root(gap, guess)
    if not met:
        raise NoAnswer

    years = (
        year for run in runs for year in run.years(policy(Hold(quantity, constant)), goal.year)
    )

    return math.nan if any(year.fished.short for year in years) else constant


def always(hold: Hold) -> Policy:
    return lambda _: hold


def let(year: Year, expression: Expression) -> float:
    try:
        return year.evaluate(expression, year.fished, year.fished)
    except Shortfall:
        return math.nan


def report(year: Year, request: Projection) -> dict[str, float]:
    fished = year.fished
    values = {path: fished[path] for path in request.keep}
    values |= {name: let(year, expression) for name, expression in request.lets.items()}

    if request.overfishing:
        quantity, limit = request.overfishing
        measure = fished.effort(year.standing.scaled) if quantity == "effort" else fished[quantity]

        if quantity == "spr":
            values["overfishing"] = float(exceeds(limit, measure))
            values["fishing_intensity_over_limit"] = (1 - measure) / (1 - limit)
        else:
            values["overfishing"] = float(exceeds(measure, limit))
            values[f"{quantity}_over_limit"] = measure / limit

    return values


def projection(case: Case, request: Projection) -> Answer:
    populations = members(case, request.chance, request.start)
    if request.target and request.target.probability:
        populations = [[run for runs in populations for run in runs]]

    paths = []
    for runs in populations:
        hold = request.hold
        if request.target:
            constant = constant_for(request.target, runs, hold.quantity, always)
            if math.isnan(constant):
                raise NoAnswer

            hold = Hold(hold.quantity, constant)

        paths += [run.years(always(hold), request.last_year) for run in runs]

    answer: Answer = {}
    for number, years in enumerate(zip(*paths, strict=True), START_YEAR):
        # The model does not look for the nearest catch, so it knows nothing of the years after a
        # shortfall.
        if any(year.fished.short for year in years):
            return answer | {(number, "landings", "mean" if len(years) > 1 else ""): math.nan}

        reports = [report(year, request) for year in years]
        answer |= summarize(
            number, {name: [each[name] for each in reports] for name in reports[0]}, request.chance
        )

    return answer


def rebuilding(case: Case, request: Rebuilding) -> Answer:
    pool = members(case, request.chance, None)
    runs = [run for member in pool for run in member]

    def plan(hold: Hold | None) -> Policy:
        return lambda year: (
            hold if year >= request.first_year else Hold("effort", request.effort_before)
        )

    def years_to_goal(hold: Hold | None) -> float:
        paths = [run.years(plan(hold), request.first_year + request.horizon) for run in runs]

        for elapsed, years in enumerate(zip(*paths, strict=True), START_YEAR - request.first_year):
            if any(year.fished.short for year in years):
                raise NoAnswer

            rebuilt = [
                not exceeds(request.goal.depletion, year.fished["depletion"]) for year in years
            ]
            if elapsed >= 0 and np.mean(rebuilt) >= 0.5:
                return elapsed

        return math.nan

    # A limit that has no value leaves the plan with none, even where Tmax has no need of it.
    for run in runs:
        let(next(run.years(plan(None), START_YEAR)), request.limit)

    tmin = years_to_goal(None)
    if math.isnan(tmin):
        raise NoAnswer

    biologies = [member[0].fishery.lasting_plan(EVENTUALLY).biology for member in pool]
    generations = [biology.generation_time() for biology in biologies]

    values = {"tmin": tmin, "tmin_year": request.first_year + tmin}
    values["tmax_generation"] = 10 if tmin <= 10 else tmin + float(np.mean(generations))
    values["tmax_double"] = 10 if tmin <= 10 else 2 * tmin
    values["tmax_75"] = (
        10 if tmin <= 10 else years_to_goal(Hold("effort", Call("*", (0.75, request.limit))))
    )
    values["rebuilding_effort"] = constant_for(request.goal, runs, "effort", plan)
    values["constant_landings"] = constant_for(request.goal, runs, "landings", plan)

    # Only a pool makes statistics of these, and its members differ in nothing but their generation
    # time.
    by_member = {name: [value] * len(pool) for name, value in values.items()} | {
        "generation_time": generations
    }

    return summarize(None, by_member, Chance(pool=request.chance.pool))


def answer(case: Case, request: Request) -> Answer:
    match request:
        case Equilibrium():
            outcome = Fishery(case).equilibrium(request)
            return {(None, path, ""): outcome[path] for path in request.keep}
        case Projection():
            return projection(case, request)
        case Rebuilding():
            return rebuilding(case, request)

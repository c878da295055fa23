"""The results of a rebuilding plan, as in docs/model.md."""

import math
from contextlib import suppress
from dataclasses import replace

from aims import constant_for, likely
from case import START_YEAR, Hold, Rebuilding
from fishery import EVENTUALLY, NoAnswer, Shortfall
from formulas import Moment
from paths import Path, sample, together
from runs import Run
from sample import SLACK, Sample


def generation_time(run: Run) -> float:
    return run.fishery.lasting_plan(EVENTUALLY).biology.generation_time()


class Recovery:
    def __init__(self, question: Rebuilding, runs: list[Run], holds: dict[int, Hold]) -> None:
        """The holds are the scenario's, of which only those before the plan count."""
        self.question = question
        self.runs = runs
        self.holds = holds

        condition = question.goal.condition
        ever = f"ever({condition}, years = {question.first_year}..year)"
        self.condition = ever if question.ever else condition

    def paths(self, hold: Hold | None) -> list[Path]:
        before = Hold("effort", self.question.effort_before)

        def policy(year: int) -> Hold | None:
            return hold if year >= self.question.first_year else self.holds.get(year, before)

        return together(self.runs, policy, {})

    def years_to_goal(self, hold: Hold | None) -> float:
        paths = self.paths(hold)

        for elapsed in range(self.question.horizon + 1):
            year = self.question.first_year + elapsed
            if any(path.falls_short(year) for path in paths):
                raise NoAnswer

            rebuilt = sample(paths, year, lambda moment: moment.value(self.condition))
            if rebuilt.mean() >= 0.5 - SLACK:
                return elapsed

        return math.nan

    def deadlines(self, generation: float) -> dict[str, float]:
        question = self.question

        # A limit that has no value leaves the plan with none, even where Tmax has no need of it.
        for path in self.paths(None):
            with suppress(Shortfall):
                Moment(path, START_YEAR).value(question.limit)

        tmin = self.years_to_goal(None)
        if math.isnan(tmin):
            raise NoAnswer

        decade = 10 / self.runs[0].fishery.stock.year_length
        spans = dict.fromkeys(("tmax_generation", "tmax_double", "tmax_75"), decade)
        if tmin > decade:
            spans["tmax_generation"] = tmin + generation
            spans["tmax_double"] = 2 * tmin
            spans["tmax_75"] = self.years_to_goal(Hold("effort", f"0.75 * {question.limit}"))

        spans["tmin"] = tmin

        return spans | {f"{name}_year": question.first_year + spans[name] // 1 for name in spans}

    def constants(self, by: float) -> dict[str, float]:
        if math.isnan(by):
            raise NoAnswer

        stated = self.question.goal
        probability = stated.probability or 0.5
        goal = replace(stated, condition=self.condition, year=int(by), probability=probability)

        def constant(quantity: str) -> float:
            guess = likely(quantity, self.runs[0])

            return constant_for(goal, lambda value: self.paths(Hold(quantity, value)), guess)

        found = {"rebuilding_effort": constant("effort"), "constant_landings": constant("landings")}

        # The search is for 1/SPR − 1, which rises with fishing.
        with suppress(NoAnswer):
            odds = constant_for(goal, lambda odds: self.paths(Hold("spr", 1 / (1 + odds))), 1.0)
            found |= {} if math.isnan(odds) else {"rebuilding_spr": 1 / (1 + odds)}

        return found

    def results(self) -> list[dict[str, float]]:
        """For each member of the pool. They differ in nothing but their generation time."""
        members = [run for run in self.runs if run.replicate == 0]
        generations = [generation_time(run) for run in members]
        weighted = Sample(zip(generations, (run.weight for run in members), strict=True))

        values = self.deadlines(weighted.mean())
        values |= self.constants(values.get(self.question.by, self.question.goal.year or math.nan))

        return [values | {"generation_time": generation} for generation in generations]

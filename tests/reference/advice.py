"""Seeded random requests for advice, on the stock and the rules of a drawn case."""

from dataclasses import replace

import chances
from assessment import RATES, STATES, other_state, with_history, with_measures
from case import (
    BASE,
    LAST_YEAR,
    START_YEAR,
    Case,
    Chance,
    Equilibrium,
    Goal,
    Hold,
    Peak,
    Projection,
    Rebuilding,
    Request,
    Scenario,
    Steering,
)
from control_rules import CATCHES, ControlRules
from formulas import Moment
from generate import Generator
from study import pilot

# Rare plans whose Tmin is above 10 years, and whose `by` is a result.
LONG_PLAN_SEEDS = (72, 135)


class Advice:
    def __init__(self, seed: int) -> None:
        self.dice = dice = Generator(seed)
        case = dice.case()

        stock = replace(case.stock, year_length=dice.choice([1, 0.95, 0.8]))
        self.base = with_history(dice, with_measures(dice, Case(stock, case.rules, {})))
        self.stock = self.base.stock
        self.controls = ControlRules(dice, self.base)

        self.requests: dict[str, Request] = {}
        self.scenarios: dict[str, Scenario] = {}
        self.lets: dict[str, str] = {}

    def keep(self) -> tuple[str, ...]:
        stock = self.stock
        areas = stock.areas if len(stock.areas) > 1 else ()
        owners = [*(fleet.name for fleet in stock.fleets), *stock.groups, *areas]
        parts = [f"{owner}.{rate}" for owner in owners for rate in RATES]
        parts += [f"{area}.summary_biomass" for area in areas]

        return ("f", "landings", "ssb", "summary_biomass", *RATES, *self.dice.sample(parts, 4))

    def held(self, first: int | None, last: int | None) -> Hold:
        quantity = self.dice.choice(["effort", "landings", self.controls.rate()])

        return Hold(quantity, self.controls.amount(quantity, 1.2), first, last)

    def measured(self) -> None:
        dice = self.dice
        quantity = dice.choice([self.controls.rate(), self.controls.rate(), "summary_biomass"])
        target = Hold(quantity, dice.around(1.2 * self.controls.ruled[quantity]))

        chance = chances.pool(dice, self.stock, 3) if dice.sometimes(0.3) else Chance()
        self.requests["measured"] = Request(Equilibrium(self.keep(), target), chance)

    def controlled(self, noise: str) -> Projection:
        controls = self.controls
        hold, lets = controls.hold()

        return Projection(
            self.keep(),
            Steering((replace(hold, value=f"({hold.value}){noise}"),)),
            lets=lets | controls.lets(),
            summaries=controls.summaries(),
            statuses=controls.statuses(),
        )

    def options(self) -> None:
        """A control rule, under quotas that follow earlier years and under a scenario's `hold`."""
        dice = self.dice
        first = dice.randint(START_YEAR + 1, LAST_YEAR - 1)

        question = self.controlled("")
        holds = (*question.steering.holds, *[self.held(first, first)] * dice.sometimes(0.3))
        turned = {"turned": "first_year(landings < landings[year - 1])"}
        question = replace(
            question, steering=Steering(holds), summaries=question.summaries | turned
        )

        kept = Hold("landings", f"landings[{first - 1}] * min(1, relative[year - 1])", first)
        interim = Steering((self.held(START_YEAR, START_YEAR + dice.randint(0, 1)),))
        later = Steering((dice.choice([kept, self.held(first, first + 1)]),))

        self.scenarios["interim"] = Scenario(BASE, self.controls.rules(""), interim)
        self.scenarios["option"] = Scenario("interim", (), later)
        self.requests["options"] = Request(question, scenarios=(BASE, "option"))

    def risky(self) -> None:
        """Errors in a control rule and in a quota, and a comparison replicate by replicate."""
        dice = self.dice
        pool = chances.pool(dice, self.stock, 2) if dice.sometimes(0.4) else Chance()
        chance = chances.replicates(dice, 2 if pool.pool else 3, pool)

        self.lets["error"] = chances.factor(dice, 0.2)
        rules = self.controls.rules(f" * {dice.choice(['error', chances.factor(dice, 0.2)])}")
        self.scenarios["loose"] = Scenario(rules=rules)

        twice = chances.factor(dice, 0.3)
        lets = {
            "seen": f"error * biomass * {twice} / {twice}",
            "left": f"ssb / {dice.choice(['rested', f'rested[{BASE}]'])}.ssb",
            "lagged": f"(if year > {START_YEAR} then rested.recruits[year - 1] / recruits else 1)",
        }
        question = self.controlled(f" * {chances.factor(dice, 0.15)}")
        rested = Projection(("ssb",), Steering((Hold("effort", 0.3),)))

        self.requests["rested"] = Request(
            rested, replace(chance, deviations=chances.deviations(dice))
        )
        self.requests["risky"] = Request(
            replace(question, lets=question.lets | lets), chance, ("loose",)
        )

    def stream(self) -> None:
        """One catch for the whole pool."""
        dice = self.dice
        statistic = dice.choice(["median", "median", "mean", "minimum", "maximum"])
        catch = dice.choice(CATCHES)

        advised = f"at(effort = {dice.around(0.5)}).{catch} * min(1, ssb[year - 1] / ssb[year - 2])"
        if self.stock.spawning_time == 0 and "stock.f_before_spawning" not in self.stock.settings:
            advised += " * pacific_rule(depletion)"

        hold = Hold(catch, f"{statistic}({advised}, over = pool)")
        lets = {
            "rank": "depletion / median(depletion, over = pool)",
            "high": "f + sd(f, over = pool)",
        }

        pool = chances.pool(dice, self.stock, 3)
        chance = dice.choice([pool, chances.replicates(dice, 2, chances.pool(dice, self.stock, 2))])
        self.requests["stream"] = Request(
            Projection(self.keep(), Steering((hold,)), lets=lets), chance
        )

    def goal(self, chance: Chance) -> Goal:
        """One that a moderate effort about meets."""
        dice = self.dice
        end = Moment(pilot(self.base, dice.between(0.4, 0.7)), LAST_YEAR)
        late = f"years = {LAST_YEAR - 2}..{LAST_YEAR}"
        state, rate = dice.choice(STATES), dice.choice(RATES)

        def level(formula: str) -> str:
            return f"{end.value(formula):.4g}"

        lowest = level(f"minimum(depletion, {late})")
        dips = f"ever(depletion < {lowest}, {late})"
        probability = dice.choice([0.25, 0.4, 0.5, 0.75])
        chancy = [
            Goal(dips, None, probability, is_risk=True),
            Goal(f"not {dips} and {rate} < {level(rate)}", LAST_YEAR, probability),
            Goal(f"{dips} or {rate} > {level(rate)}", LAST_YEAR, probability, is_risk=True),
        ]
        growth = level(f"{state} / {state}[{START_YEAR}]")
        plain = [
            Goal(f"minimum(depletion, {late}) >= {lowest}", None),
            Goal(f"{state} >= {growth} * {state}[{START_YEAR}]", LAST_YEAR),
            Goal(f"mean({rate}, last = 3) <= {level(f'mean({rate}, last = 3)')}", None),
            Goal(f"sum(landings) <= {level('sum(landings)')} t", None),
        ]

        return dice.choice(chancy if chance != Chance() and dice.sometimes(0.7) else plain)

    def peak(self) -> Peak:
        usual = self.controls.usual
        cost = self.dice.around(0.6 * usual["landings"] / usual["f"])

        return Peak(self.dice.choice([f"sum(landings - {cost} t * f)", "mean(landings, last = 2)"]))

    def aimed(self) -> None:
        """An unknown that the projection or a scenario decides."""
        dice = self.dice
        chance = chances.any_chance(dice, self.stock) if dice.sometimes(0.55) else Chance()
        aim = self.peak() if not chance.pool and dice.sometimes(0.4) else self.goal(chance)
        first = START_YEAR + dice.randint(1, 2)

        # A peak's place is read from the first quantity that is kept.
        quantity = "f" if isinstance(aim, Peak) else dice.choice(["effort", "landings", *RATES])
        unknown = Steering((Hold(quantity, None, first),), aim)
        decoy = Steering((Hold("effort"),), self.goal(Chance()))
        ramp = f"share * ices_rule(ssb[year - 1], trigger = {self.controls.amount('ssb')})"
        interim = self.held(START_YEAR, first - 1)

        solve = dice.sometimes(0.4)
        own, option = dice.choice(
            [
                (Steering((interim,)), unknown),
                (decoy, replace(unknown, holds=(interim, *unknown.holds))),
                (Steering((Hold("effort"),), aim), Steering((Hold(quantity),))),
                (Steering((Hold(quantity),), aim), Steering((interim,))),
            ]
        )
        if solve:
            own, option = Steering((Hold("effort", ramp),), aim), Steering((interim,))

        question = Projection(self.keep(), own, (0, 6) if solve else None)
        self.scenarios["steered"] = Scenario(steering=option)
        self.requests["aimed"] = Request(question, chance, ("steered",))

    def plan(self) -> None:
        dice = self.dice

        # Seasons and growth groups take the model too long for many runs of a whole plan.
        is_chancy = dice.plain and dice.sometimes(0.7)
        chance = chances.any_chance(dice, self.stock) if is_chancy else Chance()
        first = START_YEAR + dice.randint(0, 2)

        # A distant goal under very light fishing is what takes Tmin past 10 years.
        years, effort = (22, 0.03) if dice.plain and dice.sometimes(0.7) else (7, 0.3)
        goal = dice.goal(self.base, first + years, effort, chance)
        by = dice.choice(["", "tmax_generation_year", "tmax_double_year", "tmax_75_year"])
        question = Rebuilding(goal, first, dice.around(effort), 1.0, 40, by, dice.sometimes(0.5))

        self.scenarios["before"] = Scenario(steering=Steering((self.held(START_YEAR, first),)))
        self.requests["plan"] = Request(question, chance, (dice.choice([BASE, "before"]),))

    def states(self) -> None:
        """A decision table: the catches of one assessment's rule, taken from another."""
        dice = self.dice
        self.scenarios["other"] = Scenario(stock=other_state(dice, self.base))
        self.scenarios["also"] = Scenario("other", self.controls.rules(""))
        names = (BASE, "other", "also")

        pool = Chance(pool={"scenario": names}, weights={"scenario": chances.weights(dice, 3)})
        chance = dice.choice([pool, chances.replicates(dice, 2, pool)])
        taken = Steering((Hold("dead_catch", f"0.8 * options[{BASE}].dead_catch"),))
        shared = Steering((Hold("effort"),), dice.goal(self.base, LAST_YEAR, 0.4, chance))

        outcome = Projection(self.keep(), taken, lets={"change": "ssb / ssb[year - 1]"})
        pooled = replace(outcome, steering=shared) if dice.sometimes(0.3) else outcome
        self.requests["outcome"] = Request(outcome, scenarios=("also",))
        self.requests["weighed"] = Request(pooled, chance, names)

    def case(self) -> Case:
        self.measured()
        self.options()
        self.aimed()

        for add in self.dice.sample([self.risky, self.stream, self.plan, self.states], 2):
            add()

        # A history may name only the lets that some projection has.
        questions = [request.question for request in self.requests.values()]
        if not any(isinstance(each, Projection) and "quota" in each.lets for each in questions):
            for stock in (self.stock, *(each.stock for each in self.scenarios.values())):
                if stock:
                    del stock.history["quota"]

        return Case(self.stock, self.base.rules, self.requests, self.scenarios, self.lets)

"""Draws of formulas that read earlier years: for a `hold`, a rule, a `let` and a status."""

from dataclasses import replace

import writer
from assessment import RATES, STATES, usual
from case import LAST_YEAR, START_YEAR, Case, Hold, Rule, Status
from dice import Dice
from fishery import Fishery
from formulas import SUMMARIES
from rules import fleets_of
from soundness import is_sound
from study import pilot

CATCHES = ("landings", "dead_catch")

# Lets that a `hold` may read. The history has `quota`, and `index` is worked out from what it has.
ADVICE_LETS = {
    "advised": "{at}.{catch}",
    "quota": "{weight} * quota[year - 1] + (1 - {weight}) * advised",
    "carried": f"(if year == {START_YEAR} then 0 t else unused[year - 1])",
    "unused": "min(max(advised + carried - {catch}, 0.01 * advised), 0.2 * advised)",
    "index": "depletion * summary_biomass / biomass",
}


class ControlRules:
    def __init__(self, dice: Dice, case: Case) -> None:
        self.dice = dice
        self.base = case
        self.stock = case.stock
        self.usual = usual(case)
        self.ruled = pilot(case, 0.5).fished(START_YEAR + 1)

        # Those whose F no rule takes from the `hold`, or from an `at`.
        fishery = Fishery(case)
        years = range(START_YEAR, LAST_YEAR + 1)
        plans = [plan for year in years for plan in fishery.plans(year)[:2]]
        self.free = [
            name
            for name in fleets_of(case.stock, True)
            if all(plan.scaled[plan.select((name,))].all() and not plan.caps for plan in plans)
        ]

    def amount(self, path: str, factor: float = 1.0) -> str:
        """A likely value. It leaves room for what the rules take anyway."""
        size = factor * max(self.usual[path], self.ruled[path])

        return writer.measured(self.dice.around(size), path, self.stock)

    def rate(self) -> str:
        """One that can be held: that of the whole stock, or of a fleet that is always scaled."""
        owner = self.dice.choice(["", "", *(f"{name}." for name in self.free[:1])])

        return owner + self.dice.choice(RATES)

    def at(self) -> str:
        rate = self.rate()
        trigger = f"ices_rule(at.ssb, trigger = {self.amount('ssb')})"
        limits = [
            f"{rate} = {self.amount(rate, 1.3)}",
            f"{rate} = {self.amount(rate, 1.5)} * {trigger}",
            f"effort = {self.amount('effort')} * depletion[year - 1] / {self.amount('depletion')}",
            f"spr = {self.dice.around(0.7 * self.ruled['spr'])}",
        ]

        return f"at({self.dice.choice(limits)})"

    def summary(self, yearly: str, years: str) -> str:
        name = self.dice.choice([name for name in SUMMARIES if name not in ("sd", "sum", "ever")])

        return f"{name}({yearly}{years})"

    def running(self, yearly: str, lag: int) -> str:
        end = f"year - {lag}" if lag else "year"

        return self.summary(yearly, f", years = year - {lag + self.dice.randint(1, 2)}..{end}")

    def hold(self) -> tuple[Hold, dict[str, str]]:
        """A control rule, and the lets that it reads."""
        dice = self.dice
        catch, state, rate = dice.choice(CATCHES), dice.choice(STATES), dice.choice(RATES)
        last = f"{catch}[year - 1]"
        taken = f"sum({catch}, years = {START_YEAR}..year - 1)"
        fell = f"ever({state} < {self.amount(state)}, years = {START_YEAR}..year - 1)"
        relative = f"{self.running(state, dice.randint(0, 1))} / {self.amount(state)}"
        own = self.rate()

        quantity, formula, names = dice.choice(
            [
                (catch, f"max(0.85 * {last}, min(1.15 * {last}, advised))", ["advised"]),
                (catch, "0.9 * (advised + carried)", ["advised", "carried", "unused"]),
                (catch, "quota", ["advised", "quota"]),
                (catch, f"({self.amount(catch, 6)} - {taken}) / ({LAST_YEAR + 1} - year)", []),
                (catch, f"{last} * index[year - 1] / index[year - 2]", ["index"]),
                (rate, f"({rate}[year - 1] + {self.amount(rate, 1.5)}) / 2", []),
                (own, f"{self.amount(own, 1.3)} * {relative}", []),
                ("effort", f"(if {fell} then {self.amount('effort')} else effort[year - 2])", []),
            ]
        )
        parts = {"at": self.at(), "catch": catch, "weight": dice.between(0.3, 0.7)}

        return Hold(quantity, formula), {name: ADVICE_LETS[name].format(**parts) for name in names}

    def rules(self, noise: str) -> tuple[Rule, ...]:
        """A quota or a cap that follows earlier years, times the noise, if the others allow one."""
        dice, stock = self.dice, self.stock

        for _ in range(50):
            owner = dice.choice([*(fleet.name for fleet in stock.fleets), *stock.groups])
            fleets = stock.groups.get(owner, (owner,))
            lands = owner in fleets_of(stock, True)
            quantity = dice.choice(["dead_catch", "landings" if lands else "dead_catch", "effort"])
            path, state = f"{owner}.{quantity}", dice.choice(STATES)

            formulas = [f"{self.amount(path)} * {state}[year - 1] / {state}[year - 2]"]
            if quantity != "effort":
                formulas.append(f"{self.amount(path, 0.5)} + 0.4 * {path}[year - 1]")
                formulas.append(f"{dice.between(0.7, 1)} * {self.running(path, 1)}")

            first = dice.randint(START_YEAR, LAST_YEAR - 2)
            rule = Rule(dice.choice(["fix", "cap"]), fleets, quantity, self.usual[path])
            rule = replace(rule, formula=dice.choice(formulas) + noise, first=first)
            rule = replace(rule, last=dice.choice([None, first + 2]))

            if is_sound(replace(self.base, rules=(*self.base.rules, rule))):
                return (rule,)

        return ()

    def lets(self) -> dict[str, str]:
        dice = self.dice
        catch, state = dice.choice(CATCHES), dice.choice(STATES)
        past = f"history.recruits[{START_YEAR - 5}..{START_YEAR - 1}]"
        earlier = dice.choice(["com.landings", "pair.dead_catch", "f", "com.f", "recruits", "spr"])

        return {
            "limit": f"{self.at()}.{dice.choice([catch, 'com.mean_f', *RATES])}",
            "earlier": f"{earlier}[year - {dice.randint(1, 3)}]",
            "smooth": self.running(dice.choice([catch, state, *RATES]), dice.randint(0, 1)),
            "spread": f"sd({catch} / {state}, years = year - 3..year)",
            "so_far": f"(if year > {START_YEAR} then so_far[year - 1] else 0 t) + {catch}",
            "relative": f"{state} / {state}[{START_YEAR - dice.randint(0, 1)}]",
            "strength": f"recruits / {self.summary(past, '')}",
        }

    def summaries(self) -> dict[str, str]:
        yearly = self.dice.choice(["so_far", "smooth", *CATCHES, *STATES, *RATES])
        spans = ["", ", last = 3", f", years = {START_YEAR + 1}..{LAST_YEAR - 1}"]

        return {
            "overall": self.summary(yearly, self.dice.choice(spans)),
            "dipped": f"ever(depletion < {self.amount('depletion')}{self.dice.choice(spans)})",
        }

    def statuses(self) -> tuple[Status, ...]:
        dice = self.dice
        rate, state = dice.choice([*RATES, "effort", "spr", "dead_catch"]), dice.choice(STATES)
        measures = ["{}", "mean({}, years = year - 2..year)"]
        limits = [self.amount(rate), f"{dice.between(0.8, 1.2)} * {state}[year - 1]"]

        return (
            Status("overfishing", rate, limits[0], dice.choice(measures)),
            Status("overfished", state, limits[1], dice.choice(measures)),
        )

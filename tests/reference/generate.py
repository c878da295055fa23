"""Seeded random cases that combine features, at sizes where most questions have an answer."""

from dataclasses import replace

import numpy as np

from case import (
    LAST_YEAR,
    START_YEAR,
    ByName,
    Case,
    Chance,
    Equilibrium,
    Fleet,
    Goal,
    Hold,
    Projection,
    Rebuilding,
    Request,
    Rule,
    Setting,
    Status,
    Steering,
    Stock,
    Undated,
)
from dice import Dice
from fishery import UNDATED, Fishery
from life_cycle import extended
from rules import fleets_of
from season_rules import SeasonRules
from soundness import is_sound
from study import pilot

# Rare meetings of a negative elasticity with a quota, a held catch or a target.
HARD_SEEDS = (273, 1006, 1043, 1052, 1095, 1124)

TOTALS = (
    "effort",
    "f",
    "spr",
    "ssb",
    "ssb0",
    "depletion",
    "biomass",
    "recruits",
    "exploitation",
    "dead_catch",
)
BY_FLEET = ("effort", "f", "landings", "dead_discards", "released_alive", "dead_catch_n")
BY_AREA = ("ssb", "depletion", "biomass", "recruits", "landings")


def by_name(names: tuple[str, ...], parts: list[Undated]) -> Undated:
    return ByName(dict(zip(names, parts, strict=True))) if len(names) > 1 else parts[0]


class Generator(Dice):
    def __init__(self, seed: int) -> None:
        super().__init__(seed)

        # A plain annual file makes no draw for what it lacks, so that its seed keeps its meaning.
        self.plain = seed % 3 == 0 or seed in HARD_SEEDS

    def fleets(self, stock: Stock) -> tuple[str, ...]:
        names = [fleet.name for fleet in stock.fleets]
        several = tuple(sorted(self.sample(names, self.randint(2, len(names))), key=names.index))

        return self.choice(
            [(self.choice(names),), (self.choice(names),), several, *stock.groups.values()]
        )

    def stock(self) -> Stock:
        first = self.randint(0, 3)
        ages = range(first, first + self.randint(7, 12))
        areas = ("east", "west")[: self.randint(1, 2)]
        m = self.between(0.08, 0.3)

        weight = tuple(round(5 * (1 - float(np.exp(-0.25 * (age + 1)))) ** 3, 3) for age in ages)
        settings: dict[str, Setting] = {
            "stock.natural_mortality": {START_YEAR: "m", START_YEAR + 3: 1.25 * m}
            if self.sometimes(0.15)
            else "m",
            "stock.extra_mortality": self.changing(0, 0.08) if self.sometimes(0.5) else 0.0,
            "stock.weight": weight,
            "stock.stock_weight": tuple(round(0.9 * value, 3) for value in weight),
            "stock.maturity": tuple(
                value * (age > 0) for age, value in zip(ages, self.logistic(ages), strict=True)
            ),
            "stock.female_share": self.choice([0.5, 1.0]),
            "stock.recruit_multiplier": 1.0,
        }

        directed = ("com", "rec", "hire")[: self.randint(2, 3)]
        discards = ("byc", "shrimp")[: self.randint(1, 2)]
        fleets = tuple(
            Fleet(name, self.randrange(len(areas)), name in directed)
            for name in directed + discards
        )

        for fleet in fleets:
            size = m * len(areas) * (0.6 if fleet.directed else 0.1)
            settings[f"{fleet.name}.f"] = self.between(0.5 * size, 1.5 * size)
            settings[f"{fleet.name}.selectivity"] = self.logistic(ages)[
                :: 1 if fleet.directed else -1
            ]
            settings[f"{fleet.name}.retention"] = (
                self.logistic(ages, 0.95) if fleet.directed else 0.0
            )
            settings[f"{fleet.name}.release_mortality"] = self.changing(0.1, 0.9)

        east = self.between(0.3, 0.7)

        return Stock(
            ages=ages,
            plus_group=self.sometimes(0.85),
            areas=areas,
            recruit_share=(east, round(1 - east, 3)) if len(areas) > 1 else (1.0,),
            movement={"": tuple(self.between(0.05, 0.3) for _ in areas)},
            spawning_time=self.choice([0.0, self.between(0.1, 0.9)]),
            curve="ricker" if self.sometimes(0.25) else "beverton_holt",
            r0=self.between(1e5, 1e7),
            max_f=self.choice([3.0, 5.0]),
            fleets=fleets,
            groups={"pair": directed[-2:], "mixed": (directed[0], discards[0])},
            settings=settings,
            lets={"steep": self.between(0.55, 0.95), "m": m},
            recruit_lag=first,
        )

    def started(self, stock: Stock) -> Stock:
        """The stock with its starting numbers and its history."""
        by_area = []
        shape = (len(stock.areas), len(stock.growth_groups), -1)
        for area in self.typical.numbers.reshape(shape):
            drawn: list[Undated] = [
                tuple(self.between(0.3 * n, 1.1 * n) for n in group) for group in area
            ]
            by_area.append(by_name(stock.growth_groups, drawn))

        assessed = by_name(stock.areas, by_area)
        steady = self.choice(
            [Hold("depletion", self.between(0.08, 0.4)), Hold("effort", self.between(0.5, 1.2))]
        )

        ssb = self.typical["ssb"]
        years = range(START_YEAR - self.choice([0, 0, 1, 3]), START_YEAR)
        past: dict[int, Setting] = {year: self.between(0.5 * ssb, 1.5 * ssb) for year in years}
        stock = replace(stock, history={"ssb": past} if past else {})

        return (
            stock
            if self.sometimes(0.15)
            else replace(stock, numbers=assessed if self.sometimes(0.5) else steady)
        )

    def event(self, stock: Stock, temporary: bool) -> Rule:
        fleet = self.choice(stock.fleets).name
        f = self.typical[f"{fleet}.f"]
        events: list[tuple[str, Setting]] = [
            (
                "stock.extra_mortality",
                self.between(0.1, 0.4) if temporary else self.between(0, 0.08),
            ),
            ("stock.recruit_multiplier", self.between(0.7, 1.4)),
            (f"{fleet}.selectivity", self.logistic(stock.ages)),
            (f"{self.choice(fleets_of(stock, True))}.retention", self.logistic(stock.ages, 0.8)),
            (f"{fleet}.f", self.between(f, 2 * f)),
        ]
        path, value = self.choices(events, weights=[3, 2, 1, 1, 1])[0]

        return Rule("set", quantity=path, value=value)

    def rule(self, stock: Stock) -> Rule:
        temporary = self.sometimes(0.55)
        fleets = self.fleets(stock)
        directed = fleets_of(stock, True)

        # Quotas and caps are sized by what these fleets take from a moderately fished stock.
        lands = fleets[0] in directed
        quantity = self.choice(
            ["effort", "f", "dead_catch", "dead_catch_n", "landings" if lands else "dead_discards"]
        )
        usual = (
            0.6
            if quantity == "effort"
            else sum(self.typical[f"{name}.{quantity}"] for name in fleets)
        )
        size = usual * (1.0 if temporary or quantity in ("effort", "f") else 0.4)

        # Followers come after their leaders in the order of the fleets, so links form no cycle.
        names = tuple(fleet.name for fleet in stock.fleets)
        split = self.randrange(1, len(names))
        leaders = names[self.randrange(split) : split]
        followers = names[split : split + self.randint(1, 2)]
        elasticity = self.choice(
            [1.0, self.between(0.3, 1.5), self.between(-0.6, -0.1), self.between(-0.6, -0.1)]
        )

        sides = self.choice(
            [
                (("com",), stock.groups["pair"]),
                (("com",), ("rec",)),
                (stock.groups["mixed"], ("rec",)),
            ]
        )
        sides = (("com",), ("rec",)) if "com" in sides[1] else sides
        share = self.between(0.25, 0.75)
        shares = ((sides[0], share), (sides[1], round(1 - share, 3)))
        shared = self.choice(["landings", "landings_n", "dead_catch", "f"])

        rules = [
            (4, Rule("fix", fleets, quantity, self.changing(0.3 * size, 1.3 * size))),
            (1, Rule("fix", fleets, "effort", 0.0)),
            (1, Rule("fix", fleets)),
            (1, Rule("scale", fleets)),
            (4, Rule("cap", fleets, quantity, self.changing(0.5 * usual, 1.3 * usual))),
            (2, Rule("link", followers, value=elasticity, leaders=leaders)),
            (2, Rule("allocate", sides[0] + sides[1], shared, shares=shares)),
            (4, self.event(stock, temporary)),
        ]
        rule = self.choices([rule for _, rule in rules], weights=[weight for weight, _ in rules])[0]

        first = self.randint(START_YEAR, LAST_YEAR - 1)
        if temporary:
            return replace(rule, first=first, last=first + self.randint(0, 1))

        return replace(rule, first=self.choice([None, first]))

    def keep(self, stock: Stock) -> tuple[str, ...]:
        owners = [fleet.name for fleet in stock.fleets] + list(stock.groups)
        parts = [f"{owner}.{quantity}" for owner in owners for quantity in BY_FLEET]
        parts += [
            f"{area}.{quantity}"
            for area in stock.areas
            for quantity in BY_AREA
            if len(stock.areas) > 1
        ]

        # The manual does not divide a stated SSB0 among the areas.
        parts = [part for part in parts if not (stock.ssb0 and part.endswith("depletion"))]
        keep = ("landings", *self.sample(TOTALS, 7), *self.sample(parts, 6))
        if len(stock.seasons) == 1:
            return keep

        # A season with no declared F has no effort.
        owners = [f"{owner}.{season}" for owner in owners for season in stock.seasons]
        parts = [f"{owner}.{quantity}" for owner in owners for quantity in BY_FLEET[1:]]
        parts += [f"{owner}.effort" for owner in owners if self.typical[f"{owner}.f"] > 0]

        return (*keep, *self.sample(parts, 5))

    def chance(self, stock: Stock) -> Chance:
        pooled = self.choice([(), (), ("steep",), ("m",), ("steep", "m")])
        pooled = pooled if self.plain else pooled[-1:]  # seasons and groups take the model longer
        lets = stock.lets
        pool = {
            name: (self.between(0.8 * lets[name], 0.95 * lets[name]), lets[name]) for name in pooled
        }
        if pool and self.sometimes(0.4):
            return Chance(pool=pool)

        replicates = 2 if pool else self.randint(3, 5 if self.plain else 3)
        seed = self.randrange(10**6)

        sigma = self.between(0.2, 0.7)
        rho = self.choice([0.0, self.between(-0.3, 0.8)])
        lognormal = f"lognormal(sigma = {sigma}, rho = {rho})"

        past = [self.between(-0.8, 0.8) for _ in range(self.choice([0, 0, 7]))]
        resample = f"resample({past}, centered = {str(self.sometimes(0.7)).lower()})"

        return Chance(replicates, seed, resample if past else lognormal, pool=pool)

    def at(self) -> str:
        tier3 = f"alaska_tier3(at.ssb, ssb40 = {self.between(0.3, 0.6)} * ssb0)"
        limits = [
            f"effort = {self.between(0.4, 1.3)}",
            "effort = proxy.effort",
            f"spr = {self.between(0.35, 0.55)}",
            f"f = {self.between(1, 2) * self.typical['f']}",
            f"effort = {self.between(0.6, 1.3)} * {tier3}",
        ]

        return f"at({self.choice(limits)})"

    def projection(self, stock: Stock, chance: Chance) -> Request:
        catch = self.choice(["landings", "dead_catch"])
        buffer = self.between(0.7, 1) if self.sometimes(0.5) else "pacific_rule(depletion)"
        holds = [
            Hold("effort", self.between(0.3, 1.3)),
            Hold("effort", "proxy.effort * alaska_tier3(ssb, ssb40 = 0.4 * ssb0)"),
            Hold("spr", self.between(0.3, 0.5)),
            Hold(catch, self.between(0.7 * self.typical[catch], 1.2 * self.typical[catch])),
            Hold("landings", f"{self.at()}.landings * {buffer}"),
            Hold("effort", f"{self.at()}.effort"),
        ]
        limits = [
            ("effort", self.between(0.5, 1.2)),
            ("spr", self.between(0.3, 0.6)),
            ("f", self.between(0.1, 0.5)),
        ]

        question = Projection(
            keep=self.keep(stock),
            steering=Steering((self.choice(holds),)),
            lets={
                "ofl": f"{self.at()}.{catch}",
                "other": f"{self.at()}.{self.choice(self.keep(stock))}",
            },
            statuses=(Status("overfishing", *self.choices(limits, weights=[2, 1, 1])[0]),),
            start=Hold("spr", self.between(0.4, 0.6))
            if self.sometimes(0.1)
            else "unfished"
            if self.sometimes(0.05)
            else None,
        )

        return Request(question, chance)

    def goal(self, case: Case, year: int, effort: float, chance: Chance) -> Goal:
        """A depletion a little below where this effort leads, so that it can mostly be met."""
        depletion = pilot(case, effort).fished(year)["depletion"]
        probability = self.choice([0.3, 0.5, 0.6, 0.75]) if chance != Chance() else None
        level = self.between((0.97 - 0.4 * effort) * depletion, 0.98 * depletion)

        return Goal(f"depletion >= {level}", year, probability)

    def solved(self, case: Case, chance: Chance) -> Request:
        """A request that solves for a constant."""
        if self.sometimes(0.45):
            # A distant goal under very light fishing is what takes Tmin past 10 years.
            year, effort = self.choice(
                [(START_YEAR + self.randint(6, 9), 0.4), (START_YEAR + 20, 0.03)]
            )
            chance = chance if self.plain or year < START_YEAR + 20 else Chance()
            goal = self.goal(case, year, effort, chance)
            limit = (
                self.between(0.2 * effort, 1.5 * effort) if self.sometimes(0.8) else "proxy.effort"
            )

            first = START_YEAR + self.randint(0, 2)

            return Request(Rebuilding(goal, first, limit, self.between(0.5, 1.5), 40), chance)

        goal = self.goal(case, LAST_YEAR - self.randint(0, 1), 0.4, chance)
        goal = replace(goal, probability=None) if self.sometimes(0.3) else goal
        hold = Hold(self.choice(["effort", "effort", "landings"]))

        return Request(Projection(self.keep(case.stock), Steering((hold,), goal)), chance)

    def heavy(self, case: Case) -> Request:
        """A catch close to the most that Pope's approximation allows in the first year."""
        fished = pilot(case, 1.0).fished(START_YEAR)

        biology = fished.plan.biology
        limit = replace(fished, f=fished.f / (biology.fishing(fished.f).max() or 1))
        catch = self.between(0.8 * limit["dead_catch"], 1.1 * limit["dead_catch"])

        return Request(Projection(self.keep(case.stock), Steering((Hold("dead_catch", catch),))))

    def case(self) -> Case:
        stock = self.stock() if self.plain else extended(self, self.stock())
        fishery = Fishery(Case(stock, (), {}))
        self.typical = fishery.steady(fishery.lasting_plan(UNDATED), 0.6)

        case = Case(self.started(stock), (), {})
        while not is_sound(case):
            case = Case(self.started(stock), (), {})

        seasonal = len(stock.seasons) > 1
        wanted = self.randint(1, 4) if seasonal else self.randint(2, 7)
        while len(case.rules) < wanted:
            longer = replace(case, rules=(*case.rules, self.rule(stock)))
            case = longer if is_sound(longer) else case

        for _ in range(self.randint(1, 3) if seasonal else 0):
            case = SeasonRules(self, stock, self.typical).crossed(case)

        as_of = [self.choice([None, self.randint(START_YEAR, LAST_YEAR)]) for _ in range(2)]
        proxy = Equilibrium(self.keep(stock), Hold("spr", self.between(0.3, 0.5)), as_of[0])
        requests = {
            "proxy": Request(proxy),
            "peak": Request(Equilibrium(self.keep(stock), None, as_of[1])),
            "advice": self.projection(stock, Chance()),
            "noisy": self.projection(stock, self.chance(stock)),
            "solved": self.solved(case, self.chance(stock) if self.sometimes(0.6) else Chance()),
        }

        if stock.pope:
            requests["heavy"] = self.heavy(case)

        return replace(case, requests=requests)

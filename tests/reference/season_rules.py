"""Draws of rules that name a season, aimed at the fleets and years of the year-long rules."""

from dataclasses import replace

from case import LAST_YEAR, START_YEAR, Case, Rule, Stock
from dice import Dice
from fishery import Outcome
from rules import fleets_of
from soundness import is_sound


def in_seasons(fleets: tuple[str, ...], seasons: list[str]) -> tuple[str, ...]:
    return tuple(f"{fleet}.{season}" for fleet in fleets for season in seasons)


class SeasonRules:
    def __init__(self, dice: Dice, stock: Stock, typical: Outcome) -> None:
        self.dice = dice
        self.stock = stock
        self.typical = typical

    def some_seasons(self) -> list[str]:
        names = list(self.stock.seasons)

        return sorted(self.dice.sample(names, self.dice.choice([1, 1, len(names) - 1])))

    def usual(self, fleets: tuple[str, ...], quantity: str, seasons: list[str]) -> float:
        """About what these fleets would have in these seasons, were they fished evenly."""
        if quantity == "effort":
            return 0.6

        length = 1 if quantity == "f" else sum(self.stock.seasons[name] for name in seasons)

        return length * sum(self.typical[f"{name}.{quantity}"] for name in fleets)

    def catch(self, fleets: tuple[str, ...]) -> str:
        lands = fleets[0] in fleets_of(self.stock, True)

        return self.dice.choice(["dead_catch", "landings" if lands else "dead_catch_n"])

    def year_long(self) -> Rule:
        dice, stock = self.dice, self.stock
        fleets = dice.choice([("com",), ("com",), ("rec",), ("byc",), *stock.groups.values()])
        catch = self.catch(fleets)
        usual = self.usual(fleets, catch, list(stock.seasons))
        share = dice.between(0.35, 0.65)
        shares = ((("com",), share), (("rec",), round(1 - share, 3)))

        rules = [
            (4, Rule("fix", fleets, catch, dice.changing(0.5 * usual, 0.9 * usual))),
            (1, Rule("fix", fleets, "f", dice.between(0.8, 1.2) * self.usual(fleets, "f", []))),
            (1, Rule("fix", fleets, "effort", dice.between(0.3, 1.2))),
            (4, Rule("cap", fleets, catch, dice.changing(0.5 * usual, usual))),
            (5, Rule("allocate", ("com", "rec"), dice.choice(["landings", "f"]), shares=shares)),
            (1, Rule("link", ("byc",), value=dice.between(0.3, 1.5), leaders=("com",))),
            (2, Rule("scale", fleets)),
        ]

        return dice.choices([rule for _, rule in rules], [weight for weight, _ in rules])[0]

    def allocation(self, fleets: tuple[str, ...]) -> Rule:
        seasons = self.some_seasons()
        rest = [name for name in self.stock.seasons if name not in seasons]
        share = self.dice.between(0.25, 0.75)
        first, second = in_seasons(fleets, seasons), in_seasons(fleets, rest)
        shares = ((first, share), (second, round(1 - share, 3)))

        return Rule("allocate", first + second, self.catch(fleets), shares=shares)

    def event(self, fleet: str) -> Rule:
        dice = self.dice
        season = self.some_seasons()[0]
        f = self.typical[f"{fleet}.f"]

        return dice.choice(
            [
                Rule("set", (), f"{fleet}.selectivity.{season}", dice.logistic(self.stock.ages)),
                Rule("set", (), f"{fleet}.f.{season}", dice.between(f, 3 * f)),
                Rule("set", (), f"stock.extra_mortality.{season}", dice.between(0.05, 0.3)),
            ]
        )

    def seasonal(self, host: Rule) -> Rule:
        dice = self.dice
        whole = (*host.leaders, *host.fleets)
        fleets = whole if dice.sometimes(0.4) else (dice.choice(whole),)
        unfished = [
            name for name in self.stock.seasons if not self.typical[f"{fleets[0]}.{name}.f"]
        ]
        seasons = unfished if unfished and dice.sometimes(0.5) else self.some_seasons()
        named = in_seasons(fleets, seasons)

        quantity = dice.choice(["f", "effort", self.catch(fleets), self.catch(fleets)])
        usual = self.usual(fleets, quantity, seasons)
        leaders = dice.choice([("com",), in_seasons(("com",), seasons)])
        followers = tuple(name for name in named if not name.startswith("com"))
        followers = followers or in_seasons(("byc",), seasons)
        is_total = host.kind in ("fix", "cap")

        rules = [
            (3, Rule("fix", named, dice.choice(["f", "effort", quantity]), 0.0)),
            (5, Rule("fix", named, quantity, dice.changing(0.1 * usual, 0.5 * usual))),
            (7 * is_total + 1, Rule("cap", named, quantity, dice.changing(0.2 * usual, usual))),
            (0.5, Rule(dice.choice(["fix", "scale"]), named)),
            (1.5, Rule("link", followers, value=dice.between(0.3, 1.5), leaders=leaders)),
            (6 if host.kind == "scale" else 3, self.allocation(host.fleets)),
            (1.5, self.event(fleets[0])),
        ]

        return dice.choices([rule for _, rule in rules], [weight for weight, _ in rules])[0]

    def dated(self, rule: Rule, year: int) -> Rule:
        """The rule with years that include this one."""
        first = max(year - self.dice.randint(0, 1), START_YEAR)
        if self.dice.sometimes(0.55):
            return replace(rule, first=first, last=year + self.dice.randint(0, 1))

        return replace(rule, first=self.dice.choice([None, first]))

    def crossed(self, case: Case) -> Case:
        """The case with a year-long rule more, and one or two with a season before or after it."""
        while True:
            year = self.dice.randint(START_YEAR, LAST_YEAR - 1)
            host = self.year_long()
            added = [host, *(self.seasonal(host) for _ in range(self.dice.randint(1, 2)))]
            self.dice.shuffle(added)

            rules = (*case.rules, *(self.dated(rule, year) for rule in added))
            if is_sound(replace(case, rules=rules)):
                return replace(case, rules=rules)

"""Draws that give a case what an assessment reports: measures of fishing, and a history."""

from dataclasses import replace

from case import LAST_YEAR, START_YEAR, ByName, Case, Hold, Rule, Setting, Stock
from dice import Dice
from fishery import Outcome
from life_cycle import scaled
from rules import fleets_of
from soundness import is_sound
from study import pilot

RATES = ("mean_f", "apical_f", "harvest_rate")

# The history has these in each of its years, and they may be read in any.
STATES = ("ssb", "depletion", "biomass", "summary_biomass")
PAST_YEARS = range(START_YEAR - 3, START_YEAR)


def usual(case: Case) -> Outcome:
    """A moderately fished year, with no rules."""
    return pilot(Case(case.stock, (), {}), 0.5).fished(START_YEAR + 1)


def with_measures(dice: Dice, case: Case) -> Case:
    ages = case.stock.ages

    def measures() -> dict[str, Setting]:
        first = dice.choice(ages[:5])

        return {
            "stock.mean_f_ages": range(first, dice.choice(ages[4:]) + 1),
            "stock.summary_age": dice.choice(ages[:4]),
        }

    case = replace(case, stock=replace(case.stock, settings=case.stock.settings | measures()))

    if dice.sometimes(0.3):
        path, value = dice.choice(list(measures().items()))
        first = dice.randint(START_YEAR, LAST_YEAR)
        changed = Rule("set", (), path, value, first=first, last=dice.choice([None, first + 1]))
        case = replace(case, rules=(*case.rules, changed))

    rate = dice.choice(RATES)
    steady = Hold(rate, dice.around(1.3 * usual(case)[rate]))
    started = replace(case, stock=replace(case.stock, numbers=steady))

    # Such a rate may be past collapse.
    if dice.sometimes(0.3) and is_sound(started) and usual(started)["depletion"] > 0.02:
        return started

    return case


def with_history(dice: Dice, case: Case) -> Case:
    stock, sizes = case.stock, usual(case)
    everyone = (*(fleet.name for fleet in stock.fleets), *stock.groups)

    def total(quantity: str) -> Setting:
        return dice.around(sizes[quantity])

    def parts(quantity: str, names: tuple[str, ...]) -> dict[str, Setting]:
        return {name: total(f"{name}.{quantity}") for name in names}

    def one_year() -> dict[str, Setting]:
        values = {name: total(name) for name in (*STATES, *RATES, "effort", "spr")}
        values["quota"] = total("landings")
        values["landings"] = ByName(parts("landings", fleets_of(stock, True)))
        for name in ("dead_catch", "f"):
            values[name] = ByName(parts(name, everyone) | {"total": total(name)})

        return values | ({"ssb": ByName(parts("ssb", stock.areas))} if stock.areas[1:] else {})

    years = {year: one_year() for year in PAST_YEARS}
    history = {name: {year: years[year][name] for year in years} for name in years[PAST_YEARS[0]]}
    recruits = tuple(dice.between(0.3 * stock.r0, 1.3 * stock.r0) for _ in range(8))
    history["recruits"] = {START_YEAR - len(recruits): recruits}

    return replace(case, stock=replace(stock, history=history))


def other_state(dice: Dice, case: Case) -> Stock:
    """Another assessment of the stock, whose lets have our names and values of their own."""
    stock = case.stock

    while True:
        varied = ["stock.weight", *(f"{fleet.name}.f" for fleet in stock.fleets)]
        settings = {path: scaled(stock.settings[path], dice.around(1), stock) for path in varied}
        other = replace(
            stock,
            r0=dice.around(stock.r0),
            lets={name: dice.between(0.85 * value, value) for name, value in stock.lets.items()},
            settings=stock.settings | settings,
            plus_group=dice.sometimes(0.7),
        )

        if is_sound(replace(case, stock=other)):
            return with_history(dice, replace(case, stock=other)).stock

"""Draws that give a plain annual stock seasons, growth groups, settlement and other equations."""

import math
from dataclasses import replace
from itertools import accumulate

from case import START_YEAR, ByName, Setting, Stock, in_year
from dice import Dice
from population import Biology, Layout


def scaled(value: Setting, factor: float, stock: Stock) -> Setting:
    if isinstance(value, ByName):
        return ByName({name: scaled(part, factor, stock) for name, part in value.items()})

    if isinstance(value, dict):
        return {year: scaled(part, factor, stock) for year, part in value.items()}

    if isinstance(value, tuple | range):
        return tuple(round(factor * number, 4) for number in value)

    return round(factor * (stock.lets[value] if isinstance(value, str) else value), 4)


def varied(dice: Dice, value: Setting, names: tuple[str, ...], stock: Stock) -> Setting:
    """The value made to differ by these names, in a map outside or inside the one that it has."""
    if isinstance(value, ByName) and dice.sometimes(0.5):
        return ByName({name: varied(dice, part, names, stock) for name, part in value.items()})

    if isinstance(value, dict) and dice.sometimes(0.5):
        return {year: varied(dice, part, names, stock) for year, part in value.items()}

    # One part stays as it was, so that a pooled name is still read. Shares stay below 1.
    parts = {name: scaled(value, dice.uniform(0.55, 1), stock) for name in names}

    return ByName(parts | {dice.choice(names): value})


def with_varied(dice: Dice, stock: Stock, names: tuple[str, ...], own: list[str]) -> Stock:
    """Vary the gear, and these settings of the stock."""
    paths = [f"stock.{setting}" for setting in own]
    for fleet in stock.fleets:
        paths += [f"{fleet.name}.selectivity", f"{fleet.name}.release_mortality"]
        paths += [f"{fleet.name}.retention"] if fleet.directed else []

    settings = dict(stock.settings)
    for path in paths:
        if path in settings and dice.sometimes(0.6 if path.startswith("stock") else 0.3):
            settings[path] = varied(dice, settings[path], names, stock)

    return replace(stock, settings=settings)


def with_growth_groups(dice: Dice, stock: Stock) -> Stock:
    names = ("early", "late", "slow")[: dice.choice([2, 2, 3])]
    shares: list[Setting] = [
        ByName(dice.shares(names)),
        {year: ByName(dice.shares(names)) for year in (START_YEAR, START_YEAR + 2)},
    ]
    if len(stock.areas) > 1:
        shares.append(ByName({area: ByName(dice.shares(names)) for area in stock.areas}))

    settings = stock.settings | {"stock.recruit_group_share": dice.choice(shares)}
    stock = replace(stock, growth_groups=names, settings=settings)
    own = ["natural_mortality", "weight", "stock_weight", "maturity"]

    return with_varied(dice, stock, names, own)


def with_seasons(dice: Dice, stock: Stock) -> Stock:
    names = ("q1", "q2", "q3", "q4")[: dice.randint(2, 4)]
    seasons = dict.fromkeys(names, 1 / len(names)) if dice.sometimes(0.3) else dice.shares(names)
    times = [dice.between(0.05, 0.95), dice.choice([0.0, *boundaries(seasons)])]
    settings = dict(stock.settings)

    for fleet in stock.fleets:
        if dice.sometimes(0.6):
            path = f"{fleet.name}.f"
            rates = {name: scaled(settings[path], dice.uniform(0.4, 2), stock) for name in names}
            closed = {dice.choice(names): 0.0} if fleet.directed and dice.sometimes(0.4) else {}
            settings[path] = ByName(rates | closed)

    if dice.sometimes(0.4):
        del settings["stock.stock_weight"]

    if len(stock.areas) > 1 and dice.sometimes(0.7):
        moving = sorted(dice.sample(names, dice.randint(1, 2)))
        yearly = stock.movement[""]
        stock = replace(stock, movement={name: leaving(dice, yearly, stock) for name in moving})

    stock = replace(stock, seasons=seasons, spawning_time=dice.choice(times), settings=settings)

    return with_varied(dice, stock, names, ["natural_mortality", "extra_mortality", "weight"])


def boundaries(seasons: dict[str, float]) -> list[float]:
    """The ends of the seasons, but for thirds, which a file cannot state exactly."""
    ends = accumulate(seasons.values())

    return [round(end, 2) for end in ends if math.isclose(end, round(end, 2))]


def leaving(dice: Dice, shares: tuple[Setting, ...], stock: Stock) -> tuple[Setting, ...]:
    """Shares that move, by age or growth group in place of one number for each area."""
    if len(stock.growth_groups) > 1 and dice.sometimes(0.5):
        return tuple(varied(dice, share, stock.growth_groups, stock) for share in shares)

    return tuple(dice.logistic(stock.ages, dice.uniform(0.2, 0.5))[::-1] for _ in shares)


def with_settlement(dice: Dice, stock: Stock) -> Stock:
    def time() -> float:
        on_boundary = dice.choice(boundaries(stock.seasons))

        return dice.choice([dice.between(0.05, 0.95), dice.between(1.05, 1.9), on_boundary])

    by_group = len(stock.growth_groups) > 1 and dice.sometimes(0.8)
    times = ByName({name: time() for name in stock.growth_groups}) if by_group else time()

    return replace(stock, settings=stock.settings | {"stock.settlement_time": times})


def with_mortality_before_spawning(dice: Dice, stock: Stock) -> Stock:
    # A seasonal stock may have a whole year's mortality before spawning.
    top = 0.99 / max(stock.seasons.values()) if dice.sometimes(0.4) else 1.0
    settings = dict(stock.settings)

    for path in dice.sample(["stock.m_before_spawning", "stock.f_before_spawning"], 2):
        settings[path] = tuple(dice.between(0, top) for _ in stock.ages)
        if len(stock.growth_groups) > 1:
            settings[path] = varied(dice, settings[path], stock.growth_groups, stock)
        if dice.sometimes(0.3):
            break

    return replace(stock, settings=settings)


def unfished_per_recruit(stock: Stock) -> float:
    layout = Layout(stock)

    return float(Biology(layout, layout.settings([], START_YEAR)).unfished_spawning.sum())


def with_pups(dice: Dice, stock: Stock) -> Stock:
    """Fecundity in eggs, of which an unfished recruit has about as few as a shark."""
    settings = dict(stock.settings)
    settings["stock.fecundity"] = in_year(settings.pop("stock.maturity"), START_YEAR)
    del settings["stock.female_share"]

    factor = dice.uniform(15, 50) / unfished_per_recruit(replace(stock, settings=settings))
    settings["stock.fecundity"] = scaled(settings["stock.fecundity"], factor, stock)

    return replace(stock, settings=settings)


def with_other_curve(dice: Dice, stock: Stock) -> Stock:
    power = dice.between(0.6, 2)

    # Shepherd's steepness must be below 1/(5·0.2^c).
    lowest = math.log(5 * stock.lets["steep"], 5) + 0.1
    stock = dice.choice(
        [
            replace(stock, curve="beverton_holt", flat_top=True),
            replace(stock, curve="shepherd", curve_power=dice.between(lowest, 2)),
            replace(stock, curve="ricker_power", curve_power=power),
            replace(with_pups(dice, stock), curve="survival", curve_power=power),
        ]
    )

    # A low SSB0 takes a fished stock onto a flat top.
    if dice.sometimes(0.6 if stock.flat_top or stock.curve == "ricker_power" else 0.3):
        ssb0 = stock.r0 * unfished_per_recruit(stock)
        return replace(stock, ssb0=dice.between(0.35 * ssb0, 0.8 * ssb0))

    return stock


def with_lag(dice: Dice, stock: Stock) -> Stock:
    """With a lag, even age 0 may spawn."""
    settings = stock.settings | {"stock.maturity": dice.logistic(stock.ages)}

    return replace(stock, recruit_lag=stock.ages[0] + dice.randint(1, 2), settings=settings)


def extended(dice: Dice, stock: Stock) -> Stock:
    if dice.sometimes(0.35):
        stock = with_lag(dice, stock)
    if dice.sometimes(0.45):
        stock = with_growth_groups(dice, stock)
    if dice.sometimes(0.8):
        stock = with_seasons(dice, stock)
    if dice.sometimes(0.55):
        stock = with_settlement(dice, stock)
    if dice.sometimes(0.3):
        stock = with_mortality_before_spawning(dice, stock)
    if dice.sometimes(0.35):
        stock = replace(stock, pope=True)

    return with_other_curve(dice, stock) if dice.sometimes(0.65) else stock

"""Draws of distributions, replicates and pools."""

from case import START_YEAR, Chance, Stock
from dice import Dice


def factor(dice: Dice, spread: float, may_mix: bool = True) -> str:
    """A distribution with a mean near 1. Its many digits make its text the only one of its kind."""
    sigma = round(dice.uniform(0.5, 1) * spread, 7)
    deviations = [sigma, *(dice.between(-spread, spread) for _ in range(4))]
    centered = dice.choice(["true", "false"])

    if may_mix and dice.sometimes(0.25):
        return mixture(dice, [factor(dice, spread, False) for _ in range(dice.randint(2, 3))])

    return dice.choice(
        [
            f"lognormal(sigma = {sigma}, rho = 0)",
            f"lognormal(sigma = {sigma}, rho = {dice.between(-0.3, 0.8)})",
            f"inverse_gaussian({[round(1 + deviation, 7) for deviation in deviations]})",
            f"resample({deviations}, centered = {centered})",
        ]
    )


def mixture(dice: Dice, parts: list[str]) -> str:
    weights = list(dice.shares(tuple(parts)).values())

    return f"mixture([{', '.join(parts)}], weights = {weights})"


def deviations(dice: Dice) -> str:
    past = dice.choice(
        ["history.recruits", f"history.recruits[{START_YEAR - 6}..{START_YEAR - 2}]"]
    )
    resampled = f"resample({past})"
    mixed = mixture(dice, [resampled, factor(dice, 0.6, False)])

    return dice.choice([factor(dice, 0.6), f"inverse_gaussian({past})", resampled, mixed])


def weights(dice: Dice, count: int) -> tuple[float, ...]:
    """Small whole numbers, so that a quantile is often just met."""
    drawn = [dice.randint(1, 3), dice.randint(1, 2), dice.randint(0, 3)]

    return tuple(dice.sample(drawn[:count], count))


def pool(dice: Dice, stock: Stock, count: int) -> Chance:
    name = dice.choice(list(stock.lets))
    values = tuple(round(stock.lets[name] * (1 - 0.06 * step), 4) for step in range(count))

    return Chance(pool={name: values}, weights={name: weights(dice, count)})


def replicates(dice: Dice, count: int, pooled: Chance) -> Chance:
    return Chance(
        replicates=count,
        seed=dice.randrange(1, 10**6),
        deviations=deviations(dice),
        deviations_from=dice.choice([None, START_YEAR + dice.randint(1, 3)]),
        survival_deviations=factor(dice, 0.15) if dice.sometimes(0.4) else "",
        pool=pooled.pool,
        weights=pooled.weights,
    )


def any_chance(dice: Dice, stock: Stock) -> Chance:
    """Three or four runs."""
    return dice.choice(
        [
            pool(dice, stock, 3),
            replicates(dice, 2, pool(dice, stock, 2)),
            replicates(dice, dice.randint(3, 4), Chance()),
        ]
    )

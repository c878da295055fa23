"""The value that a projection or a plan leaves open, found from its target or its peak."""

import ast
import math
from collections.abc import Callable
from functools import cache

import numpy as np

from case import LAST_YEAR, START_YEAR, Goal, Peak
from fishery import NoAnswer, Shortfall
from paths import Path, sample
from runs import Run
from search import rising_root
from syntax import parse

# The paths that a value of the unknown leads to.
Trial = Callable[[float], list[Path]]


def likely(quantity: str, run: Run) -> float:
    """Where the search for a constant begins."""
    if quantity in ("landings", "dead_catch"):
        biomass = run.fishery.plans(START_YEAR)[0].biology.biomass @ run.start()[0]
        return float(biomass) / 100

    return 1.0 if quantity == "effort" else 0.1


def gap(goal: Goal, paths: list[Path]) -> float:
    """By how much the mean, or the last run that a probability needs, is fished too hard."""
    condition = parse(goal.condition)
    year = goal.year or LAST_YEAR

    if goal.probability:
        margins = sample(paths, year, lambda moment: moment.margin(condition))
        return margins.reached_by(goal.probability) * (1 if goal.is_risk else -1)

    assert isinstance(condition, ast.Compare)
    left = sample(paths, year, lambda moment: moment.evaluate(condition.left))
    right = sample(paths, year, lambda moment: moment.evaluate(condition.comparators[0]))
    excess = left.mean() / right.mean() - 1

    return excess if isinstance(condition.ops[0], ast.LtE) else -excess


def constant_for(goal: Goal, trial: Trial, guess: float) -> float:
    """The constant that meets the goal, or NaN if some year falls short on the way."""
    constant, met = rising_root(lambda constant: gap(goal, trial(constant)), guess)
    if not met:
        raise NoAnswer

    short = any(path.falls_short(goal.year or LAST_YEAR) for path in trial(constant))

    return math.nan if short else constant


def peak_near(claimed: float | None, peak: Peak, trial: Trial, ends: tuple[float, float]) -> float:
    """The place that msy claims, unless a close neighbour or a point of the range is higher.

    Heights place a peak less exactly than values are compared, so both sides must use one place.
    """

    @cache
    def height(constant: float) -> float:
        paths = trial(constant)
        if any(path.falls_short(LAST_YEAR) for path in paths):
            return -math.inf

        try:
            return sample(paths, LAST_YEAR, lambda moment: moment.value(peak.summary)).mean()
        except Shortfall:
            return -math.inf

    low, high = ends
    shares = (0, 1e-4, 0.02, 0.06, 0.15, 0.3, 0.5, 0.75, 1 - 1e-4, 1)
    grid = [float(x) for x in low + (high - low) * np.array(shares) if height(x) > -math.inf]

    if claimed is None:
        best = max(grid, key=height, default=None)
        if best is None or best in (grid[0], grid[-1]):
            raise NoAnswer

        return best

    rival = max([*grid, claimed * (1 - 1e-5), claimed * (1 + 1e-5)], key=height)

    return rival if height(rival) - height(claimed) > 1e-12 * abs(height(rival)) else claimed

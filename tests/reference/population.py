"""The equations of docs/model.md. Each vector has a cell for every age of the first area, then
of the second.
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from case import Plain, Stock

Vector = NDArray[np.float64]


class Biology:
    """The stock and the gear under one year's settings."""

    def __init__(self, stock: Stock, settings: dict[str, Plain]) -> None:
        self.stock = stock
        self.settings = settings
        self.names = [fleet.name for fleet in stock.fleets]
        self.area = np.repeat(np.arange(len(stock.areas)), len(stock.ages))

        self.mortality = self.by_age("stock.natural_mortality") + self.by_age(
            "stock.extra_mortality"
        )
        self.stock_weight = self.by_age("stock.stock_weight") / 1000  # kg to t
        self.fecundity = (
            self.by_age("stock.maturity") * self.by_age("stock.female_share") * self.stock_weight
        )
        self.multiplier = float(self.by_age("stock.recruit_multiplier")[0])
        self.declared = self.by_fleet("f")[:, 0]

        # Where one recruit enters, and where a survivor is on the next 1 January.
        ageing = np.eye(len(stock.ages), k=-1)
        ageing[-1, -1] = stock.plus_group
        leaving = np.diag(stock.movement)
        moving = np.eye(len(stock.areas)) - leaving + leaving[::-1]
        self.entry: Vector = np.kron(stock.recruit_share, np.eye(len(stock.ages))[0]).astype(float)
        self.onward: Vector = np.kron(moving, ageing).astype(float)

        # Each catch quantity for one unit of F and one fish alive, by fleet and cell.
        met = self.by_fleet("selectivity") * np.array(
            [self.area == fleet.area for fleet in stock.fleets]
        )
        landed = met * self.by_fleet("retention")
        discarded = (met - landed) * self.by_fleet("release_mortality")
        fates = {"landings": landed, "dead_discards": discarded, "dead_catch": landed + discarded}
        fates["released_alive"] = met - landed - discarded
        self.catches = {f"{name}_n": fate for name, fate in fates.items()}
        self.catches |= {
            name: fate * self.by_age("stock.weight") / 1000 for name, fate in fates.items()
        }

    def by_age(self, path: str) -> Vector:
        value = self.settings[path]
        numbers = self.stock.lets[value] if isinstance(value, str) else value

        return np.resize(np.array(numbers, dtype=float), len(self.area))

    def by_fleet(self, setting: str) -> Vector:
        return np.array([self.by_age(f"{name}.{setting}") for name in self.names])

    def indices(self, fleets: tuple[str, ...]) -> list[int]:
        return [self.names.index(name) for name in fleets]

    def total_mortality(self, f: Vector) -> Vector:
        fishing: Vector = f @ self.catches["dead_catch_n"]

        return self.mortality + fishing

    def spawning(self, numbers: Vector, f: Vector) -> Vector:
        return (
            self.fecundity * numbers * np.exp(-self.stock.spawning_time * self.total_mortality(f))
        )

    def survivors(self, numbers: Vector, f: Vector) -> Vector:
        return self.onward @ (numbers * np.exp(-self.total_mortality(f)))

    def mean_alive(self, numbers: Vector, f: Vector) -> Vector:
        z = self.total_mortality(f)

        return numbers * -np.expm1(-z) / z

    def per_recruit(self, f: Vector) -> Vector:
        """The numbers l that a year leaves unchanged: l = survivors(l) + one recruit."""
        year = self.onward * np.exp(-self.total_mortality(f))

        return np.asarray(np.linalg.solve(np.eye(len(year)) - year, self.entry), dtype=float)

    @cached_property
    def unfished_spawning(self) -> Vector:
        """Per recruit."""
        return self.spawning(self.per_recruit(0 * self.declared), 0 * self.declared)

    def spr(self, f: Vector) -> float:
        return float(self.spawning(self.per_recruit(f), f).sum() / self.unfished_spawning.sum())

    def recruits(self, depletion: float) -> float:
        d, h = depletion, self.stock.lets["steep"]
        ricker = self.stock.curve == "ricker"
        share = (
            d * math.pow(5 * h, 1.25 * (1 - d)) if ricker else 4 * h * d / (1 - h + d * (5 * h - 1))
        )

        return self.stock.r0 * share * self.multiplier

    def equilibrium(self, f: Vector, ssb0: float) -> Vector:
        """Numbers at the depletion that solves d = x·r(d)."""
        per_recruit = self.per_recruit(f)
        x = self.stock.r0 * self.multiplier * float(self.spawning(per_recruit, f).sum()) / ssb0

        h = self.stock.lets["steep"]
        ricker = self.stock.curve == "ricker"
        depletion = (
            1 + math.log(x) / (1.25 * math.log(5 * h))
            if ricker
            else (4 * h * x - 1 + h) / (5 * h - 1)
        )

        # A collapsed stock keeps a trace of fish, so that shares of its catch are still defined.
        return per_recruit * self.recruits(max(depletion, 1e-30))

    def generation_time(self) -> float:
        """Follow one unfished cohort until nothing is left of it, so that the plus group has its
        true ages.
        """
        cohort = self.entry
        ages = self.stock.ages[0] + np.arange(1000)
        output = []

        for _ in ages:
            output.append(self.spawning(cohort, 0 * self.declared).sum())
            cohort = self.survivors(cohort, 0 * self.declared)

        return float(np.average(ages, weights=output))

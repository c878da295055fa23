"""One replicate of one member of a pool: its stock, its start and its draws."""

import ast
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from case import START_YEAR, Chance
from draws import Drawn, Stream, survival_seed, written_seed
from fishery import Fishery
from population import Vector
from syntax import parse

if TYPE_CHECKING:
    from study import Study

# The values that a pool gives to the stock's lets.
Swept = tuple[tuple[str, float], ...]


@dataclass(frozen=True, eq=False)
class Run:
    study: "Study"
    scenario: str
    swept: Swept
    fishery: Fishery
    start: Callable[[], tuple[Vector, dict[int, float]]]
    chance: Chance
    member: int
    replicate: int
    weight: float
    drawn: dict[int, tuple[Iterator[Drawn], list[Drawn]]] = field(default_factory=dict)

    def draw(self, seed: int, distribution: ast.expr, index: int) -> Drawn:
        if seed not in self.drawn:
            stream = Stream(seed, self.member, self.replicate, self.fishery.stock)
            self.drawn[seed] = stream.series(distribution), []

        series, known = self.drawn[seed]
        while len(known) <= index:
            known.append(next(series))

        return known[index]

    def recruitment(self, year: int) -> Drawn:
        chance = self.chance
        if not chance.deviations or year < (chance.deviations_from or year):
            return Drawn(1.0)

        return self.draw(chance.seed, parse(chance.deviations), year - START_YEAR - 1)

    def survival(self, year: int) -> Vector | float:
        chance = self.chance
        if not chance.survival_deviations:
            return 1.0

        distribution = parse(chance.survival_deviations)
        factors = [
            self.draw(survival_seed(chance.seed, age), distribution, year - START_YEAR - 1).factor
            for age in range(1, len(self.fishery.stock.ages))
        ]

        return np.array([1.0, *factors])[self.fishery.layout.years_in]

    def written(self, formula: str, distribution: ast.expr, year: int) -> float:
        seed = written_seed(self.chance.seed, self.study.text, formula, distribution)

        return self.draw(seed, distribution, year - START_YEAR).factor

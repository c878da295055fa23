"""The random values that cases are made of."""

import math
import random

from case import LAST_YEAR, START_YEAR, Setting


class Dice(random.Random):
    def between(self, low: float, high: float) -> float:
        """Three digits, so that a failing file is easy to read."""
        return float(f"{self.uniform(low, high):.3g}")

    def around(self, value: float) -> float:
        return self.between(0.8 * value, 1.2 * value)

    def sometimes(self, share: float) -> bool:
        return self.random() < share

    def logistic(self, ages: range, top: float = 1.0) -> tuple[float, ...]:
        middle = self.uniform(ages[0], ages[0] + 4)

        return tuple(round(top / (1 + math.exp(middle - age)), 3) for age in ages)

    def changing(self, low: float, high: float) -> Setting:
        """A number, or now and then a map by year."""
        later = sorted(self.sample(range(START_YEAR + 1, LAST_YEAR + 1), self.randint(1, 2)))
        if self.sometimes(0.25):
            return {year: self.between(low, high) for year in (START_YEAR, *later)}

        return self.between(low, high)

    def shares(self, names: tuple[str, ...]) -> dict[str, float]:
        """Unequal hundredths that sum to 1."""
        sizes = [self.uniform(1, 3) for _ in names]
        shares = [round(size / sum(sizes), 2) for size in sizes[1:]]

        return dict(zip(names, [round(1 - sum(shares), 2), *shares], strict=True))

"""Statistics over replicates and the members of a pool, as in docs/chance.md."""

from collections.abc import Iterable

import numpy as np

# The error of a sum of weights, within which a share counts as just met.
SLACK = 1e-9


class Sample:
    def __init__(self, weighted: Iterable[tuple[float, float]]) -> None:
        values, weights = np.array(sorted(weighted)).T

        # A member with no weight may still meet a target by itself.
        weights = weights if weights.any() else weights + 1

        self.is_even = np.ptp(weights) == 0
        self.values = values[weights > 0]
        self.weights = weights[weights > 0] / weights.sum()

    def mean(self) -> float:
        return float(self.weights @ self.values)

    def sd(self) -> float:
        spread = self.weights @ (self.values - self.mean()) ** 2

        return float(np.sqrt(spread / (1 - self.weights @ self.weights)))

    def quantile(self, share: float) -> float:
        if self.is_even:
            return float(np.quantile(self.values, share))

        just_met = np.searchsorted(self.weights.cumsum(), [share - SLACK, share + SLACK])

        return float(self.values[just_met].mean())

    def median(self) -> float:
        return self.quantile(0.5)

    def minimum(self) -> float:
        return float(self.values.min())

    def maximum(self) -> float:
        return float(self.values.max())

    def reached_by(self, share: float) -> float:
        """The highest value that this share of the weight is at or above."""
        last_needed = np.searchsorted(self.weights[::-1].cumsum(), share - SLACK)

        return float(self.values[::-1][last_needed])

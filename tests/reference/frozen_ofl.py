"""The right 2030 OFL and ABC of tests/frozen/format-1/requests.msy, from the manual's equations.

tests/suite/frozen.rs holds what this prints. Arrays are by area (north, south), sex
(female, male) and age.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.stats import norm

Floats = NDArray[np.float64]

# The efforts of `proxy` in the stored results, which no correction moves.
PROXY_EFFORT = {"base": 1.707180099395769, "changes": 1.847914697540278}

AGES = np.arange(13.0)
EDGES = np.arange(4.0, 125.0, 4.0)
LINF = np.array([[90.0], [100.0]])
RECRUITS = 2e6 * np.array([0.6, 0.4])
STEEPNESS = 0.8
NORTH, SOUTH = np.eye(2)[:, :, None, None]


def logistic(x: Floats, half: float, most: float) -> Floats:
    return np.asarray(1 / (1 + 19 ** ((half - x) / (most - half))))


def length(age: Floats) -> Floats:
    return np.asarray(LINF * (1 - np.exp(-0.2 * (age + 0.4))))


def tonnes(centimetres: Floats) -> Floats:
    return 0.012e-6 * centimetres**3


MID_YEAR = length(AGES + 0.5)
M = 0.25 / MID_YEAR / (1 / MID_YEAR[:, 3:]).mean(axis=1, keepdims=True)
OUTPUT = (AGES >= 3) * tonnes(length(AGES)) * np.array([[1], [0.5]])

MIDDLES = EDGES[:-1] + 2
BELOW = norm.cdf(
    np.r_[-np.inf, EDGES[1:-1], np.inf], MID_YEAR[..., None], 0.12 * MID_YEAR[..., None]
)
SPREAD = np.diff(BELOW)

HOOKS = np.array([0, 0.1, 0.5, 1, 1, 1, 1, 1, 1, 1, 0.9, 0.8, 0.7])[:, None] * logistic(
    MIDDLES, 30, 40
)
KEPT = 0.95 / (1 + np.exp(18 * 2.54 - MIDDLES)) / (1 + np.exp(MIDDLES - 32 * 2.54))
ANGLERS = logistic(AGES, 2, 3.5)[:, None] * (KEPT + 0.2 * (1 - KEPT))
TRAWL = SOUTH * (AGES < 2)


def directed(per_fish: Floats) -> Floats:
    """What the directed fleets kill at an effort of 1, for each fish-year."""
    north, south = ((SPREAD * gear * per_fish).sum(axis=-1) for gear in (HOOKS, ANGLERS))
    return np.asarray(0.15 * NORTH * north + 0.1 * SOUTH * south)


def mortality(effort: float, trawl_f: float) -> Floats:
    return np.asarray(M + effort * directed(np.ones_like(MIDDLES)) + trawl_f * TRAWL)


def ssb(numbers: Floats, z: Floats) -> float:
    return float((numbers * np.exp(-0.25 * z) * OUTPUT).sum())


def at_full_recruitment(z: Floats) -> Floats:
    numbers = np.zeros((2, 2, 13))

    for _ in range(400):
        left = numbers * np.exp(-z)
        turned = left[:, 0] * 0.2 * logistic(AGES, 6, 9)
        left += np.stack([-turned, turned], axis=1)

        southward = 0.08 * left[0] - 0.03 * left[1]
        left += np.stack([-southward, southward])

        numbers = np.roll(left, 1, axis=-1)
        numbers[..., -1] += left[..., -1]
        numbers[..., 0] = RECRUITS[:, None] * [1, 0]

    return numbers


def recruitment(depletion: float) -> float:
    return 4 * STEEPNESS * depletion / (1 - STEEPNESS + depletion * (5 * STEEPNESS - 1))


UNFISHED = mortality(0, 0)
SSB0 = ssb(at_full_recruitment(UNFISHED), UNFISHED)


def starting_numbers() -> Floats:
    def gap(effort: float) -> float:
        z = mortality(effort, 0.05)
        return recruitment(0.2) * ssb(at_full_recruitment(z), z) / SSB0 - 0.2

    return recruitment(0.2) * at_full_recruitment(mortality(brentq(gap, 0, 10, xtol=1e-14), 0.05))


def ofl(scenario: str) -> float:
    numbers, effort = starting_numbers(), PROXY_EFFORT[scenario]

    def fish_years(trawl_f: float) -> Floats:
        z = mortality(effort, trawl_f)
        return np.asarray(numbers * (1 - np.exp(-z)) / z)

    def over_the_cap(trawl_f: float) -> float:
        return float((trawl_f * TRAWL * fish_years(trawl_f)).sum()) - 20_000

    trawl_f = (
        0.05
        if scenario == "base"
        else min(0.05 * effort**0.5, brentq(over_the_cap, 0, 1, xtol=1e-15))
    )
    killed = effort * directed(tonnes(MIDDLES)) + trawl_f * TRAWL * 50e-6

    return float((killed * fish_years(trawl_f)).sum())


if __name__ == "__main__":
    for name in PROXY_EFFORT:
        print(
            f"{name}: ofl {ofl(name):.7f} t, abc {ofl(name) * np.exp(0.5 * norm.ppf(0.45)):.7f} t"
        )

"""Roots and peaks over an effort or a catch, found by walking and bracketing."""

import math
from collections.abc import Callable
from functools import cache
from itertools import pairwise

from scipy.optimize import brentq, minimize_scalar

Curve = Callable[[float], float]


def rising_root(curve: Curve, guess: float = 1.0) -> tuple[float, bool]:
    """Where the curve rises through zero, and whether it does. If it does not, the nearest end.

    Under a negative elasticity the curve falls first, so the search starts from a point below
    zero, not from zero.
    """
    gap = cache(curve)
    ladder = [guess * 2.0**power for power in (0, -1, -2, -3, -4, -6, -9, 1, 2)] + [0.0]
    low = next((point for point in ladder if gap(point) <= 0), None)

    if low is None:
        best = min(ladder, key=gap)
        low = (
            float(minimize_scalar(gap, bounds=(best / 4, best * 2), method="bounded").x)
            if best
            else best
        )
        if gap(low) > 0:
            return low, False

    # With no fish, a catch of nothing is met by any effort, and the lowest is none.
    if gap(low) == 0 and gap(0.0) == 0:
        return 0.0, True

    high = max(2 * low, guess / 512)
    while gap(high) <= 0:
        if high > 1000 * guess:
            return high, False

        low, high = high, 2 * high

    found = float(brentq(gap, low, high, xtol=1e-14 * guess, rtol=1e-13, disp=False))

    # A curve may jump across zero, as where a quota can no longer be sustained. Gaps are of the
    # order of 1.
    return found, abs(gap(found)) < 1e-9


def last_defined(curve: Curve, low: float, high: float) -> float:
    for _ in range(8):
        middle = (low + high) / 2
        low, high = (low, middle) if math.isnan(curve(middle)) else (middle, high)

    return low


def highest_peak(curve: Curve, lowest: float) -> float | None:
    """The effort of the highest peak from `lowest` up. The curve is NaN where a rule falls
    short.
    """
    # Only a negative elasticity gives a peak at a tiny effort, and a broad one.
    efforts = [1e-2 * 2.0**step for step in range(-25, 0)] + [
        1e-2 * 1.15**step for step in range(75)
    ]
    efforts = (
        [lowest, lowest * 1.001, *(x for x in efforts if x > lowest * 1.01)] if lowest else efforts
    )

    # A peak may lie within the last step before a fleet's limit.
    ends = [(a, b) for a, b in pairwise(efforts) if math.isnan(curve(b)) > math.isnan(curve(a))]
    efforts = sorted({*efforts, *(last_defined(curve, a, b) for a, b in ends)})

    heights = [curve(effort) for effort in efforts]
    peaks = [
        i
        for i in range(1, len(efforts) - 1)
        if heights[i - 1] < heights[i] * (1 - 1e-11) > heights[i + 1]
    ]

    # Where fixed fleets already take too much, the curve falls from the start.
    at_rest = curve(0.0)
    if not lowest and at_rest > curve(1e-6) and all(at_rest > heights[i] for i in peaks):
        return 0.0

    if not peaks:
        return None

    best = max(peaks, key=lambda i: heights[i])
    bracket = (efforts[best - 1], efforts[best], efforts[best + 1])
    peak = float(
        minimize_scalar(lambda x: -curve(x), bracket=bracket, method="golden", tol=1e-11).x
    )

    # Heights place a corner exactly, as where a cap starts to bind, but a smooth peak only to about
    # 1e-7.
    def slope(x: float) -> float:
        h = 1e-3 * peak

        return 8 * (curve(x + h) - curve(x - h)) - (curve(x + 2 * h) - curve(x - 2 * h))

    low, high = peak * (1 - 1e-5), peak * (1 + 1e-5)

    return (
        float(brentq(slope, low, high, xtol=1e-11 * peak)) if slope(low) > 0 > slope(high) else peak
    )

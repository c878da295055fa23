"""The stock-recruit curves of docs/model.md."""

import math

from scipy.optimize import brentq

from case import Stock

# A collapsed stock keeps a trace of fish, so that shares of its catch are still defined.
TRACE = 1e-30


def share_of_r0(stock: Stock, d: float, ssb0: float) -> float:
    """The manual's r(d)."""
    h, power = stock.lets["steep"], stock.curve_power

    match stock.curve:
        case "beverton_holt":
            e = min(d, 1) if stock.flat_top else d
            return 4 * h * e / (1 - h + e * (5 * h - 1))
        case "ricker":
            return d * math.pow(5 * h, 1.25 * (1 - d))
        case "shepherd":
            q = math.pow(0.2, power)
            return 5 * h * (1 - q) * d / (1 - 5 * h * q + (5 * h - 1) * math.pow(d, power))
        case "ricker_power":
            e = min(d, 1)
            return e * math.exp(math.log(5 * h) * math.pow((1 - e) / 0.8, power))
        case "survival":
            return d * math.exp(h * math.log(ssb0 / stock.r0) * (1 - math.pow(d, power)))


def lasting_depletion(stock: Stock, x: float, ssb0: float) -> float:
    """The d that solves d = x·r(d). It is searched for, so as to trust no closed form."""

    def gain(d: float) -> float:
        return x * share_of_r0(stock, d, ssb0) / d - 1

    if gain(TRACE) <= 0:
        return TRACE

    high = 1.0
    while gain(high) > 0:
        high *= 2

    return float(brentq(gain, TRACE, high, xtol=1e-17, rtol=1e-15, disp=False))

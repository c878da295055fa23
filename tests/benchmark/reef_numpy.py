#!/usr/bin/env python3
"""The speed baseline: the study of examples/reef_fish/spr_proxies.msy in NumPy, vectorised over replicates.

Needs numpy and scipy. Prints the chance of ending within 20% of B_MSY and of MSY, for SPR 30, 40, 50 and 60%.
The mean of M is over the mature ages, or with the argument `lifetime` over all ages.
"""
import csv
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import beta

Floats = NDArray[np.float64]

SPECIES = Path(__file__).resolve().parents[2] / "examples" / "reef_fish" / "reef_fish.csv"
STEEPNESS = np.array([0.4, 0.5, 0.6, 0.7, 0.8, 0.9])
PROXIES = [0.3, 0.4, 0.5, 0.6]
REPLICATES, SIGMA, LAST = 1000, 0.6, 25
PRIORS = {"certain": (STEEPNESS == 0.8) * 1.0, "informative": beta.pdf(STEEPNESS, 3.89, 1.52), "uniform": np.ones(6)}


def near_msy(row: dict[str, str], deviations: Floats) -> Floats:
    """Share of replicates within 20% of B_MSY and of MSY, by steepness and proxy."""
    k, linf, a50, oldest = float(row["k"]), float(row["linf_mm"]), int(row["a50"]), int(row["max_age"])
    ages = np.arange(1, oldest + 1)
    t0 = a50 + np.log(1 - float(row["l50_mm"]) / linf) / k

    def length(age: Floats) -> Floats:
        return linf * (1 - np.exp(-k * (age - t0)))

    mature = (ages >= a50) * 1.0
    m = 1 / length(ages + 0.5)
    m *= float(row["mean_m"]) / m[ages >= (1 if "lifetime" in sys.argv else a50)].mean()
    spawn = mature * length(ages) ** 3
    if row["assemblage"] == "hermaphroditic":
        spawn /= 1 + np.exp((ages - 0.4 * oldest) / 2)

    def per_recruit(f: float) -> tuple[Floats, Floats, Floats]:
        z = m + f * mature
        alive = np.r_[1, np.exp(-np.cumsum(z[:-1]))]
        alive[-1] /= 1 - np.exp(-z[-1])
        return alive, np.exp(-z), length(ages + 0.5) ** 3 * f * mature / z * (1 - np.exp(-z))

    unfished = per_recruit(0)[0]
    phi0 = unfished @ spawn
    proxy_f = [brentq(lambda f, x=x: per_recruit(f)[0] @ spawn / phi0 - x, 0, 20) for x in PROXIES]
    out = np.zeros((2, len(STEEPNESS), len(PROXIES)))
    for i, h in enumerate(STEEPNESS):
        def settled(f: float, h: float = h) -> tuple[float, float]:
            alive, _, caught = per_recruit(f)
            spr = alive @ spawn / phi0
            recruits = (4 * h * spr - (1 - h)) / ((5 * h - 1) * spr)
            return recruits * spr * phi0, recruits * (alive @ caught)

        best = settled(minimize_scalar(lambda f: -settled(f)[1], bounds=(0, 3), method="bounded").x)
        for j, f in enumerate(proxy_f):
            _, survival, caught = per_recruit(f)
            n = np.tile(unfished[:, None], REPLICATES)
            sums = np.zeros((2, REPLICATES))
            for year in range(4 * oldest):
                ssb = spawn @ n
                if year >= 4 * oldest - LAST:
                    sums += ssb, caught @ n
                n *= survival[:, None]
                n[-1] += n[-2]
                n[1:-1] = n[:-2]
                n[0] = 4 * h * ssb / (phi0 * (1 - h) + ssb * (5 * h - 1)) * deviations[year]
            ratio = sums / LAST / np.array(best)[:, None]
            out[:, i, j] = ((ratio >= 0.8) & (ratio < 1.2)).mean(1)
    return out


rows = list(csv.DictReader(SPECIES.read_text().splitlines()))
deviations = np.exp(np.random.default_rng(1).normal(-SIGMA ** 2 / 2, SIGMA, (240, REPLICATES)))
results = [near_msy(row, deviations) for row in rows]
for assemblage in ("gonochoristic", "hermaphroditic"):
    pooled = np.mean([r for r, row in zip(results, rows) if row["assemblage"] == assemblage], 0)
    for name, prior in PRIORS.items():
        biomass, catch = (prior / prior.sum()) @ pooled
        print(f"{assemblage:15} {name:12} biomass {biomass.round(2)}  catch {catch.round(2)}")

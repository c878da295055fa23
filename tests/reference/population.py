"""The equations of docs/model.md.

Fish are a vector with a compartment for each area, growth group and age; age varies fastest. A
setting is an array by season and compartment, and F is one by fleet and season.
"""

from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from case import START_YEAR, ByName, Rule, Setting, Stock, in_year
from recruitment import lasting_depletion, share_of_r0

Vector = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Layout:
    """Where each name of the stock stands in the arrays."""

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        self.names = [fleet.name for fleet in stock.fleets]
        self.select = cache(self.make_selection)

        shape = (len(stock.areas), len(stock.growth_groups), len(stock.ages))
        self.area, self.group, self.years_in = np.indices(shape).reshape(3, -1)
        self.age = stock.ages[0] + self.years_in

        # Rounded, so that a time on a boundary is not parted from it by the error of a sum.
        self.lengths = np.array(list(stock.seasons.values()))
        self.ends = self.lengths.cumsum().round(14)
        self.spawning_season = int((self.ends[:-1] <= stock.spawning_time).sum())

        season = np.arange(len(stock.seasons))[:, None]
        self.ones = np.ones((len(stock.seasons), len(self.area)))
        self.parts = {name: season == i for i, name in enumerate(stock.seasons)}
        self.parts |= {name: self.area == i for i, name in enumerate(stock.areas)}
        self.parts |= {name: self.group == i for i, name in enumerate(stock.growth_groups)}

        ageing = np.eye(len(stock.ages), k=1)
        ageing[-1, -1] = stock.plus_group
        self.ageing = np.kron(np.eye(shape[0] * shape[1]), ageing).astype(float)

        self.leaving = 0 * self.ones
        for name, shares in stock.movement.items() if len(stock.areas) > 1 else ():
            after = list(stock.seasons).index(name) if name else -1
            by_area = ByName(dict(zip(stock.areas, shares, strict=True)))
            self.leaving[after] = self.spread(by_area, START_YEAR)[0]

    def make_selection(self, names: tuple[str, ...]) -> Mask:
        """By fleet and season, what names such as `com`, `pair` and `com.q1` stand for."""
        chosen = np.zeros((len(self.names), len(self.lengths)), dtype=bool)

        for name in names:
            owner, _, season = name.partition(".")
            seasons = [season in ("", each) for each in self.stock.seasons]
            for fleet in self.stock.groups.get(owner, (owner,)):
                chosen[self.names.index(fleet)] |= seasons

        return chosen

    def spread(self, value: Setting, year: int) -> Vector:
        value = in_year(value, year)

        if isinstance(value, ByName):
            parts = [self.parts[name] * self.spread(part, year) for name, part in value.items()]
            return np.asarray(sum(parts))

        if isinstance(value, tuple):
            return np.asarray(self.ones * np.array(value)[self.years_in])

        if isinstance(value, range):
            return np.asarray(self.ones * np.isin(self.age, value))

        return self.ones * (self.stock.lets[value] if isinstance(value, str) else value)

    def settings(self, rules: list[Rule], year: int) -> dict[str, Vector]:
        arrays = {path: self.spread(value, year) for path, value in self.stock.settings.items()}

        for rule in rules:
            if rule.kind == "set":
                owner, setting, *part = rule.quantity.split(".")
                path = f"{owner}.{setting}"
                replaced = self.parts[part[0]] if part else True
                arrays[path] = np.where(replaced, self.spread(rule.value, year), arrays[path])

        return arrays


class Biology:
    """The stock and the gear under one year's settings."""

    def __init__(self, layout: Layout, settings: dict[str, Vector]) -> None:
        self.layout = layout
        self.stock = layout.stock
        self.settings = settings

        # The share p of each season for which the fish have settled. Until then they only wait.
        wait = self.first("settlement_time", 0.0) - layout.years_in
        lengths = layout.lengths[:, None]
        self.present = ((layout.ends[:, None] - wait).round(14) / lengths).clip(0, 1)
        self.duration = self.present * lengths

        mortality = settings["stock.natural_mortality"] + settings["stock.extra_mortality"]
        self.natural = self.duration * mortality
        self.multiplier = float(self.first("recruit_multiplier", 1.0)[0])
        self.declared = self.by_fleet("f")[:, :, 0]

        weight = self.first("stock_weight", settings["stock.weight"][0]) / 1000  # kg to t
        output = self.first("maturity", 0.0) * self.first("female_share", 1.0) * weight
        self.biomass = weight * (wait <= 0)
        self.fecundity = self.first("fecundity", output) * (
            self.present[layout.spawning_season] > 0
        )

        by_area = np.array(self.stock.recruit_share)[layout.area]
        self.entry = by_area * self.first("recruit_group_share", 1.0) * (layout.years_in == 0)

    def first(self, setting: str, default: float | Vector) -> Vector:
        """A setting of the stock that is not by season."""
        value = self.settings.get(f"stock.{setting}")

        return np.asarray(self.layout.ones[0] * default if value is None else value[0])

    def by_fleet(self, setting: str) -> Vector:
        return np.array([self.settings[f"{name}.{setting}"] for name in self.layout.names])

    @cached_property
    def catches(self) -> dict[str, Vector]:
        """Each catch quantity for an F of 1 and one fish exposed, by fleet, season, compartment."""
        in_area = np.array([[self.layout.area == fleet.area] for fleet in self.stock.fleets])
        met = self.by_fleet("selectivity") * in_area * self.duration
        landed = met * self.by_fleet("retention")
        discarded = (met - landed) * self.by_fleet("release_mortality")

        fates = {"landings": landed, "dead_discards": discarded, "dead_catch": landed + discarded}
        fates["released_alive"] = met - landed - discarded
        weight = self.settings["stock.weight"] / 1000
        in_numbers = {f"{name}_n": fate for name, fate in fates.items()}

        return in_numbers | {name: fate * weight for name, fate in fates.items()}

    @cached_property
    def movement(self) -> list[Vector]:
        """For the end of each season, the share of each compartment that goes to each other."""
        leaving = self.layout.leaving * (self.present > 0)
        same = np.eye(leaving.shape[1])
        across = np.roll(same, len(same) // 2, axis=1)

        return [same + share[:, None] * (across - same) for share in leaving]

    @cached_property
    def before_spawning(self) -> tuple[Vector, Vector]:
        """The shares of the spawning season's M and F that come before spawning."""
        season = self.layout.spawning_season
        left = (self.layout.ends[season] - self.stock.spawning_time) / self.layout.lengths[season]

        return self.first("m_before_spawning", 1 - left), self.first("f_before_spawning", 1 - left)

    def fishing(self, f: Vector) -> Vector:
        """The manual's x, by season and compartment."""
        return np.asarray(np.einsum("fs,fsc->sc", f, self.catches["dead_catch_n"]))

    def escape(self, x: Vector) -> Vector:
        """The share that fishing alone would leave. Past Pope's limit, a trace guides a search."""
        return np.maximum(1 - x, 1e-9) if self.stock.pope else np.exp(-x)

    def beyond_limit(self, f: Vector) -> bool:
        return bool(f.max() >= self.stock.max_f or (self.stock.pope and self.fishing(f).max() > 1))

    def seasons(self, numbers: Vector, x: Vector) -> list[Vector]:
        """The numbers at the start of each season, and last at the end of the year."""
        survival = np.exp(-self.natural) * self.escape(x)
        starts = [numbers]

        for surviving, moving in zip(survival, self.movement, strict=True):
            starts.append((starts[-1] * surviving) @ moving)

        return starts

    def survivors(self, numbers: Vector, f: Vector) -> Vector:
        return np.asarray(self.seasons(numbers, self.fishing(f))[-1] @ self.layout.ageing)

    def spawning(self, numbers: Vector, f: Vector) -> Vector:
        season = self.layout.spawning_season
        x = self.fishing(f)
        a, b = self.before_spawning
        alive = np.exp(-a * self.natural[season]) * self.escape(x[season]) ** b

        return np.asarray(self.fecundity * self.seasons(numbers, x)[season] * alive)

    def exposed(self, numbers: Vector, f: Vector) -> Vector:
        """The fish that each season's catch is in proportion to."""
        x = self.fishing(f)
        starts = np.array(self.seasons(numbers, x)[:-1])
        if self.stock.pope:
            return np.asarray(starts * np.exp(-self.natural / 2))

        z = np.maximum(self.natural + x, 1e-100)

        return np.asarray(starts * -np.expm1(-z) / z)

    def per_recruit(self, f: Vector) -> Vector:
        """The numbers l that a year leaves unchanged: l = survivors(l) + one recruit."""
        one_of_each = np.eye(len(self.entry))
        year = self.survivors(one_of_each, f)

        return np.asarray(np.linalg.solve(one_of_each - year.T, self.entry), dtype=float)

    @cached_property
    def unfished_spawning(self) -> Vector:
        """Per recruit."""
        return self.spawning(self.per_recruit(0 * self.declared), 0 * self.declared)

    def spr(self, f: Vector) -> float:
        return float(self.spawning(self.per_recruit(f), f).sum() / self.unfished_spawning.sum())

    def recruits(self, depletion: float, ssb0: float) -> float:
        return self.stock.r0 * share_of_r0(self.stock, depletion, ssb0) * self.multiplier

    def equilibrium(self, f: Vector, ssb0: float) -> Vector:
        per_recruit = self.per_recruit(f)
        x = self.stock.r0 * self.multiplier * float(self.spawning(per_recruit, f).sum()) / ssb0

        return per_recruit * self.recruits(lasting_depletion(self.stock, x, ssb0), ssb0)

    def generation_time(self) -> float:
        """Follow an unfished cohort to its end, so that the plus group has its true ages."""
        cohort = self.entry
        ages = self.stock.recruit_lag + np.arange(1000)
        output = []

        for _ in ages:
            output.append(self.spawning(cohort, 0 * self.declared).sum())
            cohort = self.survivors(cohort, 0 * self.declared)

        return float(np.average(ages, weights=output))

"""What a .msy file says, as data. `writer` turns a case into text, and `answers` into numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

START_YEAR = 2025
LAST_YEAR = START_YEAR + 5

# The scenario that all others extend, and the name under which pooled scenarios are listed.
BASE, POOLED = "drawn", "pooled"


@dataclass(frozen=True)
class ByName:
    """A map by season, growth group, area or fleet."""

    parts: Mapping[str, "Setting"]

    def items(self) -> Iterable[tuple[str, "Setting"]]:
        return self.parts.items()


# One number, a value for each age, a run of ages, the name of a `let`, or a map by name.
Undated = float | tuple[float, ...] | range | str | ByName
Setting = Undated | dict[int, "Setting"]


def in_year(value: Setting, year: int) -> Undated:
    """A map by year gives the value of its latest key up to the year, or else of its first."""
    if not isinstance(value, dict):
        return value

    return in_year(value[max((key for key in value if key <= year), default=min(value))], year)


# A number, or the text of a formula, which `formulas` reads. Weights are in tonnes.
Expression = float | str


@dataclass(frozen=True)
class Hold:
    quantity: str
    value: Expression | None = None  # None where a target decides it
    first: int | None = None
    last: int | None = None


@dataclass(frozen=True)
class Rule:
    kind: Literal["scale", "fix", "link", "cap", "allocate", "set"]
    fleets: tuple[str, ...] = ()  # each a fleet, or one season of it, as `com.q1`
    quantity: str = ""  # of `fix … at`, `cap` and `allocate`; for `set`, the path
    value: Setting = 1.0  # for `link`, the elasticity
    leaders: tuple[str, ...] = ()
    shares: tuple[tuple[tuple[str, ...], float], ...] = ()
    first: int | None = None
    last: int | None = None  # only a temporary rule has one
    formula: str = ""  # of a `fix … at` or a `cap`, whose `value` is then only a likely size


@dataclass(frozen=True)
class Fleet:
    name: str
    area: int
    directed: bool


@dataclass(frozen=True)
class Stock:
    ages: range
    plus_group: bool
    areas: tuple[str, ...]
    recruit_share: tuple[float, ...]
    # The shares that leave each area for the other, after each season named; "" is the year's end.
    movement: dict[str, tuple[Setting, ...]]
    spawning_time: float
    curve: Literal["beverton_holt", "ricker", "shepherd", "ricker_power", "survival"]
    r0: float
    max_f: float
    fleets: tuple[Fleet, ...]
    groups: dict[str, tuple[str, ...]]
    settings: dict[str, Setting]  # all that may be a map, by its path in `set`
    lets: dict[str, float]  # all that may be pooled; `steep` is also the survival curve's z
    recruit_lag: int
    numbers: Hold | Undated = "unfished"  # a Hold is an equilibrium
    history: dict[str, dict[int, Setting]] = field(default_factory=dict)
    seasons: dict[str, float] = field(default_factory=lambda: {"whole_year": 1.0})  # lengths
    growth_groups: tuple[str, ...] = ("one_group",)
    pope: bool = False
    curve_power: float = 1.0  # c, gamma or beta
    flat_top: bool = False
    ssb0: float | None = None
    year_length: float = 1.0


@dataclass(frozen=True)
class Chance:
    """The replicates and the pool of a request. With neither, it has one member and no
    statistics.
    """

    replicates: int = 0
    seed: int = 1
    deviations: str = ""
    deviations_from: int | None = None
    survival_deviations: str = ""
    pool: Mapping[str, tuple[float | str, ...]] = field(default_factory=dict)  # a `let`, `scenario`
    weights: Mapping[str, tuple[float, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Goal:
    """A condition to meet with a probability, or else one whose two sides are to be equal.

    It holds under light fishing, unless it is a risk.
    """

    condition: str
    year: int | None
    probability: float | None = None
    is_risk: bool = False


@dataclass(frozen=True)
class Peak:
    summary: str


@dataclass(frozen=True)
class Steering:
    """The lines of a projection or a scenario that decide the effort."""

    holds: tuple[Hold, ...] = ()
    aim: Goal | Peak | None = None


@dataclass(frozen=True)
class Status:
    flag: Literal["overfishing", "overfished"]
    quantity: str
    limit: Expression
    measure: str = "{}"  # a formula around the quantity

    @property
    def is_floor(self) -> bool:
        return self.flag == "overfished" or self.quantity == "spr"


@dataclass(frozen=True)
class Equilibrium:
    keep: tuple[str, ...]
    target: Hold | None  # None maximizes landings
    as_of: int | None = None


@dataclass(frozen=True)
class Projection:
    keep: tuple[str, ...]
    steering: Steering
    solve: tuple[float, float] | None = None  # the range of the unknown `share`
    lets: dict[str, str] = field(default_factory=dict)
    summaries: dict[str, str] = field(default_factory=dict)  # the lets that are reported once
    statuses: tuple[Status, ...] = ()
    start: Hold | Literal["unfished"] | None = None


@dataclass(frozen=True)
class Rebuilding:
    goal: Goal
    first_year: int
    limit: Expression
    effort_before: float
    horizon: int
    by: str = ""  # a result, in place of the goal's year
    ever: bool = False


@dataclass(frozen=True)
class Request:
    question: Equilibrium | Projection | Rebuilding
    chance: Chance = Chance()
    scenarios: tuple[str, ...] = (BASE,)


@dataclass(frozen=True)
class Scenario:
    parent: str = BASE
    rules: tuple[Rule, ...] = ()
    steering: Steering = Steering()
    stock: Stock | None = None  # that of another file


@dataclass(frozen=True)
class Case:
    stock: Stock
    rules: tuple[Rule, ...]  # of the base scenario
    requests: dict[str, Request]
    scenarios: dict[str, Scenario] = field(default_factory=dict)  # all but the base
    lets: dict[str, str] = field(default_factory=dict)  # formulas outside any block

    def lineage(self, name: str) -> dict[str, Scenario]:
        """The scenario after those that it extends, without the base."""
        if name not in self.scenarios:
            return {}

        return self.lineage(self.scenarios[name].parent) | {name: self.scenarios[name]}

    def under(self, name: str) -> "Case":
        """The stock and the rules that a scenario has."""
        stock, rules = self.stock, self.rules

        for scenario in self.lineage(name).values():
            stock = scenario.stock or stock
            rules += scenario.rules

        return Case(stock, rules, {})

"""What a .msy file says, as data. `writer` turns a case into text, and `answers` into numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

START_YEAR = 2025
LAST_YEAR = START_YEAR + 5


@dataclass(frozen=True)
class ByName:
    """A map by season, growth group or area."""

    parts: Mapping[str, "Setting"]

    def items(self) -> Iterable[tuple[str, "Setting"]]:
        return self.parts.items()


# One number, a value for each age, the name of a `let`, or a map by name.
Undated = float | tuple[float, ...] | str | ByName
Setting = Undated | dict[int, "Setting"]


def in_year(value: Setting, year: int) -> Undated:
    """A map by year gives the value of its latest key up to the year, or else of its first."""
    if not isinstance(value, dict):
        return value

    return in_year(value[max((key for key in value if key <= year), default=min(value))], year)


@dataclass(frozen=True)
class Call:
    function: Literal["*", "alaska_tier3", "pacific_rule"]
    arguments: tuple["Expression", ...]


@dataclass(frozen=True)
class Hold:
    quantity: str
    value: "Expression | None" = None  # None where a target decides it


@dataclass(frozen=True)
class At:
    hold: Hold
    result: str


# A string is a name, such as `depletion`, `at.ssb` or `proxy.effort`. Weights are in tonnes.
Expression = float | str | Call | At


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
    history: dict[int, float] = field(default_factory=dict)  # SSB
    seasons: dict[str, float] = field(default_factory=lambda: {"whole_year": 1.0})  # lengths
    growth_groups: tuple[str, ...] = ("one_group",)
    pope: bool = False
    curve_power: float = 1.0  # c, gamma or beta
    flat_top: bool = False
    ssb0: float | None = None


@dataclass(frozen=True)
class Chance:
    """The replicates and the pool of a request. With neither, it has one member and no
    statistics.
    """

    replicates: int = 0
    seed: int = 1
    sigma: float = 0.0
    rho: float = 0.0
    resample: tuple[float, ...] = ()  # log deviations, in place of the lognormal
    centered: bool = True
    pool: Mapping[str, tuple[float, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Goal:
    """A depletion to reach in a year: by the mean, or with a probability."""

    depletion: float
    year: int
    probability: float | None = None


@dataclass(frozen=True)
class Equilibrium:
    keep: tuple[str, ...]
    target: Hold | None  # None maximizes landings
    as_of: int | None = None


@dataclass(frozen=True)
class Projection:
    keep: tuple[str, ...]
    last_year: int
    hold: Hold
    target: Goal | None = None
    lets: dict[str, Expression] = field(default_factory=dict)
    overfishing: tuple[str, float] | None = None  # a quantity and its limit
    start: Hold | Literal["unfished"] | None = None
    chance: Chance = Chance()


@dataclass(frozen=True)
class Rebuilding:
    goal: Goal
    first_year: int
    limit: Expression
    effort_before: float
    horizon: int
    chance: Chance = Chance()


Request = Equilibrium | Projection | Rebuilding


@dataclass(frozen=True)
class Case:
    stock: Stock
    rules: tuple[Rule, ...]
    requests: dict[str, Request]

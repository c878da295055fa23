"""Which rules govern a year (docs/language-scenarios.md), and the F that they give each fleet."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import root

from case import Rule, Stock, in_year
from population import Biology, Mask, Vector


def in_force(rules: tuple[Rule, ...], year: int) -> list[Rule]:
    begun = [rule for rule in rules if (rule.first or year) <= year <= (rule.last or year)]

    return [replace(rule, value=in_year(rule.value, year)) for rule in begun]


def lasting(rules: list[Rule]) -> list[Rule]:
    return [rule for rule in rules if rule.last is None]


def fleets_of(stock: Stock, directed: bool) -> tuple[str, ...]:
    return tuple(fleet.name for fleet in stock.fleets if fleet.directed == directed)


def amount(rule: Rule) -> float:
    assert isinstance(rule.value, float)

    return rule.value


def is_closure(rule: Rule) -> bool:
    return rule.kind == "fix" and rule.quantity != "" and rule.value == 0


def within(inner: Mask, outer: Mask) -> bool:
    return not np.count_nonzero(inner & ~outer)


def is_seasonal(named: Mask) -> bool:
    """Whether some seasons of a fleet are left out."""
    return bool((named.any(axis=1) != named.all(axis=1)).any())


@dataclass(frozen=True, eq=False)
class Block:
    """The fleets and seasons that a rule totals, and those of them whose F it sets."""

    rule: Rule
    counted: Mask
    moved: Mask
    seasonal: bool = False


class Plan:
    """One year's rules, with all that a later rule overrides taken out."""

    def __init__(self, biology: Biology, rules: list[Rule]) -> None:
        self.biology = biology
        self.rules = rules
        self.known_weights: dict[tuple[str, bytes], Vector] = {}
        self.select = biology.layout.select
        self.directed = self.select(fleets_of(biology.stock, True))

        defaults = [
            Rule("scale", fleets_of(biology.stock, True)),
            Rule("fix", fleets_of(biology.stock, False)),
        ]
        movers = defaults + [rule for rule in rules if rule.kind in ("scale", "fix", "link")]

        # The seasons that rules of their own have taken from the year-long ones, or closed.
        counted = self.governed(movers)
        self.taken = self.closed = self.select(())
        for rule, own in zip(movers, counted, strict=True):
            if is_seasonal(self.select(rule.fleets)):
                self.taken = self.taken | own
                self.closed = self.closed | (own & is_closure(rule))

        self.movers = [self.block(rule, own) for rule, own in zip(movers, counted, strict=True)]

        # All the scaled fleets move together, whichever rule scaled them.
        scaling = [block.moved for block in self.movers if block.rule.kind == "scale"]
        self.scaled: Mask = np.any(scaling, axis=0)

        # Those that others depend on come first. The fleets of a link follow only earlier fleets.
        fixes = [block for block in self.movers if block.rule.kind == "fix"]
        links = [block for block in self.movers if block.rule.kind == "link"]
        blocks = [block for block in fixes if block.seasonal]
        blocks.append(Block(Rule("scale", quantity="effort"), self.scaled, self.scaled))
        blocks += [block for block in fixes if not block.seasonal]
        blocks += sorted(links, key=lambda block: int(block.moved.argmax()))
        self.blocks = [block for block in blocks if block.moved.any()]

        caps = [self.block(rule, self.select(rule.fleets)) for rule in rules if rule.kind == "cap"]
        latest = {(cap.counted.tobytes(), cap.rule.quantity): cap for cap in caps}
        self.caps = sorted(latest.values(), key=lambda cap: not cap.seasonal)
        self.caps_within = {
            block: [cap for cap in self.caps if within(cap.moved, block.moved)]
            for block in self.blocks
        }

        # An allocation is a block for each group, whose value is its share.
        self.allocation = [
            self.block(replace(rule, fleets=names, value=share), self.select(names))
            for rule in [rule for rule in rules if rule.kind == "allocate"][-1:]
            for names, share in rule.shares
        ]
        self.allocated = self.select(sum((group.rule.fleets for group in self.allocation), ()))
        self.divided = self.select(()) | np.any([group.moved for group in self.allocation], axis=0)

    def block(self, rule: Rule, counted: Mask) -> Block:
        seasonal = is_seasonal(self.select(rule.fleets))

        moved = counted if seasonal else counted & ~self.taken

        if rule.kind in ("cap", "allocate"):
            moved = (moved if moved.any() else counted) & ~self.closed

        return Block(rule, counted, moved, seasonal)

    def governed(self, movers: list[Rule]) -> list[Mask]:
        """What is left to each. Among those with a season, and those without, the last wins."""
        left: list[Mask] = []
        seasonal = [is_seasonal(self.select(rule.fleets)) for rule in movers]

        for i, rule in enumerate(movers):
            named = self.select(rule.fleets)
            taken = self.select(()) | np.any([left[j] for j in range(i) if seasonal[j]], axis=0)
            crowded = named & taken.all(axis=1, keepdims=True)

            # A year-long rule replaces seasonal ones only if it is a closure, or in a fleet of
            # which they would leave it no season. Their closures stay.
            for j in range(i):
                if seasonal[j] == seasonal[i]:
                    left[j] = left[j] & ~named
                elif seasonal[j] and not is_closure(movers[j]):
                    left[j] = left[j] & ~(named if is_closure(rule) else crowded)

            left.append(named)

        return left

    def weights(self, quantity: str, counted: Mask) -> Vector:
        """What an F of 1 in each fleet and season adds to the `f` or `effort` of those counted."""
        key = (quantity, counted.tobytes())

        if key not in self.known_weights:
            lengths = self.biology.layout.lengths
            span = lengths[counted.any(axis=0)].sum()
            declared = (lengths * self.biology.declared)[counted].sum()
            self.known_weights[key] = lengths * counted / (span if quantity == "f" else declared)

        return self.known_weights[key]

    def divides(self, block: Block) -> bool:
        if not self.allocation:
            return False

        if block.rule.kind == "scale":
            return within(self.divided, block.moved)

        # A fleet whose every season is closed is no obstacle.
        fishing = block.counted & ~self.closed.all(axis=1, keepdims=True)
        is_exact = within(fishing, self.allocated) and within(self.allocated, block.counted)

        return block.rule.quantity != "" and is_exact and bool(fishing.any())

    def standing(self) -> "Plan":
        """The rules in force, less what temporary ones say of directed fleets."""
        discard_fleets = fleets_of(self.biology.stock, False)
        kept = []

        for rule in self.rules:
            discards = tuple(name for name in rule.fleets if name.split(".")[0] in discard_fleets)
            block = next((block for block in self.movers if block.rule is rule), None)

            if rule.last is None or discards == rule.fleets:
                kept.append(rule)
            elif block is None or not discards:
                continue
            elif rule.quantity in ("", "effort"):
                kept.append(replace(rule, fleets=discards))
            elif block.counted.any() and within(block.counted, ~self.directed):
                # Later rules have taken its directed fleets, so even a catch is now that of discard
                # fleets alone.
                kept.append(replace(rule, fleets=discards))
            elif rule.quantity == "f":
                # The discard fleets keep their part of the total F.
                block = block if block.moved.any() else self.block(rule, self.select(rule.fleets))
                rates = self.weights("f", block.counted) * self.biology.declared
                effort = amount(rule) / (float(rates[block.moved].sum()) or 1)
                kept.append(replace(rule, fleets=discards, quantity="effort", value=effort))

        return Plan(self.biology, kept)

    def solve(self, effort: float, numbers: Callable[[Vector], Vector]) -> tuple[Vector, bool]:
        """Each fleet's F in each season, and whether a rule falls short.

        `numbers` gives the fish on 1 January under an F. Going back and forth between F and the
        fish alive, from no fishing upward, ends at the lowest F that meets the rules. That is the
        one which the manual asks of quotas and caps in equilibrium.
        """
        f = 0 * self.biology.declared

        def change(flat: Vector) -> Vector:
            tried = flat.reshape(f.shape)

            return np.ravel(Step(self, effort, numbers, tried).f - tried)

        for count in range(300):
            step = Step(self, effort, numbers, f)
            if (abs(step.f - f) <= 1e-13 * step.f).all():
                return step.f, step.short or self.biology.beyond_limit(step.f)

            f = step.f

            # Near the largest catch that can be sustained the steps shrink slowly, so jump to where
            # they lead.
            if count == 40:
                jump = root(change, f.ravel(), tol=1e-14)
                f = jump.x.reshape(f.shape) if abs(jump.fun).max() < 1e-13 else f

        return f, True


class Step:
    """The F that the rules ask for if the fish stay as an earlier F left them.

    Each catch is then linear in F.
    """

    def __init__(
        self, plan: Plan, effort: float, numbers: Callable[[Vector], Vector], earlier: Vector
    ) -> None:
        self.plan = plan
        self.biology = plan.biology
        self.numbers = numbers
        self.earlier = earlier.clip(0, self.biology.stock.max_f)
        self.exposed: Vector | None = None
        self.yields: dict[str, Vector] = {}

        self.f = self.earlier.copy()

        for block in plan.blocks:
            self.move(block, effort if block.rule.kind == "scale" else amount(block.rule))
            for cap in plan.caps_within[block]:
                self.limit(cap)

        # F is negative where the seasons that a rule cannot move already take more than its total.
        self.short = bool(self.f.min() < 0)
        self.f = self.f.clip(0, self.biology.stock.max_f)

    def weights(self, quantity: str, counted: Mask) -> Vector:
        """What an F of 1 in each fleet and season adds to the quantity of those counted."""
        if quantity in ("f", "effort"):
            return self.plan.weights(quantity, counted)

        # The trace keeps a quota on a stock with no fish from dividing by zero.
        if self.exposed is None:
            self.exposed = self.biology.exposed(self.numbers(self.earlier), self.earlier) + 1e-100

        if quantity not in self.yields:
            self.yields[quantity] = (self.biology.catches[quantity] * self.exposed).sum(axis=2)

        return self.yields[quantity] * counted

    def move(self, block: Block, value: float) -> None:
        rule = block.rule

        if rule.kind == "link":
            # The floor keeps a negative power of closed leaders finite, though far above max_f.
            leading = np.vdot(self.weights("effort", self.plan.select(rule.leaders)), self.f)
            value = max(float(leading), 1e-50 if value < 0 else 0) ** value

        if rule.quantity in ("", "effort"):
            self.f[block.moved] = value * self.biology.declared[block.moved]

        if self.plan.divides(block):
            counted = self.plan.divided if rule.quantity == "effort" else block.counted
            self.divide(self.weights(rule.quantity, counted), value)
        elif rule.quantity not in ("", "effort"):
            self.fill(block, value)

    def reach(self, moved: Mask, weights: Vector, value: float) -> None:
        """Move these together until the weighted sum of every F is the value."""
        declared = self.biology.declared * moved
        proportions = declared if np.count_nonzero(declared) else 1.0 * moved

        self.f[moved] = 0
        self.f += proportions * (value - np.vdot(weights, self.f)) / np.vdot(weights, proportions)

    def fill(self, block: Block, value: float) -> None:
        """Meet a total. What a season's cap holds back goes to the other seasons."""
        weights = self.weights(block.rule.quantity, block.counted)
        caps = [cap for cap in self.plan.caps if cap.seasonal and not block.seasonal]
        free = block.moved

        while np.count_nonzero(free):
            self.reach(free, weights, value)

            bound = [cap.moved for cap in caps if within(cap.moved, free) and self.limit(cap)]
            if not bound:
                return

            free = free & ~np.any(bound, axis=0)

    def limit(self, cap: Block) -> bool:
        """Apply a cap, and say whether it binds."""
        if np.vdot(self.weights(cap.rule.quantity, cap.counted), self.f) <= amount(cap.rule):
            return False

        self.fill(cap, amount(cap.rule))

        return True

    def divide(self, weights: Vector, value: float) -> None:
        """Give each group its share of the total at which the weighted sum of F is the value."""

        def share_out(total: float) -> Vector:
            for group in self.plan.allocation:
                own = self.weights(group.rule.quantity, group.counted)
                self.reach(group.moved, own, amount(group.rule) * total)

            return self.f.copy()

        # F is linear in the total, so two trials give it. The second is of a likely size.
        own = self.weights(self.plan.allocation[0].rule.quantity, self.plan.allocated)
        likely = float(np.vdot(own, self.biology.declared))
        low, high = np.vdot(weights, share_out(0.0)), np.vdot(weights, share_out(likely))

        share_out(likely * float((value - low) / (high - low)))


def stopped(biology: Biology) -> Plan:
    return Plan(biology, [Rule("fix", tuple(biology.layout.names), "effort", 0.0)])

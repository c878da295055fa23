"""Which rules govern a year (docs/language-scenarios.md), and the F that they give each fleet."""

from collections.abc import Callable
from dataclasses import replace

from scipy.optimize import root

from case import Rule, Stock, in_year
from population import Biology, Vector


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


class Plan:
    """One year's rules, with all that a later rule overrides taken out."""

    def __init__(self, biology: Biology, rules: list[Rule]) -> None:
        self.biology = biology
        self.rules = rules

        defaults = [
            Rule("scale", fleets_of(biology.stock, True)),
            Rule("fix", fleets_of(biology.stock, False)),
        ]
        movers = defaults + [rule for rule in rules if rule.kind in ("scale", "fix", "link")]
        self.governor = {name: rule for rule in movers for name in rule.fleets}
        self.scaled = tuple(name for name in biology.names if self.governor[name].kind == "scale")

        # Fleets that move together. All the scaled ones do, whichever rule scaled them.
        blocks = [
            replace(rule, fleets=self.governed(rule)) for rule in movers if rule.kind != "scale"
        ]
        self.blocks = [block for block in [Rule("scale", self.scaled), *blocks] if block.fleets]

        self.caps = list(
            {(rule.fleets, rule.quantity): rule for rule in rules if rule.kind == "cap"}.values()
        )
        self.allocation = next((rule for rule in reversed(rules) if rule.kind == "allocate"), None)

    def governed(self, rule: Rule) -> tuple[str, ...]:
        return tuple(name for name in rule.fleets if self.governor[name] is rule)

    def divides(self, block: Rule) -> bool:
        if self.allocation is None:
            return False

        if block.kind == "scale":
            return set(self.allocation.fleets) <= set(block.fleets)

        return block.quantity != "" and set(self.allocation.fleets) == set(block.fleets)

    def standing(self) -> "Plan":
        """The rules in force, less what temporary ones say of directed fleets."""
        kept = []

        for rule in self.rules:
            discards = tuple(
                name for name in rule.fleets if name in fleets_of(self.biology.stock, False)
            )

            if rule.last is None or discards == rule.fleets:
                kept.append(rule)
            elif (
                rule.kind == "fix"
                and self.governed(rule)
                and set(self.governed(rule)) <= set(discards)
            ):
                # Later rules have taken its directed fleets, so even a catch is now that of discard
                # fleets alone.
                kept.append(replace(rule, fleets=discards))
            elif rule.kind in ("scale", "link", "fix") and rule.quantity in ("", "effort"):
                kept.append(replace(rule, fleets=discards))
            elif rule.kind == "fix" and rule.quantity == "f":
                # The discard fleets keep their part of the total F.
                declared = self.biology.declared[
                    self.biology.indices(self.governed(rule) or rule.fleets)
                ].sum()
                kept.append(
                    replace(
                        rule,
                        fleets=discards,
                        quantity="effort",
                        value=amount(rule) / float(declared),
                    )
                )

        return Plan(self.biology, kept)

    def asked(self, effort: float, alive: Vector) -> Vector:
        """The F that the rules ask for if the mean numbers alive are known, which makes each
        catch linear in F.
        """
        biology = self.biology
        declared = biology.declared

        def total(f: Vector, quantity: str, fleets: list[int]) -> float:
            if quantity in biology.catches:
                return float(f[fleets] @ biology.catches[quantity][fleets] @ alive)

            return float(f[fleets].sum() / (1 if quantity == "f" else declared[fleets].sum()))

        f = declared.copy()

        for block in self.blocks:
            if self.allocation and self.divides(block):
                for names, share in self.allocation.shares:
                    group = biology.indices(names)
                    f[group] *= share / total(f, self.allocation.quantity, group)

                shared = biology.indices(self.allocation.fleets)
                f[shared] /= total(f, "effort", shared)

            fleets = biology.indices(block.fleets)
            if block.kind == "scale":
                f[fleets] *= effort
            elif block.quantity:
                f[fleets] *= amount(block) / total(f, block.quantity, fleets)

        # Each pass settles one more step of a chain of links.
        links = [block for block in self.blocks if block.kind == "link"]
        for _ in range(len(links) + 1):
            for link in links:
                # The floor keeps a negative power of closed leaders finite, though far above max_f.
                leading = total(f, "effort", biology.indices(link.leaders))
                fleets = biology.indices(link.fleets)
                f[fleets] = declared[fleets] * max(
                    leading, 1e-50 if amount(link) < 0 else 0
                ) ** amount(link)

            for cap in self.caps:
                fleets = biology.indices(cap.fleets)
                if total(f, cap.quantity, fleets) > amount(cap):
                    f[fleets] = (
                        declared[fleets] * amount(cap) / total(declared, cap.quantity, fleets)
                    )

        return f

    def solve(self, effort: float, numbers: Callable[[Vector], Vector]) -> tuple[Vector, bool]:
        """Each fleet's F, and whether a rule falls short.

        `numbers` gives the fish on 1 January under an F. Going back and forth between F and the
        fish alive, from no fishing upward, ends at the lowest F that meets the rules. That is the
        one which the manual asks of quotas and caps in equilibrium.
        """
        max_f = self.biology.stock.max_f

        def step(f: Vector) -> Vector:
            f = f.clip(0, max_f)

            # The trace keeps a quota on a stock with no fish from dividing by zero.
            alive = self.biology.mean_alive(numbers(f), f) + 1e-100

            return self.asked(effort, alive).clip(0, max_f)

        def change(f: Vector) -> Vector:
            return step(f) - f

        f = 0 * self.biology.declared

        for count in range(300):
            previous, f = f, step(f)
            if (abs(f - previous) <= 1e-13 * f).all():
                return f, bool(f.max() >= max_f)

            # Near the largest catch that can be sustained the steps shrink slowly, so jump to where
            # they lead.
            if count == 40:
                jump = root(change, f, tol=1e-14)
                f = jump.x if abs(jump.fun).max() < 1e-13 else f

        return f, True


def stopped(biology: Biology) -> Plan:
    return Plan(biology, [Rule("fix", tuple(biology.names), "effort", 0.0)])

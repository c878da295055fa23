"""Which drawn rules can be compared, and how their seasons meet the year-long rules."""

from collections.abc import Iterator
from itertools import combinations

from case import LAST_YEAR, START_YEAR, Case
from fishery import EVENTUALLY, UNDATED, Fishery, NoAnswer
from population import Mask
from rules import Block, Plan, amount, within


def is_fished(plan: Plan, chosen: Mask) -> bool:
    """Whether they have a declared F, without which they have no effort."""
    return bool(plan.biology.declared[chosen].any())


def others(plan: Plan, total: Block) -> list[Block]:
    """The rules that govern the seasons which this one counts but does not move."""
    return [block for block in plan.blocks if (block.moved & total.counted & ~total.moved).any()]


def total_is_defined(plan: Plan, total: Block) -> bool:
    """For a `fix … at`, a cap, or a group of an allocation."""
    rule = total.rule
    free = total.moved
    for cap in plan.caps:
        free = free & ~(cap.moved & cap.seasonal & (not total.seasonal))

    # Equal rates are for a rule that is given no declared F at all.
    has_equal_rates = rule.kind == "fix" and rule.quantity != "effort" and within(total.moved, free)
    if not is_fished(plan, free) and not (has_equal_rates and free.any()):
        return False

    # A total of landings needs a fleet that lands.
    fished = free & (plan.biology.declared > 0) if is_fished(plan, free) else free
    if rule.quantity.startswith("landings") and not (fished & plan.directed).any():
        return False

    # A season that follows another fleet of the same total could give it two answers.
    linked = any(block.rule.kind == "link" for block in others(plan, total))

    return not linked or bool(total.counted.any(axis=1).sum() == 1)


def cap_is_defined(plan: Plan, cap: Block) -> bool:
    """The manual leaves open what a cap on some fleets of a quota leaves to the rest."""
    holders = [block for block in plan.blocks if (cap.moved & block.moved).any()]
    if len(holders) != 1 or (cap.counted & plan.allocated).any():
        return False

    holder = holders[0]
    is_total = holder.rule.kind == "fix" and holder.rule.quantity != ""

    return not is_total or cap.seasonal > holder.seasonal or within(holder.counted, cap.counted)


def caps_can_meet(first: Block, second: Block) -> bool:
    """The manual leaves open how caps meet that overlap only in part. Seasonal ones are first."""
    nested = first.seasonal > second.seasonal and within(first.moved, second.moved)
    same = (first.counted == second.counted).all()

    return bool(nested or same or not (first.moved & second.moved).any())


def allocation_is_defined(plan: Plan) -> bool:
    if (plan.divided & plan.scaled).any() and not within(plan.divided, plan.scaled):
        return False

    # An allocation may count no season that has a rule of its own, but for a closure.
    if (plan.allocated & plan.taken & ~plan.closed).any():
        return False

    return all(
        within(plan.divided, block.moved) and within(block.moved & plan.allocated, plan.divided)
        for block in plan.blocks
        if plan.divides(block)
    )


def block_is_defined(plan: Plan, block: Block) -> bool:
    rule = block.rule
    if rule.kind == "link":
        return is_fished(plan, plan.select(rule.leaders)) and is_fished(plan, block.moved)

    if rule.kind == "scale":
        return is_fished(plan, block.moved)

    # The standing rules keep the F that this gave discard fleets. The model knows it beforehand
    # only where the other seasons are closed.
    if rule.quantity == "f" and rule.last and (block.counted & ~plan.directed).any():
        return within(block.counted, block.moved | plan.closed) and total_is_defined(plan, block)

    return rule.quantity == "" or amount(rule) == 0 or total_is_defined(plan, block)


def is_defined(plan: Plan) -> bool:
    """Whether the rules are legal, and the manual decides every number under them."""
    fixes = [block for block in plan.movers if block.rule.kind == "fix" and block.rule.quantity]

    return (
        all(block.moved.any() for block in fixes if block.counted.any())
        and all(block_is_defined(plan, block) for block in plan.blocks)
        and all(cap_is_defined(plan, cap) for cap in plan.caps)
        and all(caps_can_meet(first, second) for first, second in combinations(plan.caps, 2))
        and all(total_is_defined(plan, total) for total in plan.caps + plan.allocation)
        and allocation_is_defined(plan)
    )


def is_free(plan: Plan) -> bool:
    """Whether a search has a directed fleet to move that no cap can bind."""
    free = plan.scaled & plan.directed
    for cap in plan.caps:
        free = free & ~cap.counted

    return is_fished(plan, free)


def is_sound(case: Case) -> bool:
    fishery = Fishery(case)
    years = (UNDATED, *range(START_YEAR, LAST_YEAR + 1), EVENTUALLY)

    for year in years:
        plan, standing, _ = fishery.plans(year)
        searched = [fishery.lasting_plan(year), standing]
        if not all(map(is_free, searched)) or not all(map(is_defined, [plan, *searched])):
            return False

    try:
        fishery.start(None)
    except NoAnswer:
        return False

    return True


def crossings(plan: Plan) -> Iterator[str]:
    """The ways in which rules with a season meet the others, as features for `compare`."""
    quotas = [block for block in plan.blocks if block.rule.quantity in plan.biology.catches]
    year_caps = [cap for cap in plan.caps if not cap.seasonal]
    season_caps = [cap for cap in plan.caps if cap.seasonal]
    links = [block for block in plan.blocks if block.rule.kind == "link"]
    dividing = [block.rule.kind for block in plan.blocks if plan.divides(block)]
    groups = plan.allocation if dividing else []

    if any(others(plan, group) for group in groups):
        yield "allocation with a closed season"

    for name, totals in {"quota": quotas, "cap": year_caps}.items():
        wide = [total for total in totals if not total.seasonal]
        if any(others(plan, total) for total in wide):
            yield f"year-long {name} that counts a season with its own rule"

        if any(within(cap.moved, total.moved) for cap in season_caps for total in wide):
            yield f"seasonal cap within a year-long {name}"

    if any(group.seasonal for group in groups):
        yield f"allocation between seasons under `{dividing[0]}`"

    if any(link.seasonal for link in links):
        yield "seasonal link"

    if any((plan.select(link.rule.leaders) & plan.taken).any() for link in links):
        yield "link to a fleet with a season's rule"

    if any(not is_fished(plan, block.moved) and amount(block.rule) for block in plan.blocks):
        yield "equal rates in seasons with no declared F"

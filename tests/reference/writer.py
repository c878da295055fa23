"""A case as .msy text."""

import re
from collections.abc import Iterable

from case import (
    BASE,
    LAST_YEAR,
    START_YEAR,
    ByName,
    Case,
    Chance,
    Equilibrium,
    Goal,
    Hold,
    Peak,
    Projection,
    Rebuilding,
    Request,
    Rule,
    Scenario,
    Setting,
    Steering,
    Stock,
)

UNITS = dict.fromkeys(("landings", "dead_catch", "dead_discards", "quota"), " t")
UNITS |= dict.fromkeys(("biomass", "summary_biomass", "ssb"), " t")
UNITS |= dict.fromkeys(("landings_n", "dead_catch_n", "numbers", "recruits"), " fish")
UNITS |= {"weight": " kg", "stock_weight": " kg", "fecundity": " eggs"}

POWERS = {"shepherd": "c", "ricker_power": "gamma", "survival": "beta"}


def block(heading: str, lines: Iterable[str]) -> str:
    return heading + " {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def listed(items: Iterable[object]) -> str:
    return "[" + ", ".join(map(str, items)) + "]"


def mapped(pairs: Iterable[tuple[object, object]]) -> str:
    return "{ " + ", ".join(f"{key} = {value}" for key, value in pairs) + " }"


def setting(value: Setting, path: str) -> str:
    if isinstance(value, dict | ByName):
        return mapped((key, setting(part, path)) for key, part in value.items())

    if isinstance(value, range):
        return f"{value[0]}..{value[-1]}"

    unit = UNITS.get(path.split(".")[-1], "")

    return (listed(value) if isinstance(value, tuple) else str(value)) + unit


def dated(line: str, first: int | None, last: int | None) -> str:
    if last:
        return f"{line} in {first}" + (f"..{last}" if last != first else "")

    return f"{line} from {first}" if first else line


def hold(held: Hold) -> str:
    if held.value is None:
        return held.quantity

    value = held.value if isinstance(held.value, str) else setting(held.value, held.quantity)

    return f"{held.quantity} = {value}"


def measured(value: Setting, path: str, stock: Stock) -> str:
    """A value of a quantity. SSB has the unit of the stock's fecundity."""
    in_eggs = path == "ssb" and "stock.fecundity" in stock.settings

    return setting(value, "fecundity" if in_eggs else path)


def curve(stock: Stock) -> str:
    arguments = [f"r0 = {stock.r0} fish"]
    arguments.append(f"{'z_fraction' if stock.curve == 'survival' else 'steepness'} = steep")
    arguments += [f"{POWERS[stock.curve]} = {stock.curve_power}"] if stock.curve in POWERS else []
    arguments += ["flat_top = true"] if stock.flat_top else []
    arguments += [f"ssb0 = {measured(stock.ssb0, 'ssb', stock)}"] if stock.ssb0 else []

    return f"{stock.curve}({', '.join(arguments)})"


def movement(stock: Stock) -> str:
    tables = {}
    for season, shares in stock.movement.items():
        pairs = zip(stock.areas[::-1], shares, strict=True)
        moves = [mapped([(area, setting(share, "movement"))]) for area, share in pairs]
        tables[season] = mapped(zip(stock.areas, moves, strict=True))

    return tables.get("") or mapped(tables.items())


def life_cycle_lines(stock: Stock) -> list[str]:
    """Only what differs from a plain annual stock."""
    lines = []

    if len(stock.seasons) > 1:
        equal = len(set(stock.seasons.values())) == 1
        lines.append(
            f"seasons = {listed(stock.seasons) if equal else mapped(stock.seasons.items())}"
        )
    if len(stock.growth_groups) > 1:
        lines.append(f"growth_groups = {listed(stock.growth_groups)}")
    if stock.recruit_lag != stock.ages[0]:
        lines.append(f"recruit_lag = {stock.recruit_lag}")
    if stock.pope:
        lines.append("catch_equation = pope")
    if stock.year_length != 1:
        lines.append(f"year_length = {stock.year_length}")

    return lines


def stock_blocks(stock: Stock, order: int = 1) -> list[str]:
    """An order of -1 declares the areas and the fleets backwards."""

    def settings(owner: str) -> list[str]:
        own = {
            path: value for path, value in stock.settings.items() if path.startswith(f"{owner}.")
        }

        return [f"{path.split('.')[1]} = {setting(value, path)}" for path, value in own.items()]

    lines = [
        f"ages = {stock.ages[0]}..{stock.ages[-1]}",
        f"plus_group = {str(stock.plus_group).lower()}",
    ]
    lines += [
        f"spawning_time = {stock.spawning_time}",
        f"max_f = {stock.max_f}",
        f"start_year = {START_YEAR}",
    ]
    lines += [f"recruitment = {curve(stock)}", *life_cycle_lines(stock), *settings("stock")]

    divided = len(stock.areas) > 1
    if divided:
        lines.append(f"areas = {listed(stock.areas[::order])}")
        lines.append(
            f"recruit_share = {mapped(zip(stock.areas, stock.recruit_share, strict=True))}"
        )
        lines.append(f"movement = {movement(stock)}")

    if isinstance(stock.numbers, Hold):
        lines.append(f"numbers = equilibrium({hold(stock.numbers)})")
    elif stock.numbers != "unfished":
        lines.append(f"numbers = {setting(stock.numbers, 'numbers')}")

    if stock.history:
        past = [(name, measured(years, name, stock)) for name, years in stock.history.items()]
        lines.append(f"history = {mapped(past)}")

    blocks = [
        "".join(f"let {name} = {value}\n" for name, value in stock.lets.items()),
        block("stock sample", lines),
    ]

    for fleet in stock.fleets[::order]:
        # A discard fleet takes no retention.
        lines = [
            line
            for line in settings(fleet.name)
            if fleet.directed or not line.startswith("retention")
        ]
        lines += [f"area = {stock.areas[fleet.area]}"] if divided else []
        blocks.append(block(f"{'' if fleet.directed else 'discard '}fleet {fleet.name}", lines))

    return [
        *blocks,
        "".join(f"group {name} = {listed(fleets)}\n" for name, fleets in stock.groups.items()),
    ]


def rule_line(rule: Rule, stock: Stock) -> str:
    def fleets(names: tuple[str, ...]) -> str:
        spellings = {members: group for group, members in stock.groups.items()}
        for group, members in stock.groups.items():
            for season in stock.seasons:
                spellings[tuple(f"{name}.{season}" for name in members)] = f"{group}.{season}"

        return names[0] if len(names) == 1 else spellings.get(names, listed(names))

    value = rule.formula or setting(rule.value, rule.quantity)

    match rule.kind:
        case "set":
            line = f"set {rule.quantity} = {value}"
        case "link":
            line = f"link {fleets(rule.fleets)} to {fleets(rule.leaders)} with elasticity {value}"
        case "allocate":
            shares = mapped((fleets(names), share) for names, share in rule.shares)
            line = f"allocate {rule.quantity} {shares}"
        case _:
            line = f"{rule.kind} {fleets(rule.fleets)}" + (
                f" at {rule.quantity} = {value}" if rule.quantity else ""
            )

    return dated(line, rule.first, rule.last)


def chance_lines(chance: Chance) -> list[str]:
    swept = {name: values for name, values in chance.pool.items() if name != "scenario"}
    lines = [f"sweep {name} = {listed(values)}" for name, values in swept.items()]

    weights = mapped((name, listed(values)) for name, values in chance.weights.items())
    lines += [f"pool = {weights if chance.weights else listed(chance.pool)}"] if chance.pool else []

    if chance.replicates:
        names = ("replicates", "seed", "deviations", "deviations_from", "survival_deviations")
        lines += [f"{name} = {getattr(chance, name)}" for name in names if getattr(chance, name)]

    return lines


def aim_line(aim: Goal | Peak) -> str:
    if isinstance(aim, Peak):
        return f"maximize {aim.summary}"

    if aim.probability:
        line = f"target probability({aim.condition}) = {aim.probability}"
    else:
        line = f"target {re.sub(' [<>]= ', ' = ', aim.condition)}"

    return dated(line, aim.year, aim.year)


def steering_lines(steering: Steering) -> list[str]:
    lines = [dated(f"hold {hold(held)}", held.first, held.last) for held in steering.holds]

    return [*lines, aim_line(steering.aim)] if steering.aim else lines


def equilibrium_lines(question: Equilibrium) -> list[str]:
    lines = [f"target {hold(question.target)}" if question.target else "maximize landings"]
    lines += [f"as_of = {question.as_of}"] if question.as_of else []

    return [*lines, f"keep = {listed(question.keep)}"]


def projection_lines(question: Projection) -> list[str]:
    lines = [f"years = {START_YEAR}..{LAST_YEAR}", *steering_lines(question.steering)]
    lines += ["solve share = {}..{}".format(*question.solve)] if question.solve else []
    lines += [f"let {name} = {text}" for name, text in (question.lets | question.summaries).items()]

    for status in question.statuses:
        measure = status.measure.format(status.quantity)
        lines.append(f"{status.flag} = {measure} {'<' if status.is_floor else '>'} {status.limit}")

    if start := question.start:
        lines.append(
            f"start = equilibrium({hold(start)})" if isinstance(start, Hold) else "start = unfished"
        )

    return [*lines, f"keep = {listed(question.keep)}"]


def rebuilding_lines(question: Rebuilding) -> list[str]:
    goal = question.goal
    lines = [f"goal = ever({goal.condition})" if question.ever else f"goal = {goal.condition}"]
    lines += [f"probability = {goal.probability}"] if goal.probability else []

    return [
        *lines,
        f"from = {question.first_year}",
        f"by = {question.by or goal.year}",
        f"horizon = {question.horizon}",
        f"limit = {question.limit}",
        f"effort_before = {question.effort_before}",
    ]


def request_block(name: str, request: Request, case: Case) -> str:
    match question := request.question:
        case Equilibrium():
            lines = equilibrium_lines(question)
        case Projection():
            lines = projection_lines(question)
        case Rebuilding():
            lines = rebuilding_lines(question)

    lines += [f"scenarios = {listed(request.scenarios)}"] if case.scenarios else []

    return block(f"{type(question).__name__.lower()} {name}", lines + chance_lines(request.chance))


def scenario_block(name: str, scenario: Scenario, stock: Stock) -> str:
    lines = [f'use stock "{name}.msy"'] if scenario.stock else []
    lines += [rule_line(rule, stock) for rule in scenario.rules]
    lines += steering_lines(scenario.steering)

    return block(f"scenario {name}" + (f" extends {scenario.parent}" * (name != BASE)), lines)


def text(case: Case) -> str:
    scenarios = {BASE: Scenario(rules=case.rules)} | case.scenarios

    blocks = stock_blocks(case.stock)
    blocks += [f"let {name} = {formula}\n" for name, formula in case.lets.items()]
    blocks += [scenario_block(name, scenario, case.stock) for name, scenario in scenarios.items()]
    blocks += [request_block(name, request, case) for name, request in case.requests.items()]

    return "\n".join(blocks)


def files(case: Case) -> dict[str, str]:
    """The case, and the other stocks that it uses."""
    others = {
        f"{name}.msy": "\n".join(stock_blocks(scenario.stock, order=-1))
        for name, scenario in case.scenarios.items()
        if scenario.stock
    }

    return {"case.msy": text(case)} | others

"""A case as .msy text."""

from collections.abc import Iterable

from case import (
    START_YEAR,
    At,
    ByName,
    Call,
    Case,
    Chance,
    Equilibrium,
    Expression,
    Hold,
    Projection,
    Request,
    Rule,
    Setting,
    Stock,
)

UNITS = dict.fromkeys(("landings", "dead_catch", "dead_discards"), " t")
UNITS |= dict.fromkeys(("landings_n", "dead_catch_n", "numbers"), " fish")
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

    unit = UNITS.get(path.split(".")[-1], "")

    return (listed(value) if isinstance(value, tuple) else str(value)) + unit


def expression(value: Expression) -> str:
    match value:
        case At(held, result):
            return f"at({hold(held)}).{result}"
        case Call("*", (left, right)):
            return f"{expression(left)} * {expression(right)}"
        case Call("alaska_tier3", (ssb, ssb40)):
            return f"alaska_tier3({expression(ssb)}, ssb40 = {expression(ssb40)})"
        case Call(function, (argument,)):
            return f"{function}({expression(argument)})"
        case _:
            return str(value)


def hold(held: Hold) -> str:
    if held.value is None:
        return held.quantity

    value = (
        setting(held.value, held.quantity)
        if isinstance(held.value, float)
        else expression(held.value)
    )

    return f"{held.quantity} = {value}"


def ssb(value: float, stock: Stock) -> str:
    return f"{value} {'eggs' if 'stock.fecundity' in stock.settings else 't'}"


def curve(stock: Stock) -> str:
    arguments = [f"r0 = {stock.r0} fish"]
    arguments.append(f"{'z_fraction' if stock.curve == 'survival' else 'steepness'} = steep")
    arguments += [f"{POWERS[stock.curve]} = {stock.curve_power}"] if stock.curve in POWERS else []
    arguments += ["flat_top = true"] if stock.flat_top else []
    arguments += [f"ssb0 = {ssb(stock.ssb0, stock)}"] if stock.ssb0 else []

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

    return lines


def stock_blocks(stock: Stock) -> list[str]:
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
        lines.append(f"areas = {listed(stock.areas)}")
        lines.append(
            f"recruit_share = {mapped(zip(stock.areas, stock.recruit_share, strict=True))}"
        )
        lines.append(f"movement = {movement(stock)}")

    if isinstance(stock.numbers, Hold):
        lines.append(f"numbers = equilibrium({hold(stock.numbers)})")
    elif stock.numbers != "unfished":
        lines.append(f"numbers = {setting(stock.numbers, 'numbers')}")

    if stock.history:
        history = mapped((year, ssb(value, stock)) for year, value in stock.history.items())
        lines.append(f"history = {{ ssb = {history} }}")

    blocks = [
        "".join(f"let {name} = {value}\n" for name, value in stock.lets.items()),
        block("stock sample", lines),
    ]

    for fleet in stock.fleets:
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

    value = setting(rule.value, rule.quantity)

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

    if rule.last:
        return f"{line} in {rule.first}" + (f"..{rule.last}" if rule.last != rule.first else "")

    return f"{line} from {rule.first}" if rule.first else line


def chance_lines(chance: Chance) -> list[str]:
    lines = [f"sweep {name} = {listed(values)}" for name, values in chance.pool.items()]
    lines += [f"pool = {listed(chance.pool)}"] if chance.pool else []

    if chance.replicates:
        resample = f"resample({listed(chance.resample)}, centered = {str(chance.centered).lower()})"
        lognormal = f"lognormal(sigma = {chance.sigma}, rho = {chance.rho})"
        lines += [f"replicates = {chance.replicates}", f"seed = {chance.seed}"]
        lines.append(f"deviations = {resample if chance.resample else lognormal}")

    return lines


def projection_lines(request: Projection) -> list[str]:
    lines = [f"years = {START_YEAR}..{request.last_year}", f"hold {hold(request.hold)}"]
    lines += [f"let {name} = {expression(value)}" for name, value in request.lets.items()]

    if (goal := request.target) and goal.probability:
        lines.append(
            f"target probability(depletion >= {goal.depletion}) = {goal.probability} in {goal.year}"
        )
    elif goal:
        lines.append(f"target depletion = {goal.depletion} in {goal.year}")

    if request.overfishing:
        quantity, limit = request.overfishing
        lines.append(f"overfishing = {quantity} {'<' if quantity == 'spr' else '>'} {limit}")

    if start := request.start:
        lines.append(
            f"start = equilibrium({hold(start)})" if isinstance(start, Hold) else "start = unfished"
        )

    return [*lines, *chance_lines(request.chance), f"keep = {listed(request.keep)}"]


def request_block(name: str, request: Request) -> str:
    if isinstance(request, Projection):
        return block(f"projection {name}", projection_lines(request))

    if isinstance(request, Equilibrium):
        lines = [f"target {hold(request.target)}" if request.target else "maximize landings"]
        lines += [f"as_of = {request.as_of}"] if request.as_of else []

        return block(f"equilibrium {name}", [*lines, f"keep = {listed(request.keep)}"])

    lines = [
        f"goal = depletion >= {request.goal.depletion}",
        f"probability = {request.goal.probability}",
    ]
    lines = lines if request.chance != Chance() else lines[:1]
    lines += [
        f"from = {request.first_year}",
        f"by = {request.goal.year}",
        f"horizon = {request.horizon}",
    ]
    lines += [f"limit = {expression(request.limit)}", f"effort_before = {request.effort_before}"]

    return block(f"rebuilding {name}", lines + chance_lines(request.chance))


def text(case: Case) -> str:
    scenario = block("scenario drawn", (rule_line(rule, case.stock) for rule in case.rules))
    requests = [request_block(name, request) for name, request in case.requests.items()]

    return "\n".join([*stock_blocks(case.stock), scenario, *requests])

"""A whole file: the runs of each request, the paths of each projection, and references to them."""

import math
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import product

import writer
from aims import constant_for, likely, peak_near
from case import (
    BASE,
    LAST_YEAR,
    POOLED,
    START_YEAR,
    Case,
    Chance,
    Equilibrium,
    Goal,
    Hold,
    Peak,
    Projection,
    Request,
    Steering,
)
from fishery import Fishery, NoAnswer
from formulas import Moment
from paths import Path, together
from runs import Run, Swept


def in_force(layers: list[Steering]) -> tuple[dict[int, Hold], Goal | Peak | None]:
    """Each year's `hold`, and the last aim that is not left out with the `hold` that it decides.

    The first layer is the projection's, whose aim also serves any `hold` that has none.
    """
    holds = {
        year: hold
        for layer in layers
        for hold in layer.holds
        for year in range(hold.first or START_YEAR, (hold.last or LAST_YEAR) + 1)
    }

    for layer in reversed(layers):
        unknowns = [hold for hold in layer.holds if hold.value is None]
        replaced = unknowns and not any(hold is unknowns[0] for hold in holds.values())
        if layer.aim and not replaced:
            return holds, layer.aim

    is_open = any(hold.value is None for hold in holds.values())

    return holds, layers[0].aim if is_open else None


class Study:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.fishery = cache(self.make_fishery)
        self.paths = cache(self.project)

    @cached_property
    def text(self) -> str:
        return writer.text(self.case)

    def make_fishery(self, scenario: str, swept: Swept) -> Fishery:
        """A swept value does not reach the stock of another file."""
        ours = replace(self.case.stock, lets=self.case.stock.lets | dict(swept))

        return Fishery(replace(self.case, stock=ours).under(scenario))

    def members(self, request: Request, scenario: str, swept: Swept = ()) -> list[list[Run]]:
        """The replicates of each member of the pool."""
        chance = request.chance
        own_start = request.question.start if isinstance(request.question, Projection) else None
        members = []

        for member, values in enumerate(product(*chance.pool.values())):
            given = dict(zip(chance.pool, values, strict=True))
            weight = math.prod(
                weights[chance.pool[name].index(given[name])]
                for name, weights in chance.weights.items()
            )

            state = str(given.pop("scenario", scenario))
            lets = (*swept, *((name, float(value)) for name, value in given.items()))
            fishery = self.fishery(state, lets)
            start = cache(partial(fishery.start, own_start))

            run = partial(Run, self, state, lets, fishery, start, chance, member)
            members.append([run(replicate, weight) for replicate in range(chance.replicates or 1)])

        return members

    def project(
        self, name: str, scenario: str, swept: Swept = (), claimed: float | None = None
    ) -> list[Path]:
        """`claimed` is where msy puts a peak."""
        request = self.case.requests[name]
        question = request.question
        assert isinstance(question, Projection)

        options = [each.steering for each in self.case.lineage(scenario).values()]
        holds, aim = in_force([question.steering, *options])
        members = self.members(request, scenario, swept)

        def trial(runs: list[Run], constant: float) -> list[Path]:
            def policy(year: int) -> Hold:
                hold = holds[year]

                return Hold(hold.quantity, constant) if hold.value is None else hold

            return together(runs, policy, question.lets | question.summaries | {"share": constant})

        def solved(runs: list[Run], aim: Goal | Peak) -> float:
            unknown = next((hold.quantity for hold in holds.values() if hold.value is None), "")
            guess = likely(unknown or "effort", runs[0])

            if isinstance(aim, Peak):
                return peak_near(
                    claimed, aim, partial(trial, runs), question.solve or (0, 20 * guess)
                )

            constant = constant_for(aim, partial(trial, runs), guess)
            low, high = question.solve or (-math.inf, math.inf)
            if not low < constant < high:
                raise NoAnswer

            return constant

        whole = [run for member in members for run in member]
        if aim is None:
            return trial(whole, math.nan)

        populations = [whole] if isinstance(aim, Goal) and aim.probability else members

        return [path for runs in populations for path in trial(runs, solved(runs, aim))]

    def refer(self, caller: Run, name: str, scenario: str, quantity: str, year: int) -> float:
        request = self.case.requests[name]
        chance = request.chance

        if isinstance(request.question, Equilibrium):
            return self.fishery(scenario, caller.swept).equilibrium(request.question)[quantity]

        if chance == Chance():
            [path] = self.paths(name, scenario, caller.swept)
        else:
            paths = self.paths(name, POOLED if "scenario" in chance.pool else scenario)
            replicate = caller.replicate if chance.replicates else 0
            path = paths[caller.member * (chance.replicates or 1) + replicate]

        if path.falls_short(year):
            raise NoAnswer

        return Moment(path, year).value(quantity)


def pilot(case: Case, effort: float) -> Path:
    """The base scenario at one effort, by which to size what is drawn."""
    [[run]] = Study(case).members(Request(Projection((), Steering())), BASE)

    return Path(run, lambda _: Hold("effort", effort), {})

"""The results of each kind of request, as in docs/language-requests.md."""

import math
from collections.abc import Mapping
from dataclasses import replace

from case import (
    LAST_YEAR,
    START_YEAR,
    Chance,
    Equilibrium,
    Projection,
    Rebuilding,
    Status,
)
from fishery import Shortfall
from formulas import Moment, exceeds
from paths import Path
from rebuilding import Recovery
from runs import Run
from sample import Sample
from study import Study, in_force

# Values by year, quantity and statistic. NaN stands for a shortfall, or a year that is not reached.
Key = tuple[int | None, str, str]
Answer = dict[Key, float]


def statistics(values: list[float], runs: list[Run], chance: Chance) -> dict[str, float]:
    if not chance.replicates and not chance.pool:
        return {"": values[0]}

    if any(map(math.isnan, values)):
        return {"mean": math.nan}

    sample = Sample(zip(values, (run.weight for run in runs), strict=True))
    found = {"mean": sample.mean(), "sd": sample.sd()}
    found |= {f"q{percent:02}": sample.quantile(percent / 100) for percent in (5, 25, 50, 75, 95)}

    return found | ({"min": sample.minimum(), "max": sample.maximum()} if chance.pool else {})


def summarize(
    year: int | None, reports: list[dict[str, float]], runs: list[Run], chance: Chance
) -> Answer:
    return {
        (year, name, label): value
        for name in reports[0]
        for label, value in statistics([each[name] for each in reports], runs, chance).items()
    }


def result(moment: Moment, name: str) -> float:
    try:
        return float(moment.value(name))
    except Shortfall:
        return math.nan


def judged(moment: Moment, status: Status) -> dict[str, float]:
    """The flag, and the ratio that is reported with it."""
    measuring = replace(moment, in_overfishing=status.flag == "overfishing")
    measure = measuring.value(status.measure.format(status.quantity))
    limit = moment.value(status.limit)
    flag = {
        status.flag: float(exceeds(limit, measure) if status.is_floor else exceeds(measure, limit))
    }

    if status.quantity == "spr":
        return flag | {"fishing_intensity_over_limit": (1 - measure) / (1 - limit)}

    if status.flag == "overfished":
        return flag | {f"{status.quantity.replace('depletion', 'ssb')}_over_msst": measure / limit}

    return flag | {f"{status.quantity}_over_limit": measure / limit}


def report(moment: Moment, question: Projection) -> dict[str, float]:
    values = {name: result(moment, name) for name in (*question.keep, *question.lets)}

    for status in question.statuses:
        values |= judged(moment, status)

    return values


def projection(paths: list[Path], question: Projection, chance: Chance) -> Answer:
    runs = [path.run for path in paths]
    found: Answer = {}

    for year in range(START_YEAR, LAST_YEAR + 1):
        # The model does not look for the nearest catch, so it knows nothing of the years after a
        # shortfall.
        if any(path.fished(year).short for path in paths):
            return found | {(year, question.keep[0], "mean" if len(paths) > 1 else ""): math.nan}

        reports = [report(Moment(path, year), question) for path in paths]
        found |= summarize(year, reports, runs, chance)

    once = [*question.summaries, *(["share"] if question.solve else [])]
    reports = [{name: result(Moment(path, LAST_YEAR), name) for name in once} for path in paths]

    return found | summarize(None, reports, runs, chance)


def answer(study: Study, name: str, scenario: str, reported: Mapping[Key, float]) -> Answer:
    """Of what msy reported, only the place of a projection's peak is read."""
    request = study.case.requests[name]
    question, chance = request.question, request.chance

    if isinstance(question, Projection):
        year, quantity = (None, "share") if question.solve else (LAST_YEAR, question.keep[0])
        claimed = reported.get((year, quantity, "mean" if chance.replicates else ""))

        return projection(study.paths(name, scenario, (), claimed), question, chance)

    members = study.members(request, scenario)
    firsts = [member[0] for member in members]

    match question:
        case Equilibrium():
            outcomes = [run.fishery.equilibrium(question) for run in firsts]
            reports = [{path: outcome[path] for path in question.keep} for outcome in outcomes]
        case Rebuilding():
            holds, _ = in_force([each.steering for each in study.case.lineage(scenario).values()])
            reports = Recovery(question, [run for runs in members for run in runs], holds).results()

    return summarize(None, reports, firsts, Chance(pool=chance.pool))

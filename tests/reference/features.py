"""What a run must have compared, and how each feature is known in a file."""

import math
import re
from dataclasses import replace

import writer
from answers import Answer
from assessment import RATES
from case import POOLED, Case, Equilibrium
from fishery import EVENTUALLY, Fishery
from soundness import crossings
from syntax import DISTRIBUTIONS

# A run of the default size must compare values under each of these, found in the stock, the
# scenario or the request.
FEATURES = {
    "temporary quota": r"fix \w+ at (landings|dead_\w+) = .* in ",
    "lasting quota": r"fix .* at (landings|dead_\w+) = .* from ",
    "quota on both kinds of fleet": r"fix mixed at (landings|dead_\w+)",
    "effort or F on both kinds of fleet": r"fix mixed at (effort|f) = .* in ",
    "closure": r"at effort = 0\.0\b",
    "cap": r"cap ",
    "allocation": r"allocate ",
    "link": r"elasticity \d",
    "negative elasticity": r"elasticity -",
    "temporary extra mortality": r"set stock.extra_mortality .* in ",
    "recruit multiplier": r"set stock.recruit_multiplier",
    "gear change": r"set \w+\.(selectivity|retention)",
    "quota by year": r"at \w+ = \{",
    "recruits of the same year": r"ages = 0.*\n.*\n  spawning_time = 0\.[1-9]",
    "history": r"(?s)ages = [23].*history.*(projection|rebuilding)",
    "two areas": r"areas = ",
    "SPR target": r"target spr",
    "MSY": r"maximize landings",
    "as_of": r"as_of",
    "held catch": r"hold (landings|dead_catch) = \d",
    "held SPR": r"hold spr",
    "at(spr)": r"at\(spr",
    "at.ssb": r"at\.ssb",
    "overfishing by effort": r"overfishing = effort",
    "own start": r"start = ",
    "target": r"target depletion",
    "lognormal": r"lognormal",
    "resample": r"resample",
    "pool with replicates": r"pool = .*\n  replicates",
    "pool without replicates": r"pool = .*\n(?!  replicates)",
    "probability of a pool": r"(?s)target probability.*pool",
    "rebuilding with replicates": r"(?s)rebuilding .*replicates",
    "rebuilding with a pool": r"(?s)rebuilding .*pool",
    "Tmin above 10 years": r"# long plan",
    "plain annual stock": r"(?s)^(?!.*(seasons|growth_groups|settlement|_lag|pope|_spawning))",
    "equal seasons": r"seasons = \[",
    "unequal seasons": r"seasons = \{",
    **{
        f"{setting} by {name}": rf"\n  {setting} = .*\b{key} = "
        for name, key in (("season", r"q\d"), ("growth group", "early"))
        for setting in ("natural_mortality", "selectivity", "retention", "weight", "movement")
    },
    "F by season": r"\n  f = \{ q1",
    "stock weight of the first season": r"(?s)^(?!.*stock_weight).*weight = [^\n]*q1",
    "spawning in the first season": r"# spawns in season 1 of [234]",
    "spawning in a later season": r"# spawns in season [234]",
    "growth groups' shares by area": r"recruit_group_share = \{ east",
    "growth groups' shares by year": r"recruit_group_share = \{ 20",
    "settlement within the first year": r"settlement_time = .*\b0\.\d",
    "settlement after the first year": r"settlement_time = .*\b1\.\d\d",
    "settlement by growth group": r"settlement_time = \{",
    "settlement with movement by season": r"(?s)settlement_time.*movement = \{ q",
    "recruit lag": r"(?s)recruit_lag.*(projection|rebuilding)",
    "recruit lag with history": r"(?s)recruit_lag.*history.*(projection|rebuilding)",
    "spawning at age 0": r"(?s)ages = 0.*(maturity|fecundity) = [^[]*\[0\.\d*[1-9]",
    "M before spawning": r"m_before_spawning",
    "F before spawning": r"f_before_spawning",
    "Pope's approximation": r"= pope",
    "Pope's approximation by season": r"(?s)seasons = .*= pope",
    "catch beyond Pope's limit": r"(?s)projection heavy.*# shortfall",
    "flat top": r"flat_top",
    "Shepherd": r"shepherd",
    "Ricker with a power": r"ricker_power",
    "survival curve": r"survival",
    "stated SSB0": r"ssb0 = ",
    "seasonal closure": r"fix .*\.q\d\]? at (f|effort) = 0\.0\b",
    "seasonal F": r"fix .*\.q\d\]? at f = (?!0\.0\b)",
    "seasonal quota": r"fix .*\.q\d\]? at (landings|dead_)",
    "seasonal cap": r"cap .*\.q\d",
    "`set` of one season": r"set \S+\.q\d",
    "results by season": r"keep = .*\.q\d",
    **{
        f"seasonal rule with {name}": rf"(?s)(fix|cap) [^\n]*\.q\d.*{pattern}"
        for name, pattern in (
            ("`at`", r"at\("),
            ("replicates", "replicates"),
            ("a pool", "pool"),
            ("rebuilding", "rebuilding"),
        )
    },
    **{
        crossing: f"# {crossing}"
        for crossing in (
            "year-long quota that counts a season with its own rule",
            "year-long cap that counts a season with its own rule",
            "allocation with a closed season",
            "seasonal cap within a year-long quota",
            "seasonal cap within a year-long cap",
            "allocation between seasons under `scale`",
            "allocation between seasons under `fix`",
            "seasonal link",
            "link to a fleet with a season's rule",
            "equal rates in seasons with no declared F",
        )
    },
    **{
        f"earlier years in `{word}`": rf"\n  {word} .*(\[year - |\.\.year)"
        for word in ("hold", "fix", "cap", "let", "overfishing", "overfished")
    },
    "earlier years in `at`": r"at\(effort = [^)]*\[year - ",
    "earlier years in a standing rule": r"(?s)\[year - 1\][^\n]* from 20.*at\(",
    "`let` that reads its own history": r"let quota",
    "`let` worked out from the history": r"index\[year - 2\]",
    "carry-over": r"unused\[year - 1\]",
    "total so far": r"hold .*sum\(",
    "running summary of this year's fish in `hold`": r"hold .*\.\.year\)",
    "history by fleet or group": r"(com|pair)\.\w+\[year - ",
    "history by area": r"(?s)ssb = \{ 2022 = \{ east.*ssb\[year - ",
    "running mean of effort in `overfishing`": r"overfishing = mean\(effort",
    "`first_year`": r"# turned",
    **{
        f"`{rate}` {use}": pattern.format(rate)
        for rate in RATES
        for use, pattern in {
            "by fleet": r"# (com|rec|byc)\.{}",
            "by area": r"# (east|west)\.{}",
            "held": r"hold {} = ",
            "in `at`": r"at\({} = ",
            "as a target": r"target {} = ",
        }.items()
    },
    "a fleet's rate held": r"hold \w+\.(mean_f|apical_f|harvest_rate)",
    "start at a rate": r"numbers = equilibrium\((mean_f|apical_f|harvest_rate)",
    "summary biomass as a target": r"target summary_biomass",
    "ages of a measure set with years": r"set stock.(mean_f_ages|summary_age)",
    "dated `hold` in a projection": r"projection [^}]*hold .* in 20",
    "`hold` in a scenario and its parent": r"scenario option .*\n  hold",
    "`target` in a scenario": r"scenario steered [^}]*target",
    "scenario's `hold` with the projection's target": r"scenario steered .*\n  hold \w+\n\}",
    "`solve`": r"# share",
    "target on a summary": r"target (minimum|mean|sum)\(",
    "target against another year": r"target .*\[2025\] in",
    "probability of `ever`": r"probability\(ever",
    "probability of `not` and `and`": r"probability\(not",
    "probability of `or`": r"probability\(.* or ",
    "peak of a summary": r"(?s)maximize (sum|mean)\(.*# f\n",
    "peak over replicates": r"(?s)maximize (sum|mean)\(.*replicates",
    "weighted pool": r"pool = \{",
    "member with no weight": r"pool = \{.*\b0\b",
    "weighted equilibria": r"(?s)equilibrium measured.*pool = \{",
    "probability of a weighted pool": r"(?s)target probability.*pool = \{",
    **{
        f"draw in `{word}`": rf"\n  {word} .*({'|'.join(DISTRIBUTIONS)})\("
        for word in ("hold", "(fix|cap)", "let")
    },
    "named draw in a rule": r"\n  (fix|cap) .*\* error",
    **{f"`{name}` in a formula": rf"\* {name}\(" for name in DISTRIBUTIONS},
    "inverse Gaussian recruitment": r" deviations = inverse_gaussian",
    "resampled recruits": r" deviations = resample\(history",
    "mixture with resampled recruits": r" deviations = mixture\(\[resample\(history",
    "`deviations_from`": r"deviations_from",
    "`survival_deviations`": r"survival_deviations",
    "paired replicates": r"# left",
    "paired replicates of a pool": r"(?s)pool = .*# left",
    "median over the pool": r"hold \w+ = median\(.*over = pool",
    "years of Tmax": r"(?s)# long plan.*# tmax_generation_year",
    "`rebuilding_spr`": r"# rebuilding_spr",
    "`by` from a result": r"(?s)by = tmax.*# long plan",
    "`ever` as the goal": r"goal = ever",
    "`year_length`": r"(?s)year_length.*rebuilding ",
    "`hold` before a plan": r"(?s)scenario before.*from = 202[67]",
    "rebuilding with a weighted pool": r"(?s)rebuilding .*pool = \{",
    "`use stock`": r"use stock",
    "pool of scenarios": r"pool = \{ scenario",
    "pool of scenarios with replicates": r"pool = \{ scenario.*\n  replicates",
}


def described(case: Case, name: str, scenario: str, expected: Answer) -> str:
    """The file with one request and scenario, and comments for what its text does not show."""
    request = case.requests[name]
    fishery = Fishery(case.under(scenario))
    notes = [f"spawns in season {fishery.layout.spawning_season + 1} of {len(case.stock.seasons)}"]

    if isinstance(request.question, Equilibrium):
        notes += crossings(fishery.lasting_plan(request.question.as_of or EVENTUALLY))

    for year in {year for (year, _, _), value in expected.items() if not math.isnan(value)}:
        notes += crossings(fishery.plans(year)[0]) if year else []

    if any(math.isnan(value) for value in expected.values()):
        notes.append("shortfall")
    if max(expected.get((None, "tmin", label), 0) for label in ("", "mean")) > 10:
        notes.append("long plan")

    notes += {quantity for (_, quantity, _), value in expected.items() if not math.isnan(value)}

    names = request.scenarios if scenario == POOLED else (scenario,)
    scenarios = {key: each for name in names for key, each in case.lineage(name).items()}
    shown = replace(case, requests={name: request}, scenarios=scenarios, lets={})

    return writer.text(shown) + "".join(f"# {note}\n" for note in notes)


def features(case: Case, name: str, scenario: str, expected: Answer) -> list[str]:
    text = described(case, name, scenario, expected)

    return [label for label, pattern in FEATURES.items() if re.search(pattern, text)]

"""Run seeded random files through msy, and compare its values with those of the NumPy model.

    python3 tests/reference/compare.py target/release/msy [--files N] [--seed S]

File i has the seed S + i, so `--files 1 --seed` with the seed of a failure repeats it.
"""

import argparse
import csv
import math
import re
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

import writer
from answers import Answer, Key, answer
from case import Case, Equilibrium
from fishery import EVENTUALLY, Fishery, NoAnswer
from generate import HARD_SEEDS, Generator
from soundness import crossings

TOLERANCE = 1e-7
DEFAULT_FILES = 36
VALUES_PER_FILE = 700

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
    "MSY": r"maximize",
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
}

Rows = dict[Key, dict[str, str]]


@dataclass
class Tally:
    values: int = 0
    unanswered: int = 0
    worst: float = 0.0
    features: Counter[str] = field(default_factory=Counter)


def run_msy(binary: str, text: str) -> dict[str, Rows]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.msy")
        path.write_text(text, encoding="utf-8")
        done = subprocess.run(
            [binary, "run", path, "--format", "csv"], capture_output=True, text=True, timeout=120
        )

    # Status 3 says that some answer is unreachable, which the rows show too.
    if done.returncode not in (0, 3):
        raise subprocess.SubprocessError(f"exit status {done.returncode}\n{done.stderr}")

    requests: dict[str, Rows] = {}
    for row in csv.DictReader(done.stdout.splitlines()):
        name = ".".join(part for part in (row["area"], row["fleet"], row["quantity"]) if part)
        year = int(row["year"]) if row["year"] else None
        requests.setdefault(row["request"], {})[year, name, row["statistic"]] = row

    return requests


def differences(expected: Answer, rows: Rows, tally: Tally) -> list[str]:
    found = []

    # One result that falls short marks all those of its year, or of its rebuilding plan. They are
    # still compared.
    short_years = {year for (year, _, _), value in expected.items() if math.isnan(value)}

    for key, value in expected.items():
        year, name, statistic = key
        row = rows.get(key) or rows.get((None, "", "")) or {"status": "missing", "value": ""}

        if math.isnan(value):
            agrees = row["status"] not in ("ok", "missing")
            tally.unanswered += agrees
        elif row["status"] not in ("ok", "shortfall" if year in short_years else "ok"):
            agrees = False
        else:
            # A standard deviation is a difference of values, and no more exact than they are.
            size = max(abs(value), abs(expected[year, name, "mean"]) if statistic == "sd" else 0)
            error = abs(float(row["value"]) - value) / (size or 1)
            agrees = error <= TOLERANCE
            tally.values += 1
            tally.worst = max(tally.worst, error)

        if not agrees:
            label = " ".join(str(part) for part in key if part)
            found.append(f"{label}: model {value}, msy {row['value']} ({row['status']})")

    return found


def described(case: Case, name: str, expected: Answer) -> str:
    """The file with one request, and comments for the features that its text does not show."""
    request = case.requests[name]
    fishery = Fishery(case)
    notes = [f"spawns in season {fishery.layout.spawning_season + 1} of {len(case.stock.seasons)}"]

    if isinstance(request, Equilibrium):
        notes += crossings(fishery.lasting_plan(request.as_of or EVENTUALLY))

    for year in {year for (year, _, _), value in expected.items() if not math.isnan(value)}:
        notes += crossings(fishery.plans(year)[0]) if year else []

    if any(math.isnan(value) for value in expected.values()):
        notes.append("shortfall")
    if max(expected.get((None, "tmin", label), 0) for label in ("", "mean")) > 10:
        notes.append("long plan")

    return writer.text(replace(case, requests={name: request})) + "".join(f"# {n}\n" for n in notes)


def check(binary: str, case: Case, tally: Tally) -> list[str]:
    try:
        results = run_msy(binary, writer.text(case))
    except subprocess.SubprocessError as error:
        return [f"msy failed: {error}"]

    problems = []
    for name, request in case.requests.items():
        rows = results.get(name, {})

        try:
            expected = answer(case, request)
        except NoAnswer:
            agrees = any(row["status"] != "ok" for row in rows.values())
            problems += (
                []
                if agrees
                else [f"{name}: the model has no answer, but msy reports no such status"]
            )
            tally.unanswered += agrees
            continue

        before = tally.values
        found = differences(expected, rows, tally)
        problems += [f"{name} ({len(found)} differ): {line}" for line in found[:4]]

        text = described(case, name, expected)
        tally.features.update(
            {label: tally.values - before for label in FEATURES if re.search(FEATURES[label], text)}
        )

    return problems


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("binary")
    parser.add_argument("--files", type=int, default=DEFAULT_FILES)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    tally = Tally()
    passed = failed = 0

    # A few files, as when one failure is repeated, cannot be held to an average.
    full = options.files >= DEFAULT_FILES

    for seed in (*range(options.seed, options.seed + options.files), *(HARD_SEEDS if full else ())):
        case = Generator(seed).case()
        problems = check(options.binary, case, tally)
        passed += not problems
        failed += bool(problems)

        if problems:
            print(
                f"FAILED with seed {seed}", *problems, "", writer.text(case), sep="\n", flush=True
            )

    if tally.values < (VALUES_PER_FILE * options.files if full else 1):
        print("FAILED: too few values were compared")
        failed += 1

    if full and (missing := [label for label in FEATURES if not tally.features[label]]):
        print(f"FAILED: no value was compared for: {', '.join(missing)}")
        failed += 1

    print(f"{tally.values} values compared, with a worst relative error of {tally.worst:.1e}")
    print(f"{tally.unanswered} skipped, where both sides have no answer")
    print(f"reference: {passed} passed, {failed} failed")

    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())

"""Run seeded random files through msy, and compare its values with those of the NumPy model.

    python3 tests/reference/compare.py target/release/msy [--files N] [--seed S]

Each of the N seeds from S up gives a file and its advice, so `--files 1 --seed` with the seed of a
failure repeats it.
"""

import argparse
import csv
import math
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import writer
from advice import LONG_PLAN_SEEDS, Advice
from answers import Answer, Key, answer
from case import POOLED, Case
from features import FEATURES, features
from fishery import NoAnswer
from generate import HARD_SEEDS, Generator
from study import Study

TOLERANCE = 1e-7
DEFAULT_FILES = 36
VALUES_PER_FILE = 700

Rows = dict[Key, dict[str, str]]


@dataclass
class Tally:
    values: int = 0
    unanswered: int = 0
    worst: float = 0.0
    features: Counter[str] = field(default_factory=Counter)


def run_msy(binary: str, case: Case) -> dict[tuple[str, str], Rows]:
    """The rows of each request and scenario."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in writer.files(case).items():
            Path(folder, name).write_text(text, encoding="utf-8")

        path = Path(folder, "case.msy")
        done = subprocess.run(
            [binary, "run", path, "--format", "csv"], capture_output=True, text=True, timeout=120
        )

    # Status 3 says that some answer is unreachable, which the rows show too.
    if done.returncode not in (0, 3):
        raise subprocess.SubprocessError(f"exit status {done.returncode}\n{done.stderr}")

    requests: dict[tuple[str, str], Rows] = {}
    for row in csv.DictReader(done.stdout.splitlines()):
        name = ".".join(part for part in (row["area"], row["fleet"], row["quantity"]) if part)
        year = int(row["year"]) if row["year"] else None
        rows = requests.setdefault((row["request"], row["scenario"]), {})
        rows[year, name, row["statistic"]] = row

    return requests


def differences(expected: Answer, rows: Rows, tally: Tally) -> list[str]:
    found = []

    # One result that falls short marks all those of its year, and those that are given once. They
    # are still compared.
    short_years = {year for (year, _, _), value in expected.items() if math.isnan(value)}
    short_years |= {None} if short_years else set()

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


def check_request(study: Study, name: str, scenario: str, rows: Rows, tally: Tally) -> list[str]:
    reported = {key: float(row["value"]) for key, row in rows.items() if row["value"]}

    try:
        expected = answer(study, name, scenario, reported)
    except NoAnswer:
        agrees = any(row["status"] != "ok" for row in rows.values())
        tally.unanswered += agrees

        return [] if agrees else ["the model has no answer, but msy reports no such status"]

    before = tally.values
    found = differences(expected, rows, tally)

    for label in features(study.case, name, scenario, expected):
        tally.features[label] += tally.values - before

    return found


def check(binary: str, case: Case, tally: Tally) -> list[str]:
    try:
        results = run_msy(binary, case)
    except subprocess.SubprocessError as error:
        return [f"msy failed: {error}"]

    study = Study(case)
    problems = []

    for name, request in case.requests.items():
        for scenario in (POOLED,) if "scenario" in request.chance.pool else request.scenarios:
            found = check_request(study, name, scenario, results.get((name, scenario), {}), tally)
            problems += [f"{name}[{scenario}] ({len(found)} differ): {line}" for line in found[:4]]

    return problems


def cases(seeds: range, full: bool) -> Iterator[tuple[int, Case]]:
    for seed in seeds:
        yield seed, Generator(seed).case()
        yield seed, Advice(seed).case()

    if full:
        yield from ((seed, Generator(seed).case()) for seed in HARD_SEEDS)
        yield from ((seed, Advice(seed).case()) for seed in LONG_PLAN_SEEDS)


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

    seeds = range(options.seed, options.seed + options.files)

    for seed, case in cases(seeds, full):
        problems = check(options.binary, case, tally)
        passed += not problems
        failed += bool(problems)

        if problems:
            files = [f"\n# {name}\n{text}" for name, text in writer.files(case).items()]
            print(f"FAILED with seed {seed}", *problems, *files, sep="\n", flush=True)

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

"""The sections that measure `simeq check`."""

import csv
import os
import random
import re
import statistics
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator

from .harness import ROOT, Argument, Bench, Figure, Result, Row, at_most, count, numbers

OEIS_SAMPLE = 200
OEIS_SECONDS = 5
MUTANTS = 10_000


def bounded(bench: Bench) -> Iterator[Figure]:
    """The pairs under --bound 3, and the needle under --bound 10^12."""
    rows = bench.table("pairs/pairs.tsv")
    right = {}
    for row in rows:
        result = check_pair(bench, row, "--bound", 3)
        least = numbers(row["least_counterexample"])
        differs = row["truth"] == "different" and all(int(value) <= 3 for value in least)
        right[label(row)] = is_decided(row, result) if differs else verdict(result) == "agree"
    yield count("right under --bound 3", right)
    needle = next(row for row in rows if row["left"] == "mul-needle.loop")
    result = check_pair(bench, needle, "--bound", 10**12)
    yield count("needle found", {label(needle): is_decided(needle, result)})
    yield Figure("needle time", f"{result.seconds:.3f} s")


def pairs(bench: Bench) -> Iterator[Figure]:
    """Pairs whose truth is known, 10 s each."""
    results = [(row, check_pair(bench, row)) for row in bench.table("pairs/pairs.tsv")]
    yield count("free of a wrong verdict", {label(r): not is_wrong(r, got) for r, got in results})
    for tier in "123":
        cases = [(r, got) for r, got in results if r["tier"] == tier and r["truth"] != "open"]
        decided = {label(row): is_decided(row, result) for row, result in cases}
        yield count(f"decided in tier {tier}", decided, at_least=0 if tier == "3" else None)
        times = [1000 * result.seconds for _, result in cases]
        name, median = f"median of tier {tier}", round(statistics.median(times))
        yield at_most(name, median, 100, "ms") if tier == "1" else Figure(name, f"{median} ms")
        yield Figure(f"slowest of tier {tier}", f"{max(times):.0f} ms")


def oeis(bench: Bench) -> Iterator[Figure]:
    """A seeded sample of the OEIS conjectures that need induction, 5 s each."""
    rows = bench.table("oeis/pairs.tsv")
    hard = [row for row in rows if row["needs_induction"] == "1" and row["differs_at"] == "-"]
    results = check_oeis(bench, random.Random(bench.seed).sample(hard, OEIS_SAMPLE))
    proved = {name: verdict(result) == "equivalent" for name, result in results.items()}
    yield count("proved", proved, at_least=OEIS_SAMPLE / 2)
    yield Figure("refuted", str(Counter(map(verdict, results.values()))["different"]))
    yield from resources(list(results.values()))


def oeis_false(bench: Bench) -> Iterator[Figure]:
    """The OEIS conjectures known to be false, 5 s each."""
    rows = [row for row in bench.table("oeis/pairs.tsv") if row["differs_at"] != "-"]
    results = check_oeis(bench, rows)
    verdicts = {name: verdict(result) for name, result in results.items()}
    yield count("refuted", {name: got == "different" for name, got in verdicts.items()}, 90)
    yield at_most("called equivalent", list(verdicts.values()).count("equivalent"), 0)
    examples = [result.fields.get("counterexample") or {} for result in results.values()]
    yield Figure("with the least input", str(sum(bool(e.get("least")) for e in examples)))
    yield from resources(list(results.values()))


def mutants(bench: Bench) -> Iterator[Figure]:
    """Verdicts on random mutants, held against the reference stepper."""
    yield from tallies(bench, "the_stepper_confirms_every_verdict", MUTANTS)


def tallies(bench: Bench, name: str, mutants: int) -> Iterator[Figure]:
    """Runs one of the library's tests on many more mutants than usual."""
    test = f"check::tests::mutants::{name}"
    command: list[Argument] = [ROOT / "scripts/cargo", "test", "--lib", test, "--", "--nocapture"]
    settings = {"SIMEQ_MUTANTS": str(mutants), "SIMEQ_SEED": str(bench.seed)}
    tested = subprocess.run(
        list(map(str, command)),
        cwd=ROOT,
        env=os.environ | settings,
        capture_output=True,
        text=True,
        check=False,
    )
    tally = dict(re.findall(r"^tally (.+): (\d+)$", tested.stdout, re.MULTILINE))
    if tested.returncode != 0:
        print(tested.stdout, tested.stderr)
    yield from (Figure(name, number) for name, number in tally.items())
    yield count("confirmed", {"the test": tested.returncode == 0 and bool(tally)})


def check_pair(bench: Bench, row: Row, *flags: Argument) -> Result:
    folder = bench.data / "pairs"
    return bench.simeq("check", folder / row["left"], folder / row["right"], "--json", *flags)


def check_oeis(bench: Bench, rows: list[Row]) -> dict[str, Result]:
    table, folder = bench.scratch / "oeis.tsv", bench.scratch / "oeis"
    with table.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0].keys(), delimiter="\t")
        writer.writeheader()
        writer.writerows(rows)
    subprocess.check_call([sys.executable, bench.data / "oeis/unpack.py", table, folder])
    results = {}
    for name in (row["sequence"] for row in rows):
        files = (folder / f"{name}-{side}.loop" for side in ("left", "right"))
        results[name] = bench.simeq("check", *files, "--json", "--timeout", OEIS_SECONDS)
    return results


def resources(results: list[Result]) -> Iterator[Figure]:
    yield at_most("failed with an error", sum(not result.fields for result in results), 0)
    yield Figure("median", f"{statistics.median(result.seconds for result in results):.3f} s")
    yield Figure("slowest", f"{max(result.seconds for result in results):.3f} s")
    yield Figure("largest", f"{max(result.megabytes for result in results):.0f} MB")


def label(row: Row) -> str:
    return f"{row['left']} {row['right']}"


def verdict(result: Result) -> str:
    return str(result.fields.get("verdict", "error"))


def is_decided(row: Row, result: Result) -> bool:
    example = result.fields.get("counterexample") or {"inputs": [], "least": True}
    is_least = example["least"] and example["inputs"] == numbers(row["least_counterexample"])
    return verdict(result) == row["truth"] and bool(is_least)


def is_wrong(row: Row, result: Result) -> bool:
    least = numbers(row["least_counterexample"])
    match verdict(result):
        case "agree":
            return bool(least) and max(map(int, least)) <= int(result.fields["bound"])
        case "different" if row["truth"] == "different":
            return result.fields["counterexample"]["least"] and not is_decided(row, result)
        case other:
            return other not in ("unknown", row["truth"])

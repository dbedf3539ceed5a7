"""The sections that measure `simeq run`."""

import subprocess
from collections.abc import Iterator
from pathlib import Path

from .harness import Bench, Figure, Result, Row, at_most, count, measure, numbers, programs_in

# Its loop follows Euclid's algorithm, so the steps it takes have no closed form.
WITHOUT_CLOSED_FORM = {"pairs/gcd-subtract.s"}


def runs(bench: Bench) -> Iterator[Figure]:
    """Programs with known results, most on huge inputs."""
    rows = bench.table("runs/runs.tsv")
    yield from run_rows(bench, [(row, bench.data / row["program"]) for row in rows])


def strict(bench: Bench) -> Iterator[Figure]:
    """The same runs, of the programs' strict S translations."""
    rows = [
        row | {"steps": "-"}
        for row in bench.table("runs/runs.tsv")
        if row["program"].startswith("pairs/") and row["program"] not in WITHOUT_CLOSED_FORM
    ]
    cases = [(row, bench.translate(bench.data / row["program"], "s")) for row in rows]
    yield count("translated", {label(row): program is not None for row, program in cases})
    yield from run_rows(bench, [(row, program) for row, program in cases if program])


def collatz(bench: Bench) -> Iterator[Figure]:
    """Plain stepping against gcc -O2, the best of five alternating runs."""
    native, limit = bench.scratch / "collatz", 1_000_000
    subprocess.check_call(["gcc", "-O2", "-o", native, Path(__file__).with_name("collatz.c")])
    program = bench.data / "runs/collatz-total.while"
    rounds = [(measure(native, limit), bench.simeq("run", program, limit)) for _ in range(5)]
    in_c, in_simeq = (min(result.seconds for result in side) for side in zip(*rounds, strict=True))
    is_same = all(ours.stdout == theirs.stdout for theirs, ours in rounds)
    yield count("the same total", {program.name: is_same})
    yield Figure("gcc -O2", f"{in_c:.3f} s")
    yield Figure("simeq", f"{in_simeq:.3f} s")
    yield at_most("ratio", in_simeq / in_c, 3)


def endless(bench: Bench) -> Iterator[Figure]:
    """Five-state Minsky machines that never halt, 3 s each."""
    machines = programs_in(bench.data / "runs/endless")
    results = {path.stem: bench.simeq("run", path, "--timeout", 3) for path in machines}
    proved = {name: result.stdout == "undefined\n" for name, result in results.items()}
    yield count("proved endless", proved, at_least=25)
    yield at_most("said to halt", sum(result.status == 0 for result in results.values()), 0)


def samples(bench: Bench) -> Iterator[Figure]:
    """Files as other people wrote them."""
    rows = bench.table("samples/samples.tsv")
    fates = {row["file"]: sample_fate(bench, row) for row in rows}
    needed = {row["file"] for row in rows if row["need"] == "read"}
    optional = {file: fate for file, fate in fates.items() if file not in needed}
    yield count("read right", {file: fates[file] == "right" for file in sorted(needed)})
    yield count("right or refused", {file: fate != "wrong" for file, fate in optional.items()})
    yield Figure("of those, right", str(list(optional.values()).count("right")))


def notations(bench: Bench) -> Iterator[Figure]:
    """Files in the notations of other books."""
    rows = bench.table("notations/notations.tsv")
    for need in ("read", "warn", "may-refuse"):
        wanted = [row for row in rows if row["need"].startswith(need)]
        yield count(need, {row["file"]: notation_holds(bench, row) for row in wanted})


def notation_holds(bench: Bench, row: Row) -> bool:
    options = [] if row["options"] == "-" else row["options"].split()
    need, _, word = row["need"].partition(":")
    for place, case in enumerate(row["cases"].split()):
        inputs, expected = case.split("=>")
        if need == "warn":
            expected = row["today"].split()[place]
        file = bench.data / "notations" / row["file"]
        result = bench.simeq("run", file, *numbers(inputs), *options)
        found = "-" if result.status == 2 else result.stdout.strip()
        is_right = found == expected or (need == "may-refuse" and found == "-")
        if not is_right or word not in result.stderr:
            return False
    return True


def run_rows(bench: Bench, cases: list[tuple[Row, Path]]) -> Iterator[Figure]:
    results = [
        (row, bench.simeq("run", program, *numbers(row["inputs"]), "--json"))
        for row, program in cases
    ]
    yield count("right", {label(row): is_right(row, result) for row, result in results})
    yield count("under 1 s", {label(row): result.seconds < 1 for row, result in results})
    yield at_most("slowest", max((result.seconds for _, result in results), default=0), 1, "s")
    yield at_most("largest", max((result.megabytes for _, result in results), default=0), 200, "MB")


def label(row: Row) -> str:
    return f"{Path(row['program']).name} on {row['inputs'][:12]}"


def is_right(row: Row, result: Result) -> bool:
    fields = result.fields
    value = fields.get("value") or fields.get("outcome", "")
    if ".." in row["output"]:
        value = f"{value[:20]}..{value[-20:]}:{len(value)}"
    return value == row["output"] and row["steps"] in ("-", fields.get("steps"))


def sample_fate(bench: Bench, row: Row) -> str:
    options = [] if row["options"] == "-" else row["options"].split()
    for case in row["cases"].split():
        inputs, expected = case.split("=>")
        result = bench.simeq(
            "run", bench.data / "samples" / row["file"], *numbers(inputs), *options
        )
        if result.status == 2:
            return "refused"
        if result.stdout.strip() != expected:
            return "wrong"
    return "right"

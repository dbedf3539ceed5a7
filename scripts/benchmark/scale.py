"""The sections on large and hostile files, and on a large class."""

import json
import random
from collections.abc import Iterator

from .harness import ROOT, Bench, Figure, at_most, count, programs_in

DEPTH = 200_000
SUBMISSIONS = 300
ENDLESS = [
    "[A] X <- X + 1\nIF X != 0 GOTO A",
    "WHILE X2 != 0 DO\nY <- Y + X1\nEND",
    "WHILE X2 != 1 DO\nY <- Y + X1\nX2 <- X2 - 1\nEND",
    "Z <- 2\nWHILE Z != 0 DO\nZ <- Z * Z\nEND",
]
UNPARSABLE = ["Y <- <-", "LOOP X1\nY <- Y + 1", "see my other file", "\0\1\2\3"]


def hostile(bench: Bench) -> Iterator[Figure]:
    """Files far past real use, each run on 1. A value of None stands for a refusal."""
    doubling = "".join(f"f{n + 1} <- f{n}, f{n} (compos: 1, 1)\n" for n in range(200))
    cases: dict[str, tuple[str, int | None]] = {
        "nested loops": ("LOOP X\n" * DEPTH + "Y++\n" + "END\n" * DEPTH, None),
        "nested brackets": ("Y <- " + "(" * DEPTH + "X" + ")" * DEPTH, None),
        "a long sum": ("Y <- X" + " + X" * (DEPTH - 1), DEPTH),
        "a binary file": (random.Random(bench.seed).randbytes(10**6).decode("latin-1"), None),
        "a huge index": ("Y <- X99999999999", None),
        "a tower of powers": ("Y <- 9 ^ (9 ^ (9 ^ 9))", None),
        "a doubling derivation": ("f0 <- S\n" + doubling, 2**200 + 1),
    }
    path, results, right = bench.scratch / "hostile.txt", [], {}
    for name, (text, value) in cases.items():
        path.write_bytes(text.encode("latin-1"))
        results.append(result := bench.simeq("run", path, 1))
        is_refused = result.status in (2, 3) and bool(result.stderr)
        right[name] = is_refused if value is None else result.stdout.strip() == str(value)
    yield count("right, or refused with a reason", right)
    yield at_most("slowest", max(result.seconds for result in results), 2, "s")
    yield at_most("largest", round(max(result.megabytes for result in results)), 1024, "MB")


def large(bench: Bench) -> Iterator[Figure]:
    """S programs of 100,000 and 1,000,000 instructions, parsed and run."""
    block = "[A{n}] Z{z} <- Z{z} + 1\nY <- Y + 1\nX1 <- X1 - 1\nIF X2 != 0 GOTO A{n}\n"
    for size, seconds in [(100_000, 1), (1_000_000, 10)]:
        path = bench.scratch / "large.s"
        path.write_text("".join(block.format(n=n + 1, z=n % 1000 + 1) for n in range(size // 4)))
        result = bench.simeq("run", path, 1)
        yield count(f"{size:,}: right", {"the value": result.stdout.strip() == str(size // 4)})
        yield at_most(f"{size:,}: time", result.seconds, seconds, "s")
        yield Figure(f"{size:,}: memory", f"{result.megabytes:.0f} MB")


def marking(bench: Bench) -> Iterator[Figure]:
    """300 submissions of a multiplication: right, wrong, endless, unparsable, and one too large."""

    def texts(*functions: str) -> list[str]:
        folders = (ROOT / "corpora" / function for function in functions)
        return [path.read_text() for folder in folders for path in programs_in(folder)]

    kinds = [
        ("equivalent", texts("mul")),
        ("different", texts("mul-aliased", "add", "power")),
        ("different", ENDLESS),
        ("error", UNPARSABLE),
    ]
    chance = random.Random(bench.seed)
    chosen = chance.choices(kinds, weights=[50, 30, 12, 8], k=SUBMISSIONS - 1)
    submissions = [(verdict, chance.choice(options)) for verdict, options in chosen]
    submissions.append(("unknown", "Y++\n" * 25_000_000))
    folder = bench.scratch / "submissions"
    folder.mkdir()
    for number, (_, text) in enumerate(submissions):
        (folder / f"{number:03}.txt").write_text(text)
    result = bench.simeq("grade", ROOT / "corpora/mul/mul.pr", folder, "--format", "json")
    rows = sorted(json.loads(result.stdout), key=lambda row: row["file"])
    marked = zip(rows, submissions, strict=True)
    yield count("marked right", {row["file"]: row["verdict"] == due for row, (due, _) in marked})
    yield at_most("time", result.seconds, 30, "s")

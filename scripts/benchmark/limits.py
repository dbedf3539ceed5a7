"""The section that holds every command to its limits on time and memory."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from .harness import OWN_DATA, Argument, Bench, Figure, Result, at_most, count

CAPPED = ["prlimit", "--as=4000000000"]
CROWDED = [*CAPPED, "env", "RAYON_NUM_THREADS=128"]
LINES = 9_000_000
WIDTH = 20_000
DEPTH = 1_990
# These use the pool of threads, and so are run a second time as on a large server.
PARALLEL = ("check", "explain", "classes", "grade")


def limits(bench: Bench) -> Iterator[Figure]:
    """Every command on very large inputs, with --timeout 1 and 4 GB of address space."""
    if not shutil.which("prlimit"):
        print("  skipped: there is no prlimit")
        return
    files = write_inputs(bench.scratch)
    results = {}
    for name, path in files.items():
        for label, command in commands(path, bench.scratch).items():
            for under in [CAPPED, CROWDED] if command[0] in PARALLEL else [CAPPED]:
                case = f"{label} {name}{', 128 threads' if under is CROWDED else ''}"
                results[case] = bench.simeq(*command, "--timeout", 1, under=under)
    yield count("an answer or exit 3", {case: is_orderly(got) for case, got in results.items()})
    yield count("within 2 s", {case: got.seconds <= 2 for case, got in results.items()})
    yield Figure("answered", str(sum(got.status in (0, 1) for got in results.values())))
    yield at_most("slowest", max(got.seconds for got in results.values()), 2, "s")
    yield Figure("largest", f"{max(got.megabytes for got in results.values()):.0f} MB")
    yield from answers(bench, files)


def answers(bench: Bench, files: dict[str, Path]) -> Iterator[Figure]:
    """Giving up at once would meet the limits, so these must be answered under the same cap."""
    swapped = bench.scratch / "swapped.loop"
    swapped.write_text("Y <- X1\nY <- Y + X1000000\n")
    cases: dict[str, tuple[list[Argument], str]] = {
        f"run on {LINES:,} lines": (["run", files["long.s"]], f"{LINES}\n"),
        f"run on {DEPTH:,} loops": (["run", files["deep.loop"], 10], f"{10**DEPTH}\n"),
        f"graph on {WIDTH:,} variables": (["graph", files["sum.loop"]], "digraph"),
        "check with X1000000": (["check", files["far.loop"], swapped], "equivalent"),
        "explain on overrun.while": (["explain", files["overrun.while"]], "Computes:   x1\n"),
    }
    right = {}
    for name, (command, start) in cases.items():
        result = bench.simeq(*command, under=CROWDED)
        right[name] = result.status == 0 and result.stdout.startswith(start)
        yield Figure(name, f"{result.seconds:.2f} s, {result.megabytes:.0f} MB")
    yield count("right with the default timeout", right)


def write_inputs(folder: Path) -> dict[str, Path]:
    inputs = [f"X{n + 2}" for n in range(WIDTH)]
    whiles = (f"Z{n} <- X1\nWHILE Z{n} != 0 DO\nZ{n}--\n" for n in range(1, DEPTH + 1))
    texts = {
        "sum.loop": f"LOOP X1\nY <- Y + {' + '.join(inputs)}\nEND\n",
        "sums.loop": "LOOP X1\n" + "".join(f"Y <- Y + {name}\n" for name in inputs) + "END\n",
        "deep.loop": "LOOP X1\n" * DEPTH + "Y++\n" + "END\n" * DEPTH,
        "deep.while": "".join(whiles) + "Y++\n" + "END\n" * DEPTH,
        "far.loop": "Y <- X1000000\nY <- Y + X1\n",
        "far.while": "WHILE X1000000 > 1 DO\nX1000000 <- X1000000 / 2\nY <- Y * Y + X1\nEND\n",
        "huge.loop": "Y <- 3 ^ (10000000 + X1) / 7 ^ 2000000\n",
        "overrun.while": (OWN_DATA / "faults/overrun.while").read_text(),
        "fermat.loop": (OWN_DATA / "faults/fermat.loop").read_text(),
    }
    for name, text in texts.items():
        (folder / name).write_text(f"# test: 0 -> 0\n{text}")
    # In pieces, since a child's peak memory starts from that of this process.
    with (folder / "long.s").open("w") as file:
        file.write("# test: 0 -> 0\n")
        file.writelines("Y <- Y + 1\n" * 1000 for _ in range(LINES // 1000))
    (folder / "zero.loop").write_text("Y <- 0\n")
    return {name: folder / name for name in ["long.s", *texts]}


def commands(file: Path, folder: Path) -> dict[str, list[Argument]]:
    zero, out = folder / "zero.loop", folder / "out"
    translations: dict[str, list[Argument]] = {
        f"translate to {target}": ["translate", file, "--to", target, "-o", out]
        for target in ("s", "loop", "while", "goto", "pr", "mu")
    }
    return translations | {
        "run": ["run", file, 3, "--json"],
        "check": ["check", file, zero, "--json"],
        "explain": ["explain", file, "--json"],
        "graph": ["graph", file, "-o", out],
        "test": ["test", file],
        "classes": ["classes", file, zero, "--json"],
        "encode": ["encode", file],
        "construct": ["construct", "dovetail", file, zero, "-o", out],
        "grade": ["grade", zero, file],
    }


def is_orderly(result: Result) -> bool:
    has_crashed = "panicked" in result.stderr or "worker process failed" in result.stdout
    try:
        _ = result.fields
    except ValueError:
        return False
    return result.status in (0, 1, 3) and not has_crashed

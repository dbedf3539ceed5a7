"""The sections that measure `simeq translate`."""

import itertools
import math
from collections.abc import Iterator
from pathlib import Path

from .checking import verdict
from .harness import ROOT, Bench, Figure, at_most, count, programs_in

LANGUAGES = ["s", "loop", "while", "goto", "pr", "mu"]
VERIFY_SECONDS = 2
HARD_BOUNDS = ["gcd-euclid.while", "gcd-subtract.s", "root.while"]
FIBONACCI_200 = "280571172992510140037611932413038677189525"
# Repeated to make a long program of which nothing is dead. `{n}` keeps the copies apart.
BLOCKS = {
    "s": "[A{n}] X1 <- X1 - 1\nZ{n} <- Z{n} + 1\nIF X1 != 0 GOTO A{n}\n"
    "[B{n}] Z{n} <- Z{n} - 1\nX1 <- X1 + 1\nY <- Y + 1\nIF Z{n} != 0 GOTO B{n}\n",
    "loop": "LOOP X1\nZ{n} <- Y\nZ{n} <- Z{n} + 1\nY <- Z{n}\nEND\nY <- Y + 1\n",
    "while": "Z{n} <- X1\nWHILE Z{n} != 0 DO\nZ{n} <- Z{n} - 1\nY <- Y + 1\nEND\nY <- Y + 1\n",
}


def verified(bench: Bench) -> Iterator[Figure]:
    """Every strict translation of the pairs and the corpus against its source, 2 s each."""
    verdicts = {}
    for source in programs_in(bench.data / "pairs") + programs_in(ROOT / "corpora"):
        for language in LANGUAGES:
            if translation := bench.translate(source, language):
                flags = ["--json", "--timeout", str(VERIFY_SECONDS)]
                result = bench.simeq("check", source, translation, *flags)
                verdicts[f"{source.parent.name}/{source.name} to {language}"] = verdict(result)
    sound = {name: got not in ("different", "error") for name, got in verdicts.items()}
    yield count("free of a difference", sound)
    proved = {name: got == "equivalent" for name, got in verdicts.items()}
    yield count("proved equivalent", proved, at_least=math.ceil(0.9 * len(proved)))


def to_loop(bench: Bench) -> Iterator[Figure]:
    """The S and WHILE programs of the pairs, into LOOP."""
    sources = [
        path for path in programs_in(bench.data / "pairs") if path.suffix in (".s", ".while")
    ]
    done = {path.name: bench.translate(path, "loop") is not None for path in sources}
    partial = [path.name for path in sources if is_partial(bench, path)]
    open_ = [row["left"] for row in bench.table("pairs/pairs.tsv") if row["truth"] == "open"]
    total = {name: is_done for name, is_done in done.items() if name not in partial + open_}
    yield count("translated, of the total", total, at_least=math.ceil(0.9 * len(total)))
    yield count("translated, of the gcds and the root", {name: done[name] for name in HARD_BOUNDS})
    yield count("refused, of the partial and the open", {n: not done[n] for n in partial + open_})


def sizes(bench: Bench) -> Iterator[Figure]:
    """How large strict translations are, and how they grow."""
    pairs = bench.data / "pairs"
    yield at_most("add.loop as PR", len(instructions(bench, pairs / "add.loop", "pr")), 6, "steps")
    yield at_most("mul.loop as PR", len(instructions(bench, pairs / "mul.loop", "pr")), 12, "steps")
    lines = instructions(bench, pairs / "mul.pr", "loop")
    yield at_most("mul.pr as LOOP", len(lines), 12, "lines")
    nesting = itertools.accumulate(line.startswith("LOOP") - (line == "END") for line in lines)
    yield at_most("its depth", max(nesting), 2)

    result = bench.simeq("run", translation(bench, pairs / "fibonacci.loop", "pr"), 200)
    yield count("right on 200", {"fibonacci.loop as PR": result.stdout.strip() == FIBONACCI_200})
    yield at_most("fibonacci.loop as PR, on 200", result.seconds, 1, "s")

    for source, target in itertools.product(BLOCKS, ["s", "while", "loop"]):
        if target != "loop" or source == "loop":
            files = (generated(bench, source, size) for size in (1_000, 10_000))
            small, large = (len(instructions(bench, file, target)) for file in files)
            yield at_most(f"{source} to {target}, 10,000 over 1,000", large / small, 11)


def is_partial(bench: Bench, program: Path) -> bool:
    inputs = itertools.product(range(3), repeat=2)
    return any(bench.simeq("run", program, *values).status == 1 for values in inputs)


def translation(bench: Bench, source: Path, language: str) -> Path:
    if target := bench.translate(source, language):
        return target
    raise OSError(f"simeq did not translate {source.name} to {language}")


def instructions(bench: Bench, source: Path, language: str) -> list[str]:
    lines = translation(bench, source, language).read_text().splitlines()
    return [code for line in lines if (code := line.partition("#")[0].strip())]


def generated(bench: Bench, language: str, size: int) -> Path:
    path = bench.scratch / f"generated-{size}.{language}"
    block = BLOCKS[language]
    path.write_text("".join(block.format(n=n + 1) for n in range(size // block.count("\n"))))
    return path

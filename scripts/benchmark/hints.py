"""The sections on hints: how many slips are undone, where, and whether rightly."""

import math
import random
import re
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .course import answers
from .harness import OWN_DATA, Bench, Figure, count

SLIPS = 100
VARIABLE = r"\b[XYZ]\d*\b"
# What a slip may put in place of what.
CONFUSIONS = [
    (r"<=|>=|!=|(?<![<>!])=|<(?![-=])|>(?!=)", ["<", "<=", ">", ">=", "=", "!="]),
    (r"(?<= )[-+*/%](?= )", ["+", "-", "*", "/", "%"]),
    (r"\b(and|or)\b", ["and", "or"]),
    (r"\b\d+\b", ["0", "1", "2", "3"]),
    (r" [-+] 1\b", [""]),
]


@dataclass(frozen=True)
class Slip:
    name: str
    reference: Path
    file: Path
    line: int


def hints(bench: Bench) -> Iterator[Figure]:
    """`hint` on the wrong answers of the homework, with the default timeout."""
    marks = answers(bench, bench.data / "homework")
    wrong = [it for it in marks if it.file.name.startswith("wrong-")]
    slips = [Slip(it.name, it.reference, it.file, int(it.truth["slip_line"])) for it in wrong]
    yield from repaired(bench, slips, 60)


def random_slips(bench: Bench) -> Iterator[Figure]:
    """`hint` on seeded slips, each in one line of a right answer to the further exercises."""
    chance = random.Random(bench.seed)
    right = [it for it in answers(bench, OWN_DATA / "exercises") if it.is_right]
    slips: list[Slip] = []
    for number in range(20 * SLIPS):
        answer = chance.choice(right)
        lines = answer.file.read_text().splitlines()
        place = chance.randrange(len(lines))
        lines[place : place + 1] = slipped(lines[place], "\n".join(lines), chance)
        file = bench.scratch / f"slip-{number}{answer.file.suffix}"
        file.write_text("\n".join(lines) + "\n")
        if (
            bench.simeq("check", answer.reference, file, "--bound", 20, "--timeout", "0.3").status
            == 1
        ):
            slips.append(Slip(f"{answer.name}:{place + 1}", answer.reference, file, place + 1))
        if len(slips) == SLIPS:
            break
    yield from repaired(bench, slips, math.ceil(0.8 * len(slips)))


def slipped(line: str, text: str, chance: random.Random) -> list[str]:
    """The lines that a student might have written in place of this one."""
    names = [
        (VARIABLE, re.findall(VARIABLE, text)),
        (r"(?<=GOTO )\w+", re.findall(r"\[(\w+)\]", text)),
    ]
    places = [
        (found, others)
        for it, others in CONFUSIONS + names
        for found in re.finditer(it, line)
        if others
    ]
    if not places or chance.random() < 0.15:
        return chance.choice([[], [], [line, line]])
    found, others = chance.choice(places)
    return [line[: found.start()] + chance.choice(others) + line[found.end() :]]


def repaired(bench: Bench, slips: list[Slip], needed: int) -> Iterator[Figure]:
    found, at_slip, sound, seconds, proved, patterns = {}, {}, {}, [], 0, 0
    for slip in slips:
        name = f"{slip.name} ({slip.file.name})"
        result = bench.simeq("hint", slip.reference, slip.file, "--json")
        repair = result.fields.get("repair")
        seconds.append(result.seconds)
        patterns += bool(result.fields.get("pattern"))
        found[name] = repair is not None and len(repair["lines"]) <= 2
        if repair:
            at_slip[name] = slip.line in repair["lines"]
            proved += repair["verdict"] == "equivalent"
            mended = bench.scratch / f"mended{slip.file.suffix}"
            mended.write_text(repair["program"])
            sound[name] = bench.simeq("check", slip.reference, mended, "--timeout", 5).status == 0
    yield count("repaired", found, needed)
    yield count("at the slip", at_slip, math.ceil(0.75 * len(at_slip)))
    yield count("right when checked again", sound)
    yield Figure("proved equivalent", str(proved))
    yield Figure("with a pattern", str(patterns))
    yield Figure("median", f"{statistics.median(seconds):.2f} s")

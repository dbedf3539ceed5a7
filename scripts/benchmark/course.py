"""The sections that measure simeq on exercises as courses set them."""

import math
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .checking import is_wrong, tallies, verdict
from .harness import OWN_DATA, Bench, Figure, Result, Row, at_most, count, measure, numbers

SECONDS = 5
SHORT_FORMULA = 60
MUTANTS = 20_000


@dataclass(frozen=True)
class Answer:
    name: str
    reference: Path
    file: Path
    truth: Row

    @property
    def is_right(self) -> bool:
        return self.truth["truth"] == "equivalent"


def homework(bench: Bench) -> Iterator[Figure]:
    """Right and wrong answers to 35 exercises, 5 s each."""
    yield from marked(bench, answers(bench, bench.data / "homework"), 0.9)


def exercises(bench: Bench) -> Iterator[Figure]:
    """Answers to twenty further exercises, 5 s each."""
    yield from marked(bench, answers(bench, OWN_DATA / "exercises"), 0.7)


def classics(bench: Bench) -> Iterator[Figure]:
    """Pairs and loops after the verification and termination benchmarks, 5 s each."""
    folder = bench.data / "classics"
    decided, sound = {}, {}
    for row in bench.table("classics/pairs/pairs.tsv"):
        result = check(bench, folder / "pairs" / row["left"], folder / "pairs" / row["right"])
        name = f"{row['left']} {row['right']}"
        decided[name], sound[name] = verdict(result) == row["truth"], not is_wrong(row, result)
    yield count("pairs decided", decided, math.ceil(0.9 * len(decided)))
    settled = {}
    for row in bench.table("classics/halting/halting.tsv"):
        total = explain(bench, folder / "halting" / row["file"]).fields.get("total")
        settled[row["file"]] = total == row["total"]
        sound[row["file"]] = total in (row["total"], "unknown")
    yield count("loops decided", settled, math.ceil(0.9 * len(settled)))
    yield count("free of a wrong verdict", sound)


def formulas(bench: Bench) -> Iterator[Figure]:
    """`explain` and `--to loop` on the right answers of the homework, 5 s each."""
    right = [answer for answer in answers(bench, bench.data / "homework") if answer.is_right]
    found = {answer.name: explain(bench, answer.file).fields.get("function") for answer in right}
    short = {name: 0 < len(text or "") <= SHORT_FORMULA for name, text in found.items()}
    yield count("with a short formula", short, math.ceil(0.75 * len(short)))
    yield Figure("with any formula", str(sum(map(bool, found.values()))))
    flags = ["--to", "loop", "--timeout", str(SECONDS)]
    unbounded = [answer for answer in right if answer.file.suffix in (".s", ".while")]
    done = {it.name: bench.simeq("translate", it.file, *flags).status == 0 for it in unbounded}
    yield count("translated into LOOP", done, math.ceil(0.9 * len(done)))


def certificates(bench: Bench) -> Iterator[Figure]:
    """Certificates for the pairs and the homework, checked by `verify` and by cvc5."""
    marks, folder = answers(bench, bench.data / "homework"), bench.data / "pairs"
    pairs = [
        Answer(f"{row['left']} {row['right']}", folder / row["left"], folder / row["right"], row)
        for row in bench.table("pairs/pairs.tsv")
    ]
    accepted, confirmed, refused = {}, {}, {}
    for number, answer in enumerate(it for it in pairs + marks if it.is_right):
        text, scripts = bench.scratch / f"{number}.txt", bench.scratch / f"{number}-conditions"
        programs = (answer.reference, answer.file)
        if verdict(check(bench, *programs, "--certificate", text)) != "equivalent":
            continue
        is_accepted = bench.simeq("verify", *programs, text, "--emit-smt", scripts).status == 0
        accepted[answer.name] = is_accepted
        if not is_accepted:
            continue
        confirmed[answer.name] = all(map(is_confirmed, scripts.iterdir()))
        for wrong in (it for it in marks if it.reference == answer.reference and not it.is_right):
            result = bench.simeq("verify", wrong.reference, wrong.file, text, "--timeout", 1)
            refused[f"{answer.name} for {wrong.name}"] = result.status != 0
    yield count("with a certificate, of the proved", accepted, math.ceil(0.85 * len(accepted)))
    yield count("confirmed by cvc5", confirmed, math.ceil(0.85 * len(confirmed)))
    yield count("not accepted for a wrong answer", refused)


def homework_mutants(bench: Bench) -> Iterator[Figure]:
    """Verdicts and certificates on mutants of the homework, half behind a rare guard."""
    yield from tallies(bench, "the_kernel_accepts_no_mutant_that_differs", MUTANTS)


def answers(bench: Bench, folder: Path) -> list[Answer]:
    return [
        Answer(
            f"{row['exercise']}/{row['file']}",
            folder / row["exercise"] / "reference.pr",
            folder / row["exercise"] / row["file"],
            row | {"least_counterexample": row["least"]},
        )
        for row in bench.table(str(folder.resolve() / "homework.tsv"))
    ]


def marked(bench: Bench, marks: list[Answer], share: float) -> Iterator[Figure]:
    results = [(answer, check(bench, answer.reference, answer.file)) for answer in marks]
    right = [(answer, result) for answer, result in results if answer.is_right]
    proved = {answer.name: verdict(result) == "equivalent" for answer, result in right}
    yield count("proved", proved, math.ceil(share * len(proved)))
    yield at_most("median", statistics.median(result.seconds for _, result in right), 0.5, "s")
    if wrong := [(answer, result) for answer, result in results if not answer.is_right]:
        yield count("caught", {it.name: verdict(result) == "different" for it, result in wrong})
        least = sum(is_least(answer, result) for answer, result in wrong)
        yield Figure("with the least input", str(least))
    sound = {it.name: not is_wrong(it.truth, result) for it, result in results}
    yield count("free of a wrong verdict", sound)


def is_least(answer: Answer, result: Result) -> bool:
    example = result.fields.get("counterexample") or {}
    return bool(example.get("least")) and example["inputs"] == numbers(answer.truth["least"])


def is_confirmed(script: Path) -> bool:
    return measure("cvc5", f"--tlimit={1000 * SECONDS}", script).stdout.strip() == "unsat"


def check(bench: Bench, left: Path, right: Path, *flags: str | Path) -> Result:
    return bench.simeq("check", left, right, "--json", "--timeout", SECONDS, *flags)


def explain(bench: Bench, program: Path) -> Result:
    return bench.simeq("explain", program, "--json", "--timeout", SECONDS)

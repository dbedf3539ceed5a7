"""The section on marking a sheet from each system's archive."""

import json
import random
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

from .course import answers
from .harness import Bench, Figure, at_most, count

STUDENTS = 300
# For some right answers to the last there is no proof, so they take all the time that they get.
EXERCISES = ["gcd", "prime", "euler-phi"]
NAMES = ["ex{n}{suffix}", "Aufgabe {n}.txt", "ex{n}{suffix}.txt"]

Layout = Callable[[int, int, str], str]
LAYOUTS: dict[str, Layout] = {
    "Moodle": lambda who, _, name: f"Student Ä{who}_{who}_assignsubmission_file/{name}",
    "Canvas": lambda who, upload, name: f"student{who}_{who}_{upload}_{name}",
    "Gradescope": lambda who, _, name: f"export/submission_{who + 50_000}/{name}",
}


def sheets(bench: Bench) -> Iterator[Figure]:
    """A sheet of three homework exercises for 300 students, no two of whose files are the same."""
    folder = (bench.data / "homework").resolve()
    sheet = bench.scratch / "sheet.toml"
    sheet.write_text(
        "".join(
            f'[[exercise]]\nname = "ex{n}"\npoints = {2**n}\n'
            f"reference = {json.dumps(str(folder / name / 'reference.pr'))}\n"
            for n, name in enumerate(EXERCISES, 1)
        )
    )
    for system, layout in LAYOUTS.items():
        archive = bench.scratch / f"{system}.zip"
        due = write_class(bench, archive, layout)
        flags = ["--format", "json", "--feedback", str(bench.scratch / "feedback.zip")]
        result = bench.simeq("grade", sheet, archive, *flags)
        points = {row["student"]: row["points"] for row in json.loads(result.stdout or "[]")}
        yield count(f"{system}: marked right", {it: points.get(it) == due[it] for it in due})
        yield at_most(f"{system}: time", result.seconds, 120, "s")


def write_class(bench: Bench, path: Path, layout: Layout) -> dict[str, int]:
    """Gives the points that each student is due."""
    chance, marks = random.Random(bench.seed), answers(bench, bench.data / "homework")
    due, metadata = {}, ""
    with zipfile.ZipFile(path, "w") as archive:
        for who in range(7001, 7001 + STUDENTS):
            due[str(who)] = 0
            metadata += f"submission_{who + 50_000}:\n  :submitters:\n  - :name: S{who}\n    :sid: '{who}'\n"
            is_one_file, whole = chance.random() < 0.2, f"Student {who}\n"
            for n, exercise in enumerate(EXERCISES, 1):
                if n > 1 and chance.random() < 0.05:
                    continue
                answer = chance.choice([it for it in marks if it.reference.parent.name == exercise])
                due[str(who)] += 2**n * answer.is_right
                text = (
                    chance.choice([f"# {who}\n", f"Student Ä, {who}\n"]) + answer.file.read_text()
                )
                whole += f"\nExercise {n}\n{answer.file.read_text()}"
                if not is_one_file:
                    name = chance.choice(NAMES).format(n=n, suffix=answer.file.suffix)
                    archive.writestr(layout(who, 10 * who + n, name), text)
            if is_one_file:
                archive.writestr(layout(who, 10 * who, "solutions.txt"), whole)
        if path.stem == "Gradescope":
            archive.writestr("export/submission_metadata.yml", metadata)
    return due

"""Runs a command with its time and memory, and prints figures."""

import csv
import json
import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
OWN_DATA = ROOT / "benchmarks"
PROGRAM_SUFFIXES = {".s", ".loop", ".while", ".goto", ".pr"}
# Far beyond every --timeout used here, so only a hang reaches it.
KILL_AFTER_SECONDS = 120

Row = dict[str, str]
Argument = str | int | Path


@dataclass(frozen=True)
class Result:
    status: int
    stdout: str
    stderr: str
    seconds: float
    megabytes: float

    @property
    def fields(self) -> dict[str, Any]:
        """The JSON object printed, which is empty if the command failed first."""
        parsed: dict[str, Any] = json.loads(self.stdout) if self.stdout.startswith("{") else {}
        return parsed

    def __str__(self) -> str:
        words = " ".join((self.stdout or self.stderr)[:1000].split())
        return f"exit {self.status}, {self.seconds:.3f} s, {self.megabytes:.0f} MB: {words[:200]}"


@dataclass(frozen=True)
class Figure:
    name: str
    value: str
    target: str = ""
    is_met: bool = True

    def __str__(self) -> str:
        verdict = f"{'met' if self.is_met else 'MISSED':8}{self.target}" if self.target else ""
        return f"  {self.name:44}{self.value:>20}   {verdict}".rstrip()


@dataclass(frozen=True)
class Bench:
    binary: Path
    data: Path
    scratch: Path
    seed: int
    is_verbose: bool

    def simeq(self, *arguments: Argument, under: Sequence[str] = ()) -> Result:
        """`under` is a command that sets up the process, such as `prlimit`."""
        result = measure(*under, self.binary, *arguments)
        if self.is_verbose:
            words = (word.name if isinstance(word, Path) else str(word) for word in arguments)
            print(f"    $ {' '.join(words)}\n      {result}", flush=True)
        return result

    def table(self, path: str) -> list[Row]:
        with (self.data / path).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))

    def translate(self, source: Path, language: str) -> Path | None:
        """The file that holds the strict translation, unless it was refused."""
        suffix = "pr" if language == "mu" else language
        target = self.scratch / f"{source.name}-{language}.{suffix}"
        result = self.simeq("translate", source, "--to", language, "-o", target)
        return target if result.status == 0 else None


def measure(*command: Argument) -> Result:
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        words = [str(word) for word in command]
        started = time.perf_counter()
        process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
        watchdog = threading.Timer(KILL_AFTER_SECONDS, process.kill)
        watchdog.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        watchdog.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        megabytes = usage.ru_maxrss / 1024
        return Result(process.returncode, out.read(), err.read(), seconds, megabytes)


def count(name: str, passed: Mapping[str, bool], at_least: float | None = None) -> Figure:
    """How many cases passed, which must be all unless `at_least` is given. Names the others."""
    failed = [case for case, has_passed in passed.items() if not has_passed]
    if failed:
        print(f"    not {name}: {'; '.join(failed)}")
    good = len(passed) - len(failed)
    needed = len(passed) if at_least is None else at_least
    target = "all" if at_least is None else f"at least {at_least:g}" if at_least else ""
    return Figure(name, f"{good} of {len(passed)}", target, bool(passed) and good >= needed)


def at_most(name: str, value: float, limit: float, unit: str = "") -> Figure:
    shown = f"{round(value, 3):g} {unit}".rstrip()
    return Figure(name, shown, f"at most {limit:g} {unit}", value <= limit)


def programs_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix in PROGRAM_SUFFIXES)


def numbers(field: str) -> list[str]:
    """The numbers in a table's comma-separated field, where `-` means none."""
    return [] if field in ("-", "") else field.split(",")

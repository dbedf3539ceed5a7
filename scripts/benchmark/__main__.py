"""Measures simeq and compares each figure with its target. Exits 1 if any is missed."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from . import (
    browser,
    checking,
    course,
    hints,
    limits,
    random_programs,
    running,
    scale,
    sheets,
    translating,
)
from .harness import OWN_DATA, ROOT, Bench, Figure

SECTIONS: dict[str, Callable[[Bench], Iterator[Figure]]] = {
    "runs": running.runs,
    "strict": running.strict,
    "collatz": running.collatz,
    "endless": running.endless,
    "samples": running.samples,
    "notations": running.notations,
    "bounded": checking.bounded,
    "pairs": checking.pairs,
    "oeis": checking.oeis,
    "oeis-false": checking.oeis_false,
    "homework": course.homework,
    "exercises": course.exercises,
    "classics": course.classics,
    "formulas": course.formulas,
    "certificates": course.certificates,
    "hints": hints.hints,
    "slips": hints.random_slips,
    "verified": translating.verified,
    "to-loop": translating.to_loop,
    "sizes": translating.sizes,
    "hostile": scale.hostile,
    "large": scale.large,
    "marking": scale.marking,
    "sheets": sheets.sheets,
    "limits": limits.limits,
    "browser": browser.browser,
    # These take longest, and time nothing.
    "random": random_programs.random_programs,
    "mutants": checking.mutants,
    "homework-mutants": course.homework_mutants,
}
# The sets that the project may not carry, by the sections that need them.
OUTSIDE_SETS = {"oeis": "oeis", "oeis-false": "oeis", "samples": "samples"}


def parse_arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:18}{section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description=__doc__,
        epilog=f"sections:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "data",
        nargs="?",
        help="a folder like benchmarks/, the default, and perhaps with oeis/ and samples/",
    )
    parser.add_argument("sections", nargs="*", metavar="section", help="all, if none is named")
    parser.add_argument("--simeq", type=Path, help="measure this binary instead of building one")
    parser.add_argument("--seed", type=int, default=1, help="for the OEIS sample and the mutants")
    parser.add_argument("--verbose", action="store_true", help="show every command's result")
    arguments = parser.parse_intermixed_args()
    if arguments.data in SECTIONS:
        arguments.sections = [arguments.data, *arguments.sections]
        arguments.data = None
    arguments.data = Path(arguments.data or OWN_DATA)
    for name in arguments.sections:
        if name not in SECTIONS:
            parser.error(f"no section is called {name}; choose from {', '.join(SECTIONS)}")
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} is neither a folder nor a section")
    return arguments


def release_binary() -> Path:
    return Path(subprocess.check_output([ROOT / "scripts/build"], text=True).strip())


def main() -> int:
    arguments = parse_arguments()
    binary = (arguments.simeq or release_binary()).resolve()
    missed = 0
    with tempfile.TemporaryDirectory(prefix="simeq-bench-") as scratch:
        bench = Bench(binary, arguments.data, Path(scratch), arguments.seed, arguments.verbose)
        print(" ".join(bench.simeq("--version").stdout.split()))
        for name in arguments.sections or SECTIONS:
            print(f"\n{name}: {SECTIONS[name].__doc__}", flush=True)
            if (needed := OUTSIDE_SETS.get(name)) and not (arguments.data / needed).is_dir():
                print(f"  skipped: the data folder has no {needed}/")
                continue
            for figure in SECTIONS[name](bench):
                print(figure, flush=True)
                missed += not figure.is_met
    return 1 if missed else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)

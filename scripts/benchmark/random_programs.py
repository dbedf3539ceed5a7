"""The section that looks for wrong translations and formulas.

simeq reads each one back and runs it beside its source on the reference stepper, and with `-v` it
says on how many inputs both runs finished. So one process both makes a result and tests it.
"""

import os
import re
import subprocess
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from random import Random

from . import generator
from .harness import KILL_AFTER_SECONDS, Bench, Figure, at_most

PROGRAMS = int(os.environ.get("SIMEQ_RANDOM_PROGRAMS", "50000"))
# Running out of time costs only coverage, which is counted.
TIMEOUTS = {"translate": "0.1", "explain": "0.03"}
# PR comes most often, since its translation does the most.
TOTAL_TARGETS = ["pr", "pr", "pr", "loop", "s", "while", "goto"]
PARTIAL_TARGETS = ["mu", "mu", "mu", "mu --normal-form", "while --normal-form"]
PARTIAL_TARGETS += ["s", "while", "goto", "loop --clock 3*X1+X2", "loop", "pr"]
AGREEMENTS = re.compile(r"self-check: the (translation|formula) agrees on (\d+) inputs")


def random_programs(bench: Bench) -> Iterator[Figure]:
    """Seeded random programs, each translated once and explained, and run beside both results."""
    # One more than the cores, since a process spends some of its short life waiting.
    with ThreadPoolExecutor((os.cpu_count() or 1) + 1) as pool:
        counts = sum(pool.map(lambda n: try_program(bench, n), range(PROGRAMS)), Counter[str]())
    yield Figure("programs", str(PROGRAMS))
    for result, least_share in [("translation", 0.85), ("formula", 0.6)]:
        compared, least = counts[result], round(least_share * PROGRAMS)
        yield Figure(f"{result}s compared", str(compared), f"at least {least}", compared >= least)
        yield Figure("  on inputs, in all", str(counts[f"{result} inputs"]))
    yield at_most("wrong, crashed or refused as bad input", counts["failed"], 0)


def try_program(bench: Bench, number: int) -> Counter[str]:
    random = Random(f"{bench.seed} {number}")
    text, is_total = generator.program(random)
    target = random.choice(TOTAL_TARGETS if is_total else PARTIAL_TARGETS)
    style = random.choice(["strict", "readable"])
    notation = random.choice(["plain", "plain", "book", "schoening"])
    counts = Counter[str]()
    for command in [f"translate --to {target} --style {style} --notation {notation}", "explain"]:
        words = command.split()
        result = subprocess.run(
            [str(bench.binary), *words, "-", "-v", "--timeout", TIMEOUTS[words[0]]],
            input=text,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            timeout=KILL_AFTER_SECONDS,
            check=False,
        )
        has_fault = "a fault in simeq" in result.stderr or "panicked" in result.stderr
        if has_fault or result.returncode not in (0, 1, 3):
            counts["failed"] += 1
            print(f"    program {number}, {command}:\n{text}{result.stderr[-400:]}", flush=True)
        # `explain` also checks formulas of its own on the way. The last is the one that it prints.
        for what, inputs in AGREEMENTS.findall(result.stderr)[-1:]:
            counts[what] += int(inputs) > 0
            counts[f"{what} inputs"] += int(inputs)
    return counts

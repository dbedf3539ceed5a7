"""The section on the static site, in Chromium."""

import gzip
import json
import math
import statistics
import subprocess
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from .checking import verdict
from .course import answers, check
from .harness import ROOT, Bench, Figure, at_most, count


@dataclass(frozen=True)
class Shown:
    """What the page shows after Check."""

    words: str
    seconds: float

    @property
    def verdict(self) -> str:
        return self.words.split()[0]


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


def browser(bench: Bench) -> Iterator[Figure]:
    """Check on the site: the pairs without Z3, and the homework with it, against the command."""
    site = bench.scratch / "site"
    subprocess.run([ROOT / "scripts/site", site], check=True, stdout=subprocess.DEVNULL)
    for name in ("simeq.wasm", "z3.wasm.gz"):
        megabytes = len(gzip.compress((site / name).read_bytes())) / 1e6
        yield at_most(f"{name}, compressed", megabytes, 3 if name == "simeq.wasm" else 10, "MB")

    rows = [row for row in bench.table("pairs/pairs.tsv") if row["truth"] != "open"]
    pairs = [
        (bench.data / "pairs" / row["left"], bench.data / "pairs" / row["right"]) for row in rows
    ]
    shown = zip(rows, in_browser(site, pairs, "without-z3"), strict=True)
    decided = {f"{row['left']} {row['right']}": it.verdict == row["truth"] for row, it in shown}
    yield count("pairs decided without Z3", decided, 48)

    marks = answers(bench, bench.data / "homework")
    native = [check(bench, it.reference, it.file) for it in marks]
    theirs = in_browser(site, [(it.reference, it.file) for it in marks], "with-z3")
    both = list(zip(marks, native, theirs, strict=True))
    proved = {
        it.name: page.verdict == "equivalent"
        for it, own, page in both
        if verdict(own) == "equivalent"
    }
    yield count("proved, of what the command proves", proved, math.ceil(0.8 * len(proved)))
    false = {True: "different", False: "equivalent"}
    yield count(
        "free of a wrong verdict",
        {it.name: page.verdict != false[it.is_right] for it, _, page in both},
    )
    yield count(
        "caught",
        {it.name: page.verdict == "different" for it, _, page in both if not it.is_right},
        0,
    )
    times = [(own.seconds, page.seconds) for it, own, page in both if proved.get(it.name)]
    yield Figure(
        "median for a proof, by the command", f"{statistics.median(it[0] for it in times):.2f} s"
    )
    yield Figure(
        "median for a proof, on the page", f"{statistics.median(it[1] for it in times):.2f} s"
    )


def in_browser(site: Path, pairs: list[tuple[Path, Path]], mode: str) -> list[Shown]:
    texts = json.dumps([[path.read_text() for path in pair] for pair in pairs])
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(QuietHandler, directory=str(site))
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        command = ["node", "bench.js", f"http://127.0.0.1:{server.server_port}/", mode]
        try:
            output = subprocess.check_output(
                command, input=texts, text=True, cwd=ROOT / "playground"
            )
        finally:
            server.shutdown()
    return [Shown(**fields) for fields in json.loads(output)]

"""The program under test."""

import hashlib
import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .process import Argument, BenchError, Outcome, run

Row = dict[str, Any]
MB = 1e6


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def median_run(outcomes: Sequence[Outcome]) -> Outcome:
    """The run of median time, so that its phases add up; the slower one of an even number."""
    return sorted(outcomes, key=lambda outcome: outcome.seconds)[len(outcomes) // 2]


def report_of(outcome: Outcome) -> Row:
    report: Row = json.loads(outcome.stdout)
    return report


def figures(outcomes: Sequence[Outcome]) -> Row:
    """What every benchmark records about runs of `llp compress`."""
    middle = median_run(outcomes)
    report = report_of(middle)
    phases = dict(report["seconds"])
    total = phases.pop("total")
    return {
        "nodes": report["nodes"],
        "arcs": report["arcs"],
        "threads": report["threads"],
        "device": report["device"],
        "bits_per_link": report["bits_per_link"],
        "seconds": middle.seconds,
        "cpu_seconds": middle.cpu_seconds,
        "peak_rss_mb": max(outcome.peak_rss for outcome in outcomes) / MB,
        "peak_anonymous_mb": max(outcome.peak_anonymous for outcome in outcomes) / MB,
        "peak_disk_mb": max(outcome.peak_disk for outcome in outcomes) / MB,
        "serial_share": report["serial_seconds"] / total,
        "phases": phases,
        "apm": report.get("apm", {}),
        "memory": report.get("memory", {}),
        "all_seconds": [outcome.seconds for outcome in outcomes],
    }


def bytes_an_arc(row: Row, megabytes: str) -> float | None:
    return float(row[megabytes] * MB / row["arcs"]) if row["arcs"] else None


def digest(base: Path) -> str:
    """Of a graph's bits, offsets and permutation."""
    hashed = hashlib.sha256()
    for suffix in (".graph", ".offsets", ".perm"):
        with open(f"{base}{suffix}", "rb") as file:
            while block := file.read(1 << 20):
                hashed.update(block)
    return hashed.hexdigest()


class Llp:
    def __init__(self, program: Path, folder: Path, repeat: int) -> None:
        self.program = program
        self.folder = folder
        self.repeat = repeat
        self.output = folder / "out"
        self.verified: dict[tuple[Path, str], str] = {}

    def run(self, *arguments: Argument, wrapper: Sequence[Argument] = (), kill_after: float | None = None) -> Outcome:
        return run([*wrapper, self.program, *arguments, "--json"], self.folder, kill_after=kill_after)

    def remove(self, base: Path) -> None:
        for file in base.parent.glob(base.name + ".*"):
            file.unlink()

    def compress_once(
        self,
        graph: Path,
        options: Sequence[Argument],
        wrapper: Sequence[Argument] = (),
        kill_after: float | None = None,
    ) -> Outcome:
        self.remove(self.output)
        return self.run("compress", graph, "-o", self.output, *options, wrapper=wrapper, kill_after=kill_after)

    def check(self, graph: Path, variant: str) -> Outcome | None:
        """Verifies the first output of each variant against its input; every later one must be the same bytes."""
        found = digest(self.output)
        known = self.verified.get((graph, variant))
        if known is None:
            outcome = self.run("verify", graph, self.output)
            self.verified[graph, variant] = found
            return outcome
        if found != known:
            raise BenchError(f"two runs on {graph.name} ({variant}) wrote different bytes")
        return None

    def compress(self, graph: Path, variant: str, options: Sequence[Argument]) -> Row:
        """Times and checks repeated runs. Runs of one `variant` differ only in what must not change the output."""
        say(f"llp compress {graph.name} {' '.join(map(str, options))}")
        outcomes = []
        verification: Row = {}
        for _ in range(self.repeat):
            outcomes.append(self.compress_once(graph, options))
            if checked := self.check(graph, variant):
                verification = {"verify_seconds": checked.seconds, "verify_peak_rss_mb": checked.peak_rss / MB}
        return figures(outcomes) | verification


@dataclass(frozen=True)
class Results:
    rows: list[Row]
    columns: Sequence[str]  # those of the table; the files have them all
    summary: Sequence[Row] = ()

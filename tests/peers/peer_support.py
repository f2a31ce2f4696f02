"""What the checks against other programs share. Their one argument is the path of llp."""

import subprocess
import sys
from pathlib import Path

SKIPPED = 77

Lists = list[list[int]]

PARAMETERS = [
    "",
    "--window 16 --max-ref-count 9 --min-interval 2 --zeta-k 5",
    "--window 0 --min-interval 0 --zeta-k 1",
    "--max-ref-count unbounded --min-interval auto --zeta-k auto",
    "--window 32 --min-interval auto --codes auto",
]


def llp(*arguments: object) -> None:
    subprocess.run([sys.argv[1], *map(str, arguments), "--quiet", "--force"], check=True)


def require(condition: bool, claim: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}")


def read_lists(path: Path) -> Lists:
    """Reads WebGraph's text format."""
    return [list(map(int, line.split())) for line in path.read_text().splitlines()[1:]]


def generate(folder: Path) -> Lists:
    """Writes the web-like BV graph `input`, and returns its lists."""
    llp("generate", "-o", folder / "input", "--nodes", 6000, "--arcs", 70000, "--kind", "web")
    llp("convert", folder / "input", "-o", folder / "input.graph-txt", "--to", "graph-txt")
    return read_lists(folder / "input.graph-txt")


def permuted(lists: Lists, path: Path) -> Lists:
    """The lists under a permutation in Java's format."""
    data = path.read_bytes()
    new = [int.from_bytes(data[at : at + 4], "big") for at in range(0, len(data), 4)]
    result: Lists = [[] for _ in lists]
    for node, successors in enumerate(lists):
        result[new[node]] = sorted(new[successor] for successor in successors)
    return result

"""Java WebGraph loads our output, and reaches the same graph with our permutation. Needs WEBGRAPH_CLASSPATH."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from peer_support import PARAMETERS, SKIPPED, Lists, generate, llp, permuted, read_lists, require


def java(tool: str, *arguments: object) -> None:
    command = ["java", "-cp", os.environ["WEBGRAPH_CLASSPATH"], f"it.unimi.dsi.webgraph.{tool}", *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode:
        sys.exit(result.stdout + result.stderr)


def read_back(base: Path) -> Lists:
    java("ASCIIGraph", base, base)
    return read_lists(base.with_suffix(".graph-txt"))


def have_same_streams(first: Path, second: Path) -> bool:
    """The zeros that pad a stream do not count."""
    return all(
        first.with_suffix(suffix).read_bytes().rstrip(b"\0") == second.with_suffix(suffix).read_bytes().rstrip(b"\0")
        for suffix in (".graph", ".offsets")
    )


def check(folder: Path) -> None:
    ours, theirs = folder / "ours", folder / "theirs"
    lists = generate(folder)
    for parameters in PARAMETERS:
        llp("compress", folder / "input", "-o", ours, *parameters.split())
        expected = permuted(lists, folder / "ours.perm")
        require(read_back(ours) == expected, f"every list with '{parameters}'")

    java("Transform", "mapOffline", folder / "input", theirs, folder / "ours.perm")
    require(read_back(theirs) == expected, "mapOffline with our permutation gives our graph")

    for length in (1, 4):
        java("BVGraph", "--threads", 1, "--min-interval-length", length, ours, theirs)
        llp("convert", ours, "-o", folder / "greedy", "--references", "greedy", "--min-interval", length)
        require(have_same_streams(theirs, folder / "greedy"), f"greedy gives Java's bytes with intervals of {length}")


def main() -> int:
    if not os.environ.get("WEBGRAPH_CLASSPATH"):
        print("This check needs WEBGRAPH_CLASSPATH: the jars of Java WebGraph")
        return SKIPPED
    with tempfile.TemporaryDirectory() as folder:
        check(Path(folder))
    return 0


if __name__ == "__main__":
    sys.exit(main())

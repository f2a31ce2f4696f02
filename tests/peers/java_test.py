"""Java WebGraph loads our output, and reaches the same graph with our permutation. Needs WEBGRAPH_CLASSPATH."""

import os
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

from peer_support import PARAMETERS, SKIPPED, Lists, generate, llp, permuted, read_lists, require


def java(tool: str | Path, *arguments: object) -> str:
    """Runs one of WebGraph's classes, or a source file."""
    program = str(tool) if isinstance(tool, Path) else f"it.unimi.dsi.webgraph.{tool}"
    command = ["java", "-cp", os.environ["WEBGRAPH_CLASSPATH"], program, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode:
        sys.exit(result.stdout + result.stderr)
    return result.stdout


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
    for parameters in [*PARAMETERS, "--codes auto --codes-for java"]:
        llp("compress", folder / "input", "-o", ours, *parameters.split())
        expected = permuted(lists, folder / "ours.perm")
        require(read_back(ours) == expected, f"every list with '{parameters}'")

    java("Transform", "mapOffline", folder / "input", theirs, folder / "ours.perm")
    require(read_back(theirs) == expected, "mapOffline with our permutation gives our graph")

    for length in (1, 4):
        java("BVGraph", "--threads", 1, "--min-interval-length", length, ours, theirs)
        llp("convert", ours, "-o", folder / "greedy", "--references", "greedy", "--min-interval", length)
        require(have_same_streams(theirs, folder / "greedy"), f"greedy gives Java's bytes with intervals of {length}")


# For each kind of label: an arc's weight from a number, and the code that Java must then see.
LABELS = {
    "fixed": (lambda number: number % 5 + 1, int),
    "gamma": (lambda number: 2**31 - 1 if number == 7 else number % 3, int),
    "zigzag": (lambda number: number % 21 - 10, lambda weight: 2 * abs(weight) - (weight < 0)),
    "parts": (lambda number: 2**63 - number - 1, int),
    "décimal 2": (lambda number: number % 999 / 100, lambda weight: round(weight * 100)),
    "double": (lambda number: (number - 500) / 7, lambda weight: int.from_bytes(struct.pack(">d", weight), "big")),
}


def check_labels(folder: Path) -> None:
    program, text = Path(__file__).with_name("Labels.java"), folder / "weighted.txt"
    arcs = [(source, target) for source, successors in enumerate(generate(folder)) for target in successors]
    for name, (weight_of, code_of) in LABELS.items():
        text.write_text("".join(f"{source} {target} {weight_of(source + target)}\n" for source, target in arcs))
        llp("convert", text, "--weights", "--nodes", 6010, "-o", folder / name)
        lines = java(program, "print", folder / f"{name}-labelled").splitlines()
        expected = [f"arc {source} {target} {code_of(weight_of(source + target))}" for source, target in arcs]
        require([line for line in lines if line.startswith("arc ")] == expected, f"Java reads our labels: {name}")

    text.write_text("".join(f"{source} {target} {source * target % 4096}\n" for source, target in arcs))
    java(program, "store", text, folder / "java")
    for name in ("java", "java-fixed"):
        llp("convert", folder / name, "--weights", "--to", "edges", "-o", folder / "back.txt")
        require(
            (folder / "back.txt").read_text().replace("\t", " ") == text.read_text(), f"we read the labels of {name}"
        )


def main() -> int:
    if not os.environ.get("WEBGRAPH_CLASSPATH"):
        print("This check needs WEBGRAPH_CLASSPATH: the jars of Java WebGraph")
        return SKIPPED
    with tempfile.TemporaryDirectory() as folder:
        check(Path(folder))
        check_labels(Path(folder))
    return 0


if __name__ == "__main__":
    sys.exit(main())

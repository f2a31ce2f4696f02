"""webgraph-rs reads every list through our .ef. LLP_PEER_PYTHON names a Python that has webgraph==0.2.0."""

import os
import struct
import sys
import tempfile
from pathlib import Path

from peer_support import PARAMETERS, SKIPPED, Lists, generate, llp, permuted, require


def read_back(base: Path) -> Lists:
    import webgraph

    graph = webgraph.BvGraph(str(base))
    return [list(graph.successors(node)) for node in range(graph.num_nodes())]


def convert(lists: Lists, base: Path, *options: str) -> None:
    text = base.with_suffix(".graph-txt")
    text.write_text(f"{len(lists)}\n" + "".join("".join(f"{node} " for node in row) + "\n" for row in lists))
    llp("convert", text, "-o", base, "--ef", *options)


def wide_blocks(base: Path) -> int:
    """Counts the blocks of the index's inventory that hold 32-bit distances."""
    data = base.with_suffix(".ef").read_bytes()
    at = 372
    for words_after in (3, 1, 0):
        (length,) = struct.unpack_from("<Q", data, at)
        start = (at + 15) // 8 * 8
        at = start + 8 * (length + words_after)
    return sum(word >> 63 for word in struct.unpack_from(f"<{length}Q", data, start)[::9])


def with_hubs(nodes: int, hubs: dict[int, int]) -> Lists:
    """Nearly all the bits lie in a few lists, given as node: gap between successors."""
    lists: Lists = [[node // 2] if node % 97 == 0 else [] for node in range(nodes)]
    for node, gap in hubs.items():
        lists[node] = list(range(node % gap, nodes, gap))
    return lists


def check(folder: Path) -> None:
    base = folder / "output"
    lists = generate(folder)
    for parameters in [*PARAMETERS, "--window 32 --codes auto --codes-for webgraph-rs"]:
        llp("compress", folder / "input", "-o", base, "--ef", *parameters.split())
        require(read_back(base) == permuted(lists, folder / "output.perm"), f"every list with '{parameters}'")

    for tiny in ([[]] * 5, [[0]], [[1]] * 2047, [[1]] * 2048):
        convert(tiny, base)
        require(read_back(base) == tiny, f"every list of {len(tiny)} nodes")

    lists = with_hubs(600000, {5: 2, 3000: 23, 300000: 7, 599999: 3})
    convert(lists, base, "--window", "0")
    require(wide_blocks(base) >= 3, "the hubs need wide blocks")
    require(read_back(base) == lists, "every list beside the hubs")


def main() -> int:
    python = os.environ.pop("LLP_PEER_PYTHON", "")
    if python:
        os.execvp(python, [python, "-B", *sys.argv, "--in-peer"])
    if "--in-peer" not in sys.argv:
        print("This check needs LLP_PEER_PYTHON: a Python with webgraph==0.2.0")
        return 1 if "LLP_REQUIRE_DATA" in os.environ else SKIPPED
    with tempfile.TemporaryDirectory() as folder:
        check(Path(folder))
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""What keeping the weights costs."""

import random
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from statistics import median

from .graphs import expand, prepared
from .java import Java
from .llp import MB, Llp, Results, Row, report_of, say
from .process import Outcome

COLUMNS = (
    "graph weights bits_per_weight seconds plain_seconds times_plain cpu_times_plain peak_rss_mb plain_peak_rss_mb"
)

KINDS: dict[str, Callable[[float], str]] = {
    "1 to 5": lambda uniform: str(1 + int(5 * uniform)),
    "doubles": repr,
}


def add_weights(edges: Path, weight_of: Callable[[float], str], weighted: Path) -> None:
    uniform = random.Random(0).random
    with edges.open() as lines, weighted.open("w") as output:
        output.writelines(f"{line[:-1]}\t{weight_of(uniform())}\n" for line in lines)


def compare(llp: Llp, text: Path, threads: int) -> Row:
    """Compresses the same text without and with --weights, in turns."""
    pairs: list[tuple[Outcome, Outcome]] = []
    for _ in range(llp.repeat):
        command = ["compress", str(text), "-o", str(llp.output), "--force", "--threads", str(threads)]
        pairs.append((llp.run(*command), llp.run(*command, "--weights")))
    llp.run("verify", text, llp.output, "--weights")
    return {
        "bits_per_weight": report_of(pairs[0][1])["weights"]["bits_per_link"],
        "seconds": median(kept.seconds for _, kept in pairs),
        "plain_seconds": median(plain.seconds for plain, _ in pairs),
        "times_plain": median(kept.seconds / plain.seconds for plain, kept in pairs),
        "cpu_times_plain": median(kept.cpu_seconds / plain.cpu_seconds for plain, kept in pairs),
        "peak_rss_mb": max(kept.peak_rss for _, kept in pairs) / MB,
        "plain_peak_rss_mb": max(plain.peak_rss for plain, _ in pairs) / MB,
    }


def weights(arguments: Namespace, llp: Llp, _: Java | None) -> Results:
    rows = []
    edges, weighted = llp.folder / "edges.txt", llp.folder / "weighted.txt"
    for name in expand(arguments.graphs):
        with prepared(llp, name) as graph:
            llp.run("convert", graph, "--to", "edges", "-o", edges, "--force")
        for kind, weight_of in KINDS.items():
            say(f"{name} with weights: {kind}")
            add_weights(edges, weight_of, weighted)
            rows.append({"graph": name, "weights": kind} | compare(llp, weighted, arguments.threads))
    return Results(rows, COLUMNS.split())

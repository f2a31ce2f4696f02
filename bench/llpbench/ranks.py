"""llp-mpi beside one process, and what its ranks send each other."""

from argparse import Namespace
from pathlib import Path
from statistics import median

from .graphs import prepared
from .java import Java
from .llp import MB, Llp, Results, Row, figures, report_of, say
from .process import Argument, BenchError, Outcome, run

COLUMNS = "graph ranks seconds speedup peak_rss_mb memory_share"


def compress_on(ranks: int, arguments: Namespace, llp: Llp, graph: Path) -> Outcome:
    options: list[Argument] = ["--level", arguments.level, "--threads", arguments.threads]
    if ranks == 1:
        return llp.compress_once(graph, options)
    program = llp.program.with_name("llp-mpi")
    if not program.exists():
        raise BenchError(f"{program} was not found; install MPI and build again")
    llp.remove(llp.output)
    job: list[Argument] = [program, "compress", graph, "-o", llp.output, *options, "--json"]
    return run([*arguments.launcher, "-n", ranks, *job], llp.folder)


def traffic(ranks: int, outcome: Outcome) -> list[Row]:
    """As rank 0 counted it. The seconds include waiting for the slowest rank."""
    return [
        {
            "ranks": ranks,
            "phase": phase,
            "collectives": own["collectives"],
            "received_mb": own["received_bytes"] / MB,
            "seconds": own["seconds"],
        }
        for phase, own in report_of(outcome).get("communication", {}).items()
    ]


def ranks(arguments: Namespace, llp: Llp, _java: Java | None) -> Results:
    outcomes: dict[int, list[Outcome]] = {count: [] for count in (1, *arguments.ranks)}
    with prepared(llp, arguments.graph) as graph:
        for turn in range(arguments.repeat):
            for count, own in outcomes.items():
                say(f"turn {turn + 1} of {arguments.repeat}, ranks: {count}")
                own.append(compress_on(count, arguments, llp, graph))
                llp.check(graph, "job")
    rows = [{"graph": arguments.graph, "ranks": count} | figures(own) for count, own in outcomes.items()]
    for row in rows:
        pairs = zip(rows[0]["all_seconds"], row["all_seconds"], strict=True)
        row["speedup"] = median(alone / together for alone, together in pairs)
        row["memory_share"] = row["peak_rss_mb"] / rows[0]["peak_rss_mb"]
    return Results(rows, COLUMNS.split(), [row for count, own in outcomes.items() for row in traffic(count, own[0])])

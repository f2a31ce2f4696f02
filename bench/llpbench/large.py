"""Benchmarks of large jobs: a memory limit, resuming, growth with the graph, and one big run."""

from argparse import Namespace

from .ballast import MEMINFO, MIB, available_mib, ballast
from .graphs import count, prepared
from .java import Java
from .llp import MB, Llp, Results, Row, bytes_an_arc, figures, report_of, say
from .process import Argument, BenchError, proc_bytes

COSTS = ["seconds", "peak_rss_mb", "peak_anonymous_mb", "peak_disk_mb"]


def job_options(arguments: Namespace) -> list[Argument]:
    return ["--level", arguments.level, "--threads", arguments.threads]


def relate(rows: list[Row]) -> list[Row]:
    for row in rows:
        row["time_ratio"] = row["seconds"] / rows[0]["seconds"]
        row["memory_ratio"] = row["peak_rss_mb"] / rows[0]["peak_rss_mb"]
    return rows


def limit(arguments: Namespace, llp: Llp, _java: Java | None) -> Results:
    if proc_bytes(MEMINFO, "SwapTotal"):
        say("warning: this machine has swap, so the kernel can take memory back from the ballast")
    confined: list[Argument] = ["--memory-limit", f"{arguments.limit_mib}M", "--work-dir", llp.folder / "work"]
    with prepared(llp, arguments.graph) as graph:
        plain: Row = {"run": "plain", "left_mib": available_mib()}
        plain |= llp.compress(graph, "job", job_options(arguments))
        with ballast(arguments.leave_mib, arguments.max_ballast_mib) as held:
            limited: Row = {"run": "limited", "ballast_mib": held, "left_mib": available_mib()}
            limited |= llp.compress(graph, "job", [*job_options(arguments), *confined])
    limited["bytes"] = "equal"  # Llp.compress fails otherwise.
    for row in (plain, limited):
        row["graph"] = arguments.graph
        row["peak_rss_mib"] = row["peak_rss_mb"] * MB / MIB
        row["scratch_mb"] = row["memory"]["disk_peak_bytes"] / MB
        row["scratch_bytes_an_arc"] = bytes_an_arc(row, "scratch_mb")
    columns = "graph run ballast_mib left_mib seconds time_ratio peak_rss_mib scratch_bytes_an_arc peak_disk_mb bytes"
    return Results(relate([plain, limited]), columns.split())


def describe_restored(counts: dict[str, int]) -> str:
    rounds = f" + {counts['rounds']} rounds" if "rounds" in counts else ""
    return "order" if "steps" in counts else f"{counts.get('runs', 0)} gammas{rounds}"


def resume(arguments: Namespace, llp: Llp, _java: Java | None) -> Results:
    options = job_options(arguments)
    saving = [*options, "--work-dir", llp.folder / "work"]
    with prepared(llp, arguments.graph) as graph:
        rows = [
            {"graph": arguments.graph, "run": "plain"} | llp.compress(graph, "job", options),
            {"graph": arguments.graph, "run": "with checkpoints"} | llp.compress(graph, "job", saving),
        ]
        for share in arguments.kill_at:
            say(f"killing at {share:.0%} and resuming")
            outcomes = []
            for _ in range(llp.repeat):
                if not llp.compress_once(graph, saving, kill_after=share * rows[0]["seconds"]).killed:
                    raise BenchError("the run ended before it could be killed; use a larger graph")
                outcomes.append(llp.compress_once(graph, saving))
                llp.check(graph, "job")
            found = ", ".join(describe_restored(report_of(outcome).get("resumed", {})) for outcome in outcomes)
            row = {"graph": arguments.graph, "run": f"after a kill at {share:.0%}", "restored": found}
            rows.append(row | figures(outcomes))
    return Results(relate(rows), ["graph", "run", "restored", "seconds", "time_ratio"])


def scale(arguments: Namespace, llp: Llp, _java: Java | None) -> Results:
    sizes = [count(arcs) for arcs in arguments.arcs]
    names = [f"{arguments.kind}:{max(arcs // arguments.degree, 2)}:{arcs}" for arcs in sizes]
    rows = []
    for name in [*names, f"star:{arguments.star}"]:
        with prepared(llp, name) as graph:
            rows.append({"graph": name} | llp.compress(graph, "job", job_options(arguments)))
    return Results(relate(rows), ["graph", "arcs", "seconds", "peak_rss_mb", "time_ratio", "memory_ratio"])


def large(arguments: Namespace, llp: Llp, _java: Java | None) -> Results:
    with prepared(llp, arguments.graph) as graph:
        row = {"graph": arguments.graph} | llp.compress(graph, "job", [*job_options(arguments), *arguments.options])
    phases = [{"phase": phase, "seconds": seconds} for phase, seconds in row["phases"].items()]
    return Results([row], ["graph", "nodes", "arcs", "bits_per_link", *COSTS, "verify_seconds"], phases)

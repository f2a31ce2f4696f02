"""Estimates a job's time on more cores than the machine has, by replaying the log of host/core/task_log.h."""

import heapq
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median_low

from .graphs import prepared
from .java import Java
from .llp import Llp, Results, Row, say
from .process import Argument, BenchError

MAX_SHARES = 128  # as in host/core/parallel.c
REAL_THREADS = 2
NANOSECONDS = 1e9


@dataclass(frozen=True)
class Loop:
    """Tasks that end in a barrier. A serial stretch is a loop of one task."""

    phase: str
    workers: int
    urgent: int
    tasks: Sequence[int]  # nanoseconds


def parse(line: str) -> Loop:
    match line.split():
        case ["serial", phase, time] if time.isdecimal():
            return Loop(phase, 1, 1, [int(time)])
        case ["loop", phase, *words] if len(words) > 2 and all(map(str.isdecimal, words)):
            workers, urgent, *tasks = map(int, words)
            return Loop(phase, max(workers, 1), min(urgent, len(tasks)), tasks)
    raise BenchError(f"the task log has a line that is not understood: {line[:80]}")


def span(loop: Loop) -> int:
    """Deals as llp_parallel_shares does: a worker takes the urgent tasks, then its own share, then the next ones."""
    rest = len(loop.tasks) - loop.urgent
    count = min(loop.workers, MAX_SHARES)
    cuts = [loop.urgent + rest * share // count for share in range(count + 1)]
    urgent = iter(loop.tasks[: loop.urgent])
    shares = [iter(loop.tasks[cuts[share] : cuts[share + 1]]) for share in range(count)]
    free = [(0, worker, 0) for worker in range(loop.workers)]  # when, who, and how many queues it has left behind
    for _ in loop.tasks:
        now, worker, turn = free[0]
        while (task := next(shares[(worker + turn - 1) % count] if turn else urgent, None)) is None:
            turn += 1
        heapq.heapreplace(free, (now + task, worker, turn))
    return max(free)[0]


def median_log(logs: Sequence[Sequence[Loop]]) -> list[Loop]:
    """Each task's median time. A task that the system interrupted would hold up every simulated core."""
    if len({tuple((loop.phase, len(loop.tasks)) for loop in log) for log in logs}) > 1:
        raise BenchError("repeated runs cut their work differently; use --repeat 1")
    return [
        replace(same[0], tasks=[median_low(times) for times in zip(*(loop.tasks for loop in same), strict=True)])
        for same in zip(*logs, strict=True)
    ]


def estimate(loops: Sequence[Loop], barrier_ns: float) -> Row:
    work = max(sum(sum(loop.tasks) for loop in loops), 1)
    barriers = sum(loop.workers > 1 for loop in loops)
    elapsed = max(sum(map(span, loops)) + barriers * barrier_ns, 1)
    return {
        "work_seconds": work / NANOSECONDS,
        "serial_percent": 100 * sum(sum(loop.tasks) for loop in loops if loop.workers == 1) / work,
        "barriers": barriers,
        "estimated_seconds": elapsed / NANOSECONDS,
        "estimated_speedup": work / elapsed,
    }


def logged_run(llp: Llp, graph: Path, options: Sequence[Argument]) -> list[Loop]:
    log = llp.folder / "tasks.log"
    log.write_text("")
    outcome = llp.compress_once(graph, options, ["env", f"LLP_TASK_LOG={log}"])
    if (busy := outcome.cpu_seconds / outcome.seconds) < 0.9:
        say(f"warning: llp had a core for {busy:.0%} of this run, and its waits count as work")
    llp.check(graph, "job")
    loops = [parse(line) for line in log.read_text().splitlines() if line]
    if not loops:
        raise BenchError(f"{llp.program} wrote no task log; it must be later than release 0.1.0")
    return loops


def replay(arguments: Namespace, llp: Llp, _java: Java | None) -> Results:
    options: list[Argument] = ["--level", arguments.level, "--device", "cpu", "--threads"]
    barrier_ns = arguments.barrier_us * 1000
    rows: list[Row] = []
    phases: dict[str, Row] = {}
    with prepared(llp, arguments.graph) as graph:
        for cores in arguments.cores:
            say(f"timing the tasks of {cores} cores on one thread")
            loops = median_log([logged_run(llp, graph, [*options, cores]) for _ in range(llp.repeat)])
            whole = {"graph": arguments.graph, "cores": cores} | estimate(loops, barrier_ns)
            for phase in dict.fromkeys(loop.phase for loop in loops):
                own = estimate([loop for loop in loops if loop.phase == phase], barrier_ns)
                row = phases.setdefault(phase, {"phase": phase, "work_seconds": own["work_seconds"]})
                row[f"estimated_speedup_{cores}"] = own["estimated_speedup"]
                whole.setdefault("phases", {})[phase] = own
            if cores == REAL_THREADS:
                real = llp.compress(graph, "job", [*options, cores])["seconds"]
                whole |= {"real_seconds": real, "estimate_to_real": whole["estimated_seconds"] / real}
            rows.append(whole)
    columns = "graph cores work_seconds serial_percent barriers estimated_seconds estimated_speedup"
    return Results(rows, [*columns.split(), "real_seconds", "estimate_to_real"], list(phases.values()))

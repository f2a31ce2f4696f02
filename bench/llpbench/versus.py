"""Two builds of llp on the same graphs, in alternation, so that both meet the same load."""

import shutil
from argparse import Namespace
from pathlib import Path
from statistics import median

from .graphs import expand, prepared
from .java import Java
from .large import job_options
from .llp import Llp, Results, Row, bytes_an_arc, figures, say
from .process import BenchError, Outcome

COLUMNS = "graph build bits_per_link seconds peak_rss_mb peak_bytes_an_arc"


def alternate(arguments: Namespace, builds: dict[str, Llp], name: str) -> list[Row]:
    outcomes: dict[str, list[Outcome]] = {build: [] for build in builds}
    with prepared(builds["llp"], name) as graph:
        for turn in range(arguments.repeat):
            say(f"pair {turn + 1} of {arguments.repeat}")
            for build in reversed(builds) if turn % 2 else builds:
                outcomes[build].append(builds[build].compress_once(graph, job_options(arguments)))
                builds[build].check(graph, name)
    rows = [{"graph": name, "build": build} | figures(own) for build, own in outcomes.items()]
    return [row | {"peak_bytes_an_arc": bytes_an_arc(row, "peak_rss_mb")} for row in rows]


def ratios(old: Row, new: Row) -> Row:
    pairs = [ours / theirs for ours, theirs in zip(new["all_seconds"], old["all_seconds"], strict=True)]
    return {
        "graph": new["graph"],
        "time_ratio": median(pairs),
        "lowest": min(pairs),
        "highest": max(pairs),
        "size_ratio": new["bits_per_link"] / old["bits_per_link"] if old["bits_per_link"] else None,
        "memory_ratio": new["peak_rss_mb"] / old["peak_rss_mb"],
    }


def versus(arguments: Namespace, llp: Llp, _java: Java | None) -> Results:
    program = shutil.which(arguments.baseline)
    if not program:
        raise BenchError(f"the baseline {arguments.baseline} was not found")
    builds = {"baseline": Llp(Path(program).absolute(), llp.folder, llp.repeat), "llp": llp}
    pairs = [alternate(arguments, builds, name) for name in expand(arguments.graphs)]
    return Results([row for pair in pairs for row in pair], COLUMNS.split(), [ratios(*pair) for pair in pairs])

"""The command line of the benchmarks."""

import importlib
import os
import shlex
import shutil
import sys
import tempfile
from argparse import ArgumentDefaultsHelpFormatter, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from pathlib import Path

from . import chart, large, ranks, reading, record, replay, sweep, versus, weights
from .graphs import count, expand
from .java import Java
from .llp import Llp, Results, say
from .process import BenchError

Benchmark = Callable[[Namespace, Llp, Java | None], Results]

GRAPH_HELP = "a path, one of the seven by name, social:NODES:ARCS, web:NODES:ARCS or star:NODES"
BUILT = Path(__file__).resolve().parents[2] / "build" / "llp"


def positive(text: str) -> int:
    try:
        return count(text)
    except BenchError as error:
        raise ArgumentTypeError(str(error)) from error


def listed(convert: Callable[[str], object]) -> Callable[[str], list[object]]:
    return lambda text: [convert(item) for item in text.split(",")]


def add_common(parser: ArgumentParser, repeat: int) -> None:
    parser.add_argument("--llp", default=str(BUILT) if BUILT.exists() else "llp", help="the program to measure")
    parser.add_argument("--out", type=Path, default="out/bench", help="the folder for JSON, CSV and the chart")
    parser.add_argument("--scratch", type=Path, help="where graphs are written; by default inside --out")
    parser.add_argument("--repeat", type=positive, default=repeat, help="runs of each kind; the median is reported")
    parser.add_argument("--no-java", action="store_true", help="leave Java out even if WEBGRAPH_CLASSPATH is set")
    parser.add_argument("--java-heap", default="8g", help="Java's -Xmx")
    parser.add_argument("--json", action="store_true", help="print the JSON in place of the tables")


def of_python_package(name: str) -> Benchmark:
    """Imports its module only when it runs, because the other benchmarks need no package."""

    def benchmark(arguments: Namespace, llp: Llp, java: Java | None) -> Results:
        try:
            own: Benchmark = getattr(importlib.import_module(".python_package", __package__), name)
            return own(arguments, llp, java)
        except ImportError as error:
            raise BenchError(f"{error}; in the project's folder, run: pip install . scipy webgraph") from error

    return benchmark


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="bench/run", description="Benchmarks of llp. Every result is verified.")
    commands = parser.add_subparsers(dest="name", required=True)
    cores = len(os.sched_getaffinity(0))

    def command(name: str, benchmark: Benchmark, summary: str, repeat: int) -> ArgumentParser:
        own = commands.add_parser(
            name, help=summary, description=summary, formatter_class=ArgumentDefaultsHelpFormatter
        )
        own.set_defaults(benchmark=benchmark)
        add_common(own, repeat)
        return own

    def job(name: str, benchmark: Benchmark, summary: str, graph: str | None) -> ArgumentParser:
        own = command(name, benchmark, summary, 1)
        if graph:
            own.add_argument("graph", nargs="?", default=graph, help=GRAPH_HELP)
        own.add_argument("--level", default="standard", help="the level")
        own.add_argument("--threads", type=positive, default=cores, help="threads")
        return own

    own = command("sweep", sweep.sweep, "size and time over graphs, levels, thread counts and devices", 3)
    own.add_argument("graphs", nargs="*", default=["seven"], help=GRAPH_HELP)
    own.add_argument("--levels", type=listed(str), default="fast,standard", help="separated by commas")
    own.add_argument("--threads", type=listed(positive), default=str(cores), help="separated by commas")
    own.add_argument("--devices", type=str.split, default="auto", help="separated by spaces, as in 'cpu cuda:0,1'")
    own.add_argument("--options", type=shlex.split, default="", help="more options for llp compress")

    own = command("access", reading.access, "random and sequential access, beside Java's SpeedTest", 3)
    own.add_argument("graphs", nargs="*", default=["in-2004"], help=GRAPH_HELP)
    own.add_argument("--java-nodes", type=positive, default="1M", help="random nodes in each of Java's passes")

    own = command("parse", reading.parse, "from an edge list to BV, beside Java's ScatteredArcsASCIIGraph", 3)
    own.add_argument("graphs", nargs="*", default=["in-2004"], help=GRAPH_HELP)
    own.add_argument("--threads", type=positive, default=cores, help="threads")

    own = command("weights", weights.weights, "compressing an edge list with and without its weights", 3)
    own.add_argument("graphs", nargs="*", default=["in-2004"], help=GRAPH_HELP)
    own.add_argument("--threads", type=positive, default=cores, help="threads")

    own = job("limit", large.limit, "a run under a memory limit while a ballast fills the machine", "social:5M:100M")
    own.add_argument("--limit-mib", type=positive, default=256, help="llp's --memory-limit")
    own.add_argument("--leave-mib", type=positive, default=400, help="the memory that the ballast leaves available")
    own.add_argument("--max-ballast-mib", type=positive, help="the most that the ballast takes")

    own = command("replay", replay.replay, "an estimate of the speed-up on many cores, from each task's time", 1)
    own.add_argument("graph", nargs="?", default="web:5M:100M", help=GRAPH_HELP)
    own.add_argument("--level", default="standard", help="the level")
    own.add_argument("--cores", type=listed(positive), default="2,24,96", help="simulated; 2 is also run for real")
    own.add_argument("--barrier-us", type=float, default=5, help="microseconds assumed to start and end a loop")

    own = job("versus", versus.versus, "two builds in alternation: time, size and memory", None)
    own.add_argument("graphs", nargs="*", default=["in-2004"], help=GRAPH_HELP)
    own.add_argument("--baseline", required=True, help="the build that --llp is compared with")
    own.set_defaults(repeat=5)

    own = job("ranks", ranks.ranks, "llp-mpi beside one process: time, memory and traffic", "web:2M:100M")
    own.add_argument("--ranks", type=listed(positive), default="2,4", help="separated by commas")
    own.add_argument("--launcher", type=shlex.split, default="mpirun --bind-to none --oversubscribe", help="takes -n")
    own.set_defaults(repeat=3, threads=1)

    own = job("resume", large.resume, "a run that is killed and resumed, beside a plain one", "social:5M:100M")
    own.add_argument("--kill-at", type=listed(float), default="0.7", help="shares of the plain time")

    own = job("scale", large.scale, "time and memory as the graph grows, and for a star", None)
    own.add_argument("--arcs", type=listed(str), default="20M,200M", help="ratios are to the first")
    own.add_argument("--degree", type=positive, default=20, help="arcs a node")
    own.add_argument("--kind", choices=["social", "web"], default="social", help="of the generated graphs")
    own.add_argument("--star", type=positive, default="5M", help="the star's nodes")

    own = job("large", large.large, "one big run: time by phase, peak memory and disk", "social:50M:1G")
    own.add_argument("--options", type=shlex.split, default="", help="more options for llp compress")

    for name, summary, graphs in (
        ("order", "llp.order on a SciPy matrix, beside llp order on its file", ["in-2004"]),
        ("read", "reading every list from Python, beside the webgraph package", ["in-2004"]),
        ("pagerank", "SciPy's PageRank in random, reverse Cuthill-McKee and llp's order", ["seven", "social:5M:100M"]),
    ):
        own = command(f"python-{name}", of_python_package(name), summary, 3)
        own.add_argument("graphs", nargs="*", default=graphs, help=GRAPH_HELP)
    return parser


def chart_title(arguments: Namespace) -> str:
    names = expand(arguments.graphs)
    return Path(names[0]).name if len(names) == 1 else f"{len(names)} graphs: mean size against total time"


def measure(arguments: Namespace, llp: Llp) -> None:
    classpath = None if arguments.no_java else os.environ.get("WEBGRAPH_CLASSPATH")
    machine = record.hardware(llp)
    results = arguments.benchmark(arguments, llp, Java(classpath, arguments.java_heap, llp) if classpath else None)
    text = record.as_json(
        {"format": 1, "arguments": sys.argv[1:], "hardware": machine, "rows": results.rows, "summary": results.summary}
    )
    stem = arguments.out / arguments.name
    stem.with_suffix(".json").write_text(text)
    record.write_csv(stem.with_suffix(".csv"), results.rows)
    if arguments.name == "sweep" and all("bits_per_link" in row for row in results.summary):
        stem.with_suffix(".svg").write_text(chart.size_against_time(results.summary, chart_title(arguments)))
    if arguments.json:
        print(text, end="")
    else:
        print(record.table(results.rows, results.columns))
        if results.summary:
            print("\n" + record.table(results.summary, record.columns_of(results.summary)))
    say(f"results are in {stem}.*")


def main() -> int:
    arguments = build_parser().parse_args()
    try:
        program = shutil.which(arguments.llp)
        if not program:
            raise BenchError(f"{arguments.llp} was not found; build it, or name it with --llp")
        scratch = arguments.scratch or arguments.out
        for folder in (arguments.out, scratch):
            folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="scratch-", dir=scratch) as own:
            measure(arguments, Llp(Path(program).absolute(), Path(own).absolute(), arguments.repeat))
    except (BenchError, OSError) as error:
        say(f"bench/run: error: {error}")
        return 1
    except KeyboardInterrupt:
        return 130
    return 0

"""Runs the benchmarks on tiny graphs. LLP names the program."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

RUN = Path(__file__).resolve().parents[2] / "bench" / "run"
LLP = os.environ["LLP"]
GRAPH = "social:500:4K"


class Benchmarks(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.out = self.folder / "results"

    def start(self, *arguments, program=LLP):
        command = [sys.executable, "-B", RUN, *arguments, "--llp", program, "--out", self.out, "--no-java"]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def record(self, *arguments, program=LLP):
        outcome = self.start(*arguments, "--json", program=program)
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        return json.loads(outcome.stdout)

    def wrapped(self, script):
        """llp, with `script` run before it. There, $4 is a compress command's output."""
        program = self.folder / "llp"
        program.write_text(f'#!/bin/sh\nLLP="{LLP}"\n{script}\nexec "$LLP" "$@"\n')
        program.chmod(0o755)
        return program

    def test_a_sweep_writes_every_form(self):
        edges = self.folder / "my <graph>.txt"
        edges.write_text("".join(f"{7 * node} {7 * (node // 3)}\n" for node in range(200)))
        outcome = self.start("sweep", GRAPH, "star:300", edges, "--threads", "1,2", "--repeat", "2")
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        self.assertIn("| star:300 ", outcome.stdout)
        self.assertEqual(sorted(file.name for file in self.out.iterdir()), ["sweep.csv", "sweep.json", "sweep.svg"])

        record = json.loads((self.out / "sweep.json").read_text())
        self.assertGreater(record["hardware"]["cpu"]["usable_threads"], 0)
        self.assertEqual(len(record["rows"]), 3 * 2 * 2)
        self.assertEqual([row["arcs"] for row in record["rows"][4::4]], [598, 200])
        self.assertTrue(all(len(row["all_seconds"]) == 2 and row["peak_rss_mb"] > 1 for row in record["rows"]))
        total = sum(row["seconds"] for row in record["rows"] if (row["level"], row["threads"]) == ("fast", 1))
        self.assertAlmostEqual(record["summary"][0]["seconds"], total)
        with (self.out / "sweep.csv").open() as file:
            phases = [float(row["phases.cluster"]) for row in csv.DictReader(file)]
        self.assertEqual(phases, [row["phases"]["cluster"] for row in record["rows"]])
        self.assertEqual(len(ElementTree.parse(self.out / "sweep.svg").findall("{*}circle")), 4)

    def test_a_wrong_result_fails_the_benchmark(self):
        damaging = 'if [ "$1" = compress ]; then "$LLP" "$@" && printf x >>"$4.graph"; exit; fi'
        unsteady = 'if [ "$1" = compress ]; then set -- "$@" --seed $$; fi'
        for script, message in ((damaging, "damaged"), (unsteady, "different bytes")):
            outcome = self.start("sweep", GRAPH, program=self.wrapped(script))
            self.assertEqual(outcome.returncode, 1)
            self.assertIn(message, outcome.stderr)
            self.assertEqual(list(self.out.iterdir()), [])

    def test_reading(self):
        rows = self.record("access", GRAPH, "--repeat", "1")["rows"]
        self.assertEqual([row["variant"] for row in rows], ["best", "greedy", "unbounded"])
        self.assertTrue(all(row["random_ns"] > 0 and row["sequential_ns"] > 0 for row in rows))
        (row,) = self.record("parse", "star:300", "--repeat", "1")["rows"]
        self.assertEqual(row["arcs"], 598)

    def test_weights(self):
        small, doubles = self.record("weights", "star:300", "--repeat", "1")["rows"]
        self.assertEqual(small["bits_per_weight"], 3)
        self.assertGreater(doubles["bits_per_weight"], 50)

    def test_scale_and_large(self):
        rows = self.record("scale", "--arcs", "2K,20K", "--star", "500")["rows"]
        self.assertEqual([row["nodes"] for row in rows], [100, 1000, 500])
        record = self.record("large", GRAPH)
        self.assertIn("cluster", [row["phase"] for row in record["summary"]])

    def test_limit(self):
        options = ["--threads", "2", "--limit-mib", "64", "--leave-mib", "1", "--max-ballast-mib", "3"]
        plain, limited = self.record("limit", GRAPH, *options)["rows"]
        self.assertEqual(limited["ballast_mib"], 3)
        self.assertLessEqual(limited["memory"]["budget_bytes"], 64 << 20)
        self.assertAlmostEqual(limited["time_ratio"], limited["seconds"] / plain["seconds"])
        changing = self.wrapped('case "$*" in *--memory-limit*) set -- "$@" --seed 99 ;; esac')
        self.assertIn("different bytes", self.start("limit", GRAPH, *options, program=changing).stderr)

    def test_versus(self):
        worse = self.wrapped('if [ "$1" = compress ]; then set -- "$@" --order natural; fi')
        record = self.record("versus", "web:500:4K", "--baseline", worse, "--repeat", "3", "--level", "fast")
        old, new = record["rows"]
        pairs = sorted(ours / theirs for ours, theirs in zip(new["all_seconds"], old["all_seconds"], strict=True))
        self.assertEqual(record["summary"][0]["time_ratio"], pairs[1])
        self.assertLess(record["summary"][0]["size_ratio"], 1)

    @unittest.skipUnless(Path(LLP).with_name("llp-mpi").exists(), "llp-mpi was not built")
    def test_ranks(self):
        launcher = "mpirun --allow-run-as-root --oversubscribe --host localhost --mca plm isolated --mca pml ob1"
        launcher += " --mca btl self,vader --mca oob_tcp_if_include lo"
        record = self.record("ranks", GRAPH, "--ranks", "2", "--repeat", "1", "--launcher", launcher)
        alone, together = record["rows"]
        self.assertEqual(together["speedup"], alone["seconds"] / together["seconds"])
        self.assertIn("cluster", [row["phase"] for row in record["summary"] if row["received_mb"] > 0])

    def test_replay(self):
        record = self.record("replay", GRAPH, "--cores", "2,24", "--repeat", "2")
        self.assertEqual(["real_seconds" in row for row in record["rows"]], [True, False])
        self.assertTrue(all(0 < row["estimated_speedup"] <= row["cores"] for row in record["rows"]))
        self.assertIn("cluster", [row["phase"] for row in record["summary"]])
        silent = self.wrapped("unset LLP_TASK_LOG")
        self.assertIn("no task log", self.start("replay", GRAPH, program=silent).stderr)

    def test_replay_deals_tasks_as_llp_does(self):
        # In turn, the long task starts at 3. In shares it starts at 2, and the idle worker takes the one after it.
        log = "serial a 4\nloop queue 2 8 1 1 1 1 1 1 9 1\nloop shares 2 0 1 1 1 1 1 1 9 1\n"
        logging = self.wrapped(f'[ -z "$LLP_TASK_LOG" ] || printf "{log}" >"$LLP_TASK_LOG"; unset LLP_TASK_LOG')
        (row,) = self.record("replay", GRAPH, "--cores", "2", "--barrier-us", "0", program=logging)["rows"]
        self.assertEqual([round(phase["estimated_seconds"] * 1e9) for phase in row["phases"].values()], [4, 12, 11])
        self.assertAlmostEqual(row["serial_percent"], 100 * 4 / 36)
        self.assertAlmostEqual(row["estimated_speedup"], 36 / 27)

    def test_resume(self):
        # Of the runs with a work folder, the second waits to be killed, and the third finds 2 of the 4 gammas done.
        stalling = """case "$*" in *--work-dir*)
            echo >>runs
            if [ "$(wc -l <runs)" = 2 ]; then exec sleep 600; fi
            if [ "$(wc -l <runs)" = 3 ]; then "$LLP" "$@" --part 0/2 >/dev/null; fi
        esac"""
        rows = self.record("resume", GRAPH, program=self.wrapped(stalling))["rows"]
        self.assertEqual(rows[2]["restored"], "2 gammas")


if __name__ == "__main__":
    unittest.main()

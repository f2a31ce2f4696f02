"""A process that holds the machine's spare memory, so that the kernel's cache cannot stand in for a job's own."""

import mmap
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from select import select

from .process import BenchError, proc_bytes

MEMINFO = Path("/proc/meminfo")
MIB = 1 << 20
STEP_MIB = 32


def available_mib() -> int:
    return proc_bytes(MEMINFO, "MemAvailable") // MIB


def hold(leave_mib: int, most_mib: int) -> None:
    """The process itself. It ends when its input closes, which happens even if its parent is killed."""
    Path("/proc/self/oom_score_adj").write_text("1000")
    blocks = []
    held = 0
    while (step := min(STEP_MIB, most_mib - held, available_mib() - leave_mib)) > 0:
        if select([sys.stdin], [], [], 0)[0]:
            return
        blocks.append(mmap.mmap(-1, step * MIB, flags=mmap.MAP_PRIVATE | mmap.MAP_POPULATE))
        held += step
    print(held, flush=True)
    sys.stdin.read()


@contextmanager
def ballast(leave_mib: int, most_mib: int | None) -> Iterator[int]:
    """Gives the MiB that it holds."""
    most_mib = most_mib or proc_bytes(MEMINFO, "MemTotal") // MIB
    command = [sys.executable, "-B", "-m", __name__, str(leave_mib), str(most_mib)]
    folder = Path(__file__).resolve().parents[1]
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            held = process.stdout.readline() if process.stdout else b""
            if not held:
                raise BenchError("the ballast ended before it was full; a control group may limit memory")
            yield int(held)
            if process.poll() is not None:
                raise BenchError("the ballast was killed during the run, so the run had more memory than it should")
        finally:
            process.kill()


if __name__ == "__main__":
    hold(int(sys.argv[1]), int(sys.argv[2]))

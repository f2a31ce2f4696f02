"""What the Python tests share."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import scipy.sparse

ROOT = Path(__file__).resolve().parents[2]
NODES = 600


def command(*arguments):
    """Runs the `llp` on the PATH, and gives its report."""
    done = subprocess.run(["llp", *map(str, arguments), "--json"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def python(script, **environment):
    """Runs a script in a new interpreter, and gives what it printed."""
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | environment, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def community_arcs(nodes=NODES, arcs=5000):
    """Distinct arcs in no order, with some loops, among shuffled communities. Every node has one."""
    random = np.random.default_rng(1)
    sources = np.concatenate([np.arange(nodes), random.integers(nodes, size=arcs)])
    targets = (sources // 30 * 30 + random.integers(40, size=len(sources))) % nodes
    pairs = random.permutation(nodes)[np.stack([sources, targets], axis=1)]
    return random.permutation(np.unique(pairs, axis=0))


def matrix_of(arcs, nodes=NODES):
    """Each arc has a value of its own."""
    places = tuple(arcs.T.astype(np.int32))
    return scipy.sparse.csr_array((np.arange(1.0, len(arcs) + 1), places), shape=(nodes, nodes))


def names_of(ids):
    """Names on both sides of the 12 bytes that Arrow's views hold inline."""
    return [f"{'né' * (number % 9)}x{number}" for number in ids]


def write_rows(path, sources, targets):
    rows = (f"{source},{target}\n" for source, target in zip(sources, targets, strict=True))
    Path(path).write_text("source,target\n" + "".join(rows), encoding="utf-8")
    return path


def files_of(base):
    return {path.name.removeprefix(base): path.read_bytes() for path in Path().glob(f"{base}[.-]*")}


class DLPackTensor:
    """Offers nothing but DLPack, and the array API's way to make another."""

    def __init__(self, array):
        self.array = array

    def __dlpack__(self, **options):
        return self.array.__dlpack__(**options)

    def __dlpack_device__(self):
        return self.array.__dlpack_device__()

    def __array_namespace__(self):
        return type("Namespace", (), {"asarray": DLPackTensor})


class WrappingTensor:
    """Offers the two methods of NumPy's protocol that PyTorch's tensors have."""

    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array

    def __array_wrap__(self, array):
        return WrappingTensor(array)
